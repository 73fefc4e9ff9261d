"""Writes that happen whole or not at all, and disk faults in the user's words."""

import errno
import os
import secrets
import shutil
import sqlite3
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from windsieve.analysis.model import limits
from windsieve.analysis.model.errors import StorageError
from windsieve.analysis.readers.files import InputFile
from windsieve.analysis.runtime.full_disk import FULL, disk_full, is_disk_full
from windsieve.analysis.runtime.held_files import discard, patiently, rename

PARTIAL = ".partial"
_AT_ONCE = 8
WAY_BACK = "The Campaigns page of the dashboard shows the way back."


@contextmanager
def storage(doing: str) -> Iterator[None]:
    """Turns a disk or database fault into `Could not <doing>: <cause>.`"""
    try:
        yield
    except (OSError, sqlite3.Error) as error:
        code, text = getattr(error, "errno", None), str(error)
        if is_disk_full(error):
            cause = FULL
        elif code in (errno.EACCES, errno.EROFS, errno.EPERM) or "readonly" in text:
            cause = "the folder is read-only, or another program holds the file"
        elif isinstance(error, TimeoutError) or "locked" in text:
            cause = "someone else is changing it. Try again in a moment"
        else:
            cause = getattr(error, "strerror", None) or text
        raise StorageError(f"Could not {doing}: {cause}.") from error


def check_room(folder: Path, size: int, doing: str) -> None:
    """Before a long transfer that could only end by filling the disk."""
    with storage(doing):
        free = shutil.disk_usage(folder).free
    if size > free:
        raise StorageError(
            f"{disk_full(doing)} They take {limits.size(size)}, and {limits.size(free)} is free."
        )


def _sync(descriptor: int) -> None:
    os.fsync(descriptor)
    if sys.platform == "darwin":  # where fsync stops at the drive's own cache
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)


def sync_folder(path: Path) -> None:
    """A new or renamed file outlasts a power cut only once its folder is on disk too."""
    try:
        # Windows opens a folder only with the flag for backups, which O_OBTAIN_DIR (0x2000) sets.
        descriptor = os.open(path, os.O_RDWR | 0x2000 if sys.platform == "win32" else os.O_RDONLY)
    except OSError:
        return  # as for a folder that may be written to, but not read
    try:
        _sync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.EBADF):  # not every file system can
            raise
    finally:
        os.close(descriptor)


def make_folder(path: Path) -> None:
    if not path.is_dir():
        make_folder(path.parent)
        path.mkdir(exist_ok=True)
        sync_folder(path.parent)


@contextmanager
def replacing(target: Path, one_of_many: bool = False) -> Iterator[IO[bytes]]:
    """A stream whose content takes the target's place only once it is all on disk.

    After the last of many, call `sync_folder`.
    """
    partial = target.with_name(f"{secrets.token_hex(6)}{PARTIAL}")
    try:
        with partial.open("xb") as stream:
            yield stream
            stream.flush()
            _sync(stream.fileno())
        rename(partial, target)
        if not one_of_many:
            sync_folder(target.parent)
    finally:
        discard(partial)


def move(source: Path, target: Path) -> None:
    rename(source, target)
    sync_folder(target.parent)


def write_whole(target: Path, data: bytes) -> None:
    with replacing(target) as stream:
        stream.write(data)


@contextmanager
def filling(folder: Path) -> Iterator[Callable[[InputFile, str], None]]:
    """Gives a way to put many files in a folder, each under a name that nothing lists yet.

    Each can be read at once, but may not outlast a power cut until the block has ended. They are synced
    meanwhile, several at a time, because a disk takes little longer for several files than for one.
    """
    syncing: list[Future[None]] = []
    pool = ThreadPoolExecutor(_AT_ONCE)

    def put(file: InputFile, name: str) -> None:
        try:
            _link_or_copy(file, folder / name)
        except FileExistsError:  # a killed import's, or one that a lost report cites
            copy_whole(file.path, folder / name)
        else:
            syncing.append(pool.submit(_sync_file, folder / name))

    try:
        yield put
        for synced in syncing:
            synced.result()
    finally:
        pool.shutdown(cancel_futures=True)
    sync_folder(folder)


def _link_or_copy(file: InputFile, target: Path) -> None:
    if file.temporary:
        with suppress(OSError):  # not every file system has links
            os.link(file.path, target)
            return
    with file.path.open("rb") as original, target.open("xb") as stream:
        shutil.copyfileobj(original, stream)


def _sync_file(path: Path) -> None:
    # Windows syncs only what is open for writing.
    with patiently(lambda: path.open("r+b", buffering=0), path) as stream:
        _sync(stream.fileno())


def copy_whole(source: Path, target: Path) -> None:
    with source.open("rb") as original, replacing(target) as stream:
        shutil.copyfileobj(original, stream)
