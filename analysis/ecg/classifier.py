"""The beat classifier: a feed-forward network small enough for a microcontroller."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .beat_features import features, outline
from .filtering import FS, Clean
from .frames import around
from .limits import STEADY_PR_MS, WIDE_QRS_MS
from .waves import Waves

MODEL = Path(__file__).parent / "weights" / "beats.npz"
KINDS = np.array(list("NSVFQ"))
#: Of many leads, these show ectopic beats best. Other leads follow in their recorded order.
BEST_LEADS = ("II", "MLII", "V1", "V5", "I", "V2")
MOST_LEADS = 4
#: A beat's class needs this much signal either side of it.
WHOLE_S = 0.08
#: Where hardly a beat within this many has a P wave, as in atrial fibrillation, early beats are the rule.
P_REACH, LEAST_P_SHARE = 10, 0.1
#: A ventricular escape rhythm is slower than this, and a pacemaker is faster.
ESCAPE_RR_S = 1.3
#: Beats classed at a time, which keeps memory flat.
BATCH, BATCH_MARGIN = 8000, 160

Layers = list[tuple[NDArray[np.float32], NDArray[np.float32]]]


def classify(waves: Waves, clean: Clean) -> Waves:
    """The same beats with their AAMI classes. Several leads vote, each on the beats that it shows."""
    votes = np.zeros((len(waves), len(KINDS)))
    votes[:, -1] = 1e-6  # A beat that no lead shows whole stays unclassified.
    at = np.rint(waves["r"][:, None] + np.linspace(-WHOLE_S, WHOLE_S, 5) * FS).astype(int)
    inside = (at[:, 0] >= 0) & (at[:, -1] < clean.sample_count)
    for row in _voting_leads(clean):
        shown = np.flatnonzero(inside & (clean.missing[row].take(at, mode="clip").sum(axis=1) < 2))
        for start in range(0, len(shown), BATCH):
            first = max(0, start - BATCH_MARGIN)
            beats = outline(waves.select(shown[first : start + BATCH + BATCH_MARGIN]), clean.samples[row])
            votes[shown[start : start + BATCH]] += chances(features(beats), _layers(MODEL))[start - first :][
                :BATCH
            ]
    kinds = KINDS[votes.argmax(axis=1)]
    without_p = around(np.isfinite(waves["p"]), P_REACH).mean(axis=1) < LEAST_P_SHARE
    kinds[(kinds == "S") & without_p] = "N"
    kinds[(kinds == "N") & _ventricular_escapes(waves)] = "V"
    return replace(waves, kinds=kinds)


def _ventricular_escapes(waves: Waves) -> NDArray[np.bool_]:
    """Slow, wide beats among P waves that they do not follow. The network takes them for the usual beat."""
    r, pr = waves["r"], waves["qrs_on"] - waves["p_on"]
    slow_and_wide = (np.diff(r, prepend=np.nan) > ESCAPE_RR_S * FS) & (
        waves["qrs_off"] - waves["qrs_on"] >= WIDE_QRS_MS * FS / 1000
    )
    blocked = np.diff(np.searchsorted(waves.unconducted[:, 1], r), prepend=0) > 0
    conducted = np.abs(np.diff(pr, prepend=np.nan)) < STEADY_PR_MS * FS / 1000
    slow_share, blocked_share, conducted_share = around(
        np.array([slow_and_wide, blocked, conducted]), 4
    ).mean(axis=2)
    return (slow_share > 0.6) & (blocked_share > 0.3) & (conducted_share < 0.3)


def chances(rows: NDArray[np.float32], layers: Layers) -> NDArray[np.float32]:
    """For each row of features, the chance of each of `KINDS`."""
    for weights, bias in layers[:-1]:
        rows = np.maximum(rows @ weights + bias, 0)
    odds = rows @ layers[-1][0] + layers[-1][1]
    odds = np.exp(odds - odds.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)


def _voting_leads(clean: Clean) -> list[int]:
    names = clean.source.leads
    live = [row for row in range(len(names)) if clean.samples[row].any()]
    return sorted(live, key=lambda row: (*BEST_LEADS, names[row]).index(names[row]))[:MOST_LEADS]


@cache
def _layers(model: Path) -> Layers:
    with np.load(model) as stored:
        arrays = [stored[f"arr_{k}"].astype(np.float32) for k in range(len(stored))]
    return list(zip(arrays[::2], arrays[1::2], strict=True))
