"""Units as NetCDF files and ray tables spell them. Each table gives the product's units in one of each."""

import math
import re

from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.quantities import SPEED_UNITS


def _spelt(*rows: tuple[str, float]) -> dict[str, float]:
    return {spelling: size for spellings, size in rows for spelling in spellings.split()}


SPEED = SPEED_UNITS | _spelt(
    ("ms-1 m/sec mps meter/second meters/second metres/second meterspersecond metrespersecond", 1),
    ("knot kt kts kn", SPEED_UNITS["knots"]),
    ("kmh-1 km/hr kph", SPEED_UNITS["km/h"]),
    ("cms-1", SPEED_UNITS["cm/s"]),
)
LENGTH = _spelt(("m meter meters metre metres magl masl", 1), ("km", 1000), ("ft feet", 0.3048))
ANGLE = _spelt(
    ("° deg degree degrees degreetrue degreestrue degreet degreesn degreesfromnorth", 1),
    ("rad radian radians", 180 / math.pi),
)
DECIBEL = _spelt(("db", 1))
PERCENT = _spelt(("% percent", 1), ("1", 100))
PRESSURE = _spelt(("hpa mbar mb millibar", 1), ("pa", 0.01), ("kpa", 10))
DEPTH = _spelt(("mm kgm-2 kg/m2", 1), ("m", 1000))
KELVIN = _spelt(("k kelvin degk", 1))
TEMPERATURE = KELVIN | _spelt(("c °c degc degreec degreesc celsius degreecelsius degreescelsius", 1))


def plain(unit: object) -> str:
    return re.sub(r"[\s_.*^]", "", str(unit).lower())


def factor(file: str, column: str, unit: object, known: dict[str, float]) -> float:
    """1 where no unit is stated. One that is stated but not understood is refused."""
    if plain(unit) and plain(unit) not in known:
        raise InputError(f"{file}: the unit '{unit}' of '{column}' is not understood.")
    return known.get(plain(unit), 1.0)
