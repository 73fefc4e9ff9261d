"""Two scanning lidars' stored rays into 10-minute wind, a chunk and a task at a time."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.parameters import Values
from windsieve.analysis.model.rays import Rays
from windsieve.analysis.model.scanners import Chunk, Scanner
from windsieve.analysis.runtime.tasks import Result, Runner, Task
from windsieve.analysis.scanning.dual_doppler import (
    DualDoppler,
    PairedRays,
    Wind,
    horizontal_wind,
    pair_rays,
    ten_minute_statistics,
)
from windsieve.analysis.scanning.filters import parameters_of
from windsieve.analysis.scanning.geometry import Crossing, Pairing, Stare, crossing_of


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

    def pairs(self, chunks: tuple[Chunk, Chunk], every_gate: bool = False) -> PairedRays:
        a, b = _stare(chunks[0], self.crossing.a, every_gate), _stare(chunks[1], self.crossing.b, every_gate)
        return pair_rays(a, b, self.clock, self.tolerance, self.name, self.values)


def _stare(chunk: Chunk, stare: Stare, every_gate: bool) -> Rays:
    rays = chunk.load(None if every_gate else (stare.range,))
    return rays.take(rays.towards(stare.azimuth, stare.elevation) & bool(rays.ranges.size))


def wind_of(recipe: Recipe, chunks: tuple[Chunk, Chunk]) -> Wind:
    return horizontal_wind(recipe.pairs(chunks))


def _averaged(recipe: Recipe, chunks: tuple[Chunk, Chunk]) -> Result:
    return ten_minute_statistics(wind_of(recipe, chunks))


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
                f"No ray of {self.a.name} is within {self.pairing.tolerance:g} s of one of {self.b.name}, "
                "so they do not overlap in time. Widen the tolerance, or correct the clock."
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
