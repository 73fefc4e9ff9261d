"""The tidy table that `windsieve convert` prints: one row a time and height."""

import re

from windsieve.analysis.model.devices import Instrument
from windsieve.analysis.model.quantities import PROFILE, SERIES
from windsieve.analysis.model.readings import Channel, Origin
from windsieve.analysis.readers.text.columns import motion_columns, scale, zone_in
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.layout import Column, Layout
from windsieve.analysis.readers.text.names import speed_unit
from windsieve.analysis.readers.text.table import read_table


def _named(word: str) -> str:
    return rf'(?=(.*[\t;,|])?[\s"]*{word}[\s"]*([(\[][^)\]]*[)\]][\s"]*)?([\t;,|]|$))'


def describe(document: Document) -> Layout | None:
    header = document.find("^" + "".join(map(_named, ("time", "height", "speed"))), 30)
    if header is None:
        return None
    table = read_table(document, header)
    plain = [re.sub(r"[ -]", "_", re.sub(r"\s*[(\[].*", "", name)).lower() for name in table.names]
    if not {"time", "height", "speed"} <= set(plain):
        return None
    for name in ("time", "height", *PROFILE):
        if plain.count(name) > 1:
            raise document.error(f"it has two columns named '{name}'. Remove or rename one.")
    if re.search(r"\b(ft|feet)\b", table.names[plain.index("height")], re.I):
        raise document.error("its heights are in feet. Give them in metres.")
    columns = [
        Column(i, Channel(name), scale(name, speed_unit(table.names[i])))
        for i, name in enumerate(plain)
        if name in PROFILE | SERIES
    ]
    columns += [c for c in motion_columns(table) if c.channel.quantity not in plain]
    instrument: Instrument = "continuous" if "packets" in plain else "unknown"
    assumptions: tuple[str, ...] = ()
    if "cnr" in plain and "availability" in plain:
        instrument = "windcube-v2"
        assumptions = ("The table has CNR and availability, so it is taken for a WindCube v2's.",)
    if "kept" in plain:
        assumptions += ("The 'kept' column is not applied: every value counts as measured.",)
    time = plain.index("time")
    return Layout(
        table,
        (time,),
        columns,
        Origin(instrument=instrument, simulated="simulated" in plain),
        zone=zone_in(table.names[time]),
        stamps_stated=True,
        height_column=plain.index("height"),
        assumptions=assumptions,
    )
