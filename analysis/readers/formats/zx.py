"""ZX 300 and ZephIR CSV exports, 10-minute and fast."""

import re
from dataclasses import replace

import numpy as np

from windsieve.analysis.model.arrays import Ints
from windsieve.analysis.model.readings import Origin
from windsieve.analysis.readers.text.columns import HEIGHT, matching, required_time, stated_zone
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.layout import Layout
from windsieve.analysis.readers.text.stamps import Witness
from windsieve.analysis.readers.text.table import Table, read_table

_AT = rf"(?: \([^)]*\))? at {HEIGHT} ?m"
_COLUMNS = {
    "speed": f"horizontal wind speed{_AT}",
    "speed_min": f"horizontal wind speed min{_AT}",
    "speed_max": f"horizontal wind speed max{_AT}",
    "speed_std": rf"horizontal wind speed std\.? dev\.?{_AT}",
    "direction": f"wind direction{_AT}",
    "vertical_speed": f"vertical wind speed{_AT}",
    "ti": f"ti{_AT}",
    "spatial_variation": f"spatial variation{_AT}",
    "packets": f"packets in average{_AT}",
    "rain": r"proportion of packets with rain.*|raining",
    "vane_direction": r"met (?:wind )?direction.*",
    "surface_speed": r"met wind speed.*",
}


def describe(document: Document) -> Layout | None:
    header = document.find(r"^(?=.*time\s+and\s+date).*horizontal\s+wind\s+speed", 30)
    if header is None:
        return None
    table = read_table(document, header)
    raining = table.index("raining")  # 1 or 0 in each sample
    columns = [replace(c, scale=100) if c.index == raining else c for c in matching(table, _COLUMNS)]
    fast = not any(column.channel.quantity in ("packets", "speed_std") for column in columns)
    serial = document.field(r"\bunit:\s*(\w+)", header) or ""
    stated = document.field(r"indicate\s+the\s+(beginning|end)", header)
    return Layout(
        table,
        required_time(table, "time and date"),
        columns,
        Origin(
            key=serial and f"zx:{serial}",
            name=serial and f"ZX {serial}",
            serial=serial,
            instrument="continuous",
        ),
        zone=stated_zone(
            document, document.field(r"time\s+sync:\s*(UTC\s*(?:[+-]\s*\d+(?:[.,:]\d+)?)?)", header)
        ),
        stamps="end" if (stated or "").lower() == "end" else "start",
        stamps_stated=bool(stated),
        fast=fast,
        witnesses=(_counter_witness(table),),
    )


def _counter_witness(table: Table) -> Witness:
    """`Timestamp (s)` counts from 2000 as if every month had 31 days, so it tells day from month."""

    def bears_out(days: Ints) -> bool:
        column = table.index(r"timestamp \(s\)")
        for row, day in zip(table.preview(5) if column is not None else [], days, strict=False):
            found = re.match("[0-9]{8,10}", re.sub(r"[,. ](?=\d{3})", "", row[column or 0]))
            date = np.datetime64(int(day), "D").item()
            if found and int(found[0]) // 86_400 == ((date.year - 2000) * 12 + date.month) * 31 + date.day:
                return True
        return False

    return "the 'Timestamp (s)' column agrees", bears_out
