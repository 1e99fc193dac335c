"""What runs on beneath the beats: fibrillation, flutter waves and interference."""

import numpy as np

from analysis.simulator.shapes import Array

FLUTTER_PER_MINUTE = 300


def band_noise(rng: np.random.Generator, count: int, fs: float, low_hz: float, high_hz: float) -> Array:
    """Gaussian noise with a standard deviation near 1, mostly between two frequencies."""
    # A power of two keeps the transform fast, and 20 s leaves room for the slowest bands.
    size = 1 << max(count, int(20 * fs)).bit_length()
    hz = np.fft.rfftfreq(size, 1 / fs)
    response = (hz / low_hz) ** 2 / (1 + (hz / low_hz) ** 2) / (1 + (hz / high_hz) ** 4)
    noise = np.fft.irfft(np.fft.rfft(rng.standard_normal(size)) * response)
    return noise[:count] / noise.std()


def fibrillation(rng: np.random.Generator, count: int, fs: float, hz: float) -> Array:
    """A lopsided oscillation whose frequency and size never settle."""
    phase = 2 * np.pi * np.cumsum(hz * (1 + 0.17 * band_noise(rng, count, fs, 0.3, 3))) / fs
    size = np.exp(0.33 * band_noise(rng, count, fs, 0.2, 1.5))
    wave = np.sin(phase) + 0.22 * np.sin(2 * phase + band_noise(rng, count, fs, 0.2, 1))
    return size * wave + 0.25 * band_noise(rng, count, fs, 2, 9)


def flutter(count: int, fs: float, ventricular_bpm: float) -> Array:
    """A sawtooth near 300 a minute, locked to the ventricles at a whole ratio."""
    per_minute = ventricular_bpm * max(round(FLUTTER_PER_MINUTE / ventricular_bpm), 1)
    phase = 2 * np.pi * per_minute / 60 * np.arange(count) / fs
    return np.sin(phase) + 0.33 * np.sin(2 * phase) + 0.1 * np.sin(3 * phase)


def hum(count: int, fs: float, mains_hz: float) -> Array:
    phase = 2 * np.pi * mains_hz * np.arange(count) / fs
    return np.sin(phase + 0.7) + 0.05 * np.sin(3 * phase)
