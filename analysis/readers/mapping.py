"""Column mappings: the user's word on what a table's columns hold, kept for the next delivery."""

from dataclasses import replace
from typing import Literal, Self

import numpy as np
from pydantic import Field, ValidationError, model_validator

from windsieve.analysis.model.devices import Instrument, Offer, Record, StampAt, first_problem
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.quantities import PROFILE, SERIES, SPEED_UNITS
from windsieve.analysis.model.readings import Channel, Origin
from windsieve.analysis.readers.text.columns import (
    distinct_sensors,
    scale,
    time_columns,
    unused_note,
    zone_in,
)
from windsieve.analysis.readers.text.layout import Column, Layout
from windsieve.analysis.readers.text.names import interpret, speed_unit
from windsieve.analysis.readers.text.stamps import DateOrder
from windsieve.analysis.readers.text.table import Table, tidy_name
from windsieve.analysis.readers.text.zones import zone_name


class MappedColumn(Record):
    name: str
    quantity: str
    height: float | None = Field(default=None, ge=0, lt=10_000)
    unit: str = "m/s"  # of a speed
    sensor: str = ""
    boom: float | None = Field(default=None, ge=0, le=360)
    since: int | None = None  # ms since 1970, on the file's own clock
    until: int | None = None
    device: str = ""  # where the table holds several


class ColumnMapping(Record):
    windsieve_mapping: Literal[1] = 1
    name: str
    time: tuple[str, ...] = Field(default=(), max_length=2)  # empty: found by content
    height_column: str | None = None
    columns: tuple[MappedColumn, ...]
    zone: str | None = None
    stamps: StampAt | None = None
    date_order: DateOrder | None = None
    instrument: Instrument = "unknown"
    floats: bool = False
    # A Task 43 data model lists every column of a station, of which a file may hold a few.
    station: bool = False
    serials: tuple[str, ...] = ()
    offers: dict[str, tuple[Offer, ...]] = Field(default_factory=dict)  # by column

    @model_validator(mode="after")
    def _usable(self) -> Self:
        for column in self.columns:
            if column.quantity not in PROFILE | SERIES:
                raise ValueError(f"column '{column.name}' has the unknown quantity '{column.quantity}'")
            if column.unit not in SPEED_UNITS:
                raise ValueError(f"column '{column.name}' has the unknown unit '{column.unit}'")
            if column.quantity in PROFILE and column.height is None and not self.height_column:
                raise ValueError(f"column '{column.name}' needs a height")
        if not any(column.quantity == "speed" for column in self.columns):
            raise ValueError("at least one column must be a wind speed")
        return self

    def fits(self, table: Table) -> bool:
        names = {name.lower() for name in table.names}
        if self.station:
            return any(c.quantity == "speed" and _key(c.name) in names for c in self.columns)
        return not self.absent(table)

    def absent(self, table: Table) -> list[str]:
        wanted = [*self.time, *filter(None, [self.height_column]), *(column.name for column in self.columns)]
        names = {name.lower() for name in table.names}
        return [name for name in wanted if _key(name) not in names]


def _key(name: str) -> str:
    return tidy_name(name).lower()


def make_mapping(source: str, fields: object) -> ColumnMapping:
    """A checked mapping from its JSON fields; `source` is named in the error."""
    try:
        mapping = ColumnMapping.model_validate(fields)
    except ValidationError as error:
        raise InputError(f"{source}: {first_problem(error)}") from None
    return mapping.model_copy(update={"zone": zone_name(mapping.zone)}) if mapping.zone else mapping


def mapped_layout(table: Table, mapping: ColumnMapping, detected: Layout | None) -> Layout:
    """The table as the mapping reads it. What the mapping leaves open comes from the detected format."""
    if not mapping.fits(table):
        raise table.document.error(
            f"it has no column '{mapping.absent(table)[0]}', which '{mapping.name}' needs."
        )
    names = [name.lower() for name in table.names]
    columns = []
    for mapped in (column for column in mapping.columns if _key(column.name) in names):
        if names.count(_key(mapped.name)) > 1:
            raise table.document.error(f"it has two columns named '{mapped.name}'. Rename one.")
        height = None if mapped.quantity in SERIES else mapped.height
        columns.append(
            Column(
                names.index(_key(mapped.name)),
                Channel(mapped.quantity, height, mapped.sensor, mapped.boom),
                scale(mapped.quantity, mapped.unit),
                -np.inf if mapped.since is None else mapped.since,
                np.inf if mapped.until is None else mapped.until,
                device=mapped.device,
            )
        )
    time = tuple(names.index(_key(name)) for name in mapping.time) or time_columns(table)
    if not time:
        raise table.document.error("no column holds time stamps.")
    base = detected or Layout(table, time, [], Origin(), zone_in(table.names[time[0]]))
    stated: dict[str, object] = {"floats": mapping.floats or base.origin.floats}
    if mapping.instrument != "unknown":
        stated["instrument"] = mapping.instrument
    if mapping.station and not base.origin.key:
        stated |= {"key": f"task43:{mapping.name.lower()}", "name": mapping.name}
    source = "Task 43 data model" if mapping.station else "mapping"
    height_column = names.index(_key(mapping.height_column)) if mapping.height_column else None
    unused = () if mapping.station else unused_note(table, (*time, height_column), columns)
    return replace(
        base,
        time=time,
        columns=distinct_sensors(columns),
        origin=base.origin.model_copy(update=stated),
        zone=mapping.zone or base.zone,
        stamps=mapping.stamps or base.stamps,
        stamps_stated=bool(mapping.stamps) or base.stamps_stated,
        date_order=mapping.date_order or base.date_order,
        height_column=height_column,
        offers=(
            *base.offers,
            *(o for name, some in mapping.offers.items() if _key(name) in names for o in some),
        ),
        assumptions=(f"Columns, heights and units are those of the {source} '{mapping.name}'.", *unused),
    )


def guess_columns(table: Table, units: list[str]) -> list[MappedColumn]:
    """A first guess at every named column, for the user to correct.

    The quantity is empty where there is none.
    """
    guesses = []
    for index, name in enumerate(table.names):
        if name:
            meaning = interpret(name)
            unit = meaning.unit or (speed_unit(units[index]) if index < len(units) else None)
            known = meaning.quantity is not None
            guesses.append(
                MappedColumn(
                    name=name,
                    quantity=meaning.quantity or ("speed" if unit else ""),
                    height=meaning.height if known or unit else None,
                    unit=unit or "m/s",
                    sensor=meaning.sensor if known else "",
                    boom=meaning.boom if known else None,
                )
            )
    return guesses


def layout_columns(layout: Layout) -> list[MappedColumn]:
    """What a reader made of the columns, for the user to correct."""
    units = {factor: unit for unit, factor in SPEED_UNITS.items()}
    return [
        MappedColumn(
            name=layout.table.names[column.index],
            unit=units.get(column.scale, "m/s"),
            **column.channel._asdict(),
        )
        for column in layout.columns
    ]
