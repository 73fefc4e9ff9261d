"""The spectra that a campaign can show: its files, the demo's simulated ones, or a what-if scene."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np

from windsieve.analysis.arrays import Floats, Ints
from windsieve.analysis.campaign import Campaign
from windsieve.analysis.errors import InputError
from windsieve.analysis.ingest.files import InputFile
from windsieve.analysis.parameters import Number
from windsieve.analysis.profiles import Profiles
from windsieve.analysis.simulate.raw_demo import spectra_scene
from windsieve.analysis.simulate.spectra import Scene, simulate
from windsieve.analysis.simulate.weather import COUNT, FIRST, weather
from windsieve.analysis.spectra.files import SpectraFile, read_matrix
from windsieve.analysis.spectra.scans import Scans
from windsieve.analysis.timegrid import SLOT_MS, to_slot

DIALS = (
    Number("cloud_base", "Cloud height", "m", 700, (220, 1500, 10), (50, 3000)),
    Number("brightness", "Cloud brightness", "%", 100, (0, 100, 1), (0, 100)),
    Number("aerosol", "Aerosol", "/Mm/sr", 0.6, (0.1, 3, 0.05), (0.01, 100)),
    Number("speed", "Speed at 100 m", "m/s", 12, (0.5, 25, 0.5), (0, 40)),
    Number("shear", "Shear exponent", "", 0.25, (0, 0.4, 0.01), (-0.3, 0.8)),
    Number("veer", "Veer", "°/100 m", 2, (0, 10, 0.5), (-30, 30)),
    Number("tilt", "Tilt", "°", 0, (0, 15, 0.5), (0, 25)),
    Number("fog", "Fog", "/km", 0, (0, 20, 1), (0, 100)),
)
_BASE = {dial.name: dial.default for dial in DIALS}
SCENES = {
    "Clear sky": _BASE | {"brightness": 0},
    "Near cloud, weak shear": _BASE | {"cloud_base": 260, "shear": 0.05},
    "Near cloud, strong shear": _BASE | {"cloud_base": 260},
    "Far cloud, weak shear": _BASE | {"shear": 0.05},
    "Far cloud, strong shear": _BASE,
    "Motion defeats the removal": _BASE | {"tilt": 8},
}


@dataclass(frozen=True, eq=False)
class Cycle:
    scans: Scans
    truth: Floats | None = None  # the wind speed at each focus, where it is known


@dataclass(frozen=True, eq=False)
class Source:
    name: str
    times: Ints  # of each cycle, ms; a text matrix has none and counts its rows
    heights: tuple[float, ...]
    cycle: Callable[[int], Cycle] | None = None
    matrix: Floats | None = None
    simulated: bool = False
    first_shown: int = 0

    def nearest(self, milliseconds: int) -> int:
        return int(np.argmin(np.abs(self.times - milliseconds)))


@lru_cache(maxsize=8)
def simulated_cycle(scene: Scene) -> Cycle:
    scans = simulate(scene)
    return Cycle(scans, scene.true_speed(scans.focus))


def what_if_scene(dials: Mapping[str, Any]) -> Scene:
    p = {dial.name: dial.parse(dials.get(dial.name, dial.default)) for dial in DIALS}
    return Scene(
        speed=p["speed"],
        shear=p["shear"],
        veer=p["veer"],
        aerosol=1e-6 * p["aerosol"],
        cloud_base=p["cloud_base"],
        brightness=p["brightness"] / 100,
        fog=p["fog"] / 1000,
        tilt=p["tilt"],
    )


def dials_from_profile(profiles: Profiles, row: int) -> dict[str, float]:
    """Speed and shear from the profile's lower half, where cloud does little harm, and the tilt if known."""
    valid = np.flatnonzero((profiles.speed[row] > 0) & (profiles.heights > 0))
    lower = valid[: max(2, (len(valid) + 1) // 2)]
    found = {}
    if len(lower) >= 2:
        shear, level = np.polyfit(
            np.log(profiles.heights[lower] / 100), np.log(profiles.speed[row, lower]), 1
        )
        found = {"speed": min(np.exp(level), 40), "shear": np.clip(shear, -0.3, 0.8)}
    elif len(lower):
        found = {"speed": min(profiles.speed[row, lower[0]], 40)}
    if "roll_amplitude" in profiles.series and 0 <= profiles.series["roll_amplitude"][row] <= 25:
        found["tilt"] = profiles.series["roll_amplitude"][row]
    return {name: round(float(value), 2) for name, value in found.items()}


@lru_cache(maxsize=4)
def _file_source(file: InputFile, kind: str) -> Source:
    if kind == "matrix":
        matrix = read_matrix(file.document())
        return Source(file.name, np.arange(len(matrix)), (), matrix=matrix)
    found = SpectraFile.open(file.name, file.path)
    heights = tuple(height for height in np.unique(found.focus).tolist() if height < 799)
    return Source(
        file.name,
        found.times[found.edges[:-1]],
        heights,
        lambda i: Cycle(found.part(i, i + 1).cycles()[0]),
        simulated=found.simulated,
    )


def _demo_source(name: str, floats: bool) -> Source:
    sky = weather()
    # It opens where cloud, shear, motion and clean air best coincide.
    telling = np.where(
        sky.cloud_cover > 0.5, sky.shear * np.minimum(sky.tilt, 7) / np.maximum(sky.aerosol, 6e-7), 0
    )
    times = (FIRST + np.arange(COUNT)) * SLOT_MS
    heights = tuple(sorted({*spectra_scene(FIRST, floats).heights, 38.0}))
    return Source(
        name,
        times,
        heights,
        lambda i: simulated_cycle(spectra_scene(FIRST + i, floats)),
        None,
        True,
        int(telling.argmax()),
    )


def sources_of(campaign: Campaign) -> dict[str, tuple[str, Callable[[], Source]]]:
    """Each one's name, and how to open it. The demo's are keyed by their device."""
    if campaign.demo:
        lidars = [device for device in campaign.devices if device.instrument == "continuous"]
        return {
            device.id: (device.name, partial(_demo_source, device.name, device.floats)) for device in lidars
        }
    return {
        file.path.name[:8]: (file.name, partial(_file_source, file, kind)) for file, kind in campaign.spectra
    }


def opened_at(campaign: Campaign, query: Mapping[str, str]) -> tuple[str, Source, int]:
    """The source and cycle that an address asks for, by `source` or `device`, and by `at` or `time`."""
    sources = sources_of(campaign)
    key = query.get("source") or query.get("device")
    if not sources or ("source" in query and key not in sources):
        raise InputError("Those spectra are not in this campaign.")
    asked = to_slot(query["time"]) * SLOT_MS if "time" in query else None
    if key is None or key not in sources:
        key = (
            next(iter(sources))
            if asked is None
            else min(sources, key=lambda k: np.abs(sources[k][1]().times - asked).min())
        )
    source = sources[key][1]()
    at = source.first_shown if asked is None else source.nearest(asked)
    return (
        key,
        source,
        int(Number("at", "", "", at, (0, 1, 1), (0, len(source.times) - 1)).parse(query.get("at", at))),
    )


def cycle_at(campaign: Campaign, query: Mapping[str, str]) -> Cycle:
    if query.get("tab") == "what-if":
        return simulated_cycle(what_if_scene(query))
    _, source, at = opened_at(campaign, query)
    if source.cycle is None:
        raise InputError("A text matrix has no cycles of scans.")
    return source.cycle(at)
