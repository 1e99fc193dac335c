"""A chest sensor's axes, made up, for the demo and for tests. Nothing is trained on them."""

from collections.abc import Sequence

import numpy as np

from analysis.motion.acceleration import Acceleration, Floats

FS_HZ = 50
#: Steps a second, and the bounce of each in g.
_GAITS = {"walking": (1.8, 0.25), "running": (2.7, 0.95)}
_TOPPLE_S = 0.7


def simulate_motion(script: Sequence[tuple[str, float]], *, seed: int = 0) -> Acceleration:
    """Each part is "idle", "walking", "running", "lying" or "fall", with its seconds.

    A fall begins at once, lands after `_TOPPLE_S` and stays down.
    """
    axes = np.hstack([_part(name, np.arange(round(seconds * FS_HZ)) / FS_HZ) for name, seconds in script])
    return Acceleration(axes + np.random.default_rng(seed).normal(0, 0.008, axes.shape), FS_HZ)


def _part(name: str, time_s: Floats) -> Floats:
    none = np.zeros_like(time_s)
    if name == "idle":
        return np.array([none + 1, none, none])
    if name == "lying":
        return np.array([none, none, none + 1])
    if name == "fall":
        angle = np.pi / 2 * np.minimum(time_s / _TOPPLE_S, 1) ** 2
        since_s = np.maximum(time_s - _TOPPLE_S, 0)
        bounce = 1 + 3 * np.exp(-since_s / 0.12) * np.sin(2 * np.pi * 4 * since_s + 0.5)
        strength = np.where(time_s < _TOPPLE_S, 1 - time_s / _TOPPLE_S * 0.7, bounce)
        return strength * np.array([np.cos(angle), none, np.sin(angle)])
    cadence_hz, bounce_g = _GAITS[name]
    phase = 2 * np.pi * cadence_hz * time_s
    vertical = np.sin(phase) + 0.3 * np.cos(2 * phase)
    forward = 0.5 * np.cos(phase) - 0.25 * np.sin(2 * phase)
    return np.array(
        [1 + bounce_g * vertical, 0.3 * bounce_g * np.sin(phase / 2), min(bounce_g, 0.4) * forward]
    )
