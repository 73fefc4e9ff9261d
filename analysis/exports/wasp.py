"""A WAsP observed wind climate (`.tab`)."""

import numpy as np

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.exports.wide import Position
from windsieve.analysis.model import timegrid
from windsieve.analysis.model.arrays import Floats, ratio
from windsieve.analysis.model.devices import Device
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.resource.climate import HIGHEST_BIN, frequency_table
from windsieve.analysis.resource.estimate import Estimate, Resource
from windsieve.analysis.resource.seasons import DAYS, Seasons

SECTORS = 12


def _tab(table: Floats, title: str, height: float, place: Position | None) -> str:
    """Sector shares (%), then each 1 m/s bin's top and per mille by sector."""
    latitude, longitude = place or (0.0, 0.0)
    lines = [
        (title if place else f"{title}, position not stated").encode("ascii", "replace").decode(),
        f"{latitude:.5f}\t{longitude:.5f}\t{height:.2f}",
        f"{SECTORS}\t1.00\t0.00",
        "\t" + "\t".join(f"{share:.4f}" for share in 100 * table.sum(0) / table.sum()),
        *(
            "\t".join([f"{top:.1f}", *(f"{v:.3f}" for v in row)])
            for top, row in enumerate(np.nan_to_num(1000 * ratio(table, table.sum(0))), 1)
        ),
    ]
    return "\r\n".join(lines) + "\r\n"


def _edges(speeds: Floats) -> Floats:
    return np.arange(min(int(speeds.max(initial=0)), HIGHEST_BIN) + 1.0)


def _title(device: Device, first: int, end: int, records: int) -> str:
    return (
        f"Wind at {device.label}, {timegrid.spoken(first)} to {timegrid.spoken(end)} UTC, {records} records"
    )


def _no_directions(device: Device, height: float) -> InputError:
    return InputError(
        f"A .tab file needs speeds with directions, and {device.name} has none kept at {height:g} m."
    )


def wasp_tab(assessment: Assessment, column: int, place: Position | None) -> str:
    """Kept values at one height."""
    device, profiles, kept = assessment.device, assessment.profiles, assessment.kept[:, column]
    height, speeds = profiles.heights[column], profiles.speed[:, column][kept]
    counts = (
        None
        if profiles.heading is None
        else frequency_table(speeds, profiles.heading[:, column][kept], _edges(speeds), SECTORS)
    )
    if counts is None or not counts.any():
        raise _no_directions(device, height)
    return _tab(
        counts.astype(float), _title(device, profiles.first, profiles.end, counts.sum()), height, place
    )


def weighted_tab(resource: Resource, estimate: Estimate, place: Position | None) -> str:
    """Kept and filled values, each calendar month counting for its days however much data it has."""
    device, direction = resource.assessment.device, resource.direction(estimate)
    months, edges = Seasons(estimate).calendar_month, _edges(estimate.known)
    counts = np.array(
        [
            frequency_table(estimate.speed[months == m], direction[months == m], edges, SECTORS)
            for m in range(12)
        ]
    )
    totals = counts.sum((1, 2))
    if not totals.any():
        raise _no_directions(device, estimate.height)
    if not totals.all():
        raise InputError(
            f"A seasonally weighted .tab file needs all twelve calendar months, and {device.name} has speeds "
            f"with directions in {np.count_nonzero(totals)} at {estimate.height:g} m."
        )
    title = _title(device, estimate.first, estimate.first + len(months), totals.sum())
    title += ", filled and seasonally weighted"
    if estimate.extrapolated:
        title += ", extrapolated in height"
    if resource.simulated and not device.simulated:
        title += ", partly simulated"
    return _tab(np.tensordot(DAYS / totals, counts, 1), title, estimate.height, place)
