"""What an import found, and what the checks against the reference suggest."""

from dataclasses import dataclass

import numpy as np

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.findings.offsets import ClockOffset, DirectionOffset, clock_offset, direction_offset
from windsieve.analysis.ingest.flips import find_flips
from windsieve.analysis.ingest.steps import step_name
from windsieve.analysis.model import timegrid
from windsieve.analysis.model.arrays import runs
from windsieve.analysis.model.devices import Correction, Device, Dispute, Swap
from windsieve.analysis.model.quantities import QUANTITIES
from windsieve.analysis.model.wording import count, listed
from windsieve.components.results.table import Table, floored, number

CORRECTION_UNITS = {"clock": "min", "height": "m", "direction": "°", "speed": "m/s"}


def import_facts(device: Device) -> list[tuple[str, str]]:
    profiles, summary = device.profiles, device.summary
    names = [
        name for name in (*profiles.values, *profiles.series) if not name.startswith(("mode_", "motion_"))
    ]
    derived = {
        "availability": (
            f" (derived from {summary.derived_availability})" if summary.derived_availability else ""
        )
    }
    starts, ends = runs(~profiles.occupied)
    gaps = "None"
    if starts.size:
        longest = int(np.argmax(ends - starts))
        gaps = (
            f"{len(starts):,}, in all {timegrid.duration((ends - starts).sum())}. The longest is "
            f"{timegrid.duration(ends[longest] - starts[longest])} from "
            f"{timegrid.spoken(profiles.first + starts[longest])}"
        )
    repeated = (
        f"{summary.repeated:,}, of which {summary.conflicting:,} conflict" if summary.repeated else "None"
    )
    steps = np.unique(profiles.record_lengths)
    return [
        (
            "Source",
            "Simulated"
            if summary.formats == ("simulated",)
            else f"{count(len(summary.files), 'file')}: {listed(summary.formats)}",
        ),
        (
            "Span",
            f"{timegrid.spoken(profiles.first)} to {timegrid.spoken(profiles.end)} UTC, "
            f"{count(profiles.record_starts.sum(), 'interval')}",
        ),
        *([("Step", listed([step_name(int(n) * timegrid.SLOT_MS) for n in steps]))] if steps[-1] > 1 else []),
        *([("Unit swaps", "; ".join(map(swap_text, summary.swaps)))] if summary.swaps else []),
        ("Heights", f"{', '.join(f'{h:g}' for h in profiles.heights)} m"),
        ("Measured", f"{floored(100 * profiles.measured.mean())} % of all intervals and heights"),
        ("Quantities", "; ".join(QUANTITIES[name].label + derived.get(name, "") for name in names)),
        *([("Fast data", f"On {count(len(device.fast.days), 'day')}")] if device.fast else []),
        ("Gaps", gaps),
        ("Repeated stamps", repeated),
    ]


def swap_text(swap: Swap) -> str:
    return f"{swap.time} UTC, from {swap.old_serial} to {swap.new_serial}"


def dispute_text(dispute: Dispute) -> str:
    found = []
    if dispute.differing:
        size = f", speeds by up to {dispute.largest:.2f} m/s" if dispute.largest else ""
        found.append(f"they differ in {count(dispute.differing, 'value')}{size}")
    if dispute.withdrawn:
        found.append(f"one leaves empty {count(dispute.withdrawn, 'value')} that the other has")
    first, last = (timegrid.spoken(time // timegrid.SLOT_MS) for time in (dispute.first, dispute.last))
    return f"{' and '.join(dispute.files)} conflict from {first} to {last} UTC: {', and '.join(found)}."


def conflicts_table(device: Device) -> Table:
    rows = [
        [
            c.time,
            f"{QUANTITIES[c.quantity].label}{'' if c.height is None else f' at {c.height:g} m'}",
            f"{c.used:g} ({c.used_file})",
            f"{c.dropped:g} ({c.dropped_file})",
        ]
        for c in device.summary.conflicts
    ]
    return Table(["Time (UTC)", "Quantity", "Used", "Dropped"], rows, labels=4)


def correction_text(correction: Correction) -> str:
    start = "" if correction.start is None else f" from {timegrid.spoken(correction.start)}"
    end = "" if correction.end is None else f" until {timegrid.spoken(correction.end)}"
    amount = f"{correction.amount:+g} {CORRECTION_UNITS[correction.kind]}".replace(" °", "°")
    if correction.factor != 1:
        amount = f"× {correction.factor:.6g} {amount}"
    if correction.height is not None:
        amount += f" at {correction.height:g} m"
    if correction.sensor:
        amount += f" ({correction.sensor})"
    return f"{correction.kind.capitalize()} {amount}{start + end or ' throughout'}"


@dataclass(frozen=True)
class Finding:
    text: str
    fault: bool = False
    remedy: Correction | None = None
    evidence: ClockOffset | DirectionOffset | None = None


def clock_finding(assessment: Assessment) -> Finding | None:
    if assessment.reference is None:
        return None
    own, other, name = assessment.profiles, assessment.reference.profiles, assessment.reference.device.name
    found = own.derived.get(("clock offset", other.token), lambda: clock_offset(own, other))
    if found is None:
        return Finding(f"Too little data in common with {name} to check the clock.")
    if not found.clear:
        return Finding(
            f"No shift fits {name} clearly better than the others, so the clock cannot be confirmed.",
            evidence=found,
        )
    if found.shift == 0:
        return Finding(f"The clock agrees with {name}: speeds change together at no shift.", evidence=found)
    now = found.r2[len(found.r2) // 2]
    text = (
        f"The stamps of {assessment.device.name} are {timegrid.duration(abs(found.shift) // 10)} "
        f"{'behind' if found.shift > 0 else 'ahead of'} those of {name}. A clock shift would take R² at "
        f"{found.height:g} m from {number(now, 3)} to {number(found.r2[found.best], 3)}. The data cannot "
        "tell which clock is wrong: check both devices' time zones and which end of the interval they stamp."
    )
    return Finding(text, True, Correction(kind="clock", amount=found.shift), found)


def direction_finding(assessment: Assessment) -> Finding | None:
    if assessment.reference is None:
        return None
    own, other, name = assessment.profiles, assessment.reference.profiles, assessment.reference.device.name
    found = own.derived.get(("direction offset", other.token), lambda: direction_offset(own, other))
    if found is None:
        return Finding(f"Too few directions in common with {name} to check the alignment.")
    text = (
        f"At {found.height:g} m, directions differ from those of {name} at {found.reference_height:g} m by "
        f"a median {number(found.offset, 1, '°', signed=True)} over {count(len(found.slots), 'interval')} "
        "above 4 m/s."
    )
    if abs(found.height - found.reference_height) > 10:
        text += " Part of that may be real veer between the two heights."
    if not found.steady:
        text += " The difference is not steady, so no single offset fits; a dated correction may."
    remedy = Correction(kind="direction", amount=-round(found.offset, 1)) if found.notable else None
    return Finding(text, found.notable, remedy, found)


def flip_finding(assessment: Assessment) -> Finding | None:
    profiles = assessment.profiles
    if assessment.device.instrument != "continuous" or "direction" not in profiles.values:
        return None
    flipped = profiles.derived.get("flips", lambda: int(find_flips(profiles, None).sum()))
    # A few are real: wind does reverse with height under a front.
    notable = flipped > max(3, profiles.measured.sum() / 2000)
    return Finding(
        f"{count(flipped, 'direction')} point the opposite way to the rest of their profile.", bool(notable)
    )


def faults(assessment: Assessment, against_reference: bool = True) -> list[str]:
    """What the checks of clock, alignment and flips find wrong, in words."""
    checks = (clock_finding, direction_finding, flip_finding) if against_reference else (flip_finding,)
    return [found.text for check in checks if (found := check(assessment)) and found.fault]
