"""Array types, and reductions that give NaN, not a warning, where there is nothing to reduce."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
Array = NDArray[Any]

# Decimal readings are inexact in binary: 10.3 - 7.8 must not count as more than 2.5.
TOLERANCE = 1e-9


def exceeds(values: Floats, threshold: float | Floats) -> Mask:
    """Values above a threshold, judged as written in decimal. NaN never exceeds."""
    return values > threshold + TOLERANCE


def below(values: Floats, threshold: float) -> Mask:
    """Values under a threshold, judged as written in decimal. NaN is never below."""
    return values < threshold - TOLERANCE


def ratio(numerator: ArrayLike, denominator: ArrayLike) -> Floats:
    """Quotient, NaN where the denominator is zero."""
    top, bottom = np.asarray(numerator, float), np.asarray(denominator, float)
    with np.errstate(all="ignore"):
        return np.where(bottom != 0, top / bottom, np.nan)


def share(numerator: float, denominator: float) -> float:
    return float(numerator / denominator) if denominator else np.nan


def mean(values: Floats) -> float:
    return float(values.mean()) if values.size else np.nan


def nanmean(values: Floats, axis: int) -> Floats:
    valid = np.isfinite(values)
    return ratio(np.where(valid, values, 0.0).sum(axis), valid.sum(axis))


def binned(index: Ints, values: Floats, size: int) -> tuple[Ints, Floats, Floats]:
    """Count, mean and sample standard deviation of `values` in each of `size` bins."""
    count = np.bincount(index, minlength=size)
    means = ratio(np.bincount(index, values, size), count)
    squares = np.bincount(index, (values - means[index]) ** 2, size)
    return count, means, np.sqrt(ratio(squares, np.maximum(count - 1, 0)))


def runs(mask: Mask) -> tuple[Ints, Ints]:
    """Start and (exclusive) end of each run of True."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


def blank(rows: int, columns: int) -> Floats:
    """A time x height array of NaN. Column-major, since most work runs along one height."""
    return np.full((rows, columns), np.nan, order="F")


def by_column(values: Floats) -> Floats:
    """With each column in one run of memory. Some rows of such an array are not copied."""
    return values if values.strides[0] == values.itemsize else np.asfortranarray(values)
