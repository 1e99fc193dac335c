"""Small operations on a sampled curve."""

import numpy as np
from numpy.typing import NDArray


def smoothed(values: NDArray[np.float32], width: int) -> NDArray[np.float32]:
    return np.convolve(values, np.full(width, 1 / width, np.float32))[width // 2 :][: len(values)]


def gather(values: NDArray, at: NDArray) -> NDArray:
    """The values at fractional positions, rounded down. A position that is NaN or outside gives an end."""
    return values.take(np.nan_to_num(at).astype(int), mode="clip")


def runs_above(chance: NDArray[np.float32], level: float) -> NDArray[np.float64]:
    """Onset, offset and highest chance of each stretch above `level`, with the edges between samples."""
    padded = np.concatenate([[0], smoothed(chance, 3), [0]], dtype=np.float32)
    before = np.flatnonzero(np.diff(padded > level))
    edges = (before - 1 + (level - padded[before]) / (padded[before + 1] - padded[before])).reshape(-1, 2)
    return np.column_stack([edges.clip(0, len(chance) - 1), np.maximum.reduceat(padded, before + 1)[::2]])
