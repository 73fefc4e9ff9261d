"""A campaign's description while files are being read into it."""

import hashlib
import secrets

from windsieve.analysis.ingest.archives import Refusal
from windsieve.analysis.ingest.grouping import origin_of, unique_name
from windsieve.analysis.ingest.intake import (
    ColumnMaps,
    Data,
    Hints,
    Outcome,
    Progress,
    RawData,
    is_unneeded,
    take_in,
)
from windsieve.analysis.ingest.ray_store import indexed
from windsieve.analysis.ingest.serials import service_of
from windsieve.analysis.model.errors import AmbiguousDatesError, InputError, NeedsMappingError
from windsieve.analysis.model.readings import Origin
from windsieve.analysis.readers.formats.attitude import MOTION_KEY
from windsieve.analysis.readers.formats.spectra import SpectraFile
from windsieve.analysis.readers.formats.spectra_matrix import read_matrix
from windsieve.analysis.readers.mapping import ColumnMapping
from windsieve.analysis.readers.text.stamps import DateOrder
from windsieve.analysis.review.exchange import is_decisions
from windsieve.analysis.runtime.cache import Cache
from windsieve.analysis.runtime.packing import pack_reading
from windsieve.analysis.runtime.tasks import Runner
from windsieve.analysis.workspace.description import Description, DeviceEntry, FileEntry, FileState, Share
from windsieve.analysis.workspace.folder import CampaignFolder
from windsieve.analysis.workspace.originals import reading_key
from windsieve.analysis.workspace.stations import sorted_by_serial


class Draft:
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
            self.files[digest] = self._entry(self.files[digest], outcome, hints)
        return [self.files[entry.sha256] for entry in entries]

    def _entry(self, entry: FileEntry, outcome: Outcome, hints: Hints) -> FileEntry:
        if isinstance(outcome, Refusal):
            if entry.state == "data":
                raise outcome.error  # a file that loads today is never broken by a new instruction
            orders = outcome.error.orders if isinstance(outcome.error, AmbiguousDatesError) else entry.orders
            return entry.model_copy(
                update={"state": _state_of(outcome), "problem": str(outcome.error), "orders": orders}
            )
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
            "shares": self._shares(entry, outcome),
            "as_before": hints.as_before,
            "mapping": outcome.mapping and self.remember(outcome.mapping),
            "order": hints.order,
        }
        entry = entry.model_copy(update=changes)
        for index, reading in enumerate(outcome.readings):
            if not entry.as_before:
                self.cache.keep(reading_key(entry, index), reading, pack_reading, reading.values.nbytes)
        return entry

    def _shares(self, entry: FileEntry, data: Data) -> tuple[Share, ...]:
        """A file that is read again stays with its devices. If it now splits, the lidar keeps the old one."""
        origins = {r.header.part: origin_of(r.header, entry.name) for r in data.readings}
        homes = {share.part: share.device for share in entry.shares if share.part in origins}
        if entry.device and not homes:
            heir = min(origins, key=lambda part: origins[part].instrument == "mast")
            homes[heir], key = entry.device, origins[heir].key
            if all(key not in device.origins for device in self.devices):
                self.devices = [
                    d.model_copy(update={"origins": (*d.origins, key)}) if d.id == entry.device else d
                    for d in self.devices
                ]
        shares = []
        for reading in data.readings:
            part = reading.header.part
            origin = origins[part]
            device = homes.get(part) or self._device_for(origin)
            shares.append(
                Share(
                    device=device,
                    part=part,
                    station=origin.key,
                    name=origin.name,
                    service=service_of(reading),
                )
            )
        return tuple(shares)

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
        if known := [device.id for device in self.devices if origin.key in device.origins]:
            if len(known) == 1:
                return known[0]
            shares = (share for file in self.files.values() for share in file.shares if share.device in known)
            return next((s.device for s in shares if s.service.serial == origin.serial), known[0])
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
                key: f.moved(waiting.id, lidar.id) for key, f in self.files.items() if f.device == waiting.id
            }

    def finished(self) -> Description:
        self._give_motion_a_lidar()
        devices = self.devices
        # A mast, or a table of unknown make, beside a lidar is nearly always there as its reference.
        plain = [d for d in devices if d.instrument in ("mast", "unknown")]
        if len(plain) == len(devices):
            parts = {share.device for file in self.files.values() for share in file.shares if share.part}
            plain = [d for d in devices if d.instrument == "mast" and d.id in parts]
        arrived = len(devices) > len(self.description.devices)
        if arrived and 0 < len(plain) < len(devices) and all(d.role == "test" for d in devices):
            devices = [d.model_copy(update={"role": "reference"}) if d is plain[0] else d for d in devices]
        after = self.description.changed(
            files=tuple(self.files.values()), devices=tuple(devices), mappings=self.mappings
        )
        return sorted_by_serial(after, self.description)


def _state_of(refusal: Refusal) -> FileState:
    try:
        if is_decisions(refusal.file.document()):
            return "decisions"
    except InputError:
        pass  # not text, so its first refusal stands
    if isinstance(refusal.error, AmbiguousDatesError):
        return "dates"
    if isinstance(refusal.error, NeedsMappingError):
        return "unmapped"
    return "unneeded" if is_unneeded(refusal) else "refused"


def hints_for(draft: Draft, saved: tuple[ColumnMapping, ...], order: DateOrder | None = None) -> Hints:
    """The campaign's own mappings, newest first, go before those saved from other campaigns."""
    own = list(draft.mappings.values())[::-1]
    return Hints(tuple(m for m in own if m.station), (*(m for m in own if not m.station), *saved), order)
