"""Arithmetic on directions: degrees clockwise from north, where the wind comes from."""

import re

import numpy as np

from windsieve.analysis.model.arrays import Floats, Ints, Mask
from windsieve.analysis.model.errors import InputError

_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
COMPASS = {name: 22.5 * i for i, name in enumerate(_POINTS.split())}

Sectors = tuple[tuple[float, float], ...]


def difference(a: Floats, b: Floats | float) -> Floats:
    """`a` minus `b` the short way round, in degrees from -180 up to 180. NaN gives NaN."""
    turn = a - b + 180.0
    return turn - 360.0 * np.floor(turn / 360.0) - 180.0  # as `%` gives it, in a fraction of the time


def bearing(east: Floats, north: Floats) -> Floats:
    """Where a vector points, atan2(east, north), in degrees from 0 up to 360. NaN gives NaN.

    For the direction that a wind comes from, pass its components negated.
    """
    # Rounded first, so that a hair west of north is 0 and not 360.
    return np.round(np.degrees(np.arctan2(east, north)), 9) % 360.0


def circular_mean(directions: Floats) -> float:
    """The bearing of the sum of the directions' unit vectors, so that 350 and 10 degrees give 0.

    NaN if there are none, or if any is NaN. Directions that cancel give an arbitrary angle.
    """
    angle = np.radians(directions)
    return float(bearing(np.sin(angle).sum(), np.cos(angle).sum())) if angle.size else np.nan


def sector_index(directions: Floats, count: int) -> Ints:
    """Which of `count` equal sectors each finite direction is in, numbered clockwise from 0.

    The first is centred on north, and each includes the edge at which it starts.
    """
    width = 360.0 / count
    return ((directions + width / 2) // width).astype(np.int64) % count


def unwrapped(directions: Floats, reference: Floats) -> Floats:
    """Directions within 180 degrees of the reference's, for a fit. Both are finite.

    A device that mostly points the other way is cut round its own mean turn, or +179 and -179 would cancel.
    """
    turns = difference(directions, reference)
    pointer = np.exp(1j * np.radians(turns)).sum()
    centre = float(np.angle(pointer, deg=True)) if pointer.real < 0 else 0.0
    return reference + (centre + (turns - centre + 180) % 360 - 180 if centre else turns)


def parse_sectors(text: str) -> Sectors:
    """Sectors written like `350-10, 120-150`, each clockwise from its first angle.

    `0-360` is the whole circle. `360-0` holds no direction, but stored settings may have it.
    """
    sectors = []
    for part in filter(str.strip, re.split("[,;]", text)):
        found = re.fullmatch(r"\s*(\d+(?:\.\d+)?)\s*[-–]\s*(\d+(?:\.\d+)?)\s*", part)
        start, end = (float(found[1]), float(found[2])) if found else (0.0, 0.0)
        if start == end or max(start, end) > 360:
            raise InputError(f"'{part.strip()}' is not a sector. Write sectors like 350-10, 120-150.")
        sectors.append((start, end))
    return tuple(sectors)


def in_sectors(directions: Floats, sectors: Sectors) -> Mask:
    """Whether each direction lies in any sector, start included and end not. NaN lies in none."""
    inside = np.zeros_like(directions, dtype=bool)
    if sectors:
        directions = np.where((directions >= 360) | (directions < 0), directions % 360, directions)
    for start, end in sectors:
        after, before = directions >= start, directions < end
        inside |= after & before if start < end else after | before
    return inside
