"""Cuff curves with known pressures, for tests and the demo."""

import numpy as np
from numpy.typing import NDArray

from analysis.cuff.envelope import DIASTOLIC_RATIO, SYSTOLIC_RATIO

_PUMPING_S = 5
_RELEASE_S = 3
_UPSTROKE_SHARE = 0.2


def simulate_deflation(
    systolic_mmhg: float,
    diastolic_mmhg: float,
    *,
    fs: float,
    pulse_bpm: float = 70,
    from_mmhg: float | None = None,
    to_mmhg: float = 30,
    mmhg_per_s: float = 3,
    largest_pulse_mmhg: float = 2.5,
    noise_mmhg: float = 0.05,
    seed: int = 0,
) -> NDArray[np.float64]:
    """Pumping, a steady deflation and the release.

    The envelope is two half bells that meet a third of the way from diastolic to systolic and pass through
    the ratio method's shares. So it tests the signal processing, and not the ratios themselves.
    """
    random = np.random.default_rng(seed)
    top_mmhg = systolic_mmhg + 45 if from_mmhg is None else from_mmhg
    turns_s = np.cumsum([0, _PUMPING_S, (top_mmhg - to_mmhg) / mmhg_per_s, 1, _RELEASE_S])
    time_s = np.arange(0, turns_s[-1], 1 / fs)
    cuff = np.interp(time_s, turns_s, [0, top_mmhg, to_mmhg, 2, 0])

    mean_mmhg = diastolic_mmhg + (systolic_mmhg - diastolic_mmhg) / 3
    envelope = np.where(
        cuff > mean_mmhg,
        SYSTOLIC_RATIO ** (((cuff - mean_mmhg) / (systolic_mmhg - mean_mmhg)) ** 2),
        DIASTOLIC_RATIO ** (((cuff - mean_mmhg) / (diastolic_mmhg - mean_mmhg)) ** 2),
    )
    beats_s = np.cumsum(60 / pulse_bpm * random.normal(1, 0.03, round(turns_s[-1] * pulse_bpm / 50) + 2))
    phase = np.interp(time_s, beats_s, np.arange(beats_s.size)) % 1
    pulse = -np.cos(np.pi * np.interp(phase, [0, _UPSTROKE_SHARE, 1], [0, 1, 2])) / 2
    return cuff + largest_pulse_mmhg * envelope * pulse + random.normal(0, noise_mmhg, time_s.size)
