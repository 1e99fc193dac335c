import numpy as np
import pytest

from benchmarks.scoring import Counts, match


def test_each_event_is_matched_once_to_its_nearest_within_150_ms():
    annotated, reported = np.array([1000, 2000, 3000, 3100]), np.array([900, 1010, 2151, 3090])
    assert [side.tolist() for side in match(annotated, reported, 1000)] == [[0, 3], [1, 3]]
    assert [side.tolist() for side in match(annotated, reported[:0], 1000)] == [[], []]


def test_rates():
    counts = Counts.of(found=6, annotated=8, reported=7) + Counts(found=2, false=7)
    assert (counts.sensitivity, counts.predictivity) == (80, 50)
    assert counts.f1 == pytest.approx(61.54, abs=0.01)
