"""A campaign's stored files as a supplier of devices, rays and spectra."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from windsieve.analysis.ingest.archives import Refusal
from windsieve.analysis.ingest.intake import Data, Hints, read_file
from windsieve.analysis.ingest.ray_store import indexed, scanner_of
from windsieve.analysis.ingest.spectra import file_motion, file_spectra
from windsieve.analysis.ingest.supply import Supply
from windsieve.analysis.ingest.survey import Source
from windsieve.analysis.model.devices import Device
from windsieve.analysis.model.errors import InputError, StorageError
from windsieve.analysis.model.memo import Memo
from windsieve.analysis.model.parameters import Value
from windsieve.analysis.model.readings import Reading
from windsieve.analysis.model.scanners import Scanner
from windsieve.analysis.model.scans import SpectraEntry
from windsieve.analysis.readers.formats.attitude import MOTION_KEY
from windsieve.analysis.runtime.cache import Cache, cache_key
from windsieve.analysis.runtime.packing import pack_reading, unpack_reading
from windsieve.analysis.runtime.tasks import Runner
from windsieve.analysis.simulate.sea import Motion
from windsieve.analysis.workspace.description import Description, FileEntry
from windsieve.analysis.workspace.folder import CampaignFolder
from windsieve.analysis.workspace.stored_files import Stored

WOULD_DIFFER = "is kept as one device. Added today, it would be split into parts, or asked about."


def reading_key(entry: FileEntry, index: int) -> str:
    # The name counts, because a date in it can settle day against month.
    return cache_key("reading", entry.sha256, entry.name, entry.mapping, entry.order, entry.as_before, index)


def _read_as(entry: FileEntry) -> str:
    return f"{entry.mapping or ''},{entry.order or ''},{entry.as_before:d}"


@dataclass(frozen=True, eq=False)
class Originals:
    folder: CampaignFolder
    description: Description
    cache: Cache
    memo: Memo  # outlives a change to the description

    def supply(self, device: str) -> Supply | None:
        sources = [
            Source(f.name, partial(self._reading, f, index), f.sha256, f.as_before, _read_as(f), index)
            for f in self.description.files
            if f.state == "data"
            for index, share in enumerate(f.shares)
            if share.device == device
        ]
        return Supply("originals", sources) if sources else None

    def readings(self, file: str, read_as: str) -> list[Reading]:
        entry = next(entry for entry in self.description.files if entry.sha256 == file)
        if read_as == _read_as(entry):
            return [self._reading(entry, index) for index in range(len(entry.shares))]
        key, order, as_before = read_as.split(",")
        mappings = self.description.former_mappings | self.description.mappings
        if key and key not in mappings:
            return []
        earlier = entry.model_copy(
            update={"mapping": key or None, "order": order or None, "as_before": as_before == "1"}
        )
        then = replace(self, description=self.description.changed(mappings=mappings))
        found: list[Reading] = []
        with suppress(InputError):  # which also marks the end of its readings
            for index in itertools.count():
                found.append(then._reading(earlier, index))
        return found

    def scanners(self) -> dict[str, Scanner]:
        entries = [file for file in self.description.files if file.state == "rays"]

        def find() -> dict[str, Scanner]:
            files = indexed([(self.folder.original(entry), entry.sha256) for entry in entries], Runner())
            return {
                name: scanner_of(
                    name,
                    [file for file, entry in zip(files, entries, strict=True) if entry.lidar == name],
                    tuple({entry.format for entry in entries if entry.lidar == name}),
                )
                for name in sorted({entry.lidar for entry in entries})
            }

        return self.memo.get(("scanners", self.folder.path, *((e.sha256, e.lidar) for e in entries)), find)

    def spectra(self, devices: Sequence[Device]) -> dict[str, SpectraEntry]:
        return {
            f.sha256[:8]: SpectraEntry(f.name, partial(file_spectra, self.folder.original(f), f.state))
            for f in self.description.files
            if f.state in ("spectra", "matrix")
        }

    def motions(self) -> dict[str, Callable[[], Motion]]:
        return {
            f.sha256: partial(self._motion, f)
            for f in self.description.files
            if f.shares and f.shares[0].station == MOTION_KEY
        }

    def _motion(self, entry: FileEntry) -> Motion:
        return file_motion(self.folder.original(entry))

    def first_settings(self) -> Mapping[str, Mapping[str, Value]]:
        return {}

    def _reading(self, entry: FileEntry, index: int) -> Reading:
        read = partial(self._read, entry, index)
        return self.cache.fetch(reading_key(entry, index), read, pack_reading, unpack_reading)

    def _read(self, entry: FileEntry, index: int) -> Reading:
        file = self.folder.original(entry)
        Stored(file, entry.sha256, entry.size).check()
        mappings = (self.description.mappings[entry.mapping],) if entry.mapping else ()
        outcome = read_file(file, Hints(mappings, order=entry.order, as_before=entry.as_before))
        if isinstance(outcome, Refusal):
            raise outcome.error
        assert isinstance(outcome, Data)
        if index >= len(outcome.readings):
            raise StorageError(f"{entry.name} no longer reads as it did. Remove it and add it again.")
        reading = outcome.readings[index]
        if entry.as_before and not reading.header.origin.key:
            today = read_file(file, Hints(mappings, order=entry.order))
            if not isinstance(today, Data) or len(today.readings) > 1:
                revised = (*reading.header.revised, f"{entry.name} {WOULD_DIFFER}")
                return replace(reading, header=reading.header.model_copy(update={"revised": revised}))
        return reading
