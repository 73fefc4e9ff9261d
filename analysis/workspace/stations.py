"""Giving each of a station's concurrent serial numbers a device of its own."""

import secrets

from windsieve.analysis.ingest.grouping import unique_name
from windsieve.analysis.ingest.serials import serial_in_name, successions, with_serial
from windsieve.analysis.readers.formats.attitude import MOTION_KEY
from windsieve.analysis.workspace.description import Description, DeviceEntry, Share


def sorted_by_serial(description: Description, before: Description) -> Description:
    """Devices whose files the user has put together are left alone."""
    for station in dict.fromkeys(share.station for share in _shares(description) if share.service.serial):
        description = _sorted_station(description, before, station)
    return _with_motion_by_serial(description, before)


def _shares(description: Description) -> list[Share]:
    return [share for file in description.files if file.state == "data" for share in file.shares]


def _sorted_station(description: Description, before: Description, station: str) -> Description:
    free = {d.id: d for d in description.devices if station in d.origins and not d.joined}

    def own(share: Share) -> bool:
        return share.station == station and share.device in free

    shares = list(filter(own, _shares(description)))
    homes = {share.service.serial: share.device for share in filter(own, _shares(before))}
    lines = successions((share.service for share in shares), homes)
    if len(lines) < 2:
        return description
    # The serial that a device had first keeps it, and so its settings and decisions.
    owners: dict[int, str] = {}
    for serial, device in (*homes.items(), *((share.service.serial, share.device) for share in shares)):
        number = next((i for i, line in enumerate(lines) if serial in line), None)
        if number is not None and number not in owners and device not in owners.values():
            owners[number] = device
    devices, plain = {device.id: device for device in description.devices}, shares[0].name
    for number, line in enumerate(lines):
        if number not in owners:
            owners[number], model = secrets.token_hex(4), free[shares[0].device]
            devices[owners[number]] = DeviceEntry(
                id=owners[number],
                origins=(station,),
                name=plain,
                instrument=model.instrument,
                floats=model.floats,
                simulated=model.simulated,
                setup=model.setup.model_copy(update={"corrections": (), "unflip": None}),
            )
        if (entry := devices[owners[number]]).name == plain:
            taken = [other.name for other in devices.values() if other.name != plain]
            devices[entry.id] = entry.model_copy(
                update={"name": unique_name(with_serial(plain, line[0]), taken)}
            )
    if len(devices) > len(description.devices) and all(
        d.role == "test" and d.instrument != "mast" for d in devices.values()
    ):
        devices[owners[1]] = devices[owners[1]].model_copy(update={"role": "reference"})
    target = {serial: owners[number] for number, line in enumerate(lines) for serial in line}
    files = tuple(
        file.given_to(lambda s: target.get(s.service.serial, s.device) if own(s) else s.device)
        for file in description.files
    )
    return description.changed(files=files, devices=tuple(devices.values()))


def _with_motion_by_serial(description: Description, before: Description) -> Description:
    homes = {share.service.serial: share.device for share in _shares(description)}
    settled = (
        {file.sha256 for file in before.files} if len(before.devices) == len(description.devices) else ()
    )
    for file in description.files:
        motion = any(share.station == MOTION_KEY for share in file.shares)
        if motion and file.sha256 not in settled and (serial := serial_in_name(file.name, homes)):
            description = description.with_file(file.moved(file.device, homes[serial]))
    return description
