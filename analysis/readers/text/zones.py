"""Time zones as files and users write them."""

import re
import zoneinfo

import numpy as np
import pandas as pd

from windsieve.analysis.model.arrays import Ints
from windsieve.analysis.model.errors import InputError

NO_TIME = np.iinfo(np.int64).min
_NAMED_HOURS = {"Z": 0, "WET": 0, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2, "EET": 2, "EEST": 3}


def parse_offset(text: str) -> int | None:
    """Minutes ahead of UTC in `UTC+1`, `UTC +5,5 hrs`, `-05:00` or `UTC--3`; None for anything else."""
    text = text.strip().upper()
    if text in _NAMED_HOURS:
        return 60 * _NAMED_HOURS[text]
    found = re.fullmatch(
        r"(?:UTC|GMT)?\s*(?:([+-]{0,2})\s*(\d\d?)(?::?(\d\d)|[.,](\d{1,4}))?)?\s*(?:H|HRS?|HOURS?)?",
        text,
        re.ASCII,
    )
    if not found or not text:
        return None
    sign, hours, minutes, fraction = found.groups(default="")
    total = round(60 * float(f"{hours or 0}.{fraction or 0}")) + int(minutes or 0)
    return None if total > 14 * 60 else -total if "-" in sign else total


def offset_name(minutes: int) -> str:
    hours, rest = divmod(abs(minutes), 60)
    return f"UTC{'-' if minutes < 0 else '+'}{hours}{f':{rest:02}' if rest else ''}" if minutes else "UTC"


def zone_name(text: str) -> str:
    """The standard spelling of an offset or of a zone such as `Europe/Berlin`."""
    minutes = parse_offset(text)
    if minutes is not None:
        return offset_name(minutes)
    for name in zoneinfo.available_timezones():
        if name.lower() == text.strip().lower():
            return name
    raise InputError(
        f"'{text}' is not a time zone. Write an offset like UTC+1, or a name like Europe/Berlin."
    )


def to_utc(stamps: Ints, zone: str) -> Ints:
    """Local stamps (ms) in UTC. Those that summer time skips, or repeats beyond telling, become NO_TIME."""
    minutes = parse_offset(zone)
    if minutes is not None:
        return stamps - 60_000 * minutes
    local = pd.DatetimeIndex(stamps.astype("datetime64[ms]"))
    try:
        aware = local.tz_localize(zone, ambiguous="infer", nonexistent="NaT")
    except ValueError:
        aware = local.tz_localize(zone, ambiguous="NaT", nonexistent="NaT")
    return aware.tz_convert(None).to_numpy("datetime64[ms]").astype(np.int64)
