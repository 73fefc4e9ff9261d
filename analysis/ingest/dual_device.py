"""Dual-Doppler wind as a device like any other."""

from functools import partial

import numpy as np

from windsieve.analysis.ingest.dual_pair import Pair, north_offsets, pair_in, wind_of
from windsieve.analysis.ingest.supply import Supply
from windsieve.analysis.ingest.survey import Source
from windsieve.analysis.model.devices import Record
from windsieve.analysis.model.profiles import FastData, Samples
from windsieve.analysis.model.readings import Channel, Header, Origin, Reading
from windsieve.analysis.model.scanners import CHUNK_MS, Scanner
from windsieve.analysis.model.timegrid import SLOT_MS
from windsieve.analysis.runtime.tasks import Runner
from windsieve.analysis.scanning.filters import RAY_FILTERS
from windsieve.analysis.scanning.geometry import Pairing

_CHUNKS_A_DAY = 86_400_000 // CHUNK_MS
_CROSSWIND = "Intervals of smooth wind across a beam were taken for noise, and are now kept."
_EDGES = "Any pair of rays on both sides of 00, 06, 12 or 18 UTC was lost, and now counts."


class DualSetup(Record):
    """Fixed when the device is made, so that later trials on the page cannot change its values."""

    pairing: Pairing
    filter: str
    values: dict[str, float]


def dual_reading(pair: Pair, setup: DualSetup) -> Reading:
    found = pair.ten_minutes(setup.filter, setup.values, Runner())
    valid = found.valid(setup.values["recovery"])
    columns = [
        *(np.where(valid, v, np.nan) for v in (found.speed, found.direction, found.std)),
        found.recovery,
    ]
    method = (
        f"Dual-Doppler from gates at {pair.crossing.a.range:,.0f} and {pair.crossing.b.range:,.0f} m, "
        f"crossing at {pair.crossing.angle:.0f}°, with the {RAY_FILTERS[setup.filter][0]} filter. "
        f"A record needs over {setup.values['recovery']:g} % recovery, which is given as its availability. "
        "Vertical wind is taken as zero."
    )
    header = Header(
        format="dual-Doppler",
        origin=Origin(),
        channels=tuple(
            Channel(name, pair.height) for name in ("speed", "direction", "speed_std", "availability")
        ),
        reduced=True,
        assumptions=(method, *north_offsets(pair)),
        revised=(_CROSSWIND, _EDGES) if "noise_step" in RAY_FILTERS[setup.filter][2] else (_EDGES,),
        warnings=tuple(pair.crossing.warnings),
    )
    return Reading(
        header,
        (found.first + np.arange(len(valid))) * SLOT_MS,
        np.zeros(len(valid)),
        np.column_stack(columns),
    )


def dual_fast(pair: Pair, name: str, values: dict[str, float]) -> FastData:
    def read(day: int) -> Samples | None:
        winds = [
            wind_of(pair.recipe(name, values), stretch)
            for n, stretch in pair.chunks.items()
            if n // _CHUNKS_A_DAY == day
        ]
        if not any(wind.times.size for wind in winds):
            return None
        series = {
            q: np.concatenate([getattr(wind, q) for wind in winds])[:, None] for q in ("speed", "direction")
        }
        return Samples(np.concatenate([wind.times for wind in winds]), np.array([pair.height]), series)

    return FastData(tuple(sorted({number // _CHUNKS_A_DAY for number in pair.chunks})), False, read)


def dual_supply(scanners: dict[str, Scanner], setup: DualSetup, from_format_1: bool = False) -> Supply:
    pair = pair_in(scanners, setup.pairing)
    return Supply(
        [setup.model_dump(), [stretch.key for stretch in pair.chunks.values()]],
        [Source("dual-Doppler", partial(dual_reading, pair, setup), from_format_1=from_format_1)],
        dual_fast(pair, setup.filter, setup.values),
    )
