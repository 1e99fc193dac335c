"""Runs the two small networks, whose weights are plain arrays written by `training.motion`."""

from functools import cache
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analysis.motion.acceleration import Floats

WEIGHTS_FILE = Path(__file__).with_name("weights.npz")
STRIDE = 2

#: `NETWORK.LAYER.weight` and `NETWORK.LAYER.bias`, with layers counted from 0.
Weights = dict[str, Floats]


@cache
def shipped_weights() -> Weights:
    with np.load(WEIGHTS_FILE, allow_pickle=False) as arrays:
        return dict(arrays)


def predict(weights: Weights, network: str, inputs: Floats) -> Floats:
    """Class probabilities for a batch: convolutions if any, their mean over time, then dense layers."""
    count = sum(name.startswith(f"{network}.") for name in weights) // 2
    values: Floats = inputs.astype(np.float32)
    for layer in range(count):
        weight, bias = weights[f"{network}.{layer}.weight"], weights[f"{network}.{layer}.bias"]
        if weight.ndim == 3:
            patches = sliding_window_view(values, weight.shape[2], axis=2)[:, :, :: STRIDE if layer else 1]
            values = (np.tensordot(patches, weight, axes=([1, 3], [1, 2])) + bias).transpose(0, 2, 1)
        else:
            values = (values.mean(axis=2) if values.ndim == 3 else values) @ weight.T + bias
        if layer < count - 1:
            values = np.maximum(values, 0)
    odds = np.exp(values - values.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)
