"""Rhythms that the annotated sets lack, spliced from real waves: heart block, pauses, fast and wide runs."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from analysis.ecg.filtering import FS
from analysis.ecg.segmenter import QRS, P, T

from .strips import Strip

SECONDS = 9.0


@dataclass(frozen=True)
class Donor:
    """One lead's waves. `p` has onsets and offsets; `beats` has QRS on, R, QRS off, T on and T off."""

    samples: NDArray
    p: NDArray
    beats: NDArray

    @classmethod
    def of(cls, strip: Strip, waves: dict[str, NDArray]) -> "Donor | None":
        p, qrs, t = (waves[symbol][np.isfinite(waves[symbol]).all(axis=1)] for symbol in "pNt")
        beats = [
            (*q, on, off) for q in qrs for on, _, off in t if 0 < on - q[2] < 0.3 * FS and q[0] < q[1] < q[2]
        ]
        return cls(strip.samples, p[:, ::2], np.array(beats)) if len(p) > 3 and len(beats) > 3 else None


def _timing(rng: Generator) -> tuple[NDArray, NDArray]:
    """The onsets, in seconds, of the P waves and of the QRS complexes of a random rhythm."""

    def train(low_s: float, high_s: float, jitter: float = 0.02) -> NDArray:
        period = rng.uniform(low_s, high_s)
        return np.cumsum(period * np.exp(rng.normal(0, jitter, 50))) - rng.uniform(1, 2) * period

    p, pr, count = train(0.55, 1.2), rng.uniform(0.14, 0.3), np.arange(50)
    cycle = rng.integers(2, 6)
    place = (count + rng.integers(cycle)) % cycle
    gap = rng.uniform(0, 6) + np.array([0, rng.uniform(2, 8)])
    in_gap, fast, slow = (p > gap[0]) & (p < gap[1]), train(0.36, 0.6), train(0.7, 2.0)
    premature = p - np.cumsum(place == 0) * rng.uniform(0.1, 0.35) * (p[1] - p[0])
    rhythms = (
        (premature, premature + rng.uniform(0.13, 0.2)),  # premature atrial beats
        (p, (p + pr + rng.uniform(0.08, 0.2) * np.sqrt(place / cycle))[place < cycle - 1]),  # Mobitz I
        (p, (p + pr)[place > 0]),  # Mobitz II
        (p, train(1.2, 2.6)),  # complete block, drawn twice as often
        (p, train(1.0, 2.0)),
        (slow, slow + rng.uniform(0.2, 0.42)),  # first-degree block
        (p, (p + pr)[~in_gap]),  # ventricular standstill
        (p[~in_gap], (p + pr)[~in_gap]),  # sinus arrest
        (fast, fast + rng.uniform(0.12, 0.17)),  # sinus tachycardia
        (p[:0], train(0.8, 2.0)),  # junctional rhythm
        (p[:0], train(0.25, 0.5, 0.01)),  # supraventricular or, when widened, ventricular tachycardia
    )
    return rhythms[rng.integers(len(rhythms))]


def _add(strip: Strip, source: NDArray, old: NDArray, new: NDArray, gain: float) -> None:
    """Adds the source between `old` marks, levelled at its ends and warped so that they fall on `new`."""
    at = np.arange(max(0, int(new[0])), min(len(strip.samples), int(new[-1]) + 1))
    if len(at):
        where = np.interp(at, new, old)
        ends = [source[max(0, int(edge) - 1) : int(edge) + 2].mean() for edge in old[[0, -1]]]
        wave = np.interp(where, np.arange(len(source)), source) - np.interp(where, old[[0, -1]], ends)
        strip.samples[at] += gain * wave * ((at > new[0]) & (at < new[-1]))


def splice(donor: Donor, rng: Generator) -> Strip:
    count = int(SECONDS * FS)
    strip = Strip(np.zeros(count, np.float32), np.zeros((4, count), np.float16))
    p_onsets, qrs_onsets = (FS * times[times < SECONDS] for times in _timing(rng))
    rr = np.diff(qrs_onsets).min() if len(qrs_onsets) > 1 else FS
    widening = rng.uniform(1.3, 2.0) if rng.random() < (0.5 if not len(p_onsets) else 0.2) else 1.0
    p_gain, qt = rng.uniform(0.9, 1.8), min(0.95 * rr, rng.uniform(0.35, 0.52) * FS * (rr / FS) ** 0.35)
    # A broad P wave needs room before its QRS.
    p_stretch = rng.uniform(0.9, 1.6) if rr > 0.6 * FS else 1.0
    p_onsets = p_onsets - (p_stretch - 1) * np.diff(donor.p).mean()
    for on in p_onsets:
        old = donor.p[rng.integers(len(donor.p))]
        new = on + (old - old[0]) * p_stretch
        _add(strip, donor.samples, old, new, p_gain)
        strip.mark(P, *new)
    beats = []
    for on in qrs_onsets:
        old = donor.beats[rng.integers(len(donor.beats))]
        width = min((old[2] - old[0]) * widening, 0.2 * FS, 0.6 * qt)
        new = on + np.interp(old, old[[0, 2, 4]], [0, width, qt])
        _add(strip, donor.samples, old, new, 1.0)
        strip.mark(QRS, new[0], new[2])
        strip.mark(T, new[3], new[4])
        strip.mark(P, new[0], new[2], 0)
        beats.append(new[1])
    strip.mark_beats(np.array(beats))
    return strip


def ventricular_run(source: Strip, beat: float, rng: Generator) -> Strip:
    """One real ventricular beat, repeated at 110 to 240 a minute."""
    count, rr = int(SECONDS * FS), rng.uniform(0.25, 0.55) * FS
    strip = Strip(np.zeros(count, np.float32), np.full((4, count), np.nan, np.float16))
    beats = np.cumsum(rr * np.exp(rng.normal(0, 0.025, int(count / rr) + 2))) - rr
    old = np.array([-0.1, 0.08, 0.42]) * FS
    new = np.array([old[0], old[1], min(old[2], rr * rng.uniform(0.8, 1.1))])
    piece = source.samples[int(beat) - FS : int(beat) + FS]
    for at in beats:
        _add(strip, piece, FS + old, at + new, rng.normal(1, 0.06))
    strip.samples[:] = (strip.samples - strip.samples.mean()) / np.abs(strip.samples).max()
    strip.mark_only_beats(beats)
    strip.targets[P] = 0
    return strip
