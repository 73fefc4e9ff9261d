"""Campbell Scientific TOA5 logger tables."""

from windsieve.analysis.model.readings import Origin
from windsieve.analysis.readers.text.columns import required_time, self_describing
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.layout import Layout
from windsieve.analysis.readers.text.table import find_delimiter, is_blank, read_table, split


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
    header, units = following[:2]
    table = read_table(document, header, skip=2)
    delimiter = find_delimiter(document, header)
    station, _, serial = (
        cell.strip() for cell in [*split(document.lines[first], delimiter), "", "", ""][1:4]
    )
    columns, assumptions = self_describing(table, split(document.lines[units], delimiter))
    origin = Origin(key=f"toa5:{station}:{serial}".lower(), name=station, serial=serial, instrument="mast")
    return Layout(
        table, required_time(table, "timestamp"), columns, origin, stamps="end", assumptions=assumptions
    )
