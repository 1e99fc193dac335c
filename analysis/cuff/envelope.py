"""Pulse size as a smooth function of cuff pressure, and the two ways to read pressures from it."""

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d

from analysis.cuff.result import MeasureAgain

SYSTOLIC_RATIO = 0.5
DIASTOLIC_RATIO = 0.7
STEP_MMHG = 0.5
#: The width (SD) of the local fit that makes the envelope, and of the further smoothing of its slope.
SMOOTHING_MMHG = 6.0
#: The steepest place is the centre of the stretch that is at least this share as steep as its maximum.
STEEP_SHARE = 0.7


class SmoothEnvelope:
    def __init__(self, pressure_mmhg: NDArray[np.float64], size_mmhg: NDArray[np.float64]) -> None:
        self.pressure_mmhg = np.arange(pressure_mmhg.min(), pressure_mmhg.max(), STEP_MMHG)
        self.size_mmhg = np.array([_local_fit(pressure_mmhg - at, size_mmhg) for at in self.pressure_mmhg])
        self._top = int(self.size_mmhg.argmax())

    @property
    def mean_mmhg(self) -> float:
        return float(self.pressure_mmhg[self._top])

    def by_ratio(self) -> tuple[float, float]:
        """Systolic and diastolic: where the envelope first falls to its share of the peak on each side."""
        share = self.size_mmhg / self.size_mmhg[self._top]
        above = np.flatnonzero(share[self._top :] <= SYSTOLIC_RATIO)
        below = np.flatnonzero(share[: self._top] <= DIASTOLIC_RATIO)
        if not above.size:
            raise MeasureAgain("low_inflation")
        if not below.size:
            raise MeasureAgain("ended_early")
        return (
            float(self.pressure_mmhg[self._top + above[0]]) - STEP_MMHG / 2,
            float(self.pressure_mmhg[below[-1]]) + STEP_MMHG / 2,
        )

    def by_slope(self) -> tuple[float, float]:
        """Systolic and diastolic: the envelope's steepest rise and steepest fall as the cuff deflates."""
        slope = gaussian_filter1d(np.gradient(self.size_mmhg), SMOOTHING_MMHG / 2 / STEP_MMHG)
        # Beyond the envelope's lowest point on either side there is only noise.
        top, index = self._top, np.arange(slope.size)
        high = (index >= top) & (index <= top + self.size_mmhg[top:].argmin())
        low = (index < top) & (index >= self.size_mmhg[: top + 1].argmin())
        return self._steepest(np.where(high, -slope, 0)), self._steepest(np.where(low, slope, 0))

    def _steepest(self, steepness: NDArray[np.float64]) -> float:
        if steepness.max() <= 0:
            raise MeasureAgain("movement")
        weight = (steepness - STEEP_SHARE * steepness.max()).clip(min=0)
        return float(np.average(self.pressure_mmhg, weights=weight))


def _local_fit(distance_mmhg: NDArray[np.float64], size_mmhg: NDArray[np.float64]) -> float:
    """A weighted parabola, which unlike a moving average does not flatten the peak."""
    width = max(SMOOTHING_MMHG, np.sort(np.abs(distance_mmhg))[4] / 1.5)
    weight = np.exp(-0.25 * (distance_mmhg / width) ** 2)
    terms = np.vander(distance_mmhg / width, 3) * weight[:, None]
    return max(0.0, float(np.linalg.lstsq(terms, size_mmhg * weight)[0][-1]))
