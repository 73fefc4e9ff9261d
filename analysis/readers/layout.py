"""What a reader says about a file (a Layout), and the numbers that come of it (a Reading)."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from windsieve.analysis.arrays import Floats, Ints
from windsieve.analysis.devices import Instrument, Record, StampAt
from windsieve.analysis.readers.document import Document
from windsieve.analysis.readers.stamps import DateOrder, Witness
from windsieve.analysis.readers.table import Table


class Channel(NamedTuple):
    """One measured series. `sensor` tells two cups or vanes at one height apart."""

    quantity: str
    height: float | None = None
    sensor: str = ""
    boom: float | None = None  # the way that the sensor's boom points, degrees


@dataclass(frozen=True)
class Column:
    index: int
    channel: Channel
    scale: float = 1.0  # to the quantity's unit
    # The stamps, as written, between which the column holds this channel (ms since 1970).
    since: float = -np.inf
    until: float = np.inf


class Origin(Record):
    """The device that a file comes from."""

    key: str = ""  # files with one key are one device; empty where the file does not say
    name: str = ""
    serial: str = ""
    instrument: Instrument = "unknown"
    floats: bool = False
    simulated: bool = False


@dataclass(frozen=True, eq=False)
class Layout:
    table: Table
    time: tuple[int, ...]  # one column, or several that join into a stamp
    columns: list[Column]
    origin: Origin
    zone: str | None = None  # as the file states it
    stamps: StampAt = "start"
    stamps_stated: bool = False
    height_column: int | None = None  # in a table with one row a time and height
    fast: bool = False  # rows are samples, not averages
    date_order: DateOrder | None = None  # where the format fixes it
    witnesses: tuple[Witness, ...] = ()
    assumptions: tuple[str, ...] = ()


class Format(NamedTuple):
    name: str
    describe: Callable[[Document], Layout | None]  # None where the file is not of this format


class Header(Record):
    """Everything in a Reading but its arrays."""

    format: str
    origin: Origin
    channels: tuple[Channel, ...]
    zone: str | None = "UTC"
    stamps: StampAt = "start"
    stamps_stated: bool = True
    fast: bool = False
    reduced: bool = False  # we made these 10-minute rows ourselves, so they are stamped at the start
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Reading:
    """One file's numbers, in the product's units, with stamps as written and rows in the file's order."""

    header: Header
    local: Ints = field(repr=False)  # ms since 1970
    offsets: Floats = field(repr=False)  # minutes ahead of UTC, where a stamp states them
    values: Floats = field(repr=False)  # row x channel
