"""Where a device stood, and how far a buoy drifted."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from windsieve.analysis.model.arrays import Floats, Ints
from windsieve.analysis.model.devices import Device
from windsieve.analysis.model.directions import difference
from windsieve.analysis.model.positions import Position, is_fix, middle, offsets

_WIDEST_SWING = 500.0  # m across; beyond it a buoy is adrift, under tow or on another mooring


@dataclass(frozen=True, eq=False)
class Track:
    """A device's satellite fixes, (fix,), in time order."""

    slots: Ints
    latitude: Floats
    longitude: Floats

    @cached_property
    def centre(self) -> Position:
        """Of the circle that a buoy swings in. The median alone lies on its rim, down the prevailing wind."""
        median = middle(self.latitude, self.longitude)
        near = np.hypot(*self.seen_from(median)) <= _WIDEST_SWING
        if not near.any():
            return median
        north, east = self.latitude[near], median[1] + difference(self.longitude[near], median[1])
        return middle(np.percentile(north, [1, 99]), np.percentile(east, [1, 99]))

    def seen_from(self, origin: Position) -> tuple[Floats, Floats]:
        """Metres east and north."""
        return offsets(self.latitude, self.longitude, origin)

    @property
    def excursion(self) -> Floats:
        """Metres from the centre."""
        return np.hypot(*self.seen_from(self.centre))


class Place(NamedTuple):
    position: Position
    source: str


def track_of(device: Device, start: int | None = None, end: int | None = None) -> Track | None:
    """Between two slots. None where there is no fix."""
    profiles = device.profiles
    if not {"latitude", "longitude"} <= profiles.series.keys():
        return None
    rows = profiles.rows(start, end)
    latitude, longitude = (profiles.series[name][rows] for name in ("latitude", "longitude"))
    fixed = np.flatnonzero(is_fix(latitude, longitude))
    return (
        Track(profiles.first + rows.start + fixed, latitude[fixed], longitude[fixed]) if fixed.size else None
    )


def place_of(device: Device, start: int | None = None, end: int | None = None) -> Place | None:
    """As entered; else from the period's fixes or headers; else from those of any time."""
    if device.position:
        return Place(device.position, "as entered")
    return _recorded(device, start, end) or _recorded(device, None, None)


def _recorded(device: Device, start: int | None, end: int | None) -> Place | None:
    if track := track_of(device, start, end):
        return Place(track.centre, "the middle of its recorded track")
    stated = [
        position
        for since, until, position in device.summary.positions
        if (start is None or until > start) and (end is None or since < end)
    ]
    return Place(middle(*np.array(stated).T), "as its files state") if stated else None
