"""What a filter is."""

from collections.abc import Callable
from dataclasses import dataclass

from windsieve.analysis.model.arrays import Mask
from windsieve.analysis.model.devices import Device
from windsieve.analysis.model.parameters import Group, Values
from windsieve.analysis.model.profiles import Profiles


@dataclass(frozen=True, kw_only=True)
class Filter(Group):
    """A test that sees the measurements alone, whatever other filters say."""

    flag: Callable[[Profiles, Values], Mask]
    explain: Callable[[Profiles, Values, int, int], str]  # why the value at a row and column is flagged
    lacks: Callable[[Device], str | None] = lambda _: None  # why it cannot run on a device
    stricter: Callable[[Values], Values] | None = None  # a step tighter, which finds its near misses
    cloud: bool = False  # one of the five cloud filters
    ours: bool = False  # the source names the idea but gives no formula
    switched: bool = True


def needs(reason: str, *quantities: str) -> Callable[[Device], str | None]:
    """A `lacks` check that gives `reason` unless the device has every one of the quantities."""
    return lambda device: None if all(q in device.profiles.values for q in quantities) else reason


def needs_heights(count: int) -> Callable[[Device], str | None]:
    return lambda device: None if len(device.profiles.heights) >= count else f"Needs {count} heights or more."


def and_above(mask: Mask) -> Mask:
    """Each flag of a (time, height) mask carried up to every greater height, in place."""
    for column in range(1, mask.shape[1]):
        mask[:, column] |= mask[:, column - 1]
    return mask
