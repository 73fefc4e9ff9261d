"""One campaign's folder."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock

from windsieve.analysis.model.errors import DamagedError, InputError
from windsieve.analysis.model.memo import Memo
from windsieve.analysis.readers.files import InputFile
from windsieve.analysis.runtime.held_files import discard, patiently
from windsieve.analysis.workspace.description import (
    FORMAT,
    Description,
    FileEntry,
    format_of,
    parse_description,
)
from windsieve.analysis.workspace.disk import PARTIAL, WAY_BACK, make_folder, storage, write_whole
from windsieve.analysis.workspace.issues import Issue, issues
from windsieve.analysis.workspace.log import Log, Marks
from windsieve.analysis.workspace.states import last_state, record, states

DESCRIPTION = "campaign.json"
ORIGINALS = "originals"
ISSUED = "issued"
LOG = "log.sqlite"

# Every callback reads the description; only a changed one is parsed again.
_parsed = Memo(4, lambda description: len(description.files) / 20_000 + 1 / 32)


class CampaignFolder:
    def __init__(
        self, path: Path, carry_over: Callable[["CampaignFolder", Description], Description] | None = None
    ) -> None:
        self.path, self._carry_over = path, carry_over
        self.id = path.name
        self.log = Log(path / LOG)

    def create(self, description: Description) -> None:
        """Within `Workspace.building`, so that nobody sees half a campaign."""
        with storage("create the campaign"):
            make_folder(self.path / ORIGINALS)
            self.log.create()
            with self.log.recording("") as recording:
                record(recording, description, description)
                self._write(description)

    def exists(self) -> bool:
        """Also if its description is lost."""
        logged = self.log.path.is_file() or self.log.spare.path.is_file()
        return (self.path / DESCRIPTION).is_file() or (logged and (self.path / ORIGINALS).is_dir())

    def description(self) -> Description:
        with storage(f"open the campaign '{self.id}'"):
            try:
                stored = self._stored()
                return _parsed.get(stored, lambda: parse_description(stored, self.id))
            except FileNotFoundError:
                raise DamagedError(
                    f"The campaign '{self.id}' is damaged: its {DESCRIPTION} is missing. {WAY_BACK}"
                ) from None

    def _stored(self) -> bytes:
        # Windows refuses a reader for the moment in which a save replaces the file.
        path = self.path / DESCRIPTION
        return patiently(path.read_bytes, path, seconds=1)

    def as_of(self, marks: Marks) -> "CampaignFolder":
        """As it stood at that moment of its log."""
        state = last_state(Log(self.log.path, marks))
        if state is None:
            raise DamagedError(f"The log of the campaign '{self.id}' does not reach back that far.")
        return PastFolder(self.path, state.description(self.id), marks)

    def original(self, entry: FileEntry) -> InputFile:
        """Stored under its hash, so that no uploaded name ever becomes a path."""
        return InputFile(entry.name, self.path / ORIGINALS / entry.sha256)

    def document(self, issue: Issue) -> InputFile:
        return InputFile(
            f"Issued report {issue.number}", self.path / ISSUED / f"{issue.sha256}{issue.suffix}"
        )

    def cited(self) -> list[FileEntry]:
        """The originals that issued reports rest on, whether or not the campaign still lists them."""
        wanted = {issue.marks["states"] for issue in issues(self.log)}
        files = {
            file["sha256"]: file
            for state in (states(self.log) if wanted else ())
            if state.marks["states"] in wanted
            for file in state.fields["files"]
        }
        return [
            FileEntry(sha256=digest, name=file["name"], size=file["size"], state=file["state"])
            for digest, file in files.items()
        ]

    def lock(self, patience: float = 30) -> FileLock:
        return FileLock(self.path / "lock", timeout=patience)

    @contextmanager
    def locked(self) -> Iterator[Description]:
        """The current description, which no other thread or process changes until the block ends."""
        with storage("change the campaign"), self.lock():
            yield self.description()

    def save(self, description: Description, what: str, device: str = "") -> None:
        """Within `locked`."""
        if self._carry_over:
            description = self._carry_over(self, description)
        self._keep_earlier_format()
        with self.log.recording(what, device) as recording:
            record(recording, self.description(), description)
            self._write(description)

    def edit(self, change: Callable[[Description], Description], what: str, device: str = "") -> None:
        with self.locked() as before:
            if (after := change(before)) != before:
                self.save(after, what, device)

    def upgrade(self) -> None:
        """Before the log takes an entry that an earlier release would misread."""
        if format_of(self._stored()) < FORMAT:
            with self.locked() as description:
                self.save(description, f"Upgraded to stored format {FORMAT}")

    def _keep_earlier_format(self) -> None:
        """So that the release that wrote the campaign can be given it back."""
        stored = self._stored()
        if (found := format_of(stored)) < FORMAT:
            write_whole(self.path / f"log.format-{found:d}.sqlite", self.log.image())
            write_whole(self.path / f"campaign.format-{found:d}.json", stored)

    def _write(self, description: Description) -> None:
        stored = description.model_dump_json(indent=1).encode()
        write_whole(self.path / DESCRIPTION, stored)
        # As it will be read, but without parsing thousands of unchanged files again.
        rest = description.changed(files=()).model_dump_json().encode()
        _parsed.get(stored, lambda: parse_description(rest, self.id).changed(files=description.files))


class PastFolder(CampaignFolder):
    """To be read only."""

    def __init__(self, path: Path, description: Description, marks: Marks) -> None:
        super().__init__(path)
        self.log, self._description = Log(path / LOG, marks), description

    def description(self) -> Description:
        return self._description

    def save(self, description: Description, what: str, device: str = "") -> None:
        raise InputError("An issued report cannot be changed.")


def drop_unlisted(folder: CampaignFolder) -> None:
    """Only the holder of the lock may call this. What an issued report cites stays."""
    listed, home = {entry.sha256 for entry in folder.description().files}, folder.path / ORIGINALS
    unlisted = [home / name for name in os.listdir(home) if name not in listed] if home.is_dir() else []
    if not unlisted:
        return
    known = {folder.document(issue).path for issue in issues(folder.log)}
    if any(path not in known and path.suffix != PARTIAL for path in (folder.path / ISSUED).glob("*")):
        return  # the log has lost a report, which may cite any of them
    cited = {entry.sha256 for entry in folder.cited()}
    discard(*(path for path in unlisted if path.name not in cited))


def drop_leftovers(folder: CampaignFolder) -> None:
    """Of a change that was killed. Only the holder of the lock may call this."""
    drop_unlisted(folder)
    discard(*folder.path.glob(f"*{PARTIAL}"), *folder.path.glob(f"{ISSUED}/*{PARTIAL}"), seconds=0)
