"""Measures a sample rate from when the samples arrive."""

from collections import deque
from itertools import pairwise

WINDOW_S = 20.0


class RateMeter:
    """Samples can arrive late but never early, so the rate is the slope under the arrival times.

    That is the middle edge of their lower convex hull, which buffering and stalls do not move.
    """

    def __init__(self) -> None:
        self._arrivals: deque[tuple[int, float]] = deque()
        self._total = 0

    def add(self, count: int, at_s: float) -> None:
        self._total += count
        self._arrivals.append((self._total, at_s))
        while self.span_s > WINDOW_S:
            self._arrivals.popleft()

    @property
    def span_s(self) -> float:
        return self._arrivals[-1][1] - self._arrivals[0][1] if self._arrivals else 0

    def hz(self) -> float | None:
        hull: list[tuple[int, float]] = []
        for point in self._arrivals:
            while len(hull) > 1 and _slope(hull[-2], hull[-1]) >= _slope(hull[-1], point):
                hull.pop()
            hull.append(point)
        for first, second in pairwise(hull):
            if second[0] >= (hull[0][0] + hull[-1][0]) / 2 and _slope(first, second) > 0:
                return 1 / _slope(first, second)
        return None


def _slope(first: tuple[int, float], second: tuple[int, float]) -> float:
    return (second[1] - first[1]) / (second[0] - first[0])
