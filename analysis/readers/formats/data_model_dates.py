"""When a Task 43 data model's settings hold, in ms since 1970 on the logger's own clock."""

from collections import defaultdict
from datetime import UTC, datetime, timedelta
from typing import Any

from windsieve.analysis.model.errors import InputError
from windsieve.analysis.readers.text.stamps import DAY_MS

Period = tuple[int | None, int | None]  # None is open
_STILL_ACTIVE = 2100  # the year that the standard writes where null is not allowed


def period(settings: dict[str, Any], hours: float | None) -> Period:
    """`date_from` and `date_to`. `hours` is the logger's offset from UTC, if it is stated."""
    since, until = (moment(settings.get(key), hours) for key in ("date_from", "date_to"))
    if since is not None and until is not None and until < since:
        raise InputError(
            f"the date_to {settings['date_to']} is before its date_from {settings['date_from']}."
        )
    return since, until


def moment(text: str | None, hours: float | None) -> int | None:
    if not text:
        return None
    try:
        date = datetime.fromisoformat(text)
    except ValueError:
        raise InputError(f"the date '{text[:40]}' is not written like 2020-05-01T14:30:00.") from None
    if date.year >= _STILL_ACTIVE:
        return None
    if date.tzinfo and hours is not None:
        date = date.astimezone(UTC) + timedelta(hours=hours)
    return round(1000 * date.replace(tzinfo=UTC).timestamp())


def closed_periods(columns: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Gives each stamp of a column to one of its settings.

    At a change, one `date_to` equals the next `date_from`, and that stamp belongs to the new settings.
    Any other `date_to` is the last stamp included, or the last day where `whole_day` says that it has no
    time. Settings that were left open end where the column's next begin.
    """
    starts = defaultdict(list)
    for column in columns:
        if column["since"] is not None:
            starts[column["name"], column["quantity"]].append(column["since"])
    closed = []
    for column in map(dict, columns):
        since, extent = column["since"], DAY_MS if column.pop("whole_day") else 1
        ends = [s for s in starts[column["name"], column["quantity"]] if since is None or s > since]
        if column["until"] is not None:
            ends.append(column["until"] + extent)
        closed.append(column | {"until": min(ends, default=None)})
    return closed
