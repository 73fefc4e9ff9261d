"""An earlier format's description as today's. It happens in memory; the first change writes it."""

from typing import Any


def upgraded(fields: dict[str, Any]) -> dict[str, Any]:
    return _from_format_1(fields) if fields["format"] == 1 else fields


def _from_format_1(fields: dict[str, Any]) -> dict[str, Any]:
    return fields | {"format": 2, "devices": [device | {"defaults": 1} for device in fields["devices"]]}
