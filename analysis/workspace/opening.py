"""From a campaign's folder to its devices, through memory and the cache."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from windsieve.analysis.campaign import Campaign
from windsieve.analysis.devices import Device, ImportSummary, Setup
from windsieve.analysis.errors import InputError, StorageError
from windsieve.analysis.ingest.assemble import Assembled, Source, assemble, fast_data
from windsieve.analysis.ingest.files import Refusal
from windsieve.analysis.ingest.flips import unflipped
from windsieve.analysis.ingest.intake import Data, Hints, read_file
from windsieve.analysis.limits import MEGABYTE
from windsieve.analysis.memo import Memo
from windsieve.analysis.packing import pack, pack_reading, unpack, unpack_reading
from windsieve.analysis.profiles import FastData, Profiles
from windsieve.analysis.readers.layout import Reading
from windsieve.analysis.scanning.device import dual_fast, dual_reading
from windsieve.analysis.scanning.dual_doppler import pair_in
from windsieve.analysis.scanning.store import Scanner, indexed, scanner_of
from windsieve.analysis.settings import Settings
from windsieve.analysis.simulate import raw_demo
from windsieve.analysis.simulate.demo import DEMO_DEVICES
from windsieve.analysis.tasks import Runner
from windsieve.analysis.workspace.cache import Cache, cache_key
from windsieve.analysis.workspace.description import Description, DeviceEntry, FileEntry
from windsieve.analysis.workspace.folder import CampaignFolder

_MEMORY = 400 * MEGABYTE  # of measurements; beyond it, only the last few devices stay loaded


def reading_key(entry: FileEntry) -> str:
    # The name counts, because a date in it can settle day against month.
    return cache_key("reading", entry.sha256, entry.name, entry.mapping, entry.order)


def _weight(assembled: Assembled) -> float:
    return sum(array.nbytes for array in assembled.profiles.values.values()) / _MEMORY + 0.01


class _Recipe(NamedTuple):
    key: str
    sources: list[Source]
    setup: Setup
    fast: FastData | None


class Opener:
    """Holds only what any user of the same files would get, so two tabs cannot affect each other."""

    def __init__(self, cache: Cache) -> None:
        self._cache = cache
        self._assembled = Memo(6, _weight)
        self._recipes = Memo(32)
        self._small = Memo(128)

    def open(self, folder: CampaignFolder) -> Campaign:
        description = folder.description()
        devices, problems = {}, []
        for entry in description.devices:
            try:
                if device := self._device(folder, description, entry):
                    devices[entry.id] = device
            except InputError as error:
                problems.append(str(error))
        log_state = ("decisions", folder.path, description.token, folder.log.decision_count())
        initial = {
            name: Settings().set(d.settings)
            for name, d in DEMO_DEVICES.items()
            if d.settings and description.demo
        }
        return Campaign(
            name=description.name,
            devices=tuple(self._without_flips(devices, description.device(name)) for name in devices),
            id=folder.id,
            settings=initial | folder.log.settings(),
            decisions=self._small.get(log_state, folder.log.decisions),
            problems=tuple(problems),
            files=tuple((file.name, file.sha256) for file in description.files if not file.problem),
            criteria=description.criteria,
            pins=description.pins,
            demo=description.demo,
            spectra=tuple(
                (folder.original(f), f.state) for f in description.files if f.state in ("spectra", "matrix")
            ),
            scanners=partial(self._scanners, folder),
            pairing=description.pairing,
        )

    def _recipe(self, folder: CampaignFolder, description: Description, entry: DeviceEntry) -> _Recipe | None:
        demo = DEMO_DEVICES.get(entry.id) if description.demo else None
        files = description.files_of(entry.id)
        inputs: object = [(f.sha256, f.name, f.mapping, f.order) for f in files]
        fast = demo.fast if demo else None
        if entry.dual:
            pair = pair_in(self._scanners(folder), entry.dual.pairing)
            sources = [Source("dual-Doppler", partial(dual_reading, pair, entry.dual))]
            inputs = [entry.dual.model_dump(), [(a.key, b.key) for a, b in pair.chunks.values()]]
            fast = dual_fast(pair, entry.dual.filter, entry.dual.values)
        elif demo:
            sources, inputs = [Source("simulation", demo.read)], entry.id
        elif files:
            sources = [self._source(folder, description, file) for file in files]
        else:
            return None
        setup = entry.setup.model_copy(update={"unflip": None})
        return _Recipe(cache_key("device", inputs, setup.model_dump()), sources, setup, fast)

    def _device(self, folder: CampaignFolder, description: Description, entry: DeviceEntry) -> Device | None:
        # Listing a thousand files again on every slider move would cost more than filtering them.
        recipe = self._recipes.get(
            (folder.path, id(description), entry.id),
            lambda: (
                description,
                self._recipe(folder, description, entry),
            ),  # held, so that its id stays its own
        )[1]
        if recipe is None:
            return None
        key, sources, setup, fast = recipe
        assembled = self._assembled.get(
            key,
            lambda: self._cache.fetch(key, lambda: assemble(sources, setup), _pack_device, _unpack_device),
        )
        return Device(
            id=entry.id,
            name=entry.name,
            instrument=entry.instrument,
            profiles=assembled.profiles,
            floats=entry.floats,
            role=entry.role,
            summary=assembled.summary,
            fast=fast or fast_data(assembled, sources, setup),
            simulated=entry.simulated,
        )

    def _scanners(self, folder: CampaignFolder) -> dict[str, Scanner]:
        """The campaign's scanning lidars, by name."""
        description = folder.description()
        entries = [file for file in description.files if file.state == "rays"]

        def find() -> dict[str, Scanner]:
            files = indexed([(folder.original(entry), entry.sha256) for entry in entries], Runner())
            return {
                name: scanner_of(
                    name,
                    [file for file, entry in zip(files, entries, strict=True) if entry.lidar == name],
                    tuple({entry.format for entry in entries if entry.lidar == name}),
                )
                for name in sorted({entry.lidar for entry in entries})
            }

        key = ("scanners", folder.path, description.demo, *((entry.sha256, entry.lidar) for entry in entries))
        return self._small.get(key, raw_demo.scanners if description.demo else find)

    def _source(self, folder: CampaignFolder, description: Description, entry: FileEntry) -> Source:
        read: Callable[[], Reading] = partial(_read_original, folder, description, entry)
        return Source(
            entry.name, lambda: self._cache.fetch(reading_key(entry), read, pack_reading, unpack_reading)
        )

    def _without_flips(self, devices: dict[str, Device], entry: DeviceEntry) -> Device:
        device, against = devices[entry.id], entry.setup.unflip
        if against is None:
            return device
        guide = devices.get(against)
        fixed = device.profiles.derived.get(
            ("unflipped", against, guide and guide.profiles.token),
            lambda: unflipped(device, against, devices),
        )
        return replace(device, profiles=fixed.profiles, summary=fixed.summary)


def _read_original(folder: CampaignFolder, description: Description, entry: FileEntry) -> Reading:
    file = folder.original(entry)
    if file.digest() != entry.sha256:
        raise StorageError(
            f"{entry.name}: the stored copy has changed since it was loaded. Remove it and add it again."
        )
    mappings = (description.mappings[entry.mapping],) if entry.mapping else ()
    outcome = read_file(file, Hints(mappings, order=entry.order))
    if isinstance(outcome, Refusal):
        raise outcome.error
    assert isinstance(outcome, Data)
    return outcome.reading


def _pack_device(assembled: Assembled) -> bytes:
    profiles = assembled.profiles
    facts = [
        profiles.first,
        assembled.summary.model_dump_json(),
        list(assembled.fast_days.items()),
        assembled.has_beams,
    ]
    return pack(facts, {"heights": profiles.heights, **profiles.values, **profiles.series})


def _unpack_device(data: bytes) -> Assembled:
    (first, summary, fast_days, has_beams), arrays = unpack(data)
    heights = arrays.pop("heights")
    values, series = (
        {name: a for name, a in arrays.items() if a.ndim == dimensions} for dimensions in (2, 1)
    )
    profiles = Profiles(first, heights, values, series)
    return Assembled(profiles, ImportSummary.model_validate_json(summary), dict(fast_days), has_beams)
