"""Text that stays text in a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from windsieve.analysis.readers.text.cells import guarded


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    out = io.StringIO()
    # Where the locale splits on semicolons, a formula could also start in the middle of our cell.
    risky = re.compile(r"[;\t]\s*(?=[=+\-@])")
    cells = ([risky.sub(r"\g<0>'", guarded(c)) if isinstance(c, str) else c for c in row] for row in rows)
    csv.writer(out, lineterminator="\n").writerows(cells)
    return out.getvalue()
