"""A campaign's rays and spectra."""

import dash_mantine_components as dmc

from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.timegrid import spoken_ms
from windsieve.analysis.model.wording import count, listed
from windsieve.analysis.readers.formats.ray_registry import SIGN_UNKNOWN
from windsieve.analysis.workspace.arranging import rename_lidar
from windsieve.analysis.workspace.workspace import checked_name
from windsieve.components.widgets import (
    Node,
    action_button,
    card,
    facts,
    form,
    hint,
    link,
    note,
    options,
    text_input,
)
from windsieve.server.actions import Done, Fields, action
from windsieve.server.scene import Scene, View


def cards(scene: Scene) -> list[Node]:
    files, view, found = scene.folder.description().files, View(campaign=scene.folder.id), []
    for number, (name, scanner) in enumerate(scene.campaign.scanners().items()):
        own = {file.sha256: file.name for file in files if file.lidar == name}
        about = [
            ("Source", f"{count(len(own), 'file')}: {listed(scanner.formats)}" if own else "Simulated"),
            ("Span", f"{spoken_ms(scanner.first)} to {spoken_ms(scanner.last)} UTC"),
            ("Rays", f"{scanner.beams[:, 2].sum():,.0f}, in {count(len(scanner.beams), 'direction')}"),
            (
                "Gates",
                f"{len(scanner.ranges):,}, from {scanner.ranges[0]:,.0f} to {scanner.ranges[-1]:,.0f} m",
            ),
        ]
        chooser = dmc.MultiSelect(
            label="Files",
            name="files",
            data=options(own),
            placeholder="All",
            searchable=True,
            size="xs",
            w=360,
            limit=200,
        )
        regroup = form(
            "give_to_lidar",
            "Move",
            chooser,
            text_input("Belong to the lidar named", "name", name, 200),
            lidar=name,
        )
        remove = action_button(
            "Remove", "remove_from_campaign", f"Remove all files of {name}?", "danger", files=list(own)
        )
        opened = link("Open", view.address("/scanning", lidar=str(number)), "button primary")
        unsure = [make for make in scanner.formats if make in SIGN_UNKNOWN]
        sign = hint(
            f"Radial speed is taken to be positive away. That is unverified for {' and '.join(unsure)}; "
            "the Scanning page can reverse it."
        )
        parts = [
            facts(about),
            *map(note, scanner.warnings[:10]),
            sign if unsure else None,
            regroup if own else None,
        ]
        found.append(card(name, *parts, tools=[remove if own else None, opened], kind="device"))
    for file in (file for file in files if file.state in ("spectra", "matrix")):
        opened = link("Open", view.address("/spectra", source=file.sha256[:8]), "button primary")
        found.append(
            note(
                f"{file.name} holds Doppler spectra.",
                opened,
                action_button("Remove", "remove_from_campaign", files=[file.sha256]),
                tone="info",
            )
        )
    return found


@action
def give_to_lidar(scene: Scene, fields: Fields) -> Done:
    own = [file.sha256 for file in scene.folder.description().files if file.lidar == fields.get("lidar")]
    if not own:
        raise InputError("That lidar is no longer in the campaign.")
    rename_lidar(scene.folder, fields.many("files") or own, checked_name(fields.text("name")))
    return Done("Moved.")
