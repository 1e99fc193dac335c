"""When the atria and the ventricles fire in each rhythm."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from typing import Literal

import numpy as np

from analysis.ecg.result import BeatClass
from analysis.simulator import shapes

BREATHS_PER_S = 0.25


@dataclass(frozen=True)
class Cycle:
    """A P wave, a QRS complex, or a P wave that is conducted to one. Times are of the onsets."""

    p_s: float | None
    qrs_s: float | None
    #: The cycle length that sets the QT interval.
    rr_s: float = 1.0
    kind: BeatClass = "N"
    shape: shapes.Complex = shapes.NARROW
    p_shape: tuple[shapes.Lobe, ...] = shapes.SINUS_P
    t_scale: float = 1.0


@dataclass(frozen=True)
class Pacemaker:
    """What a rhythm is timed from."""

    start_s: float
    rr_s: float
    pr_s: float
    every: int
    rng: np.random.Generator

    def next_rr(self, at_s: float) -> float:
        """A sinus cycle: breathing and a slower reflex move it by a few percent, less when fast."""
        swing = 0.025 * math.sin(math.tau * BREATHS_PER_S * at_s) + 0.015 * math.sin(math.tau * 0.09 * at_s)
        return self.rr_s * (1 + min(self.rr_s, 1) * (swing + self.rng.normal(0, 0.006)))

    def sinus_node(self) -> Iterator[float]:
        at_s = self.start_s
        while True:
            yield at_s
            at_s += self.next_rr(at_s)


def _sinus(node: Pacemaker, shape: shapes.Complex = shapes.NARROW, alternans: float = 0) -> Iterator[Cycle]:
    for n, at_s in enumerate(node.sinus_node()):
        yield Cycle(at_s, at_s + node.pr_s, node.rr_s, shape=shape, t_scale=1 + alternans * (-1) ** n)


def _without_p(
    node: Pacemaker, kind: BeatClass = "N", shape: shapes.Complex = shapes.NARROW
) -> Iterator[Cycle]:
    for n in count():
        at_s = node.start_s + node.rr_s * (n + node.rng.normal(0, 0.003))
        yield Cycle(None, at_s, node.rr_s, kind, shape)


def _irregular(node: Pacemaker) -> Iterator[Cycle]:
    at_s, rr_s = node.start_s, node.rr_s
    while True:
        yield Cycle(None, at_s, min((rr_s + node.rr_s) / 2, 1.2 * node.rr_s))
        rr_s = node.rr_s * (0.55 + node.rng.gamma(3.5, 0.45 / 3.5))
        at_s += rr_s


def _atrial_ectopics(node: Pacemaker) -> Iterator[Cycle]:
    """The early beat resets the sinus node, so the pause is less than compensatory."""
    at_s = node.start_s
    for n in count(1):
        if n % node.every:
            yield Cycle(at_s, at_s + node.pr_s, node.rr_s)
            at_s += node.next_rr(at_s) * (1 if (n + 1) % node.every else 0.64)
        else:
            yield Cycle(at_s, at_s + 0.9 * node.pr_s, 0.85 * node.rr_s, "S", p_shape=shapes.ECTOPIC_P)
            at_s += 1.1 * node.next_rr(at_s)


def _ventricular_ectopics(node: Pacemaker) -> Iterator[Cycle]:
    """The sinus node keeps its time, so the pause is fully compensatory."""
    for n, at_s in enumerate(node.sinus_node(), 1):
        if n % node.every:
            yield Cycle(at_s, at_s + node.pr_s, node.rr_s)
        else:
            yield Cycle(None, at_s + node.pr_s - 0.4 * node.rr_s, 0.8 * node.rr_s, "V", shapes.VENTRICULAR)


def _second_degree(node: Pacemaker, lengthening_s: float) -> Iterator[Cycle]:
    for n, at_s in enumerate(node.sinus_node()):
        place = n % node.every
        pr_s = node.pr_s + lengthening_s * (1 - 0.55**place)
        yield Cycle(at_s, None if place == node.every - 1 else at_s + pr_s, node.rr_s)


def _third_degree(node: Pacemaker) -> Iterator[Cycle]:
    atria = Pacemaker(node.start_s + 0.45, 60 / 83, node.pr_s, node.every, node.rng).sinus_node()
    p_s = next(atria)
    for beat in _without_p(node, "V", shapes.VENTRICULAR):
        while beat.qrs_s is not None and p_s < beat.qrs_s:
            yield Cycle(p_s, None)
            p_s = next(atria)
        yield beat


def _escape(node: Pacemaker) -> Iterator[Cycle]:
    """The sinus node misses a turn and the junction steps in."""
    at_s = node.start_s
    for n in count(1):
        if n % node.every:
            yield Cycle(at_s, at_s + node.pr_s, node.rr_s)
        else:
            at_s += 0.7 * node.rr_s
            yield Cycle(None, at_s + node.pr_s, node.rr_s)
        at_s += node.next_rr(at_s)


def _silent(node: Pacemaker) -> Iterator[Cycle]:
    return iter(())


@dataclass(frozen=True)
class Rhythm:
    cycles: Callable[[Pacemaker], Iterator[Cycle]]
    defaults: Mapping[str, float] = field(default_factory=dict)
    background: Literal["af", "flutter", "vf", "lead_off"] | None = None
    injury: shapes.PerLead = shapes.DIFFUSE_INJURY


RHYTHMS: Mapping[str, Rhythm] = {
    "sinus": Rhythm(_sinus),
    "bradycardia": Rhythm(_sinus, {"rate": 45}),
    "tachycardia": Rhythm(_sinus, {"rate": 120}),
    "af": Rhythm(_irregular, {"rate": 95}, "af"),
    "flutter": Rhythm(_without_p, {"rate": 75}, "flutter"),
    "svt": Rhythm(_without_p, {"rate": 180}),
    "vt": Rhythm(partial(_without_p, kind="V", shape=shapes.VENTRICULAR), {"rate": 180}),
    "vf": Rhythm(_silent, {"rate": 300}, "vf"),
    "asystole": Rhythm(_silent),
    "pac": Rhythm(_atrial_ectopics, {"every": 6}),
    "pvc": Rhythm(_ventricular_ectopics, {"every": 6}),
    "bigeminy": Rhythm(_ventricular_ectopics, {"every": 2}),
    "trigeminy": Rhythm(_ventricular_ectopics, {"every": 3}),
    "av_block_1": Rhythm(_sinus, {"pr_ms": 260, "rate": 66}),
    "mobitz_1": Rhythm(partial(_second_degree, lengthening_s=0.2), {"pr_ms": 170}),
    "mobitz_2": Rhythm(partial(_second_degree, lengthening_s=0), {"pr_ms": 170}),
    "av_block_3": Rhythm(_third_degree, {"rate": 36}),
    "escape": Rhythm(_escape, {"every": 7}),
    "junctional": Rhythm(_without_p, {"rate": 46}),
    "preexcitation": Rhythm(partial(_sinus, shape=shapes.PREEXCITED), {"pr_ms": 100}),
    "alternans": Rhythm(partial(_sinus, alternans=0.2), {"rate": 96}),
    "paced": Rhythm(partial(_without_p, kind="Q", shape=shapes.PACED), {"rate": 70}),
    "st_elevation": Rhythm(_sinus, {"st_mv": 0.35}, injury=shapes.INFERIOR_INJURY),
    "anterior_st_elevation": Rhythm(_sinus, {"st_mv": 0.4}, injury=shapes.ANTERIOR_INJURY),
    "st_depression": Rhythm(_sinus, {"st_mv": -0.15}),
    "noise": Rhythm(_sinus, {"noise_mv": 0.8, "wander_mv": 1.0}),
    "hum": Rhythm(_sinus, {"hum_mv": 10}),
    "lead_off": Rhythm(_silent, background="lead_off"),
}
