"""A plain table whose column names state quantity and height, such as `Wind speed 80m (m/s)`."""

import re

from windsieve.analysis.model.readings import Origin
from windsieve.analysis.readers.text.columns import (
    find_header,
    self_describing,
    time_columns,
    unused_note,
    zone_in,
)
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.layout import Layout
from windsieve.analysis.readers.text.names import interpret
from windsieve.analysis.readers.text.table import Table, find_delimiter, read_table, split


def any_table(document: Document) -> tuple[Table, list[str]] | None:
    """The file's table, whatever its names, and the cells of the line under them if that holds units."""
    found = find_header(document)
    if found is None:
        return None
    header, between = found
    units = split(document.lines[header + 1], find_delimiter(document, header)) if between else []
    return read_table(document, header, between), units


def describe(document: Document) -> Layout | None:
    found = any_table(document)
    if found is None:
        return None
    table, units = found
    time = time_columns(table)
    columns, assumptions = self_describing(table, units)
    speeds = [interpret(table.names[c.index]) for c in columns if c.channel.quantity == "speed"]
    # "WS01" is channel 1 as likely as 1 m, so small bare numbers go to the user.
    if not time or not speeds or any(not s.height_stated and (s.height or 0) < 20 for s in speeds):
        return None
    assumptions += unused_note(table, time, columns)
    stated = re.search(r"(?<![a-z])(start|begin|end)", table.names[time[0]], re.I)
    return Layout(
        table,
        time,
        columns,
        Origin(simulated=table.index("simulated") is not None),
        zone=zone_in(table.names[time[0]]),
        stamps="end" if stated and stated[1].lower() == "end" else "start",
        stamps_stated=bool(stated),
        assumptions=assumptions,
    )
