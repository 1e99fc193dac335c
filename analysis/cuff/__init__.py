"""Blood pressure from the pulses in a deflating cuff. Not validated against a reference method."""

from analysis.cuff.measure import measure
from analysis.cuff.result import METHOD_VERSION, CuffReading, Envelope, MeasureAgain, Pressures
from analysis.cuff.simulator import simulate_deflation

__all__ = [
    "METHOD_VERSION",
    "CuffReading",
    "Envelope",
    "MeasureAgain",
    "Pressures",
    "measure",
    "simulate_deflation",
]
