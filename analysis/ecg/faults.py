"""Faults that show in the raw samples: gaps, loose electrodes, clipping and hum."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .filtering import Clean
from .frames import FRAME, Mask, Values, around, frame_count, frames_in, long_runs

#: A living trace never holds one value for this long.
CONSTANT_S = 1.5
RAILED_S = 0.75
#: A sample this near a stated rail, as a share of the converter's range, is on it.
RAIL_MARGIN = 0.005
#: With this share of two seconds on the rails, the rhythm is lost; with the smaller one, the peaks are.
CLIPPED_SHARE, BLUNTED_SHARE = 0.25, 0.004
#: A frame is missing when this share of it is: enough to hide a QRS.
MISSING_SHARE = 0.15
#: Hum swamps a lead when it is this many times what is left, and larger than attached electrodes pick up.
HUM_RATIO, HUM_MV = 3.0, 0.3
#: Hum this many times what is left swamps a lead whatever its size.
PURE_HUM_RATIO = 30.0


@dataclass(frozen=True, eq=False)
class Faults:
    """By recorded lead and frame."""

    lead_off: Mask
    missing: Mask
    clipping: Mask
    #: Hum dwarfs the rest. That is a fault only where no ECG is left once the hum is removed.
    humming: Mask
    #: By lead: the peaks are cut off, so amplitudes cannot be measured.
    blunted: Mask


def find_faults(clean: Clean) -> Faults:
    signal, frames = clean.source, frame_count(clean.sample_count)
    starts = np.minimum(np.arange(frames) * FRAME * clean.step, signal.sample_count - 1).astype(int)
    high, low = np.fmax.reduceat(signal.samples, starts, 1), np.fmin.reduceat(signal.samples, starts, 1)
    flagged = (
        np.zeros(frames, bool) if signal.lead_off is None else np.logical_or.reduceat(signal.lead_off, starts)
    )
    with np.errstate(invalid="ignore", over="ignore"):
        swing = high - low
    rows = []
    for row, lead in enumerate(signal.samples):
        floor, ceiling = signal.rails or (np.nan, np.nan)
        margin = RAIL_MARGIN * (ceiling - floor)
        floor, ceiling = (floor + margin, ceiling - margin) if signal.rails else _rails(low[row], high[row])
        railed = _frame_share((lead <= floor) | (lead >= ceiling), starts)
        stuck = long_runs(swing[row] == 0, frames_in(CONSTANT_S)) | long_runs(
            railed > 0.9, frames_in(RAILED_S)
        )
        # The jump to a rail and back is no more an ECG than the rail itself.
        off = around(flagged | stuck, 1).any(axis=1)
        missing = _frame_share(clean.missing[row], np.arange(frames) * FRAME) > MISSING_SHARE
        clipping = around(np.where(off, 0, railed), frames_in(1)).mean(axis=1) > CLIPPED_SHARE
        # Some sample is always the highest, so a lead's own extremes count only where they repeat.
        repeated = railed * FRAME * clean.step > (0 if signal.rails else 2.5)
        blunted = (railed * repeated)[~off].sum() > BLUNTED_SHARE * frames
        rows.append((off, missing & ~off, clipping & ~off, _humming(clean, row, swing[row]), blunted))
    return Faults(*map(np.array, zip(*rows, strict=True)))


def _rails(low: Values, high: Values) -> tuple[float, float]:
    """The lead's own extremes, unless its baseline rests there, as a drawn trace's may."""
    known = np.isfinite(low) & np.isfinite(high)
    if not known.any():
        return -np.inf, np.inf
    floor, ceiling = float(low[known].min()), float(high[known].max())
    calmest = np.argsort(high[known] / 2 - low[known] / 2)[: known.sum() // 2 + 1]
    baseline, clear = (
        float(np.median(low[known][calmest] / 2 + high[known][calmest] / 2)),
        (ceiling - floor) / 10,
    )
    return floor if baseline - floor > clear else -np.inf, ceiling if ceiling - baseline > clear else np.inf


def _frame_share(mask: Mask, starts: NDArray[np.int_]) -> Values:
    counts = np.diff(np.searchsorted(np.flatnonzero(mask), starts), append=np.count_nonzero(mask))
    return counts / np.maximum(np.diff(starts, append=len(mask)), 1)


def _humming(clean: Clean, row: int, raw_swing: Values) -> Mask:
    if clean.mains_hz is None:
        return np.zeros(len(raw_swing), bool)
    starts = np.arange(len(raw_swing)) * FRAME
    left = np.maximum.reduceat(clean.samples[row], starts) - np.minimum.reduceat(clean.samples[row], starts)
    # Drift also makes a raw frame swing, so no frame is credited with more hum than was removed.
    hum = np.fmin(raw_swing, 8 * clean.hum_rms[row])
    large = hum > (HUM_MV if clean.source.calibrated else 0)
    swamped = (hum > HUM_RATIO * left) & large | (hum > PURE_HUM_RATIO * left)
    return around(swamped, frames_in(1)).mean(axis=1) > 0.5
