"""The long-range WindCube WLS70's 10-minute files, laid out like a v1's."""

from dataclasses import replace

from windsieve.analysis.readers.formats.windcube import gated_header, gated_layout, serial_of
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.layout import Layout

_SIGN = "Vertical speed is taken to be written positive downward, as in other WindCubes, and is turned."
_HEIGHTS = "Heights of 1000 m and more are now read whole; they used to be filed under lower heights."


def describe(document: Document) -> Layout | None:
    header = gated_header(document)
    # With its hyphen: a v1 with serial number 72 may call itself WLS7072.
    if header is None or not serial_of(document, header).upper().startswith("WLS70-"):
        return None
    layout = gated_layout(document, header, "pulsed")
    if any((column.channel.height or 0) >= 1000 for column in layout.columns):
        layout = replace(layout, revised=(_HEIGHTS, *layout.revised))
    return replace(layout, assumptions=(*layout.assumptions, _SIGN))
