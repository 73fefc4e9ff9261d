"""Noise, thresholds and centroids of single spectra. The last axis is the bin."""

import numpy as np

from windsieve.analysis.model.arrays import Array, Floats
from windsieve.analysis.model.parameters import Values


def noise(power: Array) -> tuple[Array, Array]:
    """Floor and standard deviation, from the median and the lower sixth, which no peak reaches."""
    ordered = np.sort(power, axis=-1)
    floor = ordered[..., power.shape[-1] // 2]
    return floor, floor - ordered[..., round(0.1587 * (power.shape[-1] - 1))]


def thresholded(power: Array, sigmas: float) -> tuple[Array, Array]:
    """Power above the floor in the bins that clear it by `sigmas`, and the noise's standard deviation."""
    power = np.nan_to_num(power, posinf=0, neginf=0)
    floor, sigma = noise(power)
    signal = power - floor[..., None]
    # Where there is next to no noise, a peak's far tails must not count as its bins.
    least = np.maximum(sigmas * sigma, 1e-4 * signal.max(-1))
    return np.where(signal > least[..., None], signal, 0), sigma


def strongest_peak(signal: Array) -> Array:
    """Only the run of neighbouring bins that holds most power."""
    flat = signal.reshape(-1, signal.shape[-1])
    run = np.cumsum(np.diff(flat > 0, axis=1, prepend=False) & (flat > 0), axis=1)
    most = int(run.max(initial=0)) + 1
    sums = np.bincount((run + most * np.arange(len(flat))[:, None]).ravel(), flat.ravel(), most * len(flat))
    return np.where(run == sums.reshape(-1, most).argmax(1)[:, None], flat, 0).reshape(signal.shape)


def centroid(signal: Array, velocity: Floats) -> Floats:
    """NaN for an empty spectrum."""
    total = signal.sum(-1, dtype=float)
    return np.einsum("...b,b", signal, velocity) / np.where(total > 0, total, np.nan)


def matrix_speeds(matrix: Floats, values: Values) -> tuple[Floats, Floats, Floats]:
    """Bin speeds, each spectrum's strongest peak, and its centroid. The first bin is centred on zero."""
    velocity = values["bin_width"] * np.arange(matrix.shape[1])
    peak = strongest_peak(thresholded(matrix, values["threshold"])[0])
    return velocity, peak, centroid(peak, velocity)
