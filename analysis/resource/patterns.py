"""How speed, shear and veer vary with the hour, the month and the direction."""

from dataclasses import dataclass

import numpy as np

from windsieve.analysis.model.arrays import Floats, Ints, ratio
from windsieve.analysis.model.directions import difference, sector_index
from windsieve.analysis.model.timegrid import SLOTS_PER_DAY
from windsieve.analysis.resource.climate import SHEAR_MIN_SPEED
from windsieve.analysis.resource.estimate import Estimate, Resource
from windsieve.analysis.resource.seasons import Seasons

SECTORS = 12
REACH = 0.55  # shear is taken over about a rotor's span: this share of the height above and below it
FLIPPED = 120.0  # degrees; a larger turn is a lidar's 180° ambiguity, not veer
FEWEST = 6  # intervals in a bin


def hours(estimate: Estimate) -> Ints:
    """Each row's hour of the day, UTC."""
    return (estimate.first + np.arange(len(estimate.speed))) % SLOTS_PER_DAY * 24 // SLOTS_PER_DAY


def _means(index: Ints, values: Floats, size: int) -> Floats:
    known = np.isfinite(values) & (index >= 0)
    return ratio(np.bincount(index[known], values[known], size), np.bincount(index[known], None, size))


def daily_profile(estimate: Estimate) -> Floats:
    """Mean speed (m/s) in each hour of the day, UTC, over kept and filled values."""
    return _means(hours(estimate), estimate.speed, 24)


@dataclass(frozen=True, eq=False)
class Binned:
    at: Ints  # hour (UTC), month (January 1) or the sector's centre (degrees)
    count: Ints
    exponent: Floats
    veer: Floats  # degrees a 100 m, clockwise with height


@dataclass(frozen=True, eq=False)
class ShearAndVeer:
    low: float  # m
    high: float
    count: int
    exponent: float
    veer: float
    by: dict[str, Binned]  # "hour", "month" and "sector"


def _span(resource: Resource, height: float) -> tuple[int, int] | None:
    """The lowest and highest well-covered columns within reach; failing two, the nearest two."""
    counts = resource.assessment.kept[resource.filling.rows].sum(0)
    columns = [c for c in resource.usable if 2 * counts[c] >= counts.max()]
    columns = sorted(
        columns if len(columns) > 1 else resource.usable, key=lambda c: abs(resource.heights[c] - height)
    )
    near = [c for c in columns if abs(resource.heights[c] - height) <= REACH * height]
    chosen = near if len(near) > 1 else columns[:2]
    return (min(chosen), max(chosen)) if len(chosen) > 1 else None


def shear_and_veer(resource: Resource, estimate: Estimate) -> ShearAndVeer | None:
    """Between two heights round the estimate's, over intervals with kept speeds above 3 m/s at both.

        alpha = ln(mean U2 / mean U1) / ln(h2 / h1),  veer = 100 mean(D2 - D1) / (h2 - h1)

    Filled values are left out, since they only repeat the shear that they were filled with. A bin with
    fewer than six intervals gives NaN. None without two heights.
    """
    if (span := _span(resource, estimate.height)) is None:
        return None
    profiles, rows = resource.assessment.profiles, resource.filling.rows
    (low, high), (under, over) = resource.heights[list(span)], (profiles.speed[rows, c] for c in span)
    chosen = resource.assessment.kept[rows, span[0]] & resource.assessment.kept[rows, span[1]]
    chosen &= (under > SHEAR_MIN_SPEED) & (over > SHEAR_MIN_SPEED)
    turn, sector = np.full(len(under), np.nan), np.full(len(under), -1)
    if (direction := profiles.values.get("direction")) is not None:
        turn = difference(direction[rows, span[1]], direction[rows, span[0]])
        turn = np.where(np.abs(turn) <= FLIPPED, 100 * turn / (high - low), np.nan)
    if profiles.heading is not None:
        heading = profiles.heading[rows, profiles.nearest(estimate.height)]
        sector = np.where(np.isfinite(heading), sector_index(np.nan_to_num(heading), SECTORS), -1)

    def binned(index: Ints, at: Ints) -> Binned:
        index = np.where(chosen, index, -1)
        count = np.bincount(index[index >= 0], minlength=len(at))
        lower, upper, veer = (
            np.where(count >= FEWEST, _means(index, values, len(at)), np.nan)
            for values in (under, over, turn)
        )
        return Binned(at, count, np.log(upper / lower) / np.log(high / low), veer)

    whole = binned(np.zeros(len(under), np.int64), np.arange(1))
    by = {
        "hour": binned(hours(estimate), np.arange(24)),
        "month": binned(Seasons(estimate).calendar_month, np.arange(1, 13)),
        "sector": binned(sector, np.arange(SECTORS) * 360 // SECTORS),
    }
    overall = int(whole.count[0]), float(whole.exponent[0]), float(whole.veer[0])
    return ShearAndVeer(float(low), float(high), *overall, by)
