"""Horizontal wind from two stares: pair the rays in time, solve each pair, then average."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from windsieve.analysis.model.arrays import Array, Floats, Ints, Mask, binned, exceeds, ratio
from windsieve.analysis.model.directions import bearing
from windsieve.analysis.model.parameters import Values
from windsieve.analysis.model.rays import Rays
from windsieve.analysis.model.timegrid import SLOT_MS
from windsieve.analysis.scanning.filters import kept_samples


def usual_step(times: Ints) -> float:
    """In ms. The mean of the steps near the median, so that jitter and rounding do not bias it."""
    steps = np.diff(times)
    return float(steps[steps <= 1.5 * np.median(steps)].mean()) if steps.size else np.nan


def _nearest(times: Floats, others: Ints) -> Ints:
    after = np.searchsorted(others, times).clip(0, len(others) - 1)
    before = (after - 1).clip(0)
    return np.where(np.abs(others[before] - times) <= np.abs(others[after] - times), before, after)


def paired(a: Ints, b: Ints, tolerance: float) -> tuple[Ints, Ints]:
    """Indexes of rays at most `tolerance` (ms) apart. No ray is used twice."""
    if not len(a) or not len(b):
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    lag = 0.0
    if np.isfinite(step := usual_step(b)) and step > 0:
        # With clocks half a step apart, jitter would otherwise give two rays the same partner.
        turns = np.exp(2j * np.pi * (b[_nearest(a.astype(float), b)] - a) / step).mean()
        lag = float(np.angle(turns)) / (2 * np.pi) * step * (abs(turns) > 0.5)
    partner = _nearest(a + lag, b)
    apart = np.abs(b[partner] - a)
    close = np.flatnonzero(apart <= tolerance + 0.05 * np.nan_to_num(step) * (lag != 0))
    order = close[np.lexsort((apart[close], partner[close]))]
    chosen = order[np.unique(partner[order], return_index=True)[1]]
    return chosen, partner[chosen]


class PairedRays(NamedTuple):
    a: Rays
    b: Rays
    keep_a: Mask  # pair x gate: the samples that the filter keeps
    keep_b: Mask
    possible: float  # pairs in a full interval


def pair_rays(a: Rays, b: Rays, clock: float, tolerance: float, name: str, values: Values) -> PairedRays:
    """Two stares, each filtered alone and then paired. `clock` (s) is added to b's times."""
    i, j = paired(a.times, b.times + round(1000 * clock), 1000 * tolerance)
    keep_a, keep_b = (kept_samples(rays, name, values) for rays in (a, b))
    possible = SLOT_MS / np.fmax(usual_step(a.times), usual_step(b.times))
    return PairedRays(a.take(i), b.take(j), keep_a[i], keep_b[j], possible)


def solve(a: Rays, b: Rays) -> tuple[Floats, Floats]:
    """East and north wind from radial = (u sin az + v cos az) cos el, for paired rays at their first gate."""
    first, second = (rays.radial[:, 0] / np.cos(np.radians(rays.elevation)) for rays in (a, b))
    one, two = np.radians(a.azimuth), np.radians(b.azimuth)
    determinant = np.sin(one - two)
    return (first * np.cos(two) - second * np.cos(one)) / determinant, (
        second * np.sin(one) - first * np.sin(two)
    ) / determinant


@dataclass(frozen=True, eq=False)
class Wind:
    """One value for each pair of rays."""

    times: Ints
    speed: Floats
    direction: Floats
    possible: float  # pairs in a full interval


def horizontal_wind(pairs: PairedRays) -> Wind:
    a, b, keep_a, keep_b, possible = pairs
    if not len(a):
        return Wind(a.times, np.zeros(0), np.zeros(0), possible)
    east, north = (np.where(keep_a[:, 0] & keep_b[:, 0], part, np.nan) for part in solve(a, b))
    return Wind(a.times, np.hypot(east, north), bearing(-east, -north), possible)


def ten_minute_statistics(wind: Wind) -> dict[str, Array]:
    slots, slot = np.unique(wind.times // SLOT_MS, return_inverse=True)
    good = np.isfinite(wind.speed)
    count, speed, std = binned(slot[good], wind.speed[good], len(slots))
    east, north = (
        np.bincount(slot[good], part(np.radians(wind.direction[good])), len(slots))
        for part in (np.sin, np.cos)
    )
    recovery = np.minimum(np.nan_to_num(100 * ratio(count, np.round(wind.possible))), 100)
    return {
        "slots": slots,
        "speed": speed,
        "std": std,
        "direction": np.where(count > 0, bearing(east.astype(float), north.astype(float)), np.nan),
        "recovery": recovery,
    }


@dataclass(frozen=True, eq=False)
class DualDoppler:
    """Every slot from the first pair of rays to the last, whatever its recovery."""

    first: int
    speed: Floats
    std: Floats
    direction: Floats
    recovery: Floats  # per cent

    def valid(self, least_recovery: float) -> Mask:
        """Above the threshold; at 100 %, complete."""
        return np.isfinite(self.speed) & (exceeds(self.recovery, least_recovery) | (self.recovery >= 100))
