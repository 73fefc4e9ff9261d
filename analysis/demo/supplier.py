"""The demo as a supplier of devices, rays and spectra."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial

from windsieve.analysis.demo import raw_data
from windsieve.analysis.demo.devices import DEMO_DEVICES
from windsieve.analysis.ingest.supply import Supply
from windsieve.analysis.ingest.survey import Source
from windsieve.analysis.model.devices import Device
from windsieve.analysis.model.parameters import Value
from windsieve.analysis.model.readings import Reading
from windsieve.analysis.model.scanners import Scanner
from windsieve.analysis.model.scans import SpectraEntry
from windsieve.analysis.simulate.sea import Motion

_scanners = cache(raw_data.scanners)


@dataclass(frozen=True)
class Simulation:
    edition: int

    def supply(self, device: str) -> Supply | None:
        found = DEMO_DEVICES.get(device)
        if found is None:
            return None
        source = Source("simulation", partial(found.read, self.edition))
        return Supply([device, self.edition], [source], found.fast(self.edition) if found.fast else None)

    def readings(self, file: str, read_as: str) -> list[Reading]:
        return []

    def scanners(self) -> dict[str, Scanner]:
        return _scanners()

    def spectra(self, devices: Sequence[Device]) -> dict[str, SpectraEntry]:
        return {
            device.id: SpectraEntry(
                device.name, partial(raw_data.spectra, device.floats, self.edition), from_file=False
            )
            for device in devices
            if device.instrument == "continuous"
        }

    def motions(self) -> dict[str, Callable[[], Motion]]:
        return {}

    def first_settings(self) -> Mapping[str, Mapping[str, Value]]:
        return {name: device.settings for name, device in DEMO_DEVICES.items() if device.settings}
