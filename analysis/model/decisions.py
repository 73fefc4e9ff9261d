"""Reviewers' decisions, and how they lie over the filters."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from windsieve.analysis.model.arrays import Array
from windsieve.analysis.model.profiles import Profiles

REJECTED, UNDECIDED, ACCEPTED = -1, 0, 1
Verdict = Literal["reject", "accept", "undo"]


class Decision(NamedTuple):
    """One entry of the log. It names times and heights, not flags, so it outlasts any change of threshold."""

    device: str
    start: int  # slot
    end: int  # slot, not included
    heights: tuple[float, ...] | None  # None: every height
    decision: Verdict
    reviewer: str = ""
    reason: str = ""
    note: str = ""
    number: int = 0  # its place in the log
    logged: str = ""  # when, UTC
    undoes: int | None = None  # the entry that an undo cancels
    batch: str = ""  # shared by entries made in one act, which are undone together
    settings: str = "{}"  # the filters in force, as JSON


def in_force(log: Iterable[Decision], device: str) -> tuple[Decision, ...]:
    """A device's decisions that have not been undone, oldest first."""
    entries = [entry for entry in log if entry.device == device]
    undone = {entry.undoes for entry in entries if entry.decision == "undo"}
    return tuple(entry for entry in entries if entry.decision != "undo" and entry.number not in undone)


def columns_of(profiles: Profiles, heights: Sequence[float] | None) -> list[int]:
    known = profiles.heights.tolist()
    return [i for i, height in enumerate(known) if heights is None or height in heights]


def overlay(profiles: Profiles, decisions: tuple[Decision, ...]) -> Array:
    """REJECTED, ACCEPTED or UNDECIDED for every value. The later of two overlapping decisions wins."""

    def compute() -> Array:
        verdicts = np.zeros(profiles.speed.shape, np.int8, order="F")
        for entry in decisions:
            cells = profiles.rows(entry.start, entry.end), columns_of(profiles, entry.heights)
            verdicts[cells] = REJECTED if entry.decision == "reject" else ACCEPTED
        return verdicts

    return profiles.masks.get(("overlay", decisions), compute)


def deciding(decisions: tuple[Decision, ...], slot: int, height: float) -> Decision | None:
    """The decision that governs one value."""
    covering = (
        d
        for d in reversed(decisions)
        if d.start <= slot < d.end and (d.heights is None or height in d.heights)
    )
    return next(covering, None)


def orphaned(profiles: Profiles, decisions: tuple[Decision, ...]) -> int:
    """How many decisions name a height that the device no longer has, as after a height correction."""
    return sum(len(columns_of(profiles, d.heights)) < len(d.heights) for d in decisions if d.heights)
