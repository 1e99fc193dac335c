"""Episodes of ventricular fibrillation and tachycardia, from the waveform and the beat classes together."""

from dataclasses import replace

import numpy as np

from .filtering import FS
from .frames import FRAME_S, Mask, around, bridged, frame_of, frames_in, long_runs, runs
from .limits import VT_BEATS, VT_BPM
from .rhythm_model import Likeness
from .waves import Waves

#: The waveform alone makes an episode of a stretch whose log-odds stay above `ONGOING_ODDS`, when their
#: positive part, summed over its seconds, reaches `LEAST_EVIDENCE`: a short clear run, or a long likely one.
ONGOING_ODDS, LEAST_EVIDENCE, SHORTEST_EPISODE_S = -0.5, 1.5, 1.0
#: Below these log-odds an episode must also hold fast beats.
CERTAIN_ODDS = 3.0
FIBRILLATION_ODDS, SHORTEST_FIBRILLATION_S = 0.0, 3.0
#: A fast run of beats classed as ventricular stands when the waveform's log-odds reach this.
PLAUSIBLE_ODDS = -2.0


def find_ventricular(likeness: Likeness, connected: Mask, waves: Waves) -> tuple[Mask, Mask]:
    """The frames of fibrillation or flutter, and those of tachycardia."""
    episodes, at = np.zeros(len(connected), bool), frame_of(waves["r"])
    ongoing = bridged(likeness.ventricular > ONGOING_ODDS, frames_in(0.5)) & connected
    for start, stop in runs(ongoing, frames_in(SHORTEST_EPISODE_S)):
        odds, beats = (
            likeness.ventricular[start:stop],
            waves["r"][slice(*np.searchsorted(at, [start - 1, stop + 1]))],
        )
        fast = len(beats) >= VT_BEATS and np.median(np.diff(beats)) < FS * 60 / VT_BPM
        episodes[start:stop] = odds.clip(0).sum() * FRAME_S >= LEAST_EVIDENCE and (
            fast or odds.max() > CERTAIN_ODDS
        )
    chaotic = around(likeness.fibrillation, frames_in(1)).mean(axis=1) > FIBRILLATION_ODDS
    fibrillation = long_runs(bridged(chaotic, frames_in(2)) & episodes, frames_in(SHORTEST_FIBRILLATION_S))
    # The network is slow to tell the two apart at an episode's edges.
    for start, stop in runs(episodes):
        if fibrillation[start:stop].any():
            fibrillation[start:stop] = ~long_runs(
                ~fibrillation[start:stop], frames_in(SHORTEST_FIBRILLATION_S)
            )
    return fibrillation, episodes & ~fibrillation


def fast_runs(waves: Waves) -> list[tuple[int, int]]:
    """The first beat and the stop of each run of ventricular beats that is fast enough for tachycardia."""
    ventricular = waves.kinds == "V"
    linked = ventricular[1:] & ventricular[:-1] & (np.diff(waves["r"]) < FS * 60 / VT_BPM)
    return [(start, stop + 1) for start, stop in runs(linked, VT_BEATS - 1)]


def reclass(waves: Waves, likeness: Likeness, tachycardia: Mask) -> Waves:
    """Beats within a tachycardia become ventricular; a run that the waveform belies becomes unclassified."""
    at, kinds = frame_of(waves["r"]), waves.kinds.copy()
    kinds[tachycardia[at] & (likeness.ventricular[at] > 0)] = "V"
    for start, stop in fast_runs(replace(waves, kinds=kinds)):
        if likeness.ventricular[at[start] : at[stop - 1] + 1].max() < PLAUSIBLE_ODDS:
            kinds[start:stop] = "Q"
    return replace(waves, kinds=kinds)
