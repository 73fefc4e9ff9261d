"""How stored format 1 read a column's name. It is frozen: those campaigns' figures rest on it."""

import re
from dataclasses import dataclass

from windsieve.analysis.model.directions import COMPASS

_UNITS = {
    "km/h": r"km ?/ ?hr?|kmh|kph|km h-1",
    "knots": r"knots?|kts?|kn",
    "mph": r"mph|mi/hr?|miles/hour",
    "cm/s": r"cm/s",
    "ft/s": r"ft/s|fps",
    "m/s": r"m ?/ ?s(?:ec)?|m ?s\^?-1|mps|met(?:re|er)s? ?(?:/|per) ?second",
}
_ALIASES = {
    "speed": (
        "speed spd ws wspd windspeed hws wsp vel velocity anem anemometer cup windgeschwindigkeit vitesse"
    ),
    "direction": "direction dir wd wdir winddir winddirection vane windrichtung",
    "std": "std sd stdev stddev dev deviation sigma dispersion",
    "max": "max maximum",
    "min": "min minimum",
    "ti": "ti turbulence",
    "cnr": "cnr",
    "spatial_variation": "spatial variation sv",
    "availability": "availability avail",
    "packets": "packets packet",
    "vertical": "vertical vert",
    # Such a column is about a measurement, or about something other than the wind.
    "other": "flag flags qc status quality count samples gust water current wave sound rotor shear veer "
    "offset slope temp temperature error uncertainty diff difference ratio bias bearing x y z",
    "filler": "wind horizontal horiz hor avg mean average at deg degree degrees db m ms data standard "
    "intensity in of height agl amsl msl lidar mast ch u v",
}
_WORDS = {word: meaning for meaning, words in _ALIASES.items() for word in words.split()}
_HEIGHT = re.compile(
    r"(?<![\d.])(\d{1,3}(?:[.,]\d+)?)[ _]?(met(?:re|er)s?|m(?!in(?!imum)|ph|/|b|m)|ft(?!/)|feet)", re.I
)
_BOOM_AND_STATISTIC = re.compile(r"([nesw]{1,3})(std|sd|max|min|avg)")


@dataclass(frozen=True)
class FormerMeaning:
    quantity: str | None
    height: float | None
    height_stated: bool  # with its unit; a bare number may as well be a channel's
    unit: str | None
    sensor: str
    boom: float | None


def former_unit(text: str) -> str | None:
    return next(
        (unit for unit, p in _UNITS.items() if re.search(rf"(?<![a-z])({p})(?![a-z])", text, re.I)), None
    )


def former_meaning(name: str) -> FormerMeaning:
    name = name[:200]
    unit = former_unit(name)
    rest = re.sub(rf"(?<![a-z])({_UNITS[unit]})(?![a-z])", " ", name, flags=re.I) if unit else name
    rest = re.sub(r"10[ _-]?min(ute)?s?(?![a-z])|^ch\d+", " ", rest, flags=re.I)
    stated = _HEIGHT.search(rest)
    if stated and stated[2].lower() == "m" and re.match("ax|ean", rest[stated.end() :], re.I):
        stated = None  # the m of "WS80max"
    found = stated or re.search(r"(?<![\d.])(\d{2,3}(?:\.\d+)?)(?!\d)()", rest)
    height = None
    if found:
        height = float(found[1].replace(",", "."))
        height = round(height * 0.3048, 2) if found[2].lower().startswith("f") else height
        rest = f"{rest[: found.start()]} {rest[found.end() :]}"
    words = _words(rest)
    labels = [word.upper() for word in words if word not in _WORDS]
    boom = next((COMPASS[label] for label in labels if label in COMPASS), None)
    quantity = _quantity({_WORDS[word] for word in words if word in _WORDS}, unit)
    return FormerMeaning(quantity, height, bool(stated), unit, " ".join(labels), boom)


def _words(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", text)
    words: list[str] = []
    for word in re.findall(r"[^\W\d_]+|\d+", spaced.lower()):
        joined = _BOOM_AND_STATISTIC.fullmatch(word)
        words.extend(joined.groups() if joined else [word])
    return words


def _quantity(meanings: set[str], unit: str | None) -> str | None:
    statistic = next((s for s in ("std", "max", "min") if s in meanings), None)
    if "other" in meanings:
        return None
    for quantity in ("cnr", "spatial_variation", "availability", "packets", "ti", "direction", "vertical"):
        if quantity in meanings:
            return None if statistic else {"vertical": "vertical_speed"}.get(quantity, quantity)
    if "speed" in meanings or unit:
        return f"speed_{statistic}" if statistic else "speed"
    return None
