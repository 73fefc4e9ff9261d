"""A file that the user gave."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from windsieve.analysis.model.errors import InputError
from windsieve.analysis.readers.text.document import Document, check_size, open_document
from windsieve.analysis.runtime.full_disk import disk_full, is_disk_full


@dataclass(frozen=True)
class InputFile:
    name: str  # for people to read; never used as a path
    path: Path
    named: bool = True  # by the user, and not merely found in a folder or archive
    temporary: bool = False  # our own copy, which nobody will change

    @cached_property
    def start(self) -> bytes:
        """Enough to tell an archive by. It is read once, since a virus scanner makes each opening slow."""
        with self.readable(), self.path.open("rb", buffering=0) as stream:
            return stream.read(264)

    def document(self) -> Document:
        with self.readable():
            check_size(self.name, self.path.stat().st_size)
            return open_document(self.name, self.path.read_bytes())

    def digest(self) -> str:
        with self.readable(), self.path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()

    @contextmanager
    def readable(self) -> Iterator[None]:
        try:
            yield
        except FileNotFoundError:
            raise InputError(f"{self.name}: there is no such file.") from None
        except OSError as error:
            if is_disk_full(error):  # while unpacking it, and no fault of the file's
                raise disk_full(f"unpack {self.name}") from error
            raise InputError(
                f"{self.name}: it cannot be read ({error.strerror}). Is it open elsewhere?"
            ) from None
