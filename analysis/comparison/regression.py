"""Least-squares fits, with confidence intervals that allow for errors that drift."""

from dataclasses import dataclass

import numpy as np

from windsieve.analysis.comparison.drift import half_width
from windsieve.analysis.model import wording
from windsieve.analysis.model.arrays import Floats, Ints, binned, share

FEWEST_PAIRS = 4
FEWEST_FOR_INTERVALS = 30


@dataclass(frozen=True)
class Fit:
    """Device (y) on reference (x). The offset, mean difference and RMSE are in their unit.

    With fewer than four pairs, or no spread in x, only the mean difference and RMSE are known and the rest
    are NaN. With no spread in y, both R2 are NaN.
    """

    pairs: int
    slope: float = np.nan
    offset: float = np.nan
    r2: float = np.nan
    slope_origin: float = np.nan
    r2_origin: float = np.nan  # 1 - residual / total variance, about the line through the origin
    mean_difference: float = np.nan
    rmse: float = np.nan

    @property
    def fitted(self) -> bool:
        return bool(np.isfinite(self.slope))

    @property
    def shortfall(self) -> str:
        cause = "too few" if self.pairs < FEWEST_PAIRS else "too few or too alike"
        return f"{wording.count(self.pairs, 'pair')}, {cause} to fit"


def dot(a: Floats, b: Floats) -> float:
    # Not BLAS: its threads cost more than they save on a busy two-core server.
    return float(np.einsum("i,i", a, b))


def fit(x: Floats, y: Floats) -> Fit:
    """Ordinary least squares of y on x, with a free offset and through the origin.

    Both are (pair,), in one unit, and must hold no NaN. `fit_from_sums` has the equations.
    """
    return fit_from_sums(len(x), float(x.sum()), float(y.sum()), dot(x, x), dot(y, y), dot(x, y))


def fit_from_sums(count: float, x: float, y: float, xx: float, yy: float, xy: float) -> Fit:
    """The least-squares fits from sums over pairs, so that a caller can accumulate them.

        slope = Sxy / Sxx               offset = (y - slope x) / n
        r2 = Sxy^2 / (Sxx Syy)          mean_difference = (y - x) / n
        slope_origin = xy / xx          r2_origin = 1 - (yy - slope_origin xy) / Syy
        rmse = sqrt((xx + yy - 2 xy) / n)

    where Sxx = xx - x^2 / n, Syy = yy - y^2 / n and Sxy = xy - x y / n.

    Parameters
    ----------
    count : float
        The number of pairs, n.
    x, y, xx, yy, xy : float
        The sums of the reference, the device, their squares and their product.

    Returns
    -------
    Fit
        All NaN with no pairs. The RMSE is of y - x, not of the residuals. `r2_origin` can be negative.
    """
    n = round(count)
    if n < 1:
        return Fit(0)
    difference, rmse = (y - x) / n, float(np.sqrt(max(xx + yy - 2 * xy, 0) / n))
    sxx, syy, sxy = xx - x * x / n, yy - y * y / n, xy - x * y / n
    if n < FEWEST_PAIRS or sxx <= 1e-11 * xx:
        return Fit(n, mean_difference=difference, rmse=rmse)
    syy = syy if syy > 1e-11 * yy else 0.0
    slope, through_origin = sxy / sxx, xy / xx
    r2 = float(np.minimum(share(sxy * sxy, sxx * syy), 1))
    r2_origin = 1 - share(max(yy - through_origin * xy, 0), syy)
    return Fit(n, slope, (y - slope * x) / n, r2, through_origin, r2_origin, difference, rmse)


def fit_on_bin_means(x: Floats, y: Floats, width: float, fewest: int = 3) -> Fit:
    """The fit through the means of x and y in bins of x, each bin counting once.

    Parameters
    ----------
    x, y : (pair,)
        Reference and device, in one unit, with no NaN.
    width : float
        Of a bin, in that unit. Bins are centred on its multiples.
    fewest : int
        A bin with fewer pairs is left out.

    Returns
    -------
    Fit
        Its `pairs` counts bins, and it needs four of them for a line.
    """
    index = np.floor(x / width + 0.5).astype(np.int64)
    index -= index.min(initial=0)
    size = int(index.max(initial=0)) + 1
    count = np.bincount(index, minlength=size)
    return fit(*(binned(index, values, size)[1][count >= fewest] for values in (x, y)))


@dataclass(frozen=True)
class Intervals:
    """Half-widths of the 95 % confidence intervals, each in the unit of its figure in `Fit`."""

    slope: float = np.nan
    offset: float = np.nan
    slope_origin: float = np.nan
    mean_difference: float = np.nan


def intervals(x: Floats, y: Floats, rows: Ints, found: Fit) -> Intervals:
    """95 % confidence intervals of a fit, widened for errors that drift over hours or days.

    Parameters
    ----------
    x, y : (pair,)
        Reference and device, with no NaN.
    rows : (pair,), 10-minute slots
        Each pair's place in time. Gaps are closed up, so that every part of the series weighs the same.
    found : Fit
        The fit of these pairs.

    Returns
    -------
    Intervals
        All NaN with fewer than 30 pairs, or with no fitted line.

    Notes
    -----
    To first order, each figure's error is a sum of one term a pair, its influence. For the slope that is (x -
    mean(x)) x residual / Sxx. `drift.half_width` gives the spread of such a sum.
    """
    if not found.fitted or len(x) < FEWEST_FOR_INTERVALS:
        return Intervals()
    centred = x - x.mean()
    residual = y - found.offset - found.slope * x
    on_slope = centred * residual / dot(centred, centred)
    influences = (
        on_slope,
        residual / len(x) - x.mean() * on_slope,
        x * (y - found.slope_origin * x) / dot(x, x),
        (y - x - found.mean_difference) / len(x),
    )
    in_time = np.argsort(rows, kind="stable")
    return Intervals(*(half_width(influence[in_time]) for influence in influences))
