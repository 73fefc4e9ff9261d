"""Where a Task 43 data model shows that a logger was set differently from its sensor."""

import math
from typing import Any, NamedTuple

from windsieve.analysis.model.devices import Correction, Offer
from windsieve.analysis.model.quantities import SPEED_UNITS
from windsieve.analysis.model.timegrid import SLOT_MS
from windsieve.analysis.readers.formats.data_model_dates import Period, moment, period

_Settings = dict[str, Any]
_UNNOTICED = 0.0005  # m/s, anywhere from 0 to 25 m/s


class _Clock(NamedTuple):
    hours: float | None
    at_end: bool

    def shared(self, first: _Settings, second: _Settings) -> Period | None:
        """The period in which both hold, if there is one."""
        starts, ends = zip(period(first, self.hours), period(second, self.hours), strict=True)
        since = max((start for start in starts if start is not None), default=None)
        until = min((end for end in ends if end is not None), default=None)
        return None if since is not None and until is not None and since >= until else (since, until)

    def slots(self, dates: Period) -> Period:
        """For each date, the UTC slot of the first row that is stamped at or after it."""
        shift = 3_600_000 * (self.hours or 0) + (SLOT_MS if self.at_end else 0)
        start, end = (None if date is None else math.ceil((date - shift) / SLOT_MS) for date in dates)
        return start, end


def sensor_name(point: _Settings, kind: str) -> str:
    return str(point.get("name") or "") if kind == "mast" else ""


def station_offers(
    station: _Settings, kind: str, hours: float | None, at_end: bool
) -> dict[str, list[Offer]]:
    """By the name of the column of means that each is for."""
    clock = _Clock(hours, at_end)
    points = station.get("measurement_point") or []
    vanes = [point for point in points if point["measurement_type_id"] == "wind_direction"]
    offers: dict[str, list[Offer]] = {}
    for point in points:
        for config in point.get("logger_measurement_config") or []:
            found = []
            if point["measurement_type_id"] == "wind_speed" and point.get("height_m") is not None:
                found = _slope_offers(point, config, sensor_name(point, kind), clock)
            elif vanes == [point]:  # a direction correction turns all of a device's vanes
                found = _vane_offers(point, config, clock)
            for entry in config.get("column_name") or []:
                if found and entry["statistic_type_id"] == "avg" and not entry.get("is_ignored"):
                    offers.setdefault(entry["column_name"], []).extend(found)
    return offers


def _slope_offers(point: _Settings, config: _Settings, name: str, clock: _Clock) -> list[Offer]:
    """The logger wrote v = m f + b where the calibration gives m' f + b' = (m'/m) v + b' - (m'/m) b."""
    offers = []
    for sensor in point.get("sensor") or []:
        dates = clock.shared(config, sensor)
        calibration = dates and _calibration(sensor, dates[0])
        if not dates or not calibration or not config.get("slope"):
            continue
        # A logger that writes knots has its slope and offset in knots.
        metres = SPEED_UNITS.get(config.get("measurement_units_id") or "", 1.0)
        factor = calibration["slope"] / (config["slope"] * metres)
        amount = 0.0
        if config.get("offset") is not None and calibration.get("offset") is not None:
            amount = calibration["offset"] - factor * config["offset"] * metres
        if factor > 0 and max(abs(amount), abs(25 * (factor - 1) + amount)) > _UNNOTICED:
            start, end = clock.slots(dates)
            reason = (
                f"For '{point.get('name')}' at {point['height_m']:g} m the logger had {_line(config)}, but "
                f"the sensor's calibration gives {_line(calibration)}. A logged 10 m/s would be "
                f"{10 * factor + amount:.3f} m/s."
            )
            correction = Correction(
                kind="speed",
                factor=factor,
                amount=amount,
                height=point["height_m"],
                sensor=name,
                start=start,
                end=end,
            )
            offers.append(Offer(reason=reason, correction=correction))
    return offers


def _line(settings: _Settings) -> str:
    offset = "no stated offset" if settings.get("offset") is None else f"offset {settings['offset']:g}"
    return f"slope {settings['slope']:g} and {offset}"


def _calibration(sensor: _Settings, since: int | None) -> _Settings | None:
    """The latest from before the period, and failing that the earliest: a later one is a check."""
    dated = [
        (moment(entry.get("date_of_calibration"), None) or 0, entry)
        for entry in sensor.get("calibration") or []
        if entry.get("slope") and entry.get("measurement_type_id") in (None, "wind_speed")
    ]
    dated.sort(key=lambda pair: pair[0])
    before = [entry for date, entry in dated if since is not None and date <= since]
    return before[-1] if before else next((entry for _, entry in dated), None)


def _vane_offers(point: _Settings, config: _Settings, clock: _Clock) -> list[Offer]:
    """A vane reads 0 at its dead band, so the logger's offset should be the dead band's bearing."""
    offers = []
    for mount in point.get("mounting_arrangement") or []:
        dates, band = clock.shared(config, mount), mount.get("vane_dead_band_orientation_deg")
        if not dates or band is None or config.get("offset") is None:
            continue
        # A smaller difference is the vane's own electrical offset.
        if abs(turn := (band - config["offset"] + 180) % 360 - 180) >= 2:
            north = str(mount.get("orientation_reference_id") or "north").replace("_", " ")
            reason = (
                f"The dead band of '{point.get('name')}' points {band:g}° from {north}, but the logger's "
                f"offset was {config['offset']:g}°."
            )
            start, end = clock.slots(dates)
            correction = Correction(kind="direction", amount=turn, start=start, end=end)
            offers.append(Offer(reason=reason, correction=correction))
    return offers
