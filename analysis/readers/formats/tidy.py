"""The tidy table that `windsieve convert` prints: one row a time and height."""

from dataclasses import replace

from windsieve.analysis.model.devices import Instrument
from windsieve.analysis.readers.text.described import described_layout
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.heading import plain_table
from windsieve.analysis.readers.text.layout import Layout


def _named(word: str) -> str:
    return rf'(?=(.*[\t;,|])?[\s"]*{word}[\s"]*([(\[][^)\]]*[)\]][\s"]*)?([\t;,|]|$))'


def describe(document: Document) -> Layout | None:
    if document.find("^" + "".join(map(_named, ("time", "height", "speed"))), 30) is None:
        return None
    if (table := plain_table(document)) is None:
        return None
    layout = described_layout(table)
    quantities = {column.channel.quantity for column in layout.columns}
    instrument: Instrument = "continuous" if "packets" in quantities else layout.origin.instrument
    assumptions = tuple(text for text in layout.assumptions if "states no speed unit" not in text)
    if quantities >= {"cnr", "availability"}:
        instrument = "windcube-v2"
        assumptions += ("The table has CNR and availability, so it is taken for a WindCube v2's.",)
    if table.index("kept") is not None:
        assumptions += ("The 'kept' column is not applied: every value counts as measured.",)
    # Our own output reads back whatever it holds, a faulty device's values too.
    is_ours = table.names[:3] == ["time", "height", "speed"] and table.preview(1)[0][0].endswith("Z")
    return replace(
        layout,
        origin=layout.origin.model_copy(update={"instrument": instrument}),
        stamps_stated=True,
        by_names=not is_ours,
        assumptions=assumptions,
    )
