"""Three axes of a body-worn accelerometer, and the common form in which the models read them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.signal import butter, sosfiltfilt

Floats = NDArray[np.floating]

#: Every input is brought to this rate, so that one model serves all sensors.
RATE_HZ = 20
#: A nominal 20 Hz sensor may run a little slow.
MIN_FS_HZ = 19
ANTI_ALIAS_HZ = 8.5
#: A dropout up to this long is bridged. A longer one stays a gap, where nothing is stated.
BRIDGED_S = 0.25
#: A worn sensor reads about 1 g in all. Far from that, it is dead or its unit is wrong.
PLAUSIBLE_G = (0.5, 2.0)


@dataclass(frozen=True, eq=False)
class Acceleration:
    """Rows X, Y and Z in g. X runs along the trunk and reads +1 upright. A missing sample is NaN."""

    samples_g: Floats
    fs: float

    def __post_init__(self) -> None:
        if self.samples_g.ndim != 2 or len(self.samples_g) != 3:
            raise ValueError(f"three axes are needed, not samples of shape {self.samples_g.shape}")
        if not MIN_FS_HZ <= self.fs < np.inf:
            raise ValueError(f"the sampling rate must be {RATE_HZ} Hz or more, not {self.fs:g}")

    @property
    def duration_s(self) -> float:
        return self.samples_g.shape[1] / self.fs


def at_common_rate(acceleration: Acceleration) -> Floats:
    """The axes at `RATE_HZ`, NaN in gaps."""
    samples, fs = acceleration.samples_g, acceleration.fs
    wanted_s = np.arange(round(acceleration.duration_s * RATE_HZ)) / RATE_HZ
    present = np.isfinite(samples).all(axis=0)
    if present.sum() < fs:
        return np.full((3, len(wanted_s)), np.nan)

    times_s = np.arange(samples.shape[1]) / fs
    known_s = times_s[present]
    filled = np.array([np.interp(times_s, known_s, axis[present]) for axis in samples])
    if fs > 1.1 * RATE_HZ:
        filled = sosfiltfilt(butter(4, ANTI_ALIAS_HZ, fs=fs, output="sos"), filled)
    axes = np.array([np.interp(wanted_s, times_s, axis) for axis in filled])

    edges_s = np.concatenate([[-1 / fs], known_s, [acceleration.duration_s]])
    axes[:, np.diff(edges_s)[np.searchsorted(known_s, wanted_s, "right")] > BRIDGED_S] = np.nan
    return axes


def feels_gravity(axes: Floats) -> NDArray[np.bool_]:
    """Whether each stretch, shaped (..., 3, samples), can have come from a working sensor."""
    strength_g = np.linalg.norm(axes, axis=-2).mean(axis=-1)
    return (strength_g > PLAUSIBLE_G[0]) & (strength_g < PLAUSIBLE_G[1])


def direction(vectors: Floats) -> Floats:
    """Unit vectors along the last axis."""
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-9)
