"""A lead as the whole numbers that file formats store."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Integers:
    """A sample is `(value - zero) * step`. The lowest value of the type means that there is none."""

    values: NDArray[np.signedinteger]
    zero: int
    step: float
    exact: bool


def as_integers(lead: NDArray[np.floating], step: float, bits: int = 16) -> Integers:
    """Exact if the lead's range allows it in `bits`; otherwise in the finest step that fits."""
    known = np.isfinite(lead)
    counts = np.rint(lead[known].astype(float) / step).astype(np.int64)
    common = int(np.gcd.reduce(counts)) or 1
    low, high = (int(counts.min()), int(counts.max())) if len(counts) else (0, 0)
    limit = 2 ** (bits - 1) - 1
    coarser = max(1, math.ceil((high - low) / common / (2 * limit - 2)))
    factor = common * coarser
    zero = 0 if max(-low, high) / factor <= limit else -round((low + high) / 2 / factor)
    values = np.full(len(lead), -limit - 1, f"<i{bits // 8}")
    values[known] = np.rint(counts / factor) + zero
    return Integers(values, zero, step * factor, coarser == 1)
