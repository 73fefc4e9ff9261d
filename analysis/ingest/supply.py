"""Where a campaign's measurements come from: stored files, a simulation, or anything else."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, Protocol

from windsieve.analysis.ingest.survey import Source
from windsieve.analysis.model.devices import Device
from windsieve.analysis.model.parameters import Value
from windsieve.analysis.model.profiles import FastData
from windsieve.analysis.model.readings import Reading
from windsieve.analysis.model.scanners import Scanner
from windsieve.analysis.model.scans import SpectraEntry
from windsieve.analysis.simulate.sea import Motion


class Supply(NamedTuple):
    """What one device is assembled from."""

    identity: object  # JSON that changes whenever sources of the same names and keys would give other numbers
    sources: list[Source]
    fast: FastData | None = None  # where the sources themselves hold no samples


class Supplier(Protocol):
    def supply(self, device: str) -> Supply | None: ...

    def readings(self, file: str, read_as: str) -> list[Reading]:
        """Of a file as it is, or once was, read. Empty if it cannot be read that way."""

    def scanners(self) -> dict[str, Scanner]: ...

    def spectra(self, devices: Sequence[Device]) -> dict[str, SpectraEntry]: ...

    def motions(self) -> dict[str, Callable[[], Motion]]:
        """Those of its motion files, by their hash, for the what-if spectra."""

    def first_settings(self) -> Mapping[str, Mapping[str, Value]]:
        """By device, for those whose kind's preset will not do."""
