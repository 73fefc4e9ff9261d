"""A campaign straight from files, with no workspace: for the command line and for scripts."""

import os
import tempfile
import weakref
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from windsieve.analysis.ingest.archives import Refusal
from windsieve.analysis.ingest.assemble import assemble, fast_data
from windsieve.analysis.ingest.grouping import is_named_by_file, origin_of, unique_name
from windsieve.analysis.ingest.intake import ColumnMaps, Data, Hints, RawData, gather, read_file, take_in
from windsieve.analysis.ingest.serials import Service, serial_in_name, service_of, successions, with_serial
from windsieve.analysis.ingest.survey import Source
from windsieve.analysis.model.devices import Device, Instrument, Role, Setup
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.limits import MEGABYTE
from windsieve.analysis.model.readings import Origin, Reading
from windsieve.analysis.readers.files import InputFile
from windsieve.analysis.readers.formats.attitude import MOTION_KEY
from windsieve.analysis.readers.mapping import ColumnMapping
from windsieve.analysis.runtime.held_files import discard
from windsieve.analysis.runtime.packing import pack_reading, unpack_reading

Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]


class Scratch:
    """A temporary folder that lasts for as long as something may still read from it."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="windsieve-"))
        weakref.finalize(self, discard, self.path)

    def hold(self, reading: Reading) -> Callable[[], Reading]:
        """Large readings wait on disk, so that a month of fast files does not fill the memory."""
        if reading.values.nbytes < 8 * MEGABYTE:
            return lambda: reading
        with tempfile.NamedTemporaryFile(dir=self.path, delete=False) as stream:
            stream.write(pack_reading(reading))
        name = Path(stream.name).name
        return lambda: unpack_reading(memoryview((self.path / name).read_bytes()))


@dataclass(frozen=True)
class Statement:
    """What the user says about one side of a comparison."""

    setup: Setup = field(default_factory=Setup)
    hints: Hints = field(default_factory=Hints)
    instrument: Instrument | None = None
    floats: bool | None = None
    superseding: tuple[str, ...] = ()  # paths or names of files that replace others; the last wins


@dataclass
class Loaded:
    devices: list[Device] = field(default_factory=list)
    refusals: list[Refusal] = field(default_factory=list)
    hashes: dict[str, str] = field(default_factory=dict)  # SHA-256 -> file name
    beside: tuple[str, ...] = ()  # the files' other devices, where one was chosen
    serials: dict[str, str] = field(default_factory=dict)  # by device id, where the files state one


@dataclass
class _Group:
    origin: Origin
    members: list[tuple[Source, Service]] = field(default_factory=list)
    second: bool = False  # of a station's concurrent serials


@dataclass
class Parsed:
    """Files that have been read, and can be made into devices more than once."""

    groups: list[_Group]
    refusals: list[Refusal]
    hashes: dict[str, str]


def input_files(paths: Paths) -> list[InputFile]:
    listed = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    return [InputFile(Path(path).name or str(path), Path(path)) for path in listed]


def mappings_in(path: str | os.PathLike[str]) -> tuple[ColumnMapping, ...]:
    outcome = read_file(input_files(path)[0], Hints())
    if isinstance(outcome, ColumnMaps):
        return outcome.mappings
    raise (
        outcome.error
        if isinstance(outcome, Refusal)
        else InputError(f"{path}: this is data, not a column mapping.")
    )


def load_devices(paths: Paths, role: Role, statement: Statement) -> Loaded:
    return devices_from(parse_files(paths, statement.hints), role, statement)


def same_files(one: Paths, other: Paths) -> bool:
    return {file.path.resolve() for file in input_files(one)} == {
        f.path.resolve() for f in input_files(other)
    }


def parse_files(paths: Paths, hints: Hints) -> Parsed:
    """Files that do not name their device are taken as one, since the user listed them together."""
    scratch, loaded = Scratch(), Loaded()
    files, digests = [], {}
    for found in gather(input_files(paths), scratch.path):
        if isinstance(found, Refusal):
            loaded.refusals.append(found)
        elif (digest := found.digest()) not in loaded.hashes:
            loaded.hashes[digest] = found.name
            files.append(found)
            digests[found.path] = digest
    groups: dict[str, _Group] = {}
    for outcome in take_in(files, hints):
        if isinstance(outcome, Refusal):
            loaded.refusals.append(outcome)
        elif isinstance(outcome, RawData):
            command = "rays" if outcome.raw.kind == "rays" else "spectra"
            error = InputError(
                f"{outcome.file.name}: this {outcome.raw.format} file holds {command}, "
                f"not 10-minute wind. See `windsieve {command}`."
            )
            loaded.refusals.append(Refusal(outcome.file, error))
        elif isinstance(outcome, Data):
            file = outcome.file
            for reading in outcome.readings:
                origin = origin_of(reading.header, file.name)
                key = (
                    f"/{reading.header.part.lower()}"
                    if is_named_by_file(origin) and file.named
                    else origin.key
                )
                source = Source(file.name, scratch.hold(reading), digests[file.path])
                groups.setdefault(key, _Group(origin)).members.append((source, service_of(reading)))
    if not groups and not loaded.refusals:
        names = ", ".join(file.name for file in files[:3]) or "No files were given"
        raise InputError(f"{names}: there is no wind data here. A column map needs its data file beside it.")
    motion = groups.pop(MOTION_KEY).members if MOTION_KEY in groups and len(groups) > 1 else []
    found_groups = [each for group in groups.values() for each in _by_serial(group)]
    homes = {
        service.serial: group for group in found_groups for _, service in group.members if service.serial
    }
    for member in motion:
        afloat = max(found_groups, key=lambda group: (group.origin.floats, group.origin.instrument != "mast"))
        homes.get(serial_in_name(member[0].name, homes), afloat).members.append(member)
    return Parsed(found_groups, loaded.refusals, loaded.hashes)


def _by_serial(group: _Group) -> list[_Group]:
    lines = successions(service for _, service in group.members)
    if len(lines) < 2:
        return [group]
    return [
        _Group(
            group.origin.model_copy(update={"name": with_serial(group.origin.name, line[0])}),
            [member for member in group.members if (member[1].serial or lines[0][0]) in line],
            second=line is lines[1],
        )
        for line in lines
    ]


def _digests(names: tuple[str, ...], hashes: dict[str, str]) -> tuple[str, ...]:
    """Names that match no file are passed over."""
    found = []
    for file in input_files(names):
        if file.path.is_file() and (digest := file.digest()) in hashes:
            found.append(digest)
        else:
            found += [key for key, name in hashes.items() if file.name in Path(name).parts]
    return tuple(found)


def stated_setup(statement: Statement, hashes: dict[str, str]) -> Setup:
    for name in statement.superseding:
        if not _digests((name,), hashes):
            raise InputError(f"{name} cannot supersede other files: it is not among those given.")
    chosen = (*statement.setup.superseding, *_digests(statement.superseding, hashes))
    return statement.setup.model_copy(update={"superseding": chosen})


def with_own_reference(parsed: Parsed, loaded: Loaded) -> Loaded:
    """A mast in a lidar's own table, or else a station's second buoy, becomes the reference."""
    masts = [g for g in parsed.groups if g.origin.instrument == "mast" and "/" in g.origin.key]
    names = [group.origin.name for group in (*masts, *(g for g in parsed.groups if g.second))]
    if not names or len(loaded.devices) < 2:
        return loaded
    return replace(
        loaded, devices=[replace(d, role="reference") if d.name == names[0] else d for d in loaded.devices]
    )


def devices_from(parsed: Parsed, role: Role, statement: Statement) -> Loaded:
    loaded, groups = Loaded([], list(parsed.refusals), parsed.hashes), parsed.groups
    setup = stated_setup(statement, parsed.hashes)
    for number, group in enumerate(groups, 1):
        origin, sources = group.origin, [source for source, _ in group.members]
        try:
            assembled = assemble(sources, setup)
        except InputError as error:
            loaded.refusals.append(Refusal(InputFile(origin.name, Path(), len(groups) == 1), error))
            continue
        device = Device(
            id=f"{role}-{number}",
            name=unique_name(origin.name, [other.name for other in loaded.devices]),
            instrument=statement.instrument or origin.instrument,
            profiles=assembled.profiles,
            floats=origin.floats if statement.floats is None else statement.floats,
            role=role,
            summary=assembled.summary,
            fast=fast_data(assembled, sources, setup),
            simulated=origin.simulated,
        )
        loaded.devices.append(device)
        loaded.serials[device.id] = next(
            (service.serial for _, service in group.members if service.serial), ""
        )
    return loaded
