"""The public Python interface."""

import os
import warnings
from typing import get_args

from windsieve.analysis.assessment.assessment import assess
from windsieve.analysis.assessment.campaign import Campaign, campaign_of
from windsieve.analysis.assessment.settings import Settings
from windsieve.analysis.exports.summary import summarise
from windsieve.analysis.exports.tidy import flagged_table
from windsieve.analysis.ingest.intake import Hints
from windsieve.analysis.ingest.loose import Paths, Statement, load_devices, mappings_in
from windsieve.analysis.model.devices import Setup, StampAt
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.readers.text.stamps import DateOrder
from windsieve.analysis.readers.text.zones import zone_name
from windsieve.analysis.workspace.workspace import Workspace

__all__ = ["InputError", "Settings", "Workspace", "assess", "flagged_table", "load", "summarise"]


def load(
    files: Paths,
    reference: Paths | None = None,
    *,
    zone: str | None = None,
    stamps: StampAt | None = None,
    dates: DateOrder | None = None,
    mapping: str | os.PathLike[str] | None = None,
) -> Campaign:
    """A campaign from files, folders or archives. The keywords describe `files`, not the reference.

    Raises InputError for a named file that cannot be read. One found in a folder gives a warning.
    """
    if stamps not in (None, "start", "end") or dates not in (None, *get_args(DateOrder)):
        raise InputError(
            "`stamps` is 'start' or 'end', and `dates` is 'day-first', 'month-first' or 'year-first'."
        )
    setup = Setup(zone=zone and zone_name(zone), stamps=stamps)
    parts = [
        load_devices(
            files, "test", Statement(setup, Hints(mappings_in(mapping) if mapping else (), order=dates))
        )
    ]
    if reference is not None:
        parts.append(load_devices(reference, "reference", Statement()))
    for part in parts:
        for refusal in part.refusals:
            if refusal.file.named or not part.devices:
                raise refusal.error
            warnings.warn(str(refusal.error), stacklevel=2)
    return campaign_of(*parts)
