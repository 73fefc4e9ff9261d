"""Windographer text exports."""

from windsieve.analysis.model.readings import Origin
from windsieve.analysis.readers.text.columns import required_time, self_describing, zone_in
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.layout import Layout
from windsieve.analysis.readers.text.table import read_table


def describe(document: Document) -> Layout | None:
    header = document.find(r"(^|[\t;,|])\W*date/time\W*($|[\t;,|])", 100)
    if header is None or document.find(r"windographer|of\s+the\s+time\s+step", header) is None:
        return None
    table = read_table(document, header)
    columns, assumptions = self_describing(table)
    stated = (document.field(r"indicate\s+the\s+(\w+)", header) or "").lower()
    if stated == "middle":
        raise document.error(
            "its stamps mark the middle of each step. Export it with stamps at the beginning."
        )
    if excluded := document.field(r"excluded\s+flags\s*:(.*)", header):
        assumptions += (f"Windographer already left out values flagged: {excluded}.",)
    return Layout(
        table,
        required_time(table, "date/time"),
        columns,
        Origin(),
        zone=zone_in(document.field(r"time\s*zone(.*)", header) or ""),
        stamps="end" if stated == "end" else "start",
        stamps_stated=bool(stated),
        assumptions=assumptions,
    )
