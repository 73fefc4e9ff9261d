"""A campaign straight from files, with no workspace: for the command line and for scripts."""

import os
import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from windsieve.analysis.ingest.archives import Refusal
from windsieve.analysis.ingest.assemble import Source, assemble, fast_data
from windsieve.analysis.ingest.grouping import is_named_by_file
from windsieve.analysis.ingest.intake import ColumnMaps, Data, Hints, RawData, gather, read_file, take_in
from windsieve.analysis.model.devices import Device, Instrument, Role, Setup
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.limits import MEGABYTE
from windsieve.analysis.model.readings import Origin, Reading
from windsieve.analysis.readers.files import InputFile
from windsieve.analysis.readers.formats.attitude import MOTION_KEY
from windsieve.analysis.readers.mapping import ColumnMapping
from windsieve.analysis.runtime.packing import pack_reading, unpack_reading

Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]


class Scratch:
    """A temporary folder that lasts for as long as something may still read from it."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="windsieve-"))
        weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)

    def hold(self, reading: Reading) -> Callable[[], Reading]:
        """Large readings wait on disk, so that a month of fast files does not fill the memory."""
        if reading.values.nbytes < 8 * MEGABYTE:
            return lambda: reading
        with tempfile.NamedTemporaryFile(dir=self.path, delete=False) as stream:
            stream.write(pack_reading(reading))
        name = Path(stream.name).name
        return lambda: unpack_reading((self.path / name).read_bytes())


@dataclass(frozen=True)
class Statement:
    """What the user says about one side of a comparison."""

    setup: Setup = field(default_factory=Setup)
    hints: Hints = field(default_factory=Hints)
    instrument: Instrument | None = None
    floats: bool | None = None


@dataclass
class Loaded:
    devices: list[Device] = field(default_factory=list)
    refusals: list[Refusal] = field(default_factory=list)
    hashes: dict[str, str] = field(default_factory=dict)  # SHA-256 -> file name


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
    """Files that do not name their device are taken as one, since the user listed them together."""
    scratch, loaded = Scratch(), Loaded()
    files = []
    for found in gather(input_files(paths), scratch.path):
        if isinstance(found, Refusal):
            loaded.refusals.append(found)
        elif (digest := found.digest()) not in loaded.hashes:
            loaded.hashes[digest] = found.name
            files.append(found)
    groups: dict[str, tuple[Origin, list[Source]]] = {}
    for outcome in take_in(files, statement.hints):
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
            origin = outcome.origin
            key = "" if is_named_by_file(origin) and outcome.file.named else origin.key
            groups.setdefault(key, (origin, []))[1].append(
                Source(outcome.file.name, scratch.hold(outcome.readings[0]))
            )
    if MOTION_KEY in groups and len(groups) > 1:
        motion = groups.pop(MOTION_KEY)[1]
        max(groups.values(), key=lambda group: group[0].floats)[1].extend(motion)
    for number, (origin, sources) in enumerate(groups.values(), 1):
        try:
            assembled = assemble(sources, statement.setup)
        except InputError as error:
            loaded.refusals.append(Refusal(InputFile(origin.name, Path(), len(groups) == 1), error))
            continue
        device = Device(
            id=f"{role}-{number}",
            name=origin.name,
            instrument=statement.instrument or origin.instrument,
            profiles=assembled.profiles,
            floats=origin.floats if statement.floats is None else statement.floats,
            role=role,
            summary=assembled.summary,
            fast=fast_data(assembled, sources, statement.setup),
            simulated=origin.simulated,
        )
        loaded.devices.append(device)
    if not loaded.devices and not loaded.refusals:
        names = ", ".join(file.name for file in files[:3]) or "No files were given"
        raise InputError(f"{names}: there is no wind data here. A column map needs its data file beside it.")
    return loaded
