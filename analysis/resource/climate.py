"""The wind resource at a height: distribution, rose, profile and turbulence."""

from dataclasses import dataclass

import numpy as np

from windsieve.analysis.model.arrays import Floats, Ints, Mask, binned, ratio
from windsieve.analysis.model.directions import sector_index
from windsieve.analysis.model.profiles import Profiles

IEC_CLASSES = {"A": 0.16, "B": 0.14, "C": 0.12}
SHEAR_MIN_SPEED = 3.0  # m/s
FEWEST_FOR_WEIBULL = 20
FEWEST_IN_TI_BIN = 3
HIGHEST_BIN = 75


def weibull(speeds: Floats) -> tuple[float, float] | None:
    """The Weibull scale A (m/s) and shape k of speeds U, (record,) in m/s, by maximum likelihood.

        1 / k = sum(U^k ln U) / sum(U^k) - mean(ln U), solved by Newton's method
        A = mean(U^k)^(1 / k)

    Only speeds above zero count, so NaN is skipped. None with fewer than 20, or if all are alike. This is the
    textbook estimator, and not a fit that preserves the energy in the wind.
    """
    logs = np.log(speeds[speeds > 0])
    if len(logs) < FEWEST_FOR_WEIBULL or np.ptp(logs) < 1e-6:
        return None
    top = logs.max()
    logs = logs - top
    shape = 1.28 / logs.std()  # exact for a true Weibull sample, so Newton's method needs few steps
    for _ in range(100):
        weights = np.exp(shape * logs)
        first = np.einsum("i,i", weights, logs) / weights.sum()
        second = np.einsum("i,i,i", weights, logs, logs) / weights.sum()
        step = (first - logs.mean() - 1 / shape) / (second - first**2 + 1 / shape**2)
        shape = max(shape - step, shape / 2)
        if abs(step) < 1e-9 * shape:
            break
    return float(np.exp(top) * np.exp(shape * logs).mean() ** (1 / shape)), float(shape)


def speed_bin(speeds: Floats) -> Ints:
    """The 1 m/s bin of each finite speed (m/s), centred on whole speeds. Bin 75 takes all above it."""
    return np.clip(speeds + 0.5, 0, HIGHEST_BIN).astype(np.int64)


def frequency_table(speeds: Floats, directions: Floats, edges: Floats, sectors: int = 12) -> Ints:
    """Counts of records by speed bin and direction sector.

    Parameters
    ----------
    speeds, directions : (record,), m/s and degrees
        A record is left out if either is NaN, or if its speed is under the first edge.
    edges : (bin,), m/s, ascending
        A bin runs from its edge up to, but not including, the next. The last is open.
    sectors : int
        How many. The first is centred on north.

    Returns
    -------
    (bin, sector) counts
    """
    both = np.isfinite(speeds) & np.isfinite(directions) & (speeds >= edges[0])
    cell = (np.searchsorted(edges, speeds[both], "right") - 1) * sectors + sector_index(
        directions[both], sectors
    )
    return np.bincount(cell, minlength=len(edges) * sectors).reshape(len(edges), sectors)


@dataclass(frozen=True, eq=False)
class MeanProfile:
    """Mean speeds (m/s) at heights (m) over `count` intervals, and the power law through them."""

    heights: Floats
    speeds: Floats  # over the intervals that all these heights share
    count: int
    exponent: float
    at_one_metre: float  # the fitted law's coefficient

    def fitted(self, heights: Floats) -> Floats:
        """The law's speed, at_one_metre x height^exponent, in m/s. NaN if there is no fit."""
        return self.at_one_metre * heights**self.exponent


def mean_profile(profiles: Profiles, mask: Mask) -> MeanProfile:
    """Concurrent means above 3 m/s, and the power law through them.

        ln U = ln(at_one_metre) + exponent x ln h, by least squares

    Parameters
    ----------
    profiles : Profiles
    mask : (time, height)
        The values that may count.

    Returns
    -------
    MeanProfile
        The speeds are NaN with no shared interval. The law is NaN then too, and with fewer than two heights.

    Notes
    -----
    Means over different periods would bend the profile, so an interval counts only if every height has a
    value above 3 m/s. A height with less than half the data of the best one is left out, or it would discard
    most of them. These rules are ours.
    """
    counts = mask.sum(0)
    columns = np.flatnonzero((2 * counts >= counts.max()) & (counts > 0) & (profiles.heights > 0))
    shared = np.full(len(profiles), len(columns) > 0)
    for column in columns:
        shared &= mask[:, column] & (profiles.speed[:, column] > SHEAR_MIN_SPEED)
    count = int(shared.sum())
    speeds = ratio([profiles.speed[:, column][shared].sum() for column in columns], count)
    heights = profiles.heights[columns]
    exponent, offset = (
        np.polyfit(np.log(heights), np.log(speeds), 1) if count and len(columns) > 1 else (np.nan,) * 2
    )
    return MeanProfile(heights, speeds, count, float(exponent), float(np.exp(offset)))


@dataclass(frozen=True, eq=False)
class TurbulenceBySpeed:
    """TI, as a fraction, in 1 m/s bins of speed. Each array is (bin,)."""

    speeds: Floats  # bin centres
    count: Ints
    mean: Floats
    representative: Floats  # mean + 1.28 standard deviations


def turbulence_by_speed(speeds: Floats, ti: Floats) -> TurbulenceBySpeed:
    """Mean and representative TI by speed, from speeds (m/s) and TI (a fraction), each (record,).

        representative = mean + 1.28 x the sample standard deviation

    That is the 90th percentile of a normal spread, as in IEC 61400-1 (second-hand). Bins start from the one
    at 3 m/s: below it TI is mostly a small divisor. NaN is skipped, and so is a bin of under three records.
    """
    both = np.isfinite(ti) & (speeds >= 2.5)
    count, means, deviations = binned(speed_bin(speeds[both]), ti[both], HIGHEST_BIN + 1)
    bins = np.flatnonzero(count >= FEWEST_IN_TI_BIN)
    return TurbulenceBySpeed(bins.astype(float), count[bins], means[bins], (means + 1.28 * deviations)[bins])


def iec_turbulence(reference_intensity: float, speeds: Floats) -> Floats:
    """The TI of IEC 61400-1's normal turbulence model (second-hand), as a fraction.

        TI = Iref (0.75 + 5.6 / U)

    `reference_intensity` is Iref, one of IEC_CLASSES. `speeds` are hub-height means U in m/s, of any shape
    and above zero. NaN gives NaN.
    """
    return reference_intensity * (0.75 + 5.6 / speeds)
