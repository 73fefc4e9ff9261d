"""One campaign's folder."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

from filelock import FileLock

from windsieve.analysis.readers.files import InputFile
from windsieve.analysis.workspace.description import FORMAT, Description, FileEntry, parse_description
from windsieve.analysis.workspace.disk import storage, write_whole
from windsieve.analysis.workspace.log import Log

DESCRIPTION = "campaign.json"
ORIGINALS = "originals"
LOG = "log.sqlite"

# Every callback reads the description; only a changed one is parsed again.
_parsed = lru_cache(maxsize=32)(parse_description)


class CampaignFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.id = path.name
        self.log = Log(path / LOG)

    def create(self, description: Description) -> None:
        """The description comes last: a folder without one is not yet a campaign."""
        with storage("create the campaign"):
            (self.path / ORIGINALS).mkdir(parents=True, exist_ok=True)
            self.log.create()
            self._write(description)

    def exists(self) -> bool:
        return (self.path / DESCRIPTION).is_file()

    def description(self) -> Description:
        with storage(f"open the campaign '{self.id}'"):
            return _parsed((self.path / DESCRIPTION).read_bytes(), self.id)

    def original(self, entry: FileEntry) -> InputFile:
        """Stored under its hash, so that no uploaded name ever becomes a path."""
        return InputFile(entry.name, self.path / ORIGINALS / entry.sha256)

    @contextmanager
    def locked(self) -> Iterator[Description]:
        """The current description, which no other thread or process changes until the block ends."""
        with storage("change the campaign"), FileLock(self.path / "lock", timeout=30):
            yield self.description()

    def save(self, description: Description, what: str, device: str = "") -> None:
        """Within `locked`."""
        with self.log.recording(what, device):
            self._keep_earlier_format()
            self._write(description)

    def edit(self, change: Callable[[Description], Description], what: str, device: str = "") -> None:
        with self.locked() as before:
            if (after := change(before)) != before:
                self.save(after, what, device)

    def _keep_earlier_format(self) -> None:
        """So that the release that wrote the campaign can be given it back."""
        stored = (self.path / DESCRIPTION).read_bytes()
        if (found := json.loads(stored)["format"]) < FORMAT:
            write_whole(self.path / f"campaign.format-{found:d}.json", stored)

    def _write(self, description: Description) -> None:
        write_whole(self.path / DESCRIPTION, description.model_dump_json(indent=1).encode())


def drop_unlisted(folder: CampaignFolder) -> None:
    listed = {entry.sha256 for entry in folder.description().files}
    for path in (folder.path / ORIGINALS).iterdir():
        if path.name not in listed:
            path.unlink(missing_ok=True)
