"""Activity, posture, steps and falls from a waist or chest accelerometer. No Django."""

from analysis.motion.acceleration import Acceleration
from analysis.motion.pipeline import analyze_motion, detect_falls
from analysis.motion.result import Bout, Fall, Motion

__all__ = ["Acceleration", "Bout", "Fall", "Motion", "analyze_motion", "detect_falls"]
