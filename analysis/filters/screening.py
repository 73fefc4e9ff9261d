"""Checks that suit any wind sensor.

    plausible range   flags U < minimum or U > maximum, in m/s
    stuck value       flags every value of a run of `intervals` or more identical speeds
    excluded sectors  flags wind from a listed sector

They are common practice, and the thresholds are ours.
"""

import numpy as np

from windsieve.analysis.filters.base import Filter
from windsieve.analysis.model import sources
from windsieve.analysis.model.arrays import Ints, Mask, below, exceeds
from windsieve.analysis.model.directions import in_sectors, parse_sectors
from windsieve.analysis.model.parameters import Number, Text, Values
from windsieve.analysis.model.profiles import Profiles


def _run_lengths(profiles: Profiles) -> Ints:
    """For each value, how many consecutive records hold exactly that speed, (time, height).

    A missing value ends a run, and has a length of 1 itself.
    """

    def compute() -> Ints:
        speed = profiles.speed if profiles.opens is None else profiles.speed[profiles.opens]
        changed = np.ones_like(speed, bool)
        changed[1:] = speed[1:] != speed[:-1]
        lengths = np.diff(np.flatnonzero(changed.ravel("F")), append=changed.size)
        by_record = np.repeat(lengths, lengths).reshape(changed.shape, order="F")
        return by_record if profiles.opens is None else by_record[np.cumsum(profiles.opens) - 1]

    return profiles.derived.get("run lengths", compute)


def _in_excluded_sector(profiles: Profiles, p: Values) -> Mask:
    """Where the wind comes from a listed sector, its first angle included and its second not, (time, height).

    A missing direction is borrowed from the nearest height or the vane. With none at all, there is no flag.
    """
    assert profiles.heading is not None
    return in_sectors(profiles.heading, parse_sectors(p["sectors"]))


def _explain_sector(profiles: Profiles, p: Values, row: int, column: int) -> str:
    assert profiles.heading is not None
    return f"the wind came from {profiles.heading[row, column]:.0f}°, within the excluded {p['sectors']}°"


PLAUSIBLE_RANGE = Filter(
    name="plausible_range",
    label="Plausible range",
    parameters=(
        Number("minimum", "Lowest speed", "m/s", 0, (0, 5, 0.1), (0, 200)),
        Number("maximum", "Highest speed", "m/s", 50, (20, 75, 1), (0, 200)),
    ),
    method=(
        "Removes mean speeds outside the range. "
        "Raising the lowest speed removes real calms, and lifts the mean."
    ),
    source=sources.PRACTICE,
    flag=lambda profiles, p: below(profiles.speed, p["minimum"]) | exceeds(profiles.speed, p["maximum"]),
    explain=lambda profiles, p, row, column: (
        f"{profiles.speed[row, column]:.2f} m/s is outside {p['minimum']:g} to {p['maximum']:g} m/s"
    ),
)

STUCK_VALUE = Filter(
    name="stuck_value",
    label="Stuck value",
    parameters=(Number("intervals", "Same speed for", "records", 6, (2, 36, 1), (2, 1000)),),
    method="Removes every value of a run of identical speeds, as an iced cup or a frozen logger gives.",
    source=sources.PRACTICE,
    flag=lambda profiles, p: _run_lengths(profiles) >= p["intervals"],
    explain=lambda profiles, _, row, column: (
        f"the speed stood at {profiles.speed[row, column]:g} m/s for "
        f"{_run_lengths(profiles)[row, column]} intervals"
    ),
)

EXCLUDED_SECTORS = Filter(
    name="excluded_sectors",
    label="Excluded sectors",
    parameters=(Text("sectors", "Wind from (°)", "350-10, 120-150", parse_sectors),),
    method="Removes values whose wind comes from a listed sector, clockwise from its first angle "
    "up to its second. A height with no direction uses the nearest one that has.",
    source=sources.PRACTICE,
    flag=_in_excluded_sector,
    explain=_explain_sector,
    lacks=lambda device: "This device reports no direction." if device.profiles.heading is None else None,
)
