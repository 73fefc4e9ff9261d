"""`campaign.json`: which files a campaign has, whose they are, and what the user has said about them."""

import hashlib
import json
import re
import secrets
from collections.abc import Callable
from functools import cached_property
from typing import Any, Literal

from pydantic import Field, ValidationError

from windsieve.analysis.assessment.campaign import Pin
from windsieve.analysis.assessment.paperwork import Logo, Paperwork
from windsieve.analysis.comparison.criteria import Criteria
from windsieve.analysis.ingest.dual_device import DualSetup
from windsieve.analysis.ingest.serials import Service
from windsieve.analysis.model.devices import DEFAULTS, FIRST_CUP, Instrument, Record, Role, Setup
from windsieve.analysis.model.errors import DamagedError, StorageError
from windsieve.analysis.model.period import LATEST_MONTH_START
from windsieve.analysis.model.positions import Position
from windsieve.analysis.model.power_curve import PowerCurve
from windsieve.analysis.model.timegrid import now
from windsieve.analysis.readers.mapping import ColumnMapping
from windsieve.analysis.readers.text.stamps import DateOrder
from windsieve.analysis.scanning.geometry import Pairing
from windsieve.analysis.simulate.weather import EDITION
from windsieve.analysis.workspace.disk import WAY_BACK
from windsieve.analysis.workspace.migration import upgraded

FORMAT = 2

# "dates" and "unmapped" wait for the user's answer; "refused" files are kept so that their cause
# stays on view.
FileState = Literal[
    "data", "column-map", "rays", "spectra", "matrix", "dates", "unmapped", "refused", "unneeded", "decisions"
]
WAITING = ("dates", "unmapped", "refused")


class Share(Record):
    """One of a file's readings, and the device that has it."""

    device: str
    part: str = ""
    station: str = ""  # its origin's key
    name: str = ""  # its origin's
    service: Service = Field(default_factory=Service)


class FileEntry(Record):
    sha256: str = Field(pattern="^[0-9a-f]{64}$")
    name: str
    size: int
    state: FileState
    shares: tuple[Share, ...] = ()  # in the order of the file's readings
    mapping: str | None = None  # a key of Description.mappings
    order: DateOrder | None = None
    problem: str = ""
    lidar: str = ""  # the scanning lidar that a file of rays belongs to
    format: str = ""
    orders: tuple[str, ...] = ("day-first", "month-first")  # that its dates allow, while it waits for one
    as_before: bool = False  # stored by format 1, and not read again since

    @property
    def device(self) -> str | None:
        """The first of its devices."""
        return self.shares[0].device if self.shares else None

    def given_to(self, device: Callable[[Share], str]) -> "FileEntry":
        shares = tuple(share.model_copy(update={"device": device(share)}) for share in self.shares)
        return self if shares == self.shares else self.model_copy(update={"shares": shares})

    def moved(self, source: str | None, target: str) -> "FileEntry":
        return self.given_to(lambda share: target if share.device == source else share.device)


class DeviceEntry(Record):
    id: str
    origins: tuple[str, ...]  # the keys of the origins whose files belong to it
    name: str
    instrument: Instrument
    floats: bool = False
    role: Role = "test"
    simulated: bool = False
    setup: Setup = Field(default_factory=Setup)
    dual: DualSetup | None = None  # for a device made from two scanning lidars
    defaults: int = DEFAULTS
    joined: bool = False  # its files stay together, whatever their serial numbers
    dismissed: tuple[str, ...] = ()  # notices that the user has read
    position: Position | None = None  # entered by the user

    @property
    def cup_rule(self) -> str:
        """The first edition of defaults knew no measured wake."""
        return self.setup.cup_rule or (FIRST_CUP if self.defaults == 1 else "measured")


class Description(Record):
    format: int = FORMAT
    name: str
    created: str = Field(default_factory=now)
    token: str = Field(
        default_factory=lambda: secrets.token_hex(8)
    )  # tells it from an earlier one with its id
    demo: bool = False
    simulation: int = Field(default=EDITION, ge=1, le=EDITION)  # the edition of the demo's data
    files: tuple[FileEntry, ...] = ()
    devices: tuple[DeviceEntry, ...] = ()
    mappings: dict[str, ColumnMapping] = Field(default_factory=dict)
    criteria: Criteria = Field(default_factory=Criteria)
    pairing: Pairing | None = None
    pins: tuple[Pin, ...] = ()
    paperwork: Paperwork = Field(default_factory=Paperwork)
    logo: Logo = ""  # apart from the paperwork, or the log would hold a copy for every comment
    power_curve: PowerCurve | None = None
    month_start: int = Field(default=1, ge=1, le=LATEST_MONTH_START)
    anchors: dict[int, str] = Field(default_factory=dict)  # of the log's entries that have none of their own
    former_mappings: dict[str, ColumnMapping] = Field(default_factory=dict)  # that decisions were made under
    heirs: dict[str, tuple[str, ...]] = Field(default_factory=dict)  # removed file -> its devices

    @cached_property
    def fingerprint(self) -> str:
        """Equal for two descriptions that say the same."""
        return hashlib.sha256(self.model_dump_json().encode()).hexdigest()

    def changed(self, **fields: Any) -> "Description":
        # Not model_copy, which would carry the fingerprint over.
        return Description.model_construct(
            **{name: getattr(self, name) for name in Description.model_fields} | fields
        )

    def files_of(self, device: str) -> list[FileEntry]:
        return [
            file
            for file in self.files
            if file.state == "data" and any(s.device == device for s in file.shares)
        ]

    def device(self, device: str) -> DeviceEntry:
        for entry in self.devices:
            if entry.id == device:
                return entry
        raise StorageError("That device is no longer in the campaign. Reload the page.")

    def with_device(self, device: str, **fields: Any) -> "Description":
        changed = DeviceEntry.model_validate({**dict(self.device(device)), **fields})
        return self.changed(devices=tuple(changed if entry.id == device else entry for entry in self.devices))

    def with_file(self, entry: FileEntry) -> "Description":
        return self.changed(files=(*(file for file in self.files if file.sha256 != entry.sha256), entry))


def format_of(data: bytes) -> int:
    """Of a stored description that is sound. Every release writes it first."""
    stated = re.match(rb'\{\s*"format":\s*(\d+),', data)
    return int(stated[1] if stated else json.loads(data)["format"])


def parse_description(data: bytes, label: str) -> Description:
    try:
        fields = json.loads(data)
        if fields["format"] > FORMAT:
            raise StorageError(
                f"'{fields.get('name', label)}' was saved by a newer Windsieve (format {fields['format']}). "
                "Update Windsieve to open it; it has not been touched."
            )
        return Description.model_validate(upgraded(fields))
    except (ValueError, KeyError, TypeError, RecursionError, ValidationError):
        raise DamagedError(
            f"The campaign '{label}' is damaged: its campaign.json cannot be read. {WAY_BACK}"
        ) from None


def file_names(entries: list[FileEntry]) -> str:
    """For the list of changes: a few, without the archives and folders that they came in."""
    names = [entry.name.rpartition("/")[2] for entry in entries]
    if len(names) > 5:
        return f"{len(names):,} files: {names[0]} and {len(names) - 1:,} more"
    return ", ".join(names)
