"""The review log."""

from collections.abc import Sequence

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.model import timegrid
from windsieve.analysis.model.arrays import share
from windsieve.analysis.model.decisions import Decision
from windsieve.analysis.review.events import overturned
from windsieve.analysis.review.reasons import cause_label
from windsieve.components.results.table import Table, heights_text, number


def period_text(start: int, end: int) -> str:
    first, last = timegrid.spoken(start), timegrid.spoken(end)
    return f"{first} to {last[11:] if first[:10] == last[:10] else last}"


def log_table(log: Sequence[Decision], notes: bool = True, latest: int | None = None) -> Table:
    """Oldest first, or only the `latest` few, newest first."""
    undone = {entry.undoes for entry in log}
    rows = [
        [
            str(entry.number),
            entry.logged.replace("T", " ")[:16],
            entry.reviewer,
            f"Undo of {entry.undoes}"
            if entry.decision == "undo"
            else entry.decision.capitalize() + (" (undone)" if entry.number in undone else ""),
            period_text(entry.start, entry.end),
            heights_text(entry.heights),
            entry.reason,
            *([entry.note] if notes else []),
        ]
        for entry in (log if latest is None else log[::-1][:latest])
    ]
    return Table(
        [
            "Entry",
            "Logged (UTC)",
            "Reviewer",
            "Decision",
            "Period (UTC)",
            "Heights",
            "Reason",
            *(["Note"] if notes else []),
        ],
        rows,
        labels=8,
    )


def overturned_table(assessment: Assessment) -> Table:
    rows = [
        [
            cause_label(name),
            number(flagged),
            number(reviewed),
            number(accepted),
            number(100 * share(accepted, reviewed), 1),
        ]
        for name, (flagged, reviewed, accepted) in overturned(assessment).items()
    ]
    return Table(["Filter", "Values flagged", "Reviewed", "Overturned", "Overturned (% of reviewed)"], rows)
