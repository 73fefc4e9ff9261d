"""Least-squares fits, with confidence intervals that allow for autocorrelation."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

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
    """95 % confidence intervals of a fit, widened for errors that persist from one interval to the next.

    Parameters
    ----------
    x, y : (pair,)
        Reference and device, with no NaN.
    rows : (pair,), 10-minute slots, ascending
        Each pair's place in time, so that pairs either side of a gap are not taken as neighbours.
    found : Fit
        The fit of these pairs.

    Returns
    -------
    Intervals
        All NaN with fewer than 30 pairs, or with no fitted line.

    Notes
    -----
    To first order, each figure's error is a sum of one term a pair, its influence. For the slope that is (x -
    mean(x)) x residual / Sxx. `_half_width` gives the spread of such a sum.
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
    return Intervals(*(_half_width(influence, rows - rows[0]) for influence in influences))


def _half_width(influence: Floats, rows: Ints) -> float:
    """Newey and West's variance of a sum, with Student's t for the few independent blocks behind it.

        half-width = t(0.975, max(0.75 n / w - 1, 2)) sqrt(max(V(w), 2 V(w) - V(w / 3)))

    `influence` and `rows` are (pair,), the rows counted from 0, and gaps enter as zeros. V(w) is the
    Bartlett-weighted variance over a window of w slots, divided by 1 - w / n for n pairs. The window grows
    with the lag-1 autocorrelation, from 1 up to n / 4.

    The estimator and Andrews' bandwidth are the textbook forms. Doubling the bandwidth, the second window and
    the degrees of freedom are ours.
    """
    series = np.zeros(rows[-1] + 1)
    series[rows] = influence
    rho = float(np.clip(np.nan_to_num(share(dot(series[1:], series[:-1]), dot(series, series))), 0, 0.995))
    # Twice Andrews' bandwidth for an AR(1) series: weather has longer memory than its first lag shows.
    lags = 2 * 1.1447 * (4 * rho**2 / (1 - rho**2) ** 2 * len(rows)) ** (1 / 3)
    window = int(np.clip(lags, 1, len(rows) / 4))
    wide, narrow = (
        _bartlett_variance(series, w) / (1 - w / len(rows)) for w in (window, max(window // 3, 1))
    )
    # A Bartlett window falls short by an amount that goes as 1 / window. Two widths measure that shortfall.
    variance = max(wide, 2 * wide - narrow)
    return float(stdtrit(max(0.75 * len(rows) / window - 1, 2), 0.975) * np.sqrt(variance))


def _bartlett_variance(series: Floats, window: int) -> float:
    """Squared moving sums give the Bartlett-weighted autocovariances in one pass."""
    running = np.pad(series, window).cumsum()
    sums = running[window:] - running[:-window]
    return dot(sums, sums) / window
