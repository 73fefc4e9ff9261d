"""Halo Photonics `.hpl` files."""

import re
from collections.abc import Iterator
from datetime import datetime

import numpy as np

from windsieve.analysis.model.arrays import Floats
from windsieve.analysis.model.rays import Rays, cnr_of_intensity
from windsieve.analysis.readers.files import InputFile
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.stamps import DAY_MS

_OVERLAP_STEP = 3.0  # m between overlapping gates, unless the header's formula gives another


def is_halo(text: str) -> bool:
    text = text[:1000]
    return bool(
        re.search(r"number\s+of\s+gates", text, re.I) and re.search(r"range\s+gate\s+length", text, re.I)
    )


def halo_name(text: str) -> str:
    found = re.search(r"system\s+id\s*:\s*(\w+)", text, re.I)
    return f"Halo {found[1]}" if found else "Halo"


def read_halo_file(file: InputFile, warnings: list[str]) -> Iterator[Rays]:
    yield read_halo(file.document(), warnings)


def _ranges(document: Document, gates: int, length: float, warnings: list[str]) -> Floats:
    """The header's formula or the scan type says that gates overlap, but not always both."""
    formula = document.field(r"of\s+measurement[^=]*=(.*)", 30) or ""
    step = re.search(
        r"range\s+gate\s*[x*]\s*(\d+(?:[.,]\d+)?)|(\d+(?:[.,]\d+)?)\s*[x*]\s*range\s+gate", formula, re.I
    )
    if not step and "overlap" not in (document.field(r"scan\s+type\s*:(.*)", 30) or "").lower():
        return (np.arange(gates) + 0.5) * length
    apart = float((step[1] or step[2]).replace(",", ".")) if step else _OVERLAP_STEP
    warnings.append(
        f"its gates overlap, so range is {length:g} m / 2 + {apart:g} m x gate. Windsieve once "
        f"used (gate + 0.5) x {length:g} m, which is too long: check any range chosen with them."
    )
    return length / 2 + apart * np.arange(gates, dtype=float)


def _ray_at(lines: list[str], at: int, gates: int) -> tuple[list[float], Floats] | None:
    """Hour, azimuth and elevation, and gate x (speed, intensity), if a sound ray starts on this line."""
    cells = lines[at].split()
    if len(cells) < 3 or cells[0].isdigit():
        return None
    try:
        head = [float(cell) for cell in cells[:3]]
        body = np.loadtxt(lines[at + 1 : at + 1 + gates], usecols=(0, 1, 2), ndmin=2, comments=None)
    except ValueError:
        return None
    return (head, body[:, 1:]) if abs(head[0]) < 1000 and (body[:, 0] == np.arange(gates)).all() else None


def _sound_rays(lines: list[str], gates: int, warnings: list[str]) -> tuple[Floats, Floats]:
    """A bad line costs its own ray only."""
    found, at, end, lost = [], 0, 0, 0
    while at + gates < len(lines):
        if ray := _ray_at(lines, at, gates):
            found.append(ray)
            lost += round((at - end) / (gates + 1)) or int(at > end)
            at = end = at + gates + 1
        else:
            at += 1
    if not found:
        raise ValueError("it holds no whole ray")
    damaged, over = divmod(len(lines) - end, gates + 1)
    if lost + damaged:
        warnings.append(f"{lost + damaged} ray(s) have a damaged or missing line and were left out.")
    if over:
        warnings.append("the last ray is cut short and was left out.")
    return np.array([head for head, _ in found]), np.array([body for _, body in found])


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
        if gates < 1 or not 0 < length < 1e4 or abs(began) > 7e12:
            raise ValueError("it holds no whole ray")
        heads, bodies = _sound_rays(lines, gates, warnings)
    except ValueError as error:
        raise document.error(f"this Halo file is damaged: {error}.") from None
    hours, azimuth, elevation = heads.T
    # The decimal hour wraps at midnight, perhaps already between the header's start and the first ray.
    clock = np.unwrap(np.r_[began % DAY_MS, hours * 3.6e6], period=DAY_MS)[1:]
    times = began - began % DAY_MS + np.round(clock).astype(np.int64)
    ranges = _ranges(document, gates, length, warnings)
    return Rays(times, azimuth % 360, elevation, ranges, bodies[..., 0], cnr_of_intensity(bodies[..., 1]))
