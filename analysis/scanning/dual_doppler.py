"""Horizontal wind from two stares: pair the rays in time, solve each pair, then average."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from windsieve.analysis.arrays import Floats, Ints, Mask, binned, exceeds, ratio
from windsieve.analysis.directions import bearing
from windsieve.analysis.errors import InputError
from windsieve.analysis.parameters import Values
from windsieve.analysis.scanning.filters import kept_samples, parameters_of
from windsieve.analysis.scanning.geometry import Crossing, Pairing, Stare, crossing_of
from windsieve.analysis.scanning.rays import Rays
from windsieve.analysis.scanning.store import Chunk, Scanner
from windsieve.analysis.tasks import Result, Runner, Task
from windsieve.analysis.timegrid import SLOT_MS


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


def solve(a: Rays, b: Rays) -> tuple[Floats, Floats]:
    """East and north wind from radial = (u sin az + v cos az) cos el, for paired rays at their first gate."""
    first, second = (rays.radial[:, 0] / np.cos(np.radians(rays.elevation)) for rays in (a, b))
    one, two = np.radians(a.azimuth), np.radians(b.azimuth)
    determinant = np.sin(one - two)
    return (first * np.cos(two) - second * np.cos(one)) / determinant, (
        second * np.sin(one) - first * np.sin(two)
    ) / determinant


@dataclass(frozen=True)
class Recipe:
    crossing: Crossing
    tolerance: float  # s
    clock: float
    name: str  # of the filter
    values: Values

    @property
    def key(self) -> tuple[object, ...]:
        return repr(self.crossing), self.tolerance, self.clock, self.name, dict(self.values)

    def pairs(
        self, chunks: tuple[Chunk, Chunk], every_gate: bool = False
    ) -> tuple[Rays, Rays, Mask, Mask, float]:
        """The paired rays, the samples that the filter keeps, and the pairs in a full interval."""
        a, b = (
            _stare(chunk, stare, every_gate)
            for chunk, stare in zip(chunks, (self.crossing.a, self.crossing.b), strict=True)
        )
        i, j = paired(a.times, b.times + round(1000 * self.clock), 1000 * self.tolerance)
        keep_a, keep_b = (kept_samples(rays, self.name, self.values) for rays in (a, b))
        return (
            a.take(i),
            b.take(j),
            keep_a[i],
            keep_b[j],
            SLOT_MS / np.fmax(usual_step(a.times), usual_step(b.times)),
        )


def _stare(chunk: Chunk, stare: Stare, every_gate: bool) -> Rays:
    rays = chunk.load(None if every_gate else (stare.range,))
    return rays.take(rays.towards(stare.azimuth, stare.elevation) & bool(rays.ranges.size))


@dataclass(frozen=True, eq=False)
class Wind:
    """One value for each pair of rays."""

    times: Ints
    speed: Floats
    direction: Floats
    possible: float  # pairs in a full interval


def wind_of(recipe: Recipe, chunks: tuple[Chunk, Chunk]) -> Wind:
    a, b, keep_a, keep_b, possible = recipe.pairs(chunks)
    if not len(a):
        return Wind(a.times, np.zeros(0), np.zeros(0), possible)
    east, north = (np.where(keep_a[:, 0] & keep_b[:, 0], part, np.nan) for part in solve(a, b))
    return Wind(a.times, np.hypot(east, north), bearing(-east, -north), possible)


def _averaged(recipe: Recipe, chunks: tuple[Chunk, Chunk]) -> Result:
    wind = wind_of(recipe, chunks)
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


@dataclass(frozen=True, eq=False)
class Pair:
    a: Scanner
    b: Scanner
    pairing: Pairing
    crossing: Crossing

    @classmethod
    def of(cls, a: Scanner, b: Scanner, pairing: Pairing) -> "Pair":
        return cls(
            a.with_sign(pairing.a.flipped),
            b.with_sign(pairing.b.flipped),
            pairing,
            crossing_of(a, b, pairing),
        )

    @property
    def key(self) -> tuple[object, ...]:
        return self.a.key, self.b.key, self.pairing

    @property
    def height(self) -> float:
        given = self.pairing.height
        return (
            float(max(round((self.crossing.a.rise + self.crossing.b.rise) / 2), 0))
            if given is None
            else given
        )

    @property
    def chunks(self) -> dict[int, tuple[Chunk, Chunk]]:
        return {
            number: (chunk, self.b.chunks[number])
            for number, chunk in self.a.chunks.items()
            if number in self.b.chunks
        }

    def recipe(self, name: str, values: Values) -> Recipe:
        return Recipe(
            self.crossing, self.pairing.tolerance, self.pairing.clock, name, parameters_of(name, values)
        )

    def ten_minutes(self, name: str, values: Values, runner: Runner) -> DualDoppler:
        recipe = self.recipe(name, values)
        tasks = [
            Task(("dual", recipe.key, a.key, b.key), partial(_averaged, recipe, (a, b)), 0.04)
            for a, b in self.chunks.values()
        ]
        results = runner.run(tasks)
        parts = {key: np.concatenate([result[key] for result in results]) for key in results[0]}
        if not (slots := parts.pop("slots")).size:
            raise InputError(
                f"No ray of {self.a.name} is within {self.pairing.tolerance:g} s of one of "
                f"{self.b.name}, so they do not overlap in "
                "time. Widen the tolerance, or correct the clock."
            )
        grids = {
            key: np.full(slots[-1] - slots[0] + 1, 0.0 if key == "recovery" else np.nan) for key in parts
        }
        for key, grid in grids.items():
            grid[slots - slots[0]] = parts[key]
        return DualDoppler(int(slots[0]), **grids)


def pair_in(scanners: dict[str, Scanner], pairing: Pairing) -> Pair:
    for aim in (pairing.a, pairing.b):
        if aim.lidar not in scanners:
            raise InputError(
                f"The dual-Doppler pair needs the files of {aim.lidar}, which are no longer here."
            )
    return Pair.of(scanners[pairing.a.lidar], scanners[pairing.b.lidar], pairing)
