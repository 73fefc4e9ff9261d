"""Adding files to a campaign, moving them between devices, and taking them out."""

import hashlib
import secrets
import shutil
import tempfile
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from windsieve.analysis.errors import AmbiguousDatesError, InputError, NeedsMappingError
from windsieve.analysis.ingest.files import InputFile, Refusal
from windsieve.analysis.ingest.intake import (
    ColumnMaps,
    Data,
    Hints,
    Outcome,
    Progress,
    RawData,
    gather,
    take_in,
)
from windsieve.analysis.packing import pack_reading
from windsieve.analysis.readers.attitude import MOTION_KEY
from windsieve.analysis.readers.layout import Origin
from windsieve.analysis.readers.mapping import ColumnMapping
from windsieve.analysis.readers.stamps import DateOrder
from windsieve.analysis.scanning.store import indexed
from windsieve.analysis.spectra.files import SpectraFile, read_matrix
from windsieve.analysis.tasks import Runner
from windsieve.analysis.workspace.cache import Cache
from windsieve.analysis.workspace.description import WAITING, Description, DeviceEntry, FileEntry, FileState
from windsieve.analysis.workspace.disk import PARTIAL, copy_whole, storage
from windsieve.analysis.workspace.folder import ORIGINALS, CampaignFolder
from windsieve.analysis.workspace.opening import reading_key


@dataclass
class ImportResult:
    loaded: int = 0
    already_there: int = 0
    problems: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        counts = (
            (self.loaded, "loaded"),
            (self.already_there, "already in the campaign"),
            (len(self.problems), "not loaded"),
        )
        return ", ".join(f"{n:,} file{'s' * (n != 1)} {what}" for n, what in counts if n) or "No files"


class _Draft:
    """A description being changed. Nothing is visible to others until it is saved, in one step."""

    def __init__(self, folder: CampaignFolder, cache: Cache, description: Description) -> None:
        self.folder, self.cache, self.description = folder, cache, description
        self.files = {entry.sha256: entry for entry in description.files}
        self.devices = list(description.devices)
        self.mappings = dict(description.mappings)

    def read(
        self, entries: list[FileEntry], hints: Hints, progress: Progress | None = None
    ) -> list[FileEntry]:
        files = [self.folder.original(entry) for entry in entries]
        for outcome in take_in(files, hints, progress):
            digest = outcome.file.path.name
            self.files[digest] = self._entry(self.files[digest], outcome, hints.order)
        return [self.files[entry.sha256] for entry in entries]

    def _entry(self, entry: FileEntry, outcome: Outcome, order: DateOrder | None) -> FileEntry:
        if isinstance(outcome, Refusal):
            if entry.state == "data":
                raise outcome.error  # a file that loads today is never broken by a new instruction
            states: dict[type, FileState] = {AmbiguousDatesError: "dates", NeedsMappingError: "unmapped"}
            state = states.get(type(outcome.error), "refused")
            return entry.model_copy(update={"state": state, "problem": str(outcome.error)})
        if isinstance(outcome, ColumnMaps):
            for mapping in outcome.mappings:
                self.remember(mapping)
            return entry.model_copy(update={"state": "column-map", "problem": ""})
        if isinstance(outcome, RawData):
            return self._raw_entry(entry, outcome)
        assert isinstance(outcome, Data)
        changes = {
            "state": "data",
            "problem": "",
            "device": entry.device or self._device_for(outcome.origin),
            "mapping": outcome.mapping and self.remember(outcome.mapping),
            "order": order,
        }
        entry = entry.model_copy(update=changes)
        self.cache.put(reading_key(entry), pack_reading(outcome.reading))
        return entry

    def _raw_entry(self, entry: FileEntry, outcome: RawData) -> FileEntry:
        """Read through once, so that a damaged file is named now and not on some later page."""
        try:
            if outcome.raw.kind == "rays":
                indexed([(outcome.file, entry.sha256)], Runner(workers=1))
            elif outcome.raw.kind == "spectra":
                SpectraFile.open(entry.name, outcome.file.path)
            else:
                read_matrix(outcome.file.document())
        except InputError as error:
            return entry.model_copy(update={"state": "refused", "problem": str(error)})
        lidar = outcome.lidar if outcome.raw.kind == "rays" else ""
        return entry.model_copy(
            update={"state": outcome.raw.kind, "problem": "", "lidar": lidar, "format": outcome.raw.format}
        )

    def remember(self, mapping: ColumnMapping) -> str:
        key = hashlib.sha256(mapping.model_dump_json().encode()).hexdigest()[:16]
        self.mappings[key] = mapping
        return key

    def _device_for(self, origin: Origin) -> str:
        for device in self.devices:
            if origin.key in device.origins:
                return device.id
        self.devices.append(
            DeviceEntry(
                id=secrets.token_hex(4),
                origins=(origin.key,),
                name=unique_name(origin.name, [device.name for device in self.devices]),
                instrument=origin.instrument,
                floats=origin.floats,
                simulated=origin.simulated,
            )
        )
        return self.devices[-1].id

    def _give_motion_a_lidar(self) -> None:
        """Motion files wait in a device of their own until there is a lidar for them."""
        waiting = next((device for device in self.devices if device.origins == (MOTION_KEY,)), None)
        lidars = [device for device in self.devices if device is not waiting and device.instrument != "mast"]
        if waiting and lidars:
            lidar = max(lidars, key=lambda device: (device.floats, device.role == "test"))
            owner = lidar.model_copy(update={"origins": (*lidar.origins, MOTION_KEY), "floats": True})
            self.devices = [
                owner if device is lidar else device for device in self.devices if device is not waiting
            ]
            self.files |= {
                key: f.model_copy(update={"device": lidar.id})
                for key, f in self.files.items()
                if f.device == waiting.id
            }

    def finished(self) -> Description:
        self._give_motion_a_lidar()
        devices = self.devices
        # A mast, or a table of unknown make, beside a lidar is nearly always there as its reference.
        plain = [d for d in devices if d.instrument in ("mast", "unknown")]
        arrived = len(devices) > len(self.description.devices)
        if arrived and 0 < len(plain) < len(devices) and all(d.role == "test" for d in devices):
            devices = [d.model_copy(update={"role": "reference"}) if d is plain[0] else d for d in devices]
        return self.description.changed(
            files=tuple(self.files.values()), devices=tuple(devices), mappings=self.mappings
        )


def unique_name(name: str, taken: Collection[str]) -> str:
    candidates = (name if n == 1 else f"{name} ({n})" for n in range(1, len(taken) + 2))
    return next(candidate for candidate in candidates if candidate not in taken)


def add_files(
    folder: CampaignFolder,
    cache: Cache,
    files: Iterable[InputFile],
    saved: tuple[ColumnMapping, ...] = (),
    progress: Progress | None = None,
) -> ImportResult:
    """If `progress` raises, the import stops and the campaign stays as it was."""
    result = ImportResult()
    with (
        folder.locked() as before,
        storage("store the files"),
        tempfile.TemporaryDirectory(PARTIAL, dir=folder.path) as scratch,
    ):
        _drop_leftovers(folder, Path(scratch))
        if before.demo:
            raise InputError("The demo is simulated and takes no files. Start a new campaign for them.")
        draft, new = _Draft(folder, cache, before), []
        settled = {entry.sha256 for entry in before.files if entry.state not in WAITING}
        try:
            for found in gather(files, Path(scratch)):
                if isinstance(found, Refusal):
                    result.problems.append(str(found.error))
                elif (digest := found.digest()) in settled:
                    result.already_there += 1
                else:
                    settled.add(digest)
                    entry = FileEntry(
                        sha256=digest, name=found.name, size=found.path.stat().st_size, state="refused"
                    )
                    copy_whole(found.path, folder.original(entry).path)
                    draft.files[digest] = entry
                    new.append(entry)
            read = draft.read(new, _hints(draft, saved), progress)
            if any(entry.state == "column-map" for entry in read):
                _apply_column_maps(draft, before, saved)
            result.problems += [
                draft.files[e.sha256].problem for e in new if draft.files[e.sha256].state in WAITING
            ]
            result.loaded = sum(draft.files[entry.sha256].state not in WAITING for entry in new)
            if new:
                folder.save(draft.finished(), f"Added {_names(new)}")
        finally:
            _drop_unlisted(folder)
    return result


def _hints(draft: _Draft, saved: tuple[ColumnMapping, ...], order: DateOrder | None = None) -> Hints:
    """The campaign's own mappings, newest first, go before those saved from other campaigns."""
    own = list(draft.mappings.values())[::-1]
    return Hints(tuple(m for m in own if m.station), (*(m for m in own if not m.station), *saved), order)


def _apply_column_maps(draft: _Draft, before: Description, saved: tuple[ColumnMapping, ...]) -> None:
    """A map that arrives after its data files applies to them as if it had come first."""
    for entry in before.files:
        if entry.state == "unmapped" or (entry.state == "data" and entry.mapping is None):
            draft.read([entry], _hints(draft, saved, entry.order))


def read_again(
    folder: CampaignFolder,
    cache: Cache,
    digests: Collection[str],
    mapping: ColumnMapping | None = None,
    order: DateOrder | None = None,
    saved: tuple[ColumnMapping, ...] = (),
    also: Collection[str] = (),
) -> None:
    """With the user's answer.

    A mapping also goes to the files in `also` that it fits, and those that wait for one.
    """
    with folder.locked() as before:
        draft = _Draft(folder, cache, before)
        for entry in before.files:
            if entry.sha256 in digests:
                own = mapping or draft.mappings.get(entry.mapping or "")
                hints = (
                    Hints((own,), order=order or own.date_order or entry.order)
                    if own
                    else _hints(draft, saved, order)
                )
                after = draft.read([entry], hints)[0]
                if mapping and (after.state != "data" or after.mapping != draft.remember(mapping)):
                    raise InputError(after.problem or f"{entry.name}: the mapping does not fit it.")
            elif mapping and (entry.state == "unmapped" or entry.sha256 in also):
                previous = filter(None, [draft.mappings.get(entry.mapping or "")])
                draft.read([entry], Hints((mapping, *previous), order=entry.order))
        how = f"with the mapping '{mapping.name}'" if mapping else f"with {order} dates"
        folder.save(
            draft.finished(), f"Read {_names([e for e in before.files if e.sha256 in digests])} {how}"
        )


def move_files(folder: CampaignFolder, digests: Collection[str], target: str | None) -> None:
    """To another device, or to a new one. A device left with no files hands its later deliveries on too."""
    with folder.locked() as before:
        moved = [entry for entry in before.files if entry.sha256 in digests and entry.state == "data"]
        if not moved:
            raise InputError("Choose the files first.")
        source, after = before.device(moved[0].device or ""), before
        if target is None:
            name = unique_name(source.name, [device.name for device in before.devices])
            target = secrets.token_hex(4)
            after = after.changed(
                devices=(
                    *after.devices,
                    source.model_copy(update={"id": target, "name": name, "origins": ()}),
                )
            )
        for entry in moved:
            after = after.with_file(entry.model_copy(update={"device": target}))
        if not after.files_of(source.id):
            after = after.with_device(
                target, origins=after.device(target).origins + source.origins
            ).with_device(source.id, origins=())
        folder.save(after, f"Moved {_names(moved)} to {after.device(target).name}", source.id)


def remove_files(folder: CampaignFolder, digests: Collection[str]) -> None:
    """Their device stays described, so that its settings and decisions return with its next file."""
    with folder.locked() as before:
        gone = [entry for entry in before.files if entry.sha256 in digests]
        if not gone:
            raise InputError("Choose the files first.")
        after = before.changed(files=tuple(entry for entry in before.files if entry.sha256 not in digests))
        if any(entry.state == "column-map" for entry in gone) and not any(
            f.state == "column-map" for f in after.files
        ):
            used = {file.mapping for file in after.files}
            after = after.changed(mappings={key: m for key, m in after.mappings.items() if key in used})
        folder.save(after, f"Removed {_names(gone)}", gone[0].device or "")
        _drop_unlisted(folder)


def _drop_unlisted(folder: CampaignFolder) -> None:
    listed = {entry.sha256 for entry in folder.description().files}
    for path in (folder.path / ORIGINALS).iterdir():
        if path.name not in listed:
            path.unlink(missing_ok=True)


def _drop_leftovers(folder: CampaignFolder, own: Path) -> None:
    """Of an import that was killed. Only the holder of the lock may call this."""
    for path in set(folder.path.glob(f"*{PARTIAL}")) - {own}:
        if path.is_dir():
            shutil.rmtree(path, ignore_errors=True)
        else:
            path.unlink(missing_ok=True)


def _names(entries: list[FileEntry]) -> str:
    more = f" and {len(entries) - 5:,} more" if len(entries) > 5 else ""
    return ", ".join(entry.name for entry in entries[:5]) + more


def rename_lidar(folder: CampaignFolder, digests: Collection[str], lidar: str) -> None:
    """Which scanning lidar some files of rays belong to, where their names and contents do not tell."""

    def change(before: Description) -> Description:
        files = (
            f.model_copy(update={"lidar": lidar}) if f.sha256 in digests and f.state == "rays" else f
            for f in before.files
        )
        return before.changed(files=tuple(files))

    folder.edit(change, f"Gave {len(digests)} file(s) to the scanning lidar {lidar}")
