"""Flagged values grouped into events for a reviewer."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from windsieve.analysis.arrays import Ints, Mask, ratio, runs
from windsieve.analysis.assessment import Assessment, flagged_by
from windsieve.analysis.filters import FILTERS
from windsieve.analysis.review.decisions import ACCEPTED, REJECTED, UNDECIDED
from windsieve.analysis.verification.pairs import speed_pairs

SUSPECTS = {"near_miss": "Near miss", "deviation": "Far from the reference"}
Status = Literal["open", "rejected", "accepted", "mixed"]


class Event(NamedTuple):
    start: int  # slot
    end: int
    heights: list[float]
    values: int  # flagged
    causes: list[str]  # commonest first
    effect: float  # per cent change in mean speed from removing its flagged values, where that is greatest
    effect_height: float
    status: Status


@dataclass(frozen=True)
class Selection:
    """Which flags make events. `cause` is a filter or suspect kind; "flagged" and "suspects" mean all of each."""

    cause: str = "flagged"
    column: int | None = None
    bridge: int = 3  # slots


def near_misses(assessment: Assessment) -> Mask:
    """Values that pass, but would not if each running filter were a step stricter."""
    near = np.zeros_like(assessment.flagged)
    for name in assessment.flags:
        if stricter := FILTERS[name].stricter:
            changes = {f"{name}.{key}": value for key, value in stricter(assessment.settings.of(name)).items()}
            near |= flagged_by(name, assessment.profiles, assessment.settings.set(changes))
    return near & ~assessment.flagged


def large_deviations(assessment: Assessment) -> Mask:
    far = np.zeros_like(assessment.flagged)
    for pairs in speed_pairs(assessment):
        far[pairs.rows[pairs.bad(assessment.settings["scoring.bad_deviation"])], pairs.match.column] = True
    return far & ~assessment.flagged


def cause_masks(assessment: Assessment, cause: str) -> dict[str, Mask]:
    if cause == "suspects" or cause in SUSPECTS:
        finders = {"near_miss": near_misses, "deviation": large_deviations}
        return {name: find(assessment) for name, find in finders.items() if cause in (name, "suspects")}
    # What a monthly target has let back in is no longer proposed for removal.
    standing = ~assessment.kept | assessment.kept_before_target
    return {name: mask & standing for name, mask in assessment.flags.items() if cause in (name, "flagged")}


def find_events(assessment: Assessment, selection: Selection) -> list[Event]:
    """In time order. Flags at most `bridge` slots apart, at any of the heights, are one event."""
    profiles, masks = assessment.profiles, cause_masks(assessment, selection.cause)
    flagged = np.zeros_like(profiles.measured)
    for mask in masks.values():
        flagged |= mask
    starts, ends = runs(flagged.any(1) if selection.column is None else flagged[:, selection.column])
    if not starts.size:
        return []
    apart = starts[1:] - ends[:-1] > selection.bridge
    starts, ends = starts[np.r_[True, apart]], ends[np.r_[apart, True]]
    lengths = ends - starts
    edges = np.r_[0, lengths.cumsum()[:-1]]
    rows = np.repeat(starts - edges, lengths) + np.arange(lengths.sum())
    flagged, verdicts = flagged[rows], assessment.verdicts[rows]

    def count(mask: Mask) -> Ints:
        return np.add.reduceat(mask, edges, axis=0, dtype=np.int64)

    counts = count(flagged)
    sums = np.add.reduceat(np.where(flagged, profiles.speed[rows], 0), edges, axis=0)
    totals = profiles.derived.get("speed sums", lambda: (np.nansum(profiles.speed, 0), profiles.measured.sum(0)))
    shifts = np.nan_to_num(100 * (ratio(ratio(totals[0] - sums, totals[1] - counts), ratio(*totals)) - 1))
    at = np.where(counts > 0, np.abs(shifts), -1).argmax(1) if selection.column is None else np.full(len(starts), selection.column)
    undecided, rejected, accepted = (count(flagged & (verdicts == v)).any(1) for v in (UNDECIDED, REJECTED, ACCEPTED))
    status = np.select([undecided, rejected & accepted, rejected], ["open", "mixed", "rejected"], "accepted").tolist()
    by_cause = np.array([count(mask[rows]).sum(1) for mask in masks.values()]).T.tolist()
    heights = profiles.heights.tolist()
    return [
        Event(
            start + profiles.first,
            end + profiles.first,
            [height for height, n in zip(heights, counted, strict=True) if n],
            sum(counted),
            [name for n, name in sorted(zip(causes, masks, strict=True), reverse=True) if n],
            shift,
            heights[column],
            state,
        )
        for start, end, counted, causes, shift, column, state in zip(
            starts.tolist(), ends.tolist(), counts.tolist(), by_cause, shifts[np.arange(len(at)), at].tolist(), at.tolist(), status, strict=True
        )
    ]


def overturned(assessment: Assessment) -> dict[str, tuple[int, int, int]]:
    """For each running filter: the values that it flags, those of them reviewed, and those accepted."""
    verdicts = assessment.verdicts
    return {
        name: (int(mask.sum()), int((mask & (verdicts != UNDECIDED)).sum()), int((mask & (verdicts == ACCEPTED)).sum()))
        for name, mask in assessment.flags.items()
    }
