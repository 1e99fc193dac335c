"""Rows of features to train on: each record as it is, cut short, and with its beats in other orders."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from analysis.ecg.beat_features import LONGEST_RR_S, Outlines, features
from analysis.ecg.classifier import KINDS

from .examples import Example

#: No patient gives a variant more beats of one class than this, so that none outweighs the rest.
MOST_NORMAL, MOST_OF_ANOTHER_KIND = 1000, 400


def training_rows(examples: Iterable[Example], rng: Generator) -> tuple[NDArray, NDArray, NDArray]:
    """Features, class numbers and patients."""
    rows, classes, patients = [], [], []
    for example in examples:
        for beats, kinds in _variants(example, rng):
            table = features(beats)
            for number, kind in enumerate(KINDS):
                most = MOST_NORMAL if kind == "N" else MOST_OF_ANOTHER_KIND
                chosen = rng.permutation(np.flatnonzero(kinds == kind))[:most]
                rows.append(table[chosen])
                classes += [number] * len(chosen)
                patients += [example.patient] * len(chosen)
    return np.concatenate(rows), np.array(classes), np.array(patients)


def _variants(example: Example, rng: Generator) -> Iterator[tuple[Outlines, NDArray]]:
    beats, kinds = example.beats, example.kinds
    yield beats, kinds
    if example.origin not in ("ambulatory", "altered"):
        return
    for middle in rng.permutation(np.flatnonzero(np.isin(kinds, ("S", "V"))))[:15]:
        ten_seconds = slice(max(0, middle - rng.integers(1, 10)), middle + rng.integers(3, 10))
        yield beats[ten_seconds], kinds[ten_seconds]
    for kind in "SSVV":
        if np.sum(kinds == kind) >= 8:
            longest_run, longest_calm = rng.choice((1, 2, 4, 8), 2)
            yield _reordered(beats, kinds, kind, longest_run, longest_calm, rng.choice((0, 0, 0.3)), rng)
    if np.sum(kinds == "S") >= 8:
        # Tachycardia-bradycardia syndrome: atrial runs, each followed by a long wait for the sinus node.
        yield _reordered(beats, kinds, "S", rng.choice((4, 8)), 2, rng.uniform(0.6, 1.1), rng)
    yield _with_pauses(beats, kinds, rng)


def _reordered(
    beats: Outlines,
    kinds: NDArray,
    kind: str,
    longest_run: int,
    longest_calm: int,
    log_slowing: float,
    rng: Generator,
) -> tuple[Outlines, NDArray]:
    """The patient's own ectopic beats as bigeminy, couplets or runs, often outnumbering the normal ones."""
    ectopic = np.flatnonzero(kinds == kind)
    order: list[int] = []
    while len(order) < 100:
        last = rng.choice(ectopic)
        near = ectopic[np.argsort(np.abs(ectopic - last))[:8]]
        calm = np.arange(last + 1, min(len(kinds), last + 1 + rng.integers(1, longest_calm + 1)))
        order += [*rng.choice(near, rng.integers(longest_run)), last, *calm]
    beats, kinds = beats[np.array(order)], kinds[order]
    slowing = np.exp(log_slowing * rng.uniform(0.6, 1, len(order)))
    rr_s = np.where(kinds == "N", beats.rr_s * slowing, beats.rr_s * slowing.min() ** rng.uniform(0, 0.7))
    return replace(beats, rr_s=rr_s.clip(max=LONGEST_RR_S)), kinds


def _with_pauses(beats: Outlines, kinds: NDArray, rng: Generator) -> tuple[Outlines, NDArray]:
    """Sinus pauses: the beats between them are early only by comparison."""
    start = rng.integers(len(kinds) - 80)
    beats, kinds = beats[start : start + 80], kinds[start : start + 80]
    dropped = rng.random(80) < rng.uniform(0.03, 0.2)
    stretched = beats.rr_s * rng.choice((2, rng.uniform(1.5, 2)))
    return replace(beats, rr_s=np.where(dropped & (kinds == "N"), stretched, beats.rr_s)), kinds
