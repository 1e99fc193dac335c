"""What the beat classifier is told about a beat: its timing, its shape, and how beats like it behave."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .filtering import FS
from .frames import around
from .waves import Waves

#: A beat's shape is sampled every 8 ms from 320 ms before its middle to 400 ms after.
OFFSETS = np.arange(-80, 101, 2)
ATRIAL, COMPLEX, RECOVERY = slice(4, 33), slice(29, 55), slice(55, None, 3)
#: Beats are compared within groups of this many, with a margin of neighbours.
GROUP, GROUP_MARGIN = 160, 40
SHORTEST_RR_S, LONGEST_RR_S = 0.15, 3.0


@dataclass(frozen=True)
class Outlines:
    """One row per beat. Rows do not depend on each other, so training can put them in another order."""

    shapes: NDArray[np.float32]
    rr_s: NDArray[np.floating]
    qrs_s: NDArray[np.floating]
    #: Zero for a beat with no P wave.
    pr_s: NDArray[np.floating]
    certainty: NDArray[np.floating]

    def __getitem__(self, rows: slice | NDArray) -> "Outlines":
        return Outlines(*(column[rows] for column in vars(self).values()))


def outline(waves: Waves, lead: NDArray[np.float32]) -> Outlines:
    """Needs at least one beat."""
    r = waves["r"]
    at = np.rint(r).astype(int)[:, None] + OFFSETS
    before, middle, after = (lead.take(at + shift, mode="clip") for shift in (-1, 0, 1))
    shapes = before + 2 * middle + after
    # Where the recording's end cuts a beat short, it is taken to be like its neighbours.
    for end, near in ((0, shapes[:9]), (-1, shapes[-9:])):
        np.copyto(shapes[end], np.median(near, axis=0), where=(at[end] < 0) | (at[end] >= len(lead)))
    rr_s = np.diff(r) / FS
    # A dropped beat must not make the beats around it look early.
    blocked = np.diff(np.searchsorted(waves.unconducted[:, 1], r)) > 0
    if blocked.any() and not blocked.all():
        rr_s = np.where(blocked, np.minimum(rr_s, np.median(rr_s[~blocked])), rr_s)
    return Outlines(
        shapes=shapes,
        rr_s=np.r_[np.median(rr_s[:8]) if len(rr_s) else 1.0, rr_s].clip(SHORTEST_RR_S, LONGEST_RR_S),
        qrs_s=np.nan_to_num((waves["qrs_off"] - waves["qrs_on"]) / FS, nan=0.1),
        pr_s=np.nan_to_num((waves["qrs_on"] - waves["p_on"]) / FS),
        certainty=waves.certainty,
    )


def features(beats: Outlines) -> NDArray[np.float32]:
    """One row per beat. None of it depends on the lead's gain or sign."""
    rows = []
    for start in range(0, len(beats.rr_s), GROUP):
        first = max(0, min(start - GROUP_MARGIN, len(beats.rr_s) - GROUP - GROUP_MARGIN))
        rows.append(_group_features(beats[first : start + GROUP + GROUP_MARGIN])[start - first :][:GROUP])
    return np.concatenate(rows)


def _group_features(beats: Outlines) -> NDArray[np.float32]:
    log_rr, has_p = np.log(beats.rr_s), (beats.pr_s > 0).astype(float)
    nearby = np.sort(around(log_rr, 10))
    early = log_rr - nearby[:, 8:17].mean(axis=1)
    pause = np.r_[np.diff(log_rr), 0]

    complexes = _centred(beats.shapes[:, COMPLEX])
    alike = _kernel(complexes, sharpness=10)
    # The usual beat is common, on time, narrow and has a P wave, even where ectopic beats outnumber it.
    merit = np.exp(4 * early.clip(-1, 0) - 25 * beats.qrs_s) * (0.3 + has_p) * beats.certainty
    usual = alike[(alike @ merit).argmax()] * merit
    usual /= usual.sum()
    template = usual.astype(np.float32) @ beats.shapes
    core = _centred(template[COMPLEX])
    scale = (np.ptp(core) + 1e-20) * (1 if (core**3).sum() >= 0 else -1)
    shapes, template = (beats.shapes / scale).clip(-20, 20), template / scale

    atrial = _detrended(shapes[:, ATRIAL])
    likeness = np.column_stack(
        [
            *_compare(_centred(shapes[:, COMPLEX]), usual),
            *_compare(np.diff(shapes[:, COMPLEX]), usual),
            *_compare(_centred(shapes[:, RECOVERY]), usual),
            *_compare(atrial, usual),
            *_compare(np.diff(atrial[:, 10::2]), usual),
        ]
    )
    widening = 20 * (beats.qrs_s - usual @ beats.qrs_s)
    pr_change = 10 * has_p * (beats.pr_s - usual @ beats.pr_s / (usual @ has_p + 1e-3))
    traits = np.column_stack([3 * early, 2 * pause, has_p, widening, pr_change, likeness[:, [0, 3, 8, 12]]])
    alike_p = alike * _kernel(atrial, sharpness=4)
    jitter = np.sort(around(np.abs(pause), 12))
    steps = around(log_rr, 4) - log_rr[:, None]
    columns = [
        traits,
        likeness,
        np.arcsinh(8 * np.delete(steps, 4, axis=1)),
        np.arcsinh(8 * (log_rr[:, None] - nearby[:, [2, 6, 10, 14, 18]])),
        np.arcsinh(8 * (log_rr[:, None] - [usual @ log_rr, np.log(beats.rr_s.mean())])),
        np.log(jitter[:, [6, 12, 18]] + 0.01),
        np.column_stack([log_rr, 20 * beats.qrs_s, 10 * beats.pr_s, beats.certainty]),
        *(around(traits[:, k], 1)[:, ::2] for k in (2, 3, 5, 6, 8)),
        *(
            around(values, 8).mean(axis=1)
            for values in (has_p, beats.certainty, likeness[:, 1], likeness[:, 12])
        ),
        *(_among(kernel, traits) for kernel in (alike, alike_p)),
        np.broadcast_to(
            usual @ np.column_stack([has_p, np.abs(early), *likeness.T[[1, 7, 12]]]), (len(early), 5)
        ),
        np.arcsinh(3 * _centred(shapes[:, COMPLEX]))[:, 1::2],
        np.arcsinh(3 * _centred(shapes - template))[:, 30::4],
    ]
    return np.column_stack(columns).astype(np.float32)


def _centred(rows: NDArray) -> NDArray:
    return rows - rows.mean(axis=-1, keepdims=True)


def _detrended(rows: NDArray) -> NDArray:
    ramp = np.linspace(-1, 1, rows.shape[1], dtype=np.float32)
    return _centred(rows) - np.outer(rows @ ramp / (ramp @ ramp), ramp)


def _kernel(rows: NDArray, sharpness: float) -> NDArray:
    """For each pair of rows: 1 when they are equal, falling towards 0 as they differ for their size."""
    rows = rows / (np.abs(rows).max() + 1e-20)
    products = rows @ rows.T
    energy = products.diagonal() + 1e-12
    return np.exp(sharpness * (2 * products / (energy[:, None] + energy) - 1))


def _compare(rows: NDArray, usual: NDArray) -> tuple[NDArray, NDArray, NDArray, NDArray]:
    """Against the usual beat: correlation, distance, relative size, and how unusual that distance is."""
    template = usual @ rows
    size, own = np.linalg.norm(template) + 1e-3, np.linalg.norm(rows, axis=1) + 1e-3
    distance = np.linalg.norm(rows - template, axis=1) + 0.02 * size
    spread = usual @ np.log(distance)
    return (
        rows @ template / size / own,
        np.log(distance / size),
        np.log(own / size),
        np.log(distance) - spread,
    )


def _among(kernel: NDArray, traits: NDArray) -> NDArray:
    """How common beats like each one are, and their mean traits."""
    weight = kernel.sum(axis=1, keepdims=True) + 1e-6
    return np.hstack([np.log(weight / len(kernel)), 1 / weight.clip(1), kernel @ traits / weight])
