"""What the segmenter is shown, and in what proportions."""

import numpy as np
from numpy.random import Generator

from analysis.ecg.filtering import FS
from training.noise import any_noise

from . import annotated, spliced
from .batches import Source
from .strips import Strip


def annotated_sources(rng: Generator) -> list[Source]:
    ludb, ambulatory = list(annotated.ludb()), list(annotated.ambulatory())
    donors = [donor for _, strip, waves in ludb if (donor := spliced.Donor.of(strip, waves))]
    ectopic, runs = [], []
    for strip, at, kinds in ambulatory:
        inner = (at > 4 * FS) & (at < len(strip.samples) - 4 * FS)
        odd, ventricular = (rng.permutation(at[inner & wanted]) for wanted in (kinds != "N", kinds == "V"))
        ectopic += [strip.cut(int(beat) - 4 * FS, int(beat) + 4 * FS) for beat in odd[:150]]
        runs += [spliced.ventricular_run(strip, beat, rng) for beat in ventricular[:12]]
    return [
        # Lead II is the one that a single-lead device records.
        Source([strip for lead, strip, _ in ludb for _ in range(4 if lead == "II" else 1)], 30, 0.15),
        Source([spliced.splice(donors[k], rng) for k in rng.integers(len(donors), size=4000)], 11, 0.15),
        Source(list(annotated.qtdb()), 7, 0.25),
        Source([strip for strip, _, _ in ambulatory], 20, 0.65),
        Source(ectopic, 20, 0.55),
        Source(runs, 2, 0.3),
        Source(list(annotated.ventricular_tachycardia()), 2, 0.2),
        Source([_no_heart(rng) for _ in range(500)], 2, 0.1),
    ]


def _no_heart(rng: Generator) -> Strip:
    strip = Strip.unlabelled(any_noise(8 * FS, rng).astype(np.float32))
    strip.samples[:] *= rng.choice((0, 0.1, 0.3, 1, 1))
    strip.targets[:] = 0
    return strip
