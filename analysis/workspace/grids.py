"""Devices' grids in memory and in the cache, each with room for the days that will follow.

So a new day is written behind the others, and they are neither read, copied nor stored again.
"""

import hashlib
import threading
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from pydantic import TypeAdapter

from windsieve.analysis.ingest.appending import Ending, new_ending
from windsieve.analysis.ingest.assemble import Assembled, finished
from windsieve.analysis.ingest.gridding import LIFT, Facts, Grid, gridded
from windsieve.analysis.ingest.supply import Supply
from windsieve.analysis.model.arrays import Array
from windsieve.analysis.model.devices import Setup
from windsieve.analysis.model.limits import MEGABYTE
from windsieve.analysis.model.memo import Memo
from windsieve.analysis.model.timegrid import SLOTS_PER_DAY
from windsieve.analysis.runtime.cache import Cache, cache_key
from windsieve.analysis.runtime.packing import pack, unpack

_MEMORY = 400 * MEGABYTE  # of measurements; beyond it, only the last few devices stay loaded
_ROOM = 32 * SLOTS_PER_DAY  # rows
_FURTHEST_BACK = 256  # files that may have come since a grid was stored
_FACTS = TypeAdapter(Facts)


@dataclass(frozen=True, eq=False)
class Recipe:
    supply: Supply
    setup: Setup

    @cached_property
    def keys(self) -> list[str]:
        """Of the grid of all its files, then of all but the last, and so on."""
        lines = [f"{s.key} {s.part} {s.read_as} {s.name!a}\n" for s in self.supply.sources]
        older, keys = max(len(lines) - _FURTHEST_BACK, 0), []
        start = cache_key("device", self.supply.identity, self.setup.model_dump())
        digest = hashlib.sha256("".join([start, *lines[:older]]).encode())
        for line in lines[older:]:
            digest.update(line.encode())
            keys.append(digest.hexdigest())
        return keys[::-1]


@dataclass(eq=False)
class _Room:
    """Grids of several lengths look at these arrays, so a row that is in use never changes."""

    arrays: dict[str, Array]
    used: int  # rows
    files: int  # that the cache's copy was made from
    lock: threading.Lock = field(default_factory=threading.Lock)

    def grid(self, facts: Facts) -> Grid:
        views = {name: array[: self.used] for name, array in self.arrays.items()}
        for view in views.values():
            view.flags.writeable = False
        return Grid(facts, views)

    def extended(self, grid: Grid, ending: Ending) -> Grid | None:
        """None unless the ending only adds rows, and they fit."""
        again, end = len(grid) - ending.row, ending.row + len(ending.arrays[LIFT])
        with self.lock:
            if self.used != len(grid) or end > len(self.arrays[LIFT]):
                return None
            for name, array in grid.arrays.items():
                if not np.array_equal(array[ending.row :], ending.arrays[name][:again], equal_nan=True):
                    return None
            for name, array in self.arrays.items():
                array[self.used : end] = ending.arrays[name][again:]
            self.used = end
            return self.grid(ending.facts)


class _Housed(NamedTuple):
    grid: Grid
    room: _Room


class Grids:
    def __init__(self, cache: Cache) -> None:
        self._cache = cache
        self._loaded = Memo(
            6, lambda both: sum(a.nbytes for a in both[0].grid.arrays.values()) / _MEMORY + 0.01
        )

    def assembled(self, recipe: Recipe) -> Assembled:
        def load() -> tuple[_Housed, Assembled]:
            housed = self._housed(recipe)
            return housed, finished(housed.grid, recipe.supply.sources, recipe.setup)

        return self._loaded.get(recipe.keys[0], load)[1]

    def _housed(self, recipe: Recipe) -> _Housed:
        sources, earlier = recipe.supply.sources, self._latest(recipe.keys)
        if earlier and len(earlier.grid.facts.survey) == len(sources):
            return earlier
        if not earlier or not (ending := new_ending(earlier.grid, sources, recipe.setup)):
            return self._stored(recipe, gridded(sources, recipe.setup))
        # The next start joins these files again, unless there are many, or they have samples to average.
        survey = ending.facts.survey
        slow = len(sources) - earlier.room.files > _FURTHEST_BACK // 2 or survey.fine_days or survey.fast_days
        if not slow and (grid := earlier.room.extended(earlier.grid, ending)):
            return _Housed(grid, earlier.room)
        arrays = earlier.grid.arrays.items()
        joined = {name: np.concatenate([old[: ending.row], ending.arrays[name]]) for name, old in arrays}
        return self._stored(recipe, Grid(ending.facts, joined))

    def _latest(self, keys: list[str]) -> _Housed | None:
        for key in keys:
            if loaded := self._loaded.peek(key):
                return loaded[0]
            if stored := self._cache.get(key, _unpacked):
                return stored
        return None

    def _stored(self, recipe: Recipe, grid: Grid) -> _Housed:
        facts = _FACTS.dump_json(grid.facts).decode()
        data = pack([facts, len(grid)], grid.arrays, room=min(len(grid), _ROOM))
        # Should it wait, and gain a day meanwhile, its checksum fails and it is made again.
        self._cache.keep(recipe.keys[0], data, memoryview, len(data))
        return _in_room(grid.facts, len(grid), unpack(data, just_packed=True)[1])


def _unpacked(data: memoryview) -> _Housed:
    (facts, rows), arrays = unpack(data)
    return _in_room(_FACTS.validate_json(facts), rows, arrays)


def _in_room(facts: Facts, rows: int, arrays: dict[str, Array]) -> _Housed:
    for array in arrays.values():
        array.flags.writeable = True
    room = _Room(arrays, rows, len(facts.survey))
    return _Housed(room.grid(facts), room)
