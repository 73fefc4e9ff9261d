"""The review log as CSV."""

from windsieve.analysis.assessment.campaign import Campaign
from windsieve.analysis.exports.cells import csv_text
from windsieve.analysis.model import timegrid

COLUMNS = (
    "start",
    "end",
    "heights",
    "decision",
    "reviewer",
    "reason",
    "note",
    "device",
    "entry",
    "undoes",
    "logged",
    "settings",
)


def decisions_csv(campaign: Campaign) -> str:
    return csv_text(decision_rows(campaign))


def decision_rows(campaign: Campaign) -> list[tuple[object, ...]]:
    """One row a log entry, oldest first. `end` is not included, and `heights` is `all` or a list."""
    names = {device.id: device.name for device in campaign.devices}
    badge = {"simulated": 1} if campaign.simulated else {}
    rows = (
        (
            timegrid.iso(entry.start),
            timegrid.iso(entry.end),
            " ".join(f"{height:g}" for height in entry.heights) if entry.heights else "all",
            entry.decision,
            entry.reviewer,
            entry.reason,
            entry.note,
            names.get(entry.device, entry.device),
            entry.number,
            entry.undoes,
            entry.logged,
            entry.settings,
            *badge.values(),
        )
        for entry in campaign.decisions
    )
    return [(*COLUMNS, *badge), *rows]
