"""Episodes of atrial fibrillation and flutter, from the waveform, the RR intervals and the P waves.

See docs/models/atrial.md.
"""

import json
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise
from pathlib import Path

import numpy as np

from .frames import FRAME, Mask, around, frames_in, median, probability, share
from .limits import FASTEST_FLUTTER_PER_MINUTE
from .rhythm_model import Likeness
from .timing import Timing

MODEL = Path(__file__).parent / "weights" / "atrial.json"
LONGEST_STRETCH_S, SHORTEST_STRETCH_S = 62.0, 10.0
LEAST_INTERVALS = 5
#: The rhythm has changed when the network's log-odds pass from below the first to above the second, or back.
SURELY_NOT_ODDS, SURELY_ODDS = -3.5, 1.0
FIBRILLATION_CHANCE, FLUTTER_CHANCE = 0.5, 0.5


@dataclass(frozen=True)
class Stretch:
    """Up to a minute of one rhythm."""

    frames: slice
    beats: slice
    features: dict[str, float]

    @cached_property
    def fibrillation(self) -> float:
        """The chance that this is atrial fibrillation."""
        model = _model()
        inputs = np.array([self.features[name] for name in model["features"]])
        hidden = np.tanh(inputs @ model["hidden_weights"] + model["hidden_bias"])
        return float(probability(hidden @ model["output_weights"] + model["output_bias"]))

    @property
    def flutter(self) -> float:
        return float(probability(np.float64(self.features["flutter_odds"])))

    @property
    def rhythm(self) -> str | None:
        """ "fibrillation", "flutter" or neither."""
        conductible = 60 / np.exp(self.features["log_rr"]) <= FASTEST_FLUTTER_PER_MINUTE / 2
        if conductible and self.flutter > max(FLUTTER_CHANCE, self.fibrillation):
            return "flutter"
        return "fibrillation" if self.fibrillation > FIBRILLATION_CHANCE else None


def stretches(timing: Timing, likeness: Likeness, usable: Mask) -> list[Stretch]:
    """The recording cut where its atrial rhythm changes, without the pieces that hold too few beats."""
    found = []
    for start, stop in pairwise(_cuts(likeness)):
        frames, beats = slice(start, stop), slice(*np.searchsorted(timing.at, [start * FRAME, stop * FRAME]))
        if np.isfinite(timing.rr_s[beats]).sum() >= LEAST_INTERVALS and usable[frames].any():
            features = _waveform_features(likeness, frames, usable[frames]) | _beat_features(timing, beats)
            found.append(Stretch(frames, beats, features))
    return found


def _cuts(likeness: Likeness) -> list[int]:
    odds = around(np.maximum(likeness.af, likeness.flutter), frames_in(3)).mean(axis=1)
    sure = np.flatnonzero((odds < SURELY_NOT_ODDS) | (odds > SURELY_ODDS))
    flips = np.flatnonzero(np.diff(odds[sure] > SURELY_ODDS))
    changes, shortest = [0], frames_in(SHORTEST_STRETCH_S)
    for change in (sure[flips] + sure[flips + 1]) // 2:
        if change - changes[-1] >= shortest and len(odds) - change >= shortest:
            changes.append(change)
    cuts = [0]
    for start, stop in pairwise([*changes, len(odds)]):
        pieces = -(-(stop - start) // frames_in(LONGEST_STRETCH_S))
        cuts += np.linspace(start, stop, pieces + 1, dtype=int)[1:].tolist()
    return cuts


def _waveform_features(likeness: Likeness, frames: slice, usable: Mask) -> dict[str, float]:
    af = likeness.af[frames][usable]
    return {
        "af_odds": float(af.mean()),
        "af_odds_spread": float(af.std()),
        "flutter_odds": float(likeness.flutter[frames][usable].mean()),
        "noise_odds": float(likeness.noise[frames].mean()),
    }


def _beat_features(timing: Timing, beats: slice) -> dict[str, float]:
    rr, kinds, pr = timing.rr_s[beats], timing.kinds[beats], timing.pr_ms[beats]
    ventricular = kinds == "V"
    supraventricular = rr[np.isfinite(rr) & ~ventricular & ~np.roll(ventricular, 1)]
    log_rr = np.log(supraventricular if len(supraventricular) >= LEAST_INTERVALS else rr[np.isfinite(rr)])
    change = np.sort(np.abs(np.diff(log_rr)))
    # Ectopic beats repeat their timing, so each pair of intervals has a close twin; in AF it has none.
    pairs = log_rr[1:] + 1j * log_rr[:-1]
    twin = np.sort(np.abs(pairs[:, None] - pairs))[:, 1]
    return {
        "log_rr": median(log_rr),
        "log_intervals": float(np.log(len(log_rr))),
        "rr_change": float(np.log(median(change) + 0.01)),
        "rr_change_low": float(np.log(change[len(change) // 4] + 0.01)),
        "rr_change_high": float(np.log(change[-1 - len(change) // 8] + 0.01)),
        "rr_change_skipping": float(
            np.log(min(median(np.abs(log_rr[k:] - log_rr[:-k])) for k in (2, 3)) + 0.01)
        ),
        "rr_spread": float(np.log(median(np.abs(log_rr - median(log_rr))) + 0.01)),
        "rr_twin": float(np.log(median(twin) + 0.01)),
        "ventricular_share": share(ventricular),
        "p_share": share(np.isfinite(pr[~ventricular])),
        "steady_pr_share": share(np.abs(pr[~ventricular] - median(pr)) < 20),
    }


@cache
def _model() -> dict:
    return {key: np.array(value) for key, value in json.loads(MODEL.read_text()).items()}
