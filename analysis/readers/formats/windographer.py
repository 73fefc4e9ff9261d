"""Windographer text exports."""

from dataclasses import replace

from windsieve.analysis.readers.text.columns import required_time
from windsieve.analysis.readers.text.described import described_layout
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.heading import headed_table
from windsieve.analysis.readers.text.layout import Layout


def describe(document: Document) -> Layout | None:
    header = document.find(r"(^|[\t;,|])\W*date/time\W*($|[\t;,|])", 100)
    if header is None or document.find(r"windographer|of\s+the\s+time\s+step", header) is None:
        return None
    table = headed_table(document, header, header + 1)
    layout = described_layout(table, required_time(table, "date/time"))
    if excluded := document.field(r"excluded\s+flags\s*:(.*)", header):
        note = f"Windographer already left out values flagged: {excluded}."
        return replace(layout, assumptions=(*layout.assumptions, note))
    return layout
