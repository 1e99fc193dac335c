"""The ECG engine: arrays in, dataclasses out."""

from .filtering import filtered
from .pipeline import ENGINE_VERSION, analyze, remeasure
from .result import Analysis, Beat, Finding, PWave, Subject, Urgency
from .titles import TITLES

__all__ = [
    "ENGINE_VERSION",
    "TITLES",
    "Analysis",
    "Beat",
    "Finding",
    "PWave",
    "Subject",
    "Urgency",
    "analyze",
    "filtered",
    "remeasure",
]
