"""A WAsP observed wind climate (`.tab`)."""

import numpy as np

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.exports.wide import Position
from windsieve.analysis.model import timegrid
from windsieve.analysis.model.arrays import ratio
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.resource.climate import HIGHEST_BIN, frequency_table

SECTORS = 12


def wasp_tab(assessment: Assessment, column: int, place: Position | None) -> str:
    """Kept values at one height: sector shares (%), then each 1 m/s bin's top and per mille by sector."""
    device, profiles, kept = assessment.device, assessment.profiles, assessment.kept[:, column]
    height, speeds = profiles.heights[column], profiles.speed[:, column][kept]
    edges = np.arange(min(int(speeds.max(initial=0)), HIGHEST_BIN) + 1.0)
    counts = (
        None
        if profiles.heading is None
        else frequency_table(speeds, profiles.heading[:, column][kept], edges, SECTORS)
    )
    if counts is None or not counts.any():
        raise InputError(
            f"A .tab file needs speeds with directions, and {device.name} has none kept at {height:g} m."
        )
    latitude, longitude = place or (0.0, 0.0)
    period = " to ".join(timegrid.spoken(slot) for slot in (profiles.first, profiles.end))
    title = f"Wind at {device.label}, {period} UTC, {counts.sum()} records"
    if not place:
        title += ", position not stated"
    lines = [
        title.encode("ascii", "replace").decode(),
        f"{latitude:.5f}\t{longitude:.5f}\t{height:.2f}",
        f"{SECTORS}\t1.00\t0.00",
        "\t" + "\t".join(f"{share:.4f}" for share in 100 * counts.sum(0) / counts.sum()),
        *(
            "\t".join([f"{edge + 1:.1f}", *(f"{v:.3f}" for v in row)])
            for edge, row in zip(edges, np.nan_to_num(1000 * ratio(counts, counts.sum(0))), strict=True)
        ),
    ]
    return "\r\n".join(lines) + "\r\n"
