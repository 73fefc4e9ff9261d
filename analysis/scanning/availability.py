"""Availability against range, for one lidar and for a pair."""

from functools import partial

import numpy as np

from windsieve.analysis.arrays import Floats, Ints, Mask, ratio
from windsieve.analysis.parameters import Values
from windsieve.analysis.scanning.dual_doppler import Pair, Recipe
from windsieve.analysis.scanning.filters import RAY_FILTERS, kept_samples, parameters_of
from windsieve.analysis.scanning.rays import Rays
from windsieve.analysis.scanning.store import Chunk, Scanner
from windsieve.analysis.tasks import Result, Runner, Task
from windsieve.analysis.timegrid import SLOT_MS


def kept_share(rays: Rays, kept: Mask) -> Floats:
    """Per cent of each gate's samples."""
    return 100 * ratio(kept.sum(0), _recorded(rays))


def _recorded(rays: Rays) -> Ints:
    return (np.isfinite(rays.radial) | np.isfinite(rays.cnr)).sum(0)


def _counted(chunk: Chunk, name: str, values: Values) -> Result:
    rays = chunk.load()
    return {"ranges": rays.ranges, "kept": kept_samples(rays, name, values).sum(0), "of": _recorded(rays)}


def _by_filter(ranges: Floats, tasks: dict[str, list[Task]], runner: Runner) -> dict[str, Floats]:
    results = iter(runner.run([task for part in tasks.values() for task in part]))
    shares = {}
    for name, part in tasks.items():
        totals = np.zeros((2, len(ranges)))
        for result in (next(results) for _ in part):
            totals[:, np.searchsorted(ranges, result["ranges"])] += result["kept"], result["of"]
        shares[name] = 100 * ratio(*totals)
    return shares


def single_availability(scanner: Scanner, values: Values, runner: Runner) -> dict[str, Floats]:
    """For each filter, the per cent of each gate's samples that it keeps."""
    tasks = {}
    for name in RAY_FILTERS:
        own = parameters_of(name, values)
        tasks[name] = [
            Task(("kept", c.key, name, own), partial(_counted, c, name, own), len(scanner.ranges) / 200)
            for c in scanner.chunks.values()
        ]
    return _by_filter(scanner.ranges, tasks, runner)


def _recovered(recipe: Recipe, chunks: tuple[Chunk, Chunk], least: float) -> Result:
    a, b, keep_a, keep_b, possible = recipe.pairs(chunks, every_gate=True)
    if not len(a):
        return dict.fromkeys(("ranges", "kept", "of"), np.zeros(0))
    gates = np.flatnonzero(np.isfinite(a.radial).any(0) & (a.ranges <= b.ranges[-1] + 1))
    twins = np.abs(a.ranges[gates, None] - b.ranges).argmin(1)
    starts = np.unique(a.times // SLOT_MS, return_index=True)[1]
    recovery = (
        100 * np.add.reduceat(keep_a[:, gates] & keep_b[:, twins], starts, dtype=int) / np.round(possible)
    )
    return {
        "ranges": a.ranges[gates],
        "kept": ((recovery > least) | (recovery >= 100)).sum(0),
        "of": np.full(len(gates), len(starts)),
    }


def dual_availability(pair: Pair, values: Values, runner: Runner) -> dict[str, Floats]:
    """For each filter, the per cent of intervals that would be valid if the beams crossed at each range."""
    tasks = {}
    for name in RAY_FILTERS:
        recipe, least = pair.recipe(name, values), values["recovery"]
        tasks[name] = [
            Task(
                ("recovered", recipe.key, a.key, b.key, least),
                partial(_recovered, recipe, (a, b), least),
                len(pair.a.ranges) / 100,
            )
            for a, b in pair.chunks.values()
        ]
    return _by_filter(pair.a.ranges, tasks, runner)
