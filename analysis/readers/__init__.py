"""The readers. A format is one module with a `describe` function, and one line in FORMATS."""

import numpy as np

from windsieve.analysis.model.errors import InputError, NeedsMappingError
from windsieve.analysis.model.readings import Reading
from windsieve.analysis.readers.formats import (
    ammonit,
    attitude,
    eolos,
    nrg,
    seawatch,
    task43,
    tidy,
    toa5,
    wide,
    windcube,
    windographer,
    zx,
)
from windsieve.analysis.readers.mapping import ColumnMapping, mapped_layout
from windsieve.analysis.readers.text.document import Document, proprietary
from windsieve.analysis.readers.text.extract import extract
from windsieve.analysis.readers.text.layout import Format, Layout
from windsieve.analysis.readers.text.stamps import DateOrder
from windsieve.analysis.readers.text.table import Table

# Tried in order, by content and never by name. The plain table comes last because it claims the most.
FORMATS = (
    Format("WindCube v2", windcube.describe_v2),
    Format("WindCube v1", windcube.describe_v1),
    Format("ZX CSV", zx.describe),
    Format("SEAWATCH", seawatch.describe),
    Format("EOLOS", eolos.describe),
    Format("Campbell TOA5", toa5.describe),
    Format("Windographer export", windographer.describe),
    Format("Ammonit", ammonit.describe),
    Format("tidy table", tidy.describe),
    Format("NRG SymphoniePRO", nrg.describe),
    Format("IEA Task 43 floating lidar", task43.describe),
    Format("motion table", attitude.describe),
    Format("wide table", wide.describe),
)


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
) -> tuple[Reading, ColumnMapping | None]:
    """A file's numbers, and the mapping that was used, if any.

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
    reading = extract(layout, name, order or layout.date_order)
    if attitude.is_series(reading):
        reading = attitude.reduced(document.name, reading)
    if mapping and mapping.station and not np.isfinite(reading.values).any():
        raise InputError(
            f"{document.name}: none of its data lies in the period that '{mapping.name}' describes."
        )
    return reading, mapping


def _may_describe(mapping: ColumnMapping, serial: str) -> bool:
    """Two units of one make have the same column names; a station's map is not for another's files."""
    return not (serial and mapping.serials) or any(
        serial in known or known in serial for known in mapping.serials
    )
