"""The flags that reject one sensor."""

from typing import Literal

from windsieve.analysis.ingest.rejections import Sensor, checked_rejection, sensor_of, sensors_of
from windsieve.analysis.model.devices import Device, Rejection
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.timegrid import to_slot


def rejections(kind: Literal["cup", "vane"], flag: str, given: list[str]) -> list[Rejection]:
    """Each is written `80=S`, `80=S,2017-09-04` or `80=S,2017-09-04,2018-02-09`. A date may be empty."""
    found = []
    for text in given:
        height, _, rest = text.partition("=")
        label, *dates = (part.strip() for part in rest.split(","))
        try:
            sensor = Sensor(kind, float(height.strip().removesuffix("m").replace(",", ".")), label)
            start, end = (to_slot(date) if date else None for date in (*dates, *[""] * (2 - len(dates))))
            found.append(checked_rejection(sensor, start, end))
        except InputError as error:
            raise InputError(f"{flag} {text}: {error}") from None
        except ValueError:
            raise InputError(f"{flag} {text}: write it like 80=S,2017-09-04,2018-02-09.") from None
    return found


def check_rejections(device: Device, rejected: tuple[Rejection, ...]) -> None:
    known = [sensor.name for sensor in sensors_of(device)]
    for sensor in map(sensor_of, rejected):
        if sensor.name not in known:
            raise InputError(
                f"{sensor.name} cannot be rejected alone. Those of {device.name} that can are: "
                f"{', '.join(known) or 'none'}."
            )
