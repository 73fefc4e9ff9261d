"""The files that a campaign must keep: its originals, those that issued reports cite, and the reports."""

from os import stat_result
from pathlib import Path
from stat import S_ISREG
from typing import NamedTuple

from windsieve.analysis.model.errors import DamagedError
from windsieve.analysis.readers.files import InputFile
from windsieve.analysis.workspace.disk import copy_whole, make_folder
from windsieve.analysis.workspace.folder import CampaignFolder
from windsieve.analysis.workspace.issues import issues

# Copies that were read and found to differ, so that pages can name them without reading every file.
_found_changed: set[tuple[Path, int, int]] = set()


def _stamp(path: Path, status: stat_result) -> tuple[Path, int, int]:
    return path, status.st_ino, status.st_mtime_ns


class Stored(NamedTuple):
    file: InputFile
    sha256: str
    size: int | None = None

    def looks_sound(self) -> bool:
        """Without reading it."""
        path = self.file.path
        try:
            status = path.stat()
        except (FileNotFoundError, NotADirectoryError):
            return False
        whole = S_ISREG(status.st_mode) and self.size in (None, status.st_size)
        return whole and _stamp(path, status) not in _found_changed

    def is_sound(self) -> bool:
        if not self.file.path.is_file():
            return False
        stamp, sound = _stamp(self.file.path, self.file.path.stat()), self.file.digest() == self.sha256
        if sound:
            _found_changed.discard(stamp)
        else:
            _found_changed.add(stamp)
        return sound

    def check(self) -> None:
        if not self.is_sound():
            how = "has changed" if self.file.path.is_file() else "is missing"
            raise DamagedError(
                f"{self.file.name}: the stored copy {how}. To repair it, add the same file, or a backup, "
                "under Files and devices."
            )


def stored_digests(folder: CampaignFolder) -> set[str]:
    """The keys of `stored_files`, without the cost of thousands of paths."""
    return {
        one.sha256
        for kind in (folder.cited(), folder.description().files, issues(folder.log))
        for one in kind
    }


def stored_files(folder: CampaignFolder) -> dict[str, Stored]:
    """By SHA-256."""
    entries = (*folder.cited(), *folder.description().files)
    originals = {e.sha256: Stored(folder.original(e), e.sha256, e.size) for e in entries}
    return originals | {i.sha256: Stored(folder.document(i), i.sha256) for i in issues(folder.log)}


def inputs_of(folder: CampaignFolder) -> list[Stored]:
    """The originals that its figures come from."""
    return [Stored(folder.original(e), e.sha256, e.size) for e in folder.description().files if not e.problem]


def check_originals(folder: CampaignFolder) -> None:
    """The cache would hide a lost one, so each is read and held against its hash."""
    for stored in inputs_of(folder):
        stored.check()


def put_back(stored: Stored, copy: InputFile) -> bool:
    """Whether it needed putting back. `copy` has the right hash."""
    if stored.is_sound():
        return False
    make_folder(stored.file.path.parent)
    copy_whole(copy.path, stored.file.path)
    return True
