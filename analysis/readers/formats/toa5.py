"""Campbell Scientific TOA5 logger tables."""

from dataclasses import replace

from windsieve.analysis.model.readings import Origin
from windsieve.analysis.readers.text.columns import required_time
from windsieve.analysis.readers.text.described import described_layout
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.heading import headed_table
from windsieve.analysis.readers.text.layout import Layout
from windsieve.analysis.readers.text.table import find_delimiter, is_blank, split


def describe(document: Document) -> Layout | None:
    first = document.find(r"^\W*TOA5\b", 10)
    if first is None:
        return None
    named = max(document.find(r"\btimestamp\b", 12) or 0, first + 1)
    following = [
        i for i in range(named, min(named + 12, len(document.lines))) if not is_blank(document.lines[i])
    ]
    if len(following) < 4:
        raise document.error("the TOA5 file ends within its four header lines.")
    table = replace(headed_table(document, following[0], following[3]), title=[])
    cells = split(document.lines[first], find_delimiter(document, following[0]))
    station, _, serial = (cell.strip() for cell in [*cells, "", "", ""][1:4])
    origin = Origin(key=f"toa5:{station}:{serial}".lower(), name=station, serial=serial, instrument="mast")
    return replace(described_layout(table, required_time(table, "timestamp")), origin=origin, stamps="end")
