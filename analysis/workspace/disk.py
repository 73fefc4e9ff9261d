"""Writes that happen whole or not at all, and disk faults in the user's words."""

import errno
import os
import secrets
import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from windsieve.analysis.model.errors import StorageError

PARTIAL = ".partial"


@contextmanager
def storage(doing: str) -> Iterator[None]:
    """Turns a disk or database fault into `Could not <doing>: <cause>.`"""
    try:
        yield
    except (OSError, sqlite3.Error) as error:
        code, text = getattr(error, "errno", None), str(error)
        if code in (errno.ENOSPC, errno.EFBIG) or "is full" in text:
            cause = "the disk is full. Free some space and try again"
        elif code in (errno.EACCES, errno.EROFS, errno.EPERM) or "readonly" in text:
            cause = "the folder is read-only, or another program holds the file"
        elif isinstance(error, TimeoutError) or "locked" in text:
            cause = "someone else is changing it. Try again in a moment"
        else:
            cause = getattr(error, "strerror", None) or text
        raise StorageError(f"Could not {doing}: {cause}.") from error


@contextmanager
def replacing(target: Path) -> Iterator[IO[bytes]]:
    """A stream whose content takes the target's place only once it is all on disk."""
    partial = target.with_name(f"{secrets.token_hex(6)}{PARTIAL}")
    try:
        with partial.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        _rename(partial, target)
    finally:
        partial.unlink(missing_ok=True)


def _rename(source: Path, target: Path) -> None:
    # Windows refuses while a reader or a virus scanner has the target open, which is never for long.
    for _ in range(20):
        try:
            source.replace(target)
            return
        except PermissionError:
            time.sleep(0.05)
    source.replace(target)


def write_whole(target: Path, data: bytes) -> None:
    with replacing(target) as stream:
        stream.write(data)


def copy_whole(source: Path, target: Path) -> None:
    with source.open("rb") as original, replacing(target) as stream:
        shutil.copyfileobj(original, stream)
