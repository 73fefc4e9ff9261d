"""Halo Photonics `.hpl` files."""

import re
from datetime import datetime

import numpy as np

from windsieve.analysis.model.rays import Rays
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.stamps import DAY_MS


def is_halo(text: str) -> bool:
    return bool(
        re.search(r"number\s+of\s+gates", text, re.I) and re.search(r"range\s+gate\s+length", text, re.I)
    )


def halo_serial(text: str) -> str:
    found = re.search(r"system\s+id\s*:\s*(\w+)", text, re.I)
    return found[1] if found else ""


def read_halo(document: Document, warnings: list[str]) -> Rays:
    """The header's ray count is unreliable, so rays are counted from the lines."""
    try:
        gates = int(document.field(r"number\s+of\s+gates\s*:(.*)", 30) or "")
        length = float((document.field(r"range\s+gate\s+length[^:]*:(.*)", 30) or "").replace(",", "."))
        start = re.sub(
            r"(\d{4})(\d\d)(\d\d)\s+", r"\1-\2-\3T", document.field(r"start\s+time\s*:(.*)", 30) or "?"
        )
        began = int(
            np.datetime64(datetime.fromisoformat(start.strip()).replace(tzinfo=None), "ms").astype(np.int64)
        )
        lines = [
            line for line in document.lines[(document.find(r"^\W*\*{4}", 40) or 16) + 1 :] if line.strip()
        ]
        if (
            lines
            and not document.ends_cleanly
            and len(lines[-1].split()) < len(lines[min(1, len(lines) - 1)].split())
        ):
            lines.pop()
        whole = len(lines) // (gates + 1) if gates > 0 else 0
        if not whole or not 0 < length < 1e4 or abs(began) > 7e12:
            raise ValueError("it holds no whole ray")
        if whole * (gates + 1) < len(lines):
            warnings.append("the last ray is cut short and was left out.")
        del lines[whole * (gates + 1) :]
        hours, azimuth, elevation = np.loadtxt(
            lines[:: gates + 1], usecols=(0, 1, 2), ndmin=2, comments=None
        ).T
        del lines[:: gates + 1]
        index, radial, intensity = np.loadtxt(lines, usecols=(0, 1, 2), ndmin=2, comments=None).T.reshape(
            3, whole, gates
        )
        if (index != np.arange(gates)).any() or not (np.abs(hours) < 1000).all():
            raise ValueError("a ray has lines missing or out of place")
    except ValueError as error:
        raise document.error(f"this Halo file is damaged: {error}.") from None
    # The decimal hour wraps at midnight, perhaps already between the header's start and the first ray.
    clock = np.unwrap(np.r_[began % DAY_MS, hours * 3.6e6], period=DAY_MS)[1:]
    times = began - began % DAY_MS + np.round(clock).astype(np.int64)
    cnr = 10 * np.log10(np.where(intensity > 1, intensity - 1, np.nan))
    return Rays(times, azimuth % 360, elevation, (np.arange(gates) + 0.5) * length, radial, cnr)
