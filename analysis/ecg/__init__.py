"""The ECG engine: arrays in, dataclasses out."""

from .filtering import filtered
from .pipeline import ENGINE_VERSION, analyze, remeasure
from .quality import ADVICE
from .result import Analysis, Beat, Finding, PWave, Subject, Urgency
from .template import MedianBeat, median_beat
from .titles import TITLES

__all__ = [
    "ADVICE",
    "ENGINE_VERSION",
    "TITLES",
    "Analysis",
    "Beat",
    "Finding",
    "MedianBeat",
    "PWave",
    "Subject",
    "Urgency",
    "analyze",
    "filtered",
    "median_beat",
    "remeasure",
]
