"""Concurrent values of a device and its reference, height by height."""

import numpy as np

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.comparison.matching import Match, match_heights
from windsieve.analysis.comparison.pairs import Pairs
from windsieve.analysis.comparison.records import common_records
from windsieve.analysis.model.arrays import Floats, Ints, Mask, exceeds
from windsieve.analysis.model.directions import difference, in_sectors, parse_sectors, unwrapped
from windsieve.analysis.model.quantities import Quantity
from windsieve.analysis.model.timegrid import to_slot
from windsieve.analysis.motion.correction import all_corrected_ti, lacks_motion
from windsieve.analysis.motion.models import settled

COMPARED = {
    "speed": "Speed",
    "direction": "Direction",
    "speed_std": "Standard deviation",
    "ti": "TI",
    "ti_corrected": "Corrected TI",
}
UNITS = {"speed": "m/s", "direction": "°", "speed_std": "m/s", "ti": "", "ti_corrected": ""}
BIN_WIDTHS = {"speed": 0.5, "direction": 10.0, "speed_std": 0.1, "ti": 0.01, "ti_corrected": 0.01}


def title_of(quantity: str) -> str:
    """With its unit, as it stands after a device's name."""
    title = Quantity(COMPARED[quantity], UNITS[quantity]).title
    return title if quantity == "ti" else title[0].lower() + title[1:]


def matches(assessment: Assessment) -> list[Match]:
    if assessment.reference is None:
        return []
    heights = assessment.profiles.heights, assessment.reference.profiles.heights
    return match_heights(*heights, assessment.settings["verification.interpolate"])


def quantity_of(assessment: Assessment, quantity: str) -> Floats | None:
    profiles = assessment.profiles
    if quantity in ("ti_corrected", "speed_std_corrected"):
        ti = (
            None
            if lacks_motion(assessment.device)
            else all_corrected_ti(assessment.device, assessment.settings.of("motion"))
        )
        return ti if ti is None or quantity == "ti_corrected" else ti * profiles.speed
    if quantity == "ti":
        return profiles.turbulence
    return profiles.heading if quantity == "heading" else profiles.values.get(quantity)


def _of_reference(reference: Assessment, quantity: str) -> Floats | None:
    """Corrected TI is held against a fixed reference's measured TI."""
    values = quantity_of(reference, quantity)
    return quantity_of(reference, quantity.removesuffix("_corrected")) if values is None else values


def reference_values(assessment: Assessment, match: Match, quantity: str) -> Floats | None:
    """The reference's kept values on the device's rows.

    Interpolation is linear in the logarithm of height; for speed, in the logarithm of speed too,
    which is the power law through the two heights.
    """
    reference = assessment.reference
    values = _of_reference(reference, quantity) if reference else None
    if reference is None or values is None:
        return None
    low, high = (np.where(reference.kept[:, c], values[:, c], np.nan) for c in (match.lower, match.upper))
    if not match.interpolated:
        result = low
    elif quantity == "speed":
        result = np.maximum(low, 0) ** (1 - match.weight) * np.maximum(high, 0) ** match.weight
    elif quantity in ("direction", "heading"):
        result = (low + match.weight * difference(high, low)) % 360
    else:
        result = low + match.weight * (high - low)
    return assessment.profiles.aligned(result, reference.profiles.first)


def paired_span(assessment: Assessment) -> tuple[int, int]:
    """The slots between which pairs are taken: the period, unless the comparison has dates of its own."""
    profiles = assessment.profiles
    start, end = (assessment.settings[f"verification.{key}"] for key in ("start", "end"))
    return to_slot(start) if start else profiles.first, to_slot(end) if end else profiles.end


def period_rows(assessment: Assessment) -> slice:
    return assessment.profiles.rows(*paired_span(assessment))


def heading_at(assessment: Assessment, match: Match) -> Floats | None:
    """Sectors go by the reference's direction, and by the device's where the reference has none."""
    heading = reference_values(assessment, match, "heading")
    own = assessment.profiles.heading
    return own[:, match.column] if heading is None and own is not None else heading


def has_both(assessment: Assessment, quantity: str) -> bool:
    reference = assessment.reference
    return (
        reference is not None
        and quantity_of(assessment, quantity) is not None
        and _of_reference(reference, quantity) is not None
    )


def pair(assessment: Assessment, match: Match, quantity: str = "speed") -> Pairs | None:
    """None where either device lacks the quantity."""
    reference, profiles = assessment.reference, assessment.profiles
    restriction = assessment.settings.of("verification")
    own = quantity_of(assessment, quantity)
    if reference is None or own is None or not has_both(assessment, quantity):
        return None
    if profiles.opens is not None or reference.profiles.opens is not None:
        return _pair_records(assessment, match, quantity, own[:, match.column])

    def compute() -> tuple[Ints, Floats, Floats, Floats, Mask]:
        x, speed = (reference_values(assessment, match, q) for q in (quantity, "speed"))
        assert x is not None and speed is not None
        chosen = np.zeros(len(profiles), bool)
        chosen[period_rows(assessment)] = True
        chosen &= profiles.measured[:, match.column] & np.isfinite(own[:, match.column] + x + speed)
        if restriction["sectors"]:
            heading = heading_at(assessment, match)
            chosen &= heading is not None and in_sectors(heading, parse_sectors(restriction["sectors"]))
        rows = np.flatnonzero(chosen)
        x, y = x[rows], own[:, match.column][rows]
        speed = x if quantity == "speed" else speed[rows]
        in_range = exceeds(speed, restriction["min_speed"]) & ~exceeds(speed, restriction["max_speed"])
        return rows, x, unwrapped(y, x) if quantity == "direction" else y, speed, in_range

    # None of this depends on the device's own thresholds, so a slider's move reuses it.
    motion = (
        settled(assessment.device, assessment.settings.of("motion")).values()
        if quantity.endswith("_corrected")
        else ()
    )
    key = (match, quantity, *restriction.values(), *motion, reference.identity)
    rows, x, y, speed, in_range = profiles.pairings.get(key, compute)
    return Pairs(match, rows, x, y, speed, in_range, assessment.kept[:, match.column][rows])


def _pair_records(assessment: Assessment, match: Match, quantity: str, own: Floats) -> Pairs:
    """One pair for each record of the coarser device, against the finer one's mean."""
    assert assessment.reference is not None
    profiles, restriction = assessment.profiles, assessment.settings.of("verification")
    records, circular = common_records(profiles, assessment.reference.profiles), quantity == "direction"
    x, speed = (reference_values(assessment, match, q) for q in (quantity, "speed"))
    assert x is not None and speed is not None
    x, speed = records.mean(x, circular), records.mean(speed)
    measured, kept = (
        records.mean(np.where(mask[:, match.column], own, np.nan), circular)
        for mask in (profiles.measured, assessment.kept)
    )
    y, period = np.where(np.isnan(kept), measured, kept), period_rows(assessment)
    chosen = np.isfinite(x + y + speed) & (records.starts >= period.start) & (records.starts < period.stop)
    if restriction["sectors"]:
        heading, sectors = heading_at(assessment, match), parse_sectors(restriction["sectors"])
        chosen &= heading is not None and in_sectors(records.mean(heading, True), sectors)
    x, y, speed = x[chosen], y[chosen], speed[chosen]
    in_range = exceeds(speed, restriction["min_speed"]) & ~exceeds(speed, restriction["max_speed"])
    y = x + difference(y, x) if circular else y
    return Pairs(match, records.starts[chosen], x, y, speed, in_range, np.isfinite(kept)[chosen])


def speed_pairs(assessment: Assessment) -> list[Pairs]:
    return [found for match in matches(assessment) if (found := pair(assessment, match))]


def match_at(assessment: Assessment, column: int) -> Match | None:
    return next((match for match in matches(assessment) if match.column == column), None)


def default_column(assessment: Assessment) -> int:
    """The height nearest a hub's among those that the reference shares.

    The demo's clouds show best at its top.
    """
    wanted = 200.0 if assessment.device.simulated and assessment.device.floats else 150.0
    shared = min(matches(assessment), key=lambda match: abs(match.height - wanted), default=None)
    return shared.column if shared else assessment.profiles.nearest(wanted)
