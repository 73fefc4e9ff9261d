"""Reading a campaign's files again, with the user's answer about them."""

from collections.abc import Collection

from windsieve.analysis.ingest.intake import (
    Hints,
)
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.readers.mapping import ColumnMapping
from windsieve.analysis.readers.text.stamps import DateOrder
from windsieve.analysis.runtime.cache import Cache
from windsieve.analysis.workspace.description import file_names
from windsieve.analysis.workspace.draft import Draft, hints_for
from windsieve.analysis.workspace.folder import CampaignFolder


def read_again(
    folder: CampaignFolder,
    cache: Cache,
    digests: Collection[str],
    mapping: ColumnMapping | None = None,
    order: DateOrder | None = None,
    saved: tuple[ColumnMapping, ...] = (),
    also: Collection[str] = (),
) -> None:
    """With the user's answer.

    A mapping also goes to the files in `also` that it fits, and those that wait for one.
    """
    with folder.locked() as before:
        draft = Draft(folder, cache, before)
        for entry in before.files:
            if entry.sha256 in digests:
                own = mapping or draft.mappings.get(entry.mapping or "")
                hints = (
                    Hints((own,), order=order or own.date_order or entry.order)
                    if own
                    else hints_for(draft, saved, order)
                )
                after = draft.read([entry], hints)[0]
                if mapping and (after.state != "data" or after.mapping != draft.remember(mapping)):
                    raise InputError(after.problem or f"{entry.name}: the mapping does not fit it.")
            elif mapping and (entry.state == "unmapped" or entry.sha256 in also):
                previous = filter(None, [draft.mappings.get(entry.mapping or "")])
                draft.read([entry], Hints((mapping, *previous), order=entry.order, as_before=entry.as_before))
        how = f"with the mapping '{mapping.name}'" if mapping else f"with {order} dates"
        folder.save(
            draft.finished(), f"Read {file_names([e for e in before.files if e.sha256 in digests])} {how}"
        )


def read_afresh(folder: CampaignFolder, cache: Cache, device: str) -> None:
    """As a new campaign would read the device's files: they may split into devices, or ask a question."""
    with folder.locked() as before:
        entries = before.files_of(device)
        draft = Draft(folder, cache, before.with_device(device, joined=False))
        for entry in entries:
            draft.files[entry.sha256] = entry.model_copy(update={"state": "refused"})
            own = (draft.mappings[entry.mapping],) if entry.mapping else ()
            if (after := draft.read([entry], Hints(own, order=entry.order))[0]).state == "refused":
                raise InputError(f"Nothing was changed. {after.problem}")
        folder.save(draft.finished(), f"Read {file_names(entries)} again", device)
