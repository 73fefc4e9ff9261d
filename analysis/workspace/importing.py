"""Adding files to a campaign."""

import functools
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from windsieve.analysis.ingest.archives import Refusal
from windsieve.analysis.ingest.intake import (
    Progress,
    gather,
)
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.wording import count
from windsieve.analysis.readers.files import InputFile
from windsieve.analysis.readers.mapping import ColumnMapping
from windsieve.analysis.runtime.cache import Cache
from windsieve.analysis.workspace.description import WAITING, Description, FileEntry, file_names
from windsieve.analysis.workspace.disk import filling, make_folder, storage
from windsieve.analysis.workspace.draft import Draft, hints_for
from windsieve.analysis.workspace.folder import ORIGINALS, CampaignFolder, drop_leftovers, drop_unlisted
from windsieve.analysis.workspace.originals import reading_key
from windsieve.analysis.workspace.staging import Staging
from windsieve.analysis.workspace.stored_files import put_back, stored_digests, stored_files


@dataclass
class ImportResult:
    loaded: int = 0
    already_there: int = 0
    problems: list[str] = field(default_factory=list)
    unneeded: int = 0
    repaired: int = 0
    message: str = ""  # in place of the counts

    def __str__(self) -> str:
        counts = (
            (self.loaded, "loaded"),
            (self.repaired, "repaired"),
            (self.already_there, "already in the campaign"),
            (self.unneeded, "not needed"),
            (len(self.problems), "not loaded"),
        )
        counted = ", ".join(f"{count(n, 'file')} {what}" for n, what in counts if n)
        return self.message or counted or "No files"


def add_files(
    folder: CampaignFolder,
    cache: Cache,
    files: Iterable[InputFile],
    saved: tuple[ColumnMapping, ...] = (),
    progress: Progress | None = None,
) -> ImportResult:
    """`progress` counts the files twice: as they are stored, with no name, and as they are read.

    If it raises, the import stops and the campaign stays as it was.
    """
    result = ImportResult()
    with (
        folder.locked() as before,
        storage("store the files"),
        _scratch(folder) as scratch,
    ):
        if before.demo:
            raise InputError("The demo is simulated and takes no files. Start a new campaign for them.")
        draft = Draft(folder, cache, before)
        try:
            with filling(folder.path / ORIGINALS) as put:
                new = _stored(folder, gather(files, scratch), put, result, progress)
                draft.files |= {entry.sha256: entry for entry in new}
                read = draft.read(new, hints_for(draft, saved), progress)
            if any(entry.state == "column-map" for entry in read):
                _apply_column_maps(draft, before, saved)
            result.problems += [
                draft.files[e.sha256].problem for e in new if draft.files[e.sha256].state in WAITING
            ]
            result.loaded = sum(draft.files[entry.sha256].state not in WAITING for entry in new)
            result.unneeded = sum(draft.files[entry.sha256].state == "unneeded" for entry in new)
            result.loaded -= result.unneeded
            if new:
                folder.save(draft.finished(), f"Added {file_names(new)}")
        except BaseException:
            # With no campaign to delete, the user could not get these out of the cache.
            known = {entry.sha256 for entry in before.files}
            unsaved = (entry for entry in draft.files.values() if entry.sha256 not in known)
            cache.forget(reading_key(entry, index) for entry in unsaved for index in range(len(entry.shares)))
            raise
        finally:
            drop_unlisted(folder)
    return result


def _stored(
    folder: CampaignFolder,
    gathered: list[InputFile | Refusal],
    put: Callable[[InputFile, str], None],
    result: ImportResult,
    progress: Progress | None,
) -> list[FileEntry]:
    """The files that are yet to be read. `result` counts the others."""
    new, known, stored = [], stored_digests(folder), functools.cache(lambda: stored_files(folder))
    settled = {entry.sha256 for entry in folder.description().files if entry.state not in WAITING}
    for done, file in enumerate(gathered):
        if progress:
            progress(done, len(gathered), "")
        if isinstance(file, Refusal):
            result.problems.append(str(file.error))
            continue
        if (digest := file.digest()) in known and put_back(stored()[digest], file):
            result.repaired += 1  # one that only an issued report cites does not come back into the campaign
        elif digest in settled:
            result.already_there += 1
        else:
            put(file, digest)
            new.append(
                FileEntry(sha256=digest, name=file.name, size=file.path.stat().st_size, state="refused")
            )
        settled.add(digest)
    return new


def _apply_column_maps(draft: Draft, before: Description, saved: tuple[ColumnMapping, ...]) -> None:
    """A map that arrives after its data files applies to them as if it had come first."""
    for entry in before.files:
        if entry.state == "unmapped" or (entry.state == "data" and entry.mapping is None):
            draft.read([entry], replace(hints_for(draft, saved, entry.order), as_before=entry.as_before))


def _scratch(folder: CampaignFolder) -> Staging:
    """Beside the campaign: a temporary file that a scanner holds would stop its folder being renamed."""
    drop_leftovers(folder)
    make_folder(folder.path / ORIGINALS)
    return Staging(folder.path.parent)
