"""Fits the beat classifier and overwrites the shipped weights."""

import numpy as np
import torch

from analysis.ecg.classifier import MODEL

from .examples import examples
from .fit import fit
from .rows import training_rows


def main() -> None:
    torch.set_num_threads(1)
    rng = np.random.default_rng(0)
    rows, classes, _ = training_rows(list(examples(rng)), rng)
    np.savez(MODEL, *(array.astype(np.float16) for layer in fit(rows, classes) for array in layer))
    print(f"{len(rows):,} beats; {MODEL.name} has {MODEL.stat().st_size:,} bytes")


if __name__ == "__main__":
    main()
