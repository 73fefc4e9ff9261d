"""Bytes into readings."""

import numpy as np

from windsieve.analysis.model.errors import InputError, NeedsMappingError
from windsieve.analysis.model.readings import Reading
from windsieve.analysis.readers.formats import attitude, wide
from windsieve.analysis.readers.formats.registry import FORMATS
from windsieve.analysis.readers.mapping import ColumnMapping, mapped_layout
from windsieve.analysis.readers.text.document import Document, proprietary
from windsieve.analysis.readers.text.extract import extract
from windsieve.analysis.readers.text.layout import Layout
from windsieve.analysis.readers.text.stamps import DateOrder
from windsieve.analysis.readers.text.table import Table


def detect(document: Document) -> tuple[str, Layout | None, Table]:
    """The file's format, layout and table. The layout is None for a table that needs a mapping."""
    for name, describe in FORMATS:
        if layout := describe(document):
            return name, layout, layout.table
    if found := wide.any_table(document):
        return "mapped table", None, found[0]
    raise proprietary(document.name) or document.error(
        "no table with column names and time stamps was found. Windsieve reads lidar and mast exports "
        "and any CSV or .xlsx table with a row of names and a time column."
    )


def read(
    document: Document,
    mappings: tuple[ColumnMapping, ...] = (),
    fallbacks: tuple[ColumnMapping, ...] = (),
    order: DateOrder | None = None,
    as_before: bool = False,
) -> tuple[list[Reading], ColumnMapping | None]:
    """A file's numbers, one reading for each device and sheet, and the mapping that was used, if any.

    `as_before` is for a file of a format-1 campaign, which must stay loaded and stay one device.

    The first of `mappings` that fits overrules the detected columns. `fallbacks` are tried only
    for a file that does not name its device, so that a vendor's file is never misread through an
    old mapping.
    """
    name, layout, table = detect(document)
    serial = layout.origin.serial if layout else ""
    usable = layout is not None and bool(layout.columns)
    candidates = (*mappings, *(() if usable and layout and layout.origin.key else fallbacks))
    fitting = [m for m in candidates if m.fits(table) and _may_describe(m, serial)]
    mapping = fitting[0] if fitting else None
    if mapping and mapping.station and len({m.name for m in fitting if m.station}) > 1:
        raise document.error(
            f"its columns fit two stations, '{mapping.name}' and '{fitting[1].name}'. Give one."
        )
    if mapping:
        layout = mapped_layout(table, mapping, layout)
    elif layout is None or not usable:
        raise NeedsMappingError(
            f"{document.name}: its column names do not say which wind speed is at which height."
        )
    readings = extract(layout, name, order or layout.date_order)
    if attitude.is_series(readings[0]):
        readings = [attitude.reduced(document.name, readings[0])]
    if mapping and mapping.station and not np.isfinite(readings[0].values).any():
        raise InputError(
            f"{document.name}: none of its data lies in the period that '{mapping.name}' describes."
        )
    return readings, mapping


def _may_describe(mapping: ColumnMapping, serial: str) -> bool:
    """Two units of one make have the same column names; a station's map is not for another's files."""
    return not (serial and mapping.serials) or any(
        serial in known or known in serial for known in mapping.serials
    )
