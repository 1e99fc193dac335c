"""Trains on annotated data, lets that model label more, and trains on. Overwrites the shipped weights."""

import numpy as np
import torch

from analysis.ecg import runtime, segmenter

from .fit import fit
from .network import Segmenter
from .sources import sources

#: Whether the stage uses model-made labels too, its steps and its learning rate.
STAGES = ((False, 2500, 5e-3), (True, 9000, 3.5e-3), (True, 8000, 2e-3))


def main() -> None:
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(0)
    network = Segmenter()
    for seed, (self_taught, steps, rate) in enumerate(STAGES):
        rng = np.random.default_rng(seed)
        shown = sources(rng, self_taught=self_taught)
        fit(network, shown, steps, rate, rng, lambda: network.export(segmenter.MODEL))
        runtime.session.cache_clear()  # The next stage's labels come from these weights.


if __name__ == "__main__":
    main()
