"""Files that arrive end to end as one run of bytes, in pieces. One number says where to resume."""

import secrets
import threading
from bisect import bisect_right
from itertools import accumulate
from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from windsieve.analysis.ingest.archives import is_clutter
from windsieve.analysis.model import limits
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.readers.files import InputFile
from windsieve.analysis.runtime.held_files import patiently
from windsieve.analysis.workspace.disk import check_room, storage

LONGEST_NAME = 400


class _Listed(BaseModel):
    name: str
    size: Annotated[int, Field(ge=0, strict=True)]


_LIST = TypeAdapter(list[_Listed])


def check_count(files: int) -> None:
    if files > limits.ARCHIVE_ENTRIES:
        raise InputError(f"That is more than the limit of {limits.ARCHIVE_ENTRIES:,} files at once.")


def _checked(announced: object) -> list[_Listed]:
    try:
        listed = _LIST.validate_python(announced)
    except ValidationError:
        raise InputError("Each file of an upload needs a name, and a size in bytes.") from None
    check_count(len(listed))
    for entry in listed:
        if entry.size > limits.ARCHIVE_BYTES:
            raise InputError(
                f"{entry.name[-LONGEST_NAME:]}: it is larger than the upload limit of "
                f"{limits.size(limits.ARCHIVE_BYTES)}. Split it."
            )
    return listed


def _write(path: Path, place: int, part: memoryview) -> None:
    # A virus scanner may still be looking at the piece before.
    with patiently(lambda: path.open("r+b" if place else "wb"), path) as stream:
        stream.seek(place)
        stream.write(part)


class Incoming:
    """No more is ever stored than was announced."""

    def __init__(self, folder: Path, announced: object) -> None:
        listed = _checked(announced)
        self._starts = [0, *accumulate(entry.size for entry in listed)]
        self._files = [
            InputFile(e.name[-LONGEST_NAME:], folder / secrets.token_hex(8), temporary=True) for e in listed
        ]
        self._lock = threading.Lock()
        self.received, self.total = 0, self._starts[-1]
        check_room(folder, self.total, "receive the files")
        with storage("receive the files"):
            for file, entry in zip(self._files, listed, strict=True):
                if not entry.size:  # no piece will make it
                    file.path.touch()

    def take(self, offset: int, piece: bytes) -> None:
        """A piece that is not the next is passed over: its answer was lost, or an earlier piece was."""
        with self._lock:
            if offset != self.received:
                return
            if offset + len(piece) > self.total:
                raise InputError("The files are longer than was said. Did one change? Choose them again.")
            left = memoryview(piece)
            while left:
                index = bisect_right(self._starts, self.received) - 1
                file, part = self._files[index], left[: self._starts[index + 1] - self.received]
                with storage(f"receive {file.name}"):
                    _write(file.path, self.received - self._starts[index], part)
                self.received, left = self.received + len(part), left[len(part) :]

    def files(self) -> list[InputFile]:
        """A file cut short could pass for a whole one, so there are none until all have come."""
        if self.received < self.total:
            raise InputError("The files have not all arrived. Choose them again to send the rest.")
        return [file for file in self._files if not is_clutter(file.name)]
