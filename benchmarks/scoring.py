"""Matching reported events to annotated ones, and the rates that follow."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

#: The ANSI/AAMI EC57 limit for calling two marks the same event.
MATCH_S = 0.15


@dataclass(frozen=True)
class Counts:
    found: int = 0
    missed: int = 0
    false: int = 0

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(self.found + other.found, self.missed + other.missed, self.false + other.false)

    @classmethod
    def of(cls, found: int, annotated: int, reported: int) -> "Counts":
        return cls(int(found), int(annotated - found), int(reported - found))

    @property
    def sensitivity(self) -> float:
        return 100 * self.found / max(1, self.found + self.missed)

    @property
    def predictivity(self) -> float:
        return 100 * self.found / max(1, self.found + self.false)

    @property
    def f1(self) -> float:
        return 200 * self.found / max(1, 2 * self.found + self.missed + self.false)


def match(annotated: NDArray, reported: NDArray, fs: float) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Indices into two sorted arrays of the events that are each other's nearest, within `MATCH_S`."""
    if not len(annotated) or not len(reported):
        return np.zeros(0, int), np.zeros(0, int)
    to_reported = np.searchsorted((reported[1:] + reported[:-1]) / 2, annotated)
    to_annotated = np.searchsorted((annotated[1:] + annotated[:-1]) / 2, reported)
    mutual = to_annotated[to_reported] == np.arange(len(annotated))
    paired = np.flatnonzero(mutual & (np.abs(reported[to_reported] - annotated) <= MATCH_S * fs))
    return paired, to_reported[paired]


def print_table(title: str, heads: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """As Markdown, ready for the docs."""
    print(f"\n{title}\n")
    for row in (heads, ["---"] * len(heads), *rows):
        print("| " + " | ".join(row) + " |", flush=True)
