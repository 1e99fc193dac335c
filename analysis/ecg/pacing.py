"""Pacemaker spikes. They last a millisecond or two, so they are sought in the unfiltered samples."""

import numpy as np

from .filtering import Clean
from .frames import Mask, around
from .waves import Waves

#: Slower sampling or a narrower pass band smears a spike until it looks like a QRS.
LEAST_FS_HZ, LEAST_BAND_HZ = 240, 100
SPIKE_S = 0.006
#: Where a spike that paces the ventricles lies, in seconds from the QRS onset.
NEAR_ONSET_S = (-0.06, 0.03)
#: A spike is this many times the roughness of the rest of the beat, and this share of the QRS height.
PROMINENCE, LEAST_OF_QRS = 3.0, 0.08
CHUNK = 2000


def can_see_spikes(clean: Clean) -> bool:
    signal = clean.source
    return signal.fs >= LEAST_FS_HZ and (not signal.pass_band_hz or signal.pass_band_hz[1] >= LEAST_BAND_HZ)


def paced_beats(clean: Clean, waves: Waves) -> Mask:
    """Whether a spike starts each beat."""
    paced = np.zeros(len(waves), bool)
    if not can_see_spikes(clean):
        return paced
    signal = clean.source
    onsets = np.rint(np.where(np.isnan(waves["qrs_on"]), waves["r"], waves["qrs_on"]) * clean.step).astype(
        int
    )
    reach = max(1, round(SPIKE_S * signal.fs / 2))
    offsets = np.arange(round(NEAR_ONSET_S[0] * signal.fs) - reach, round(0.16 * signal.fs))
    near = offsets[reach:-reach] <= NEAR_ONSET_S[1] * signal.fs
    for start in range(0, len(waves), CHUNK):
        beats = signal.samples.take(onsets[start : start + CHUNK, None] + offsets, axis=1, mode="clip")
        beats = np.nan_to_num(beats, posinf=0, neginf=0).astype(float)
        bend = np.abs(
            beats[..., reach:-reach] - (beats[..., : -2 * reach] + beats[..., 2 * reach :]) / 2
        ).sum(axis=0)
        spike, height = (
            bend[:, near].max(axis=1),
            np.ptp(beats[..., reach:-reach][..., ~near], axis=2).sum(axis=0),
        )
        paced[start : start + CHUNK] = (spike > PROMINENCE * bend[:, ~near].max(axis=1)) & (
            spike > LEAST_OF_QRS * height
        )
    # A lone spike is more likely an artefact.
    return paced & (around(paced, 4).sum(axis=1) >= 3)
