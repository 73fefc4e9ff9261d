"""A drop of files: into a campaign, or as a new one."""

import shutil

from windsieve.analysis.ingest.intake import Progress
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.readers.files import InputFile
from windsieve.analysis.workspace.bundle import is_bundle, open_bundle
from windsieve.analysis.workspace.importing import ImportResult, add_files
from windsieve.analysis.workspace.workspace import LONGEST_NAME, Workspace


def deliver(
    workspace: Workspace,
    campaign: str | None,
    files: list[InputFile],
    name: str = "",
    progress: Progress | None = None,
) -> tuple[str, ImportResult]:
    """The campaign's id and what happened. A new campaign with no name takes its first device's."""
    if not files:
        raise InputError("There were no files in that.")
    if bundles := [file for file in files if is_bundle(file)]:
        if campaign or len(files) > 1:
            raise InputError(f"{bundles[0].name} is a whole campaign. Drop it alone on the Campaigns page.")
        return open_bundle(workspace, bundles[0]), ImportResult(loaded=1)
    if campaign:
        return campaign, add_files(
            workspace.folder(campaign), workspace.cache, files, workspace.mappings(), progress
        )
    folder = workspace.create(name.strip() or "New campaign")
    try:
        result = add_files(folder, workspace.cache, files, workspace.mappings(), progress)
        description = folder.description()
        if all(file.state in ("refused", "unneeded") for file in description.files):
            unneeded = [file.problem for file in description.files if file.state == "unneeded"]
            raise InputError("\n".join((result.problems + unneeded)[:10]))
        if not name.strip() and description.devices:
            first = min(description.devices, key=lambda device: device.role != "test")
            chosen = workspace.free_name(first.name[:LONGEST_NAME])
            folder.edit(lambda d: d.changed(name=chosen), f"Named the campaign {chosen}")
    except BaseException:
        shutil.rmtree(folder.path, ignore_errors=True)
        raise
    return folder.id, result
