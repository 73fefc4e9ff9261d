"""The files that a path stands for: itself, a folder's, or an archive's."""

import secrets
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from windsieve.analysis.model import limits
from windsieve.analysis.model.errors import InputError, StorageError
from windsieve.analysis.readers.files import InputFile
from windsieve.analysis.readers.text.document import check_size

_CLUTTER = ("thumbs.db", "desktop.ini")
_UNREADABLE = "it is damaged, password-protected or packed by an unusual method. Unpack the archive first."
_Member = tuple[str, int, Callable[[], IO[bytes] | None]]


@dataclass(frozen=True)
class Refusal:
    file: InputFile
    error: InputError


def is_clutter(name: str) -> bool:
    """What operating systems and Office leave in folders."""
    parts = PurePosixPath(name.replace("\\", "/")).parts or ("",)
    return "__MACOSX" in parts or parts[-1].startswith((".", "~$")) or parts[-1].lower() in _CLUTTER


def expand(file: InputFile, scratch: Path, depth: int = 0) -> Iterator[InputFile | Refusal]:
    """Archives unpack into `scratch` under made-up names, so that no entry can choose where it lands."""
    try:
        with file.readable():
            if file.path.is_dir():
                found = _folder(file)
            elif (members := _unpacked(file, scratch, depth)) is not None:
                found = members
            else:
                yield file
                return
        if not found:
            raise InputError(f"{file.name}: it holds no files.")
    except StorageError:
        raise  # to go on would give figures from whichever files had found room
    except InputError as error:
        yield Refusal(file, error)
        return
    for inner in found:
        if isinstance(inner, Refusal):
            yield inner
        else:
            yield from expand(inner, scratch, depth + 1)


def _folder(folder: InputFile) -> list[InputFile | Refusal]:
    paths = sorted(path for path in folder.path.rglob("*") if path.is_file())
    names = (path.relative_to(folder.path).as_posix() for path in paths)
    return [
        InputFile(name, path, False) for name, path in zip(names, paths, strict=True) if not is_clutter(name)
    ]


def _unpacked(file: InputFile, scratch: Path, depth: int) -> list[InputFile | Refusal] | None:
    start = file.start
    if start.startswith(b"7z\xbc\xaf\x27\x1c"):  # a WindCube's ".7z" is a bare stream, not this
        return _seven_zip(file, scratch, depth)
    try:
        if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            with zipfile.ZipFile(file.path) as archive:
                if "[Content_Types].xml" in archive.namelist():
                    return None  # a workbook
                entries = (entry for entry in archive.infolist() if not entry.is_dir())
                members = ((e.filename, e.file_size, partial(archive.open, e)) for e in entries)
                return _extract(file, members, scratch, depth)
        if start[257:262] == b"ustar" or file.name.lower().endswith(
            (".tar.gz", ".tgz", ".tar.xz", ".tar.bz2")
        ):
            with tarfile.open(file.path) as tar:
                plain = ((e.name, e.size, partial(tar.extractfile, e)) for e in tar if e.isfile())
                return _extract(file, plain, scratch, depth)
    except (zipfile.BadZipFile, tarfile.TarError, EOFError, zlib.error, NotImplementedError, ValueError):
        raise InputError(f"{file.name}: the archive is damaged or cut short. Copy it again.") from None
    return None


def _seven_zip(file: InputFile, scratch: Path, depth: int) -> list[InputFile | Refusal]:
    try:
        from windsieve.analysis.ingest import seven_zip  # slow to import, and seldom needed
    except ImportError:
        raise InputError(
            f"{file.name}: 7-Zip archives need the package py7zr, which is installed only up to Python 3.14. "
            "Unpack the archive first."
        ) from None

    refused: list[InputFile | Refusal] = []
    wanted = []
    try:
        members = ((name, size, lambda: None) for name, size in seven_zip.entries(file.path))
        for name, size, _ in _within_limits(file, members, scratch, depth):
            try:
                _check_entry(_entry_name(file, name), size)
                wanted.append(name)
            except InputError as error:
                refused.append(Refusal(InputFile(_entry_name(file, name), file.path, False), error))
        unpacked = seven_zip.unpack(file.path, wanted, scratch) if wanted else []
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{file.name}: {_UNREADABLE}") from None
    return [*(InputFile(_entry_name(file, name), path, False) for name, path in unpacked), *refused]


def _entry_name(archive: InputFile, entry: str) -> str:
    parts = [part for part in entry.replace("\\", "/").split("/") if part not in ("", ".", "..")]
    return "/".join([archive.name, *parts])


def _check_entry(name: str, size: int) -> None:
    if not name.lower().endswith((".zip", ".7z", ".nc", ".cdf", ".tar", ".tgz", ".tar.gz")):
        check_size(name, size)


def _extract(
    file: InputFile, members: Iterator[_Member], scratch: Path, depth: int
) -> list[InputFile | Refusal]:
    return [_copy_out(file, member, scratch) for member in _within_limits(file, members, scratch, depth)]


def _within_limits(file: InputFile, members: Iterator[_Member], scratch: Path, depth: int) -> list[_Member]:
    if depth >= limits.ARCHIVE_DEPTH:
        raise InputError(
            f"{file.name}: archives are nested more than {limits.ARCHIVE_DEPTH} deep. Unpack it first."
        )
    listed: list[_Member] = []
    # What is already unpacked counts too, or archives within archives could multiply the limits.
    before = [path.stat().st_size for path in scratch.glob("entry-*")] if depth else []
    total = sum(before)
    for member in members:
        listed.append(member)
        total += member[1]
        if len(before) + len(listed) > limits.ARCHIVE_ENTRIES:
            raise InputError(
                f"{file.name}: it holds more than the limit of {limits.ARCHIVE_ENTRIES:,} files. Split it."
            )
        if total > limits.ARCHIVE_BYTES:
            raise InputError(
                f"{file.name}: it unpacks to more than the limit of "
                f"{limits.size(limits.ARCHIVE_BYTES)}. Split it."
            )
    return [member for member in listed if not is_clutter(member[0])]


def _copy_out(archive: InputFile, member: _Member, scratch: Path) -> InputFile | Refusal:
    entry, size, opened = member
    path = scratch / f"entry-{secrets.token_hex(8)}"
    with path.open("xb") as target:
        file = InputFile(_entry_name(archive, entry), path, named=False, temporary=True)
        try:
            _check_entry(file.name, size)
            source = opened()
            while source and (block := source.read(limits.MEGABYTE)):
                target.write(block)
        except InputError as error:
            return Refusal(file, error)
        except (RuntimeError, zipfile.BadZipFile, zlib.error, EOFError):
            return Refusal(file, InputError(f"{file.name}: {_UNREADABLE}"))
    return file
