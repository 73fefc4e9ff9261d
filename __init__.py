"""Quality control of wind-lidar campaigns. docs/python.md describes the names exported here."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from windsieve.analysis.model.version import VERSION

__version__ = VERSION
__all__ = [
    "InputError",
    "Settings",
    "Workspace",
    "assess",
    "during",
    "estimate_resource",
    "filled_table",
    "flagged_table",
    "load",
    "summarise",
]

if TYPE_CHECKING:
    from windsieve.api import (
        InputError,
        Settings,
        Workspace,
        assess,
        during,
        estimate_resource,
        filled_table,
        flagged_table,
        load,
        summarise,
    )


def __getattr__(name: str) -> Any:
    # On first use, so that `windsieve --help` and worker processes do not wait for pandas.
    if name in __all__:
        return getattr(import_module("windsieve.api"), name)
    raise AttributeError(f"module 'windsieve' has no attribute '{name}'")
