"""Moving files between devices, and taking them out of a campaign."""

import secrets
from collections.abc import Collection

from windsieve.analysis.ingest.grouping import unique_name
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.workspace.description import Description, file_names
from windsieve.analysis.workspace.folder import CampaignFolder, drop_unlisted


def move_files(folder: CampaignFolder, digests: Collection[str], target: str | None, owner: str = "") -> None:
    """To another device, or to a new one. A device left with no files hands its later deliveries on too.

    Of a file with several devices, only the part of `owner` moves.
    """
    with folder.locked() as before:
        moved = [entry for entry in before.files if entry.sha256 in digests and entry.state == "data"]
        if not moved:
            raise InputError("Choose the files first.")
        source, after = before.device(owner or moved[0].device or ""), before
        if target is None:
            name = unique_name(source.name, [device.name for device in before.devices])
            target = secrets.token_hex(4)
            after = after.changed(
                devices=(
                    *after.devices,
                    source.model_copy(update={"id": target, "name": name, "origins": ()}),
                )
            )
        for entry in moved:
            after = after.with_file(entry.moved(owner or entry.device, target))
        after = after.with_device(target, joined=True).with_device(source.id, joined=True)
        if not after.files_of(source.id):
            after = after.with_device(
                target, origins=after.device(target).origins + source.origins
            ).with_device(source.id, origins=())
        folder.save(after, f"Moved {file_names(moved)} to {after.device(target).name}", source.id)


def remove_files(folder: CampaignFolder, digests: Collection[str]) -> None:
    """Their device stays described, so that its settings and decisions return with its next file."""
    with folder.locked() as before:
        gone = [entry for entry in before.files if entry.sha256 in digests]
        if not gone:
            raise InputError("Choose the files first.")
        after = before.changed(files=tuple(entry for entry in before.files if entry.sha256 not in digests))
        if any(entry.state == "column-map" for entry in gone) and not any(
            f.state == "column-map" for f in after.files
        ):
            used = {file.mapping for file in after.files}
            after = after.changed(mappings={key: m for key, m in after.mappings.items() if key in used})
        folder.save(after, f"Removed {file_names(gone)}", gone[0].device or "")
        drop_unlisted(folder)


def rename_lidar(folder: CampaignFolder, digests: Collection[str], lidar: str) -> None:
    """Which scanning lidar some files of rays belong to, where their names and contents do not tell."""

    def change(before: Description) -> Description:
        files = (
            f.model_copy(update={"lidar": lidar}) if f.sha256 in digests and f.state == "rays" else f
            for f in before.files
        )
        return before.changed(files=tuple(files))

    folder.edit(change, f"Gave {len(digests)} file(s) to the scanning lidar {lidar}")
