"""What a table's title lines and time columns say about all of it: zone, stamps, units and missing values."""

import re
from dataclasses import dataclass, field

from windsieve.analysis.model.devices import StampAt
from windsieve.analysis.model.quantities import SPEED_UNITS
from windsieve.analysis.readers.text.stamps import DateOrder
from windsieve.analysis.readers.text.table import Table
from windsieve.analysis.readers.text.tokens import tokenise
from windsieve.analysis.readers.text.units import take_units
from windsieve.analysis.readers.text.vocabulary import is_ideographic, roles, roles_in, spaced, words_of
from windsieve.analysis.readers.text.zones import UnknownZone, offset_name, parse_offset, zone_in

_A_MOMENT = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}")
_ENDS = ("start", "end", "middle")


@dataclass
class Statements:
    zone: str | None = None
    stamps: StampAt | None = None
    centred: bool = False
    date_order: DateOrder | None = None
    speed_unit: str | None = None
    in_feet: bool = False
    statistic: str = ""  # a title line that speaks of maxima or deviations, and not of means
    missing: tuple[float, ...] = ()
    doubts: list[str] = field(default_factory=list)  # which matter only if a column states no unit


def read_statements(table: Table, time: tuple[int, ...]) -> Statements:
    """What the time columns say goes before what the title says."""
    labels = [table.label(i) for i in time]
    found = Statements(zone=_zone(table, labels), date_order=_date_order(labels))
    about_stamps = [line for line in table.title if _is_about_stamps(line)]
    for text in (*labels[::-1], *about_stamps):
        ends = [end for end in _ENDS if end in roles_in(text)]
        if len(ends) == 1:
            found.stamps, found.centred = "end" if ends == ["end"] else "start", ends == ["middle"]
            break
    for line in table.title:
        _read_title(line, found)
    return found


def _is_about_stamps(line: str) -> bool:
    """Unlike "End time: 2023-05-14 00:00", which is about the file."""
    own = roles_in(line)
    return bool(own & {"time", "period"}) and not re.search(r"\d:\d\d", line) and not _A_MOMENT.search(line)


def _zone(table: Table, labels: list[str]) -> str | None:
    own = [zone for label in labels if (zone := zone_in(label))]
    titled = [zone for line in table.title if (zone := _title_zone(line))]
    column = next(
        (i for i in range(len(table.names)) if _names_zone(table.label(i)) and table.label(i) not in labels),
        None,
    )
    if column is not None:
        cells = {row[column] for row in table.sample(200)} - {""}
        titled = [_zone_value(cell) for cell in sorted(cells)] + titled
    for zones in (own, titled):
        known = list(dict.fromkeys(zone for zone in zones if not isinstance(zone, UnknownZone)))
        if len(known) > 1:
            return UnknownZone(" and ".join(known))
        # "Local time" is whichever zone the title gives; but "CST" is not the title's "UTC".
        if known and (zones is titled or len(known) == len(set(zones))):
            unclear = next((zone for zone in own if "local" not in roles_in(zone)), None)
            return unclear if zones is titled and unclear and known == ["UTC"] else known[0]
    return next(iter(own + titled), None)


def _names_zone(text: str) -> bool:
    words, own = words_of(text), roles_in(text)
    named = "zone" in own and ("time" in own or len(words) <= 2) and words not in (["zone"], ["zona"])
    return (named and "utm" not in words) or ("offset" in words and bool({"utc", "gmt"} & set(words)))


def _zone_value(text: str) -> str:
    minutes = parse_offset(text)
    return offset_name(minutes) if minutes is not None else zone_in(text) or UnknownZone(text)


def _title_zone(line: str) -> str | None:
    key, *value = re.split(r" ?[:=：] ?| (?=[+-]?\d)", line, maxsplit=1)
    if value and _names_zone(key) and not re.search(r"(?i)(utc|gmt)\W*$", key.replace("from UTC", "")):
        return _zone_value(value[0]) if value[0].strip() else None
    if _names_zone(line) and len(line.split()) > 2:
        return zone_in(line) or UnknownZone(line)
    # "Exported 2023-05-14 10:00 CEST" says nothing about the stamps.
    if _A_MOMENT.search(line):
        return None
    zone = zone_in(line)
    return zone if roles_in(line) & {"time", "date"} or re.match(r"(?i)\W*(utc|gmt)", line) else None


def _date_order(labels: list[str]) -> DateOrder | None:
    text = " ".join(labels).lower()
    for pattern, order in (
        (r"(dd|tt|jj)\W?mm\W?(yy|aa|jj)", "day-first"),
        (r"mm\W?dd\W?yy", "month-first"),
        (r"(yy|aa)\W?mm\W?(dd|jj)", "year-first"),
    ):
        if re.search(pattern, text):
            return order  # type: ignore[return-value]
    return "year-first" if is_ideographic(text) else None


def _read_title(line: str, found: Statements) -> None:
    own, text = roles_in(line), spaced(line)
    units = [unit for unit in take_units(text)[0] if unit in SPEED_UNITS]
    # With a number before it, as in "Highest gust 45 knots", the unit may be that figure's alone.
    declared = [unit for unit in take_units(re.sub(r"\d ?[^\W\d]\S*", " ", text))[0] if unit in SPEED_UNITS]
    if len(declared) == 1 and found.speed_unit in (None, declared[0]) and "other" not in own:
        found.speed_unit = declared[0]
    elif any(unit != "m/s" for unit in units) or (declared and found.speed_unit not in (None, "m/s")):
        found.doubts.append(f"the line '{line[:80]}' leaves the unit of its speeds open")
    elif not units and _announces_unit(line, own):
        found.doubts.append(f"the unit in the line '{line[:80]}' is not known")
    found.in_feet |= "height" in own and tokenise(line).length_unit == "ft"
    if (
        own & {"max", "gust", "std", "min"}
        and own & {"speed", "gust"}
        and not own & {"mean"}
        and not re.search(r"\d", line)
    ):
        found.statistic = line
    if "missing" in own:
        codes = re.findall(r"(?<![\w.])-?\d+(?:\.\d+)?(?![\w%]| %)", line)
        # "Missing records: 12" is a count, so only a number that no wind could be is taken for a code.
        found.missing += tuple(code for code in map(float, codes) if code < 0 or code > 75)


def _announces_unit(line: str, own: set[str]) -> bool:
    words = words_of(line)
    if (
        not words
        or words[-1] in roles()
        or take_units(spaced(line))[0]
        or tokenise(line).length_unit
        or re.search(r"\d", line)
    ):
        return words[-1:] in (["beaufort"], ["bft"])
    says_unit = "unit" in own and ("speed" in own or words[0] in ("units", "einheiten", "unites", "unidades"))
    return (says_unit and words[-1] not in ("si", "metric")) or (
        "speed" in own and words[-2:-1] in (["in"], ["en"], ["em"])
    )
