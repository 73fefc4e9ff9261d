"""Which files are one device's."""

import re
from collections.abc import Collection
from pathlib import PurePosixPath

from windsieve.analysis.model.readings import Header, Origin

_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?"
_MAST = re.compile(r"\b(met ?)?mast\b", re.I)
_VARIES = re.compile(
    r"(?<!\d)(19|20)\d\d([-_ .T]?\d\d)*(?!\d)"
    rf"|(?<![a-z])({_MONTH}|copy|(part|day|week|month|delivery|q|rev|revision)[-_ ]?\d+"
    r"|revised|corrected|re-?issued?|updated?)(?![a-z])"
    r"|\(\d+\)|10[-_ ]?min(_avg)?",
    re.I,
)


def identified(origin: Origin, file_name: str) -> Origin:
    """A file that does not name its device is grouped by its own name, less dates, parts and revisions."""
    if origin.key:
        return origin if origin.name else origin.model_copy(update={"name": origin.serial or "Device"})
    path = PurePosixPath(file_name)
    stem = re.sub(r"(\.[A-Za-z0-9]{1,4})+$", "", path.name)
    name = _plain(stem) or _plain(path.parent.name) or "Device"
    return origin.model_copy(update={"key": f"file:{name.lower()}", "name": name[0].upper() + name[1:]})


def origin_of(header: Header, file_name: str) -> Origin:
    """One of a file's several devices is named by its part alone."""
    origin = identified(header.origin, file_name)
    if not header.part:
        return origin
    changes = {"key": f"{origin.key}/{header.part.lower()}", "name": header.part}
    if _MAST.search(header.part):
        changes |= {"instrument": "mast"}
        return origin.model_copy(update={**changes, "floats": False})
    return origin.model_copy(update=changes)


def unique_name(name: str, taken: Collection[str]) -> str:
    candidates = (name if n == 1 else f"{name} ({n})" for n in range(1, len(taken) + 2))
    return next(candidate for candidate in candidates if candidate not in taken)


def is_named_by_file(origin: Origin) -> bool:
    return origin.key.startswith("file:")


def _plain(name: str) -> str:
    return " ".join(re.sub(r"[-_.]+", " ", _VARIES.sub(" ", name)).split())
