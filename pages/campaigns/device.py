"""`/device`: one device's time zone, corrections, cups and files."""

from collections.abc import Callable

import dash_mantine_components as dmc
from dash import html

from windsieve.analysis.findings.faults import flip_witness
from windsieve.analysis.ingest.flips import WEIGHED
from windsieve.analysis.model.devices import Correction, Device, Setup
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.wording import count
from windsieve.analysis.readers.text.zones import zone_name
from windsieve.analysis.workspace.arranging import move_files
from windsieve.analysis.workspace.carried_rules import carry_rules
from windsieve.components.changes import changes_card
from windsieve.components.results.devices import CORRECTION_UNITS, correction_text
from windsieve.components.results.table import Table
from windsieve.components.shell import Page
from windsieve.components.widgets import (
    Node,
    action_button,
    card,
    form,
    hint,
    link,
    note,
    options,
    select,
    table_card,
    text_input,
    toolbar,
)
from windsieve.pages.campaigns import cups, evidence, position
from windsieve.server.actions import Done, Fields, action
from windsieve.server.scene import Scene, View

STAMPS = {"": "As the files say", "start": "Start of interval", "end": "End of interval"}
KINDS = {kind: f"{kind.capitalize()} ({unit})" for kind, unit in CORRECTION_UNITS.items()}
_LARGEST = {"clock": 366 * 1440.0, "height": 500.0, "direction": 360.0, "speed": 10.0}
NEW_DEVICE = "new"


def _setup(scene: Scene) -> Setup:
    return scene.folder.description().device(scene.device.id).setup


def change_setup(scene: Scene, change: Callable[[Setup], dict[str, object]], what: str) -> Done:
    device = scene.device.id

    def changed(setup: Setup) -> Setup:
        return Setup.model_validate(dict(setup) | change(setup))

    before, campaign = _setup(scene), scene.campaign
    scene.folder.edit(lambda d: d.with_device(device, setup=changed(d.device(device).setup)), what, device)
    after = Scene(scene.view).campaign
    if all(other.id != device for other in after.devices):
        scene.folder.edit(lambda d: d.with_device(device, setup=before), f"Took back: {what}", device)
        raise InputError(f"That change was taken back. {after.problems[-1]}")
    clashes = _new_conflicts(campaign.device(device), after.device(device))
    return Done(" ".join([f"{what}.", *clashes, *carry_rules(scene.folder, campaign, after, device)]))


def _new_conflicts(before: Device, after: Device) -> list[str]:
    if (more := after.summary.conflicting - before.summary.conflicting) <= 0:
        return []
    return [
        f"Records now fall on top of others at {count(more, 'time')}, and only one is used at each. "
        "Files and devices lists them."
    ]


def _time(scene: Scene, setup: Setup) -> Node:
    summary, decisions = scene.device.summary, len(scene.assessment.decisions)
    moved = (
        f"This device has {count(decisions, 'review decision')}. "
        "A decision stays on its values when you correct their times or heights."
    )
    return card(
        "Time zone and stamps",
        form(
            "set_time",
            "Save",
            text_input(
                "Time zone", "zone", setup.zone, 230, placeholder="As the files say, or UTC+1, Europe/Berlin"
            ),
            select("Stamps mark the", STAMPS, setup.stamps or "", name="stamps"),
        ),
        hint(f"Now read as {summary.zone}, with stamps at the {summary.stamps} of each interval."),
        note(moved) if decisions else None,
    )


def _corrections(setup: Setup) -> Node:
    present = [
        toolbar(
            html.Span(correction_text(correction)),
            action_button("Remove", "remove_correction", correction=correction.model_dump()),
        )
        for correction in setup.corrections
    ]
    add = form(
        "add_correction",
        "Add",
        select("Correct the", KINDS, name="kind", width=140),
        text_input("By adding", "amount", width=100),
        text_input("From (UTC)", "start", placeholder="The beginning"),
        text_input("Until, not including", "end", placeholder="The end"),
    )
    return card(
        "Dated corrections",
        *present,
        add,
        hint("Write dates like 2020-05-01 14:30. A clock correction's dates are on the uncorrected clock."),
    )


def _files(scene: Scene) -> Node:
    files = scene.folder.description().files_of(scene.device.id)
    if not files:
        return None
    chooser = dmc.MultiSelect(
        label="Files",
        name="files",
        data=options({f.sha256: f.name for f in files}),
        searchable=True,
        size="xs",
        w=420,
        limit=200,
    )
    targets = {d.id: d.name for d in scene.campaign.devices if d.id != scene.device.id} | {
        NEW_DEVICE: "A new device"
    }
    rows = [[entry.name, f"{entry.size / 1000:,.0f} kB", entry.sha256[:16]] for entry in files]
    return table_card(
        count(len(files), "file"),
        Table(["Name", "Size", "SHA-256 begins"], rows),
        form(
            "move_to_device",
            None,
            chooser,
            select("To", targets, name="target"),
            action_button("Move", "move_to_device"),
            action_button("Move all", "move_to_device", files=[entry.sha256 for entry in files]),
            action_button(
                "Remove",
                "remove_from_campaign",
                "Remove these files? Decisions on their values cover nothing until they are added again.",
                "danger",
            ),
        ),
        tools=link(
            "Map the columns again", View(campaign=scene.folder.id).address("/mapping", file=files[0].sha256)
        ),
    )


def layout(scene: Scene) -> Node:
    setup = _setup(scene)
    return [
        *evidence.cards(scene, setup),
        _time(scene, setup),
        _corrections(setup),
        *cups.cards(scene, scene.device),
        position.position_card(scene, scene.whole.device),
        position.drift_cards(scene.whole.device),
        _files(scene),
        changes_card(scene),
    ]


@action
def set_time(scene: Scene, fields: Fields) -> Done:
    zone, stamps = (
        zone_name(fields.text("zone")) if fields.text("zone") else None,
        fields.choice("stamps", STAMPS) or None,
    )
    what = (
        f"Set the time zone to {zone or 'that of the files'} and stamps to {stamps or 'those of the files'}"
    )
    return change_setup(scene, lambda _: {"zone": zone, "stamps": stamps}, what)


@action
def add_correction(scene: Scene, fields: Fields) -> Done:
    kind = fields.choice("kind", KINDS)
    amount = fields.number("amount", "The amount", -_LARGEST[kind], _LARGEST[kind])
    correction = Correction(kind=kind, amount=amount, start=fields.slot("start"), end=fields.slot("end"))
    if correction.start is not None and correction.end is not None and correction.end <= correction.start:
        raise InputError("The correction ends before it starts.")
    return apply_correction(scene, correction)


def apply_correction(scene: Scene, *corrections: Correction) -> Done:
    what = "the correction" if len(corrections) == 1 else f"{len(corrections)} corrections"
    return change_setup(
        scene,
        lambda s: {"corrections": (*s.corrections, *corrections)},
        f"Added {what}: {'; '.join(map(correction_text, corrections))}",
    )


@action
def apply_findings(scene: Scene, fields: Fields) -> Done:
    asked = fields.get("corrections")
    offered = [correction for check in evidence.checks(scene).values() for correction in check.corrections]
    chosen = [c for c in offered if isinstance(asked, list) and c.model_dump() in asked]
    # A second click, or a colleague's, must not apply a correction twice.
    if not chosen or len(chosen) != len(fields["corrections"]):
        raise InputError("The data has changed since that correction was offered. Reload the page.")
    return apply_correction(scene, *chosen)


@action
def remove_correction(scene: Scene, fields: Fields) -> Done:
    gone = Correction.model_validate(fields.get("correction"))

    def without(setup: Setup) -> dict[str, object]:
        at = setup.corrections.index(gone) if gone in setup.corrections else None
        return {"corrections": tuple(c for i, c in enumerate(setup.corrections) if i != at)}

    return change_setup(scene, without, f"Removed the correction: {correction_text(gone)}")


@action
def set_unflip(scene: Scene, fields: Fields) -> Done:
    if not fields.text("turn"):
        return change_setup(scene, lambda _: {"unflip": None}, "Stopped turning flipped directions")
    witness = flip_witness(scene.assessment)
    choice = WEIGHED + (witness.id if witness else "")
    return change_setup(
        scene, lambda _: {"unflip": choice}, "Turned flipped directions, weighing all the evidence"
    )


@action
def move_to_device(scene: Scene, fields: Fields) -> Done:
    move_files(
        scene.folder,
        fields.many("files"),
        None if fields.text("target") == NEW_DEVICE else fields.text("target"),
        scene.device.id,
    )
    return Done("Moved.", View(campaign=scene.folder.id).address("/"))


PAGE = Page(
    "/device", "Time, corrections and files", {"device": ("Device", layout)}, analysis=False, under="files"
)
