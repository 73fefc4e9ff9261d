"""What needs attention in a campaign, and the next steps of the work."""

from collections.abc import Iterator
from itertools import compress

from dash import html

from windsieve.analysis.assessment.assessment import Assessment
from windsieve.analysis.assessment.period import period_warnings
from windsieve.analysis.findings.faults import findings
from windsieve.analysis.model.devices import ROLES
from windsieve.analysis.model.wording import about, count, listed, month_in_words
from windsieve.analysis.verification.availability import availability_card
from windsieve.components.report.kinds import MONTHLY
from windsieve.components.report.monthly import month_name, month_of
from windsieve.components.results.standing import open_events
from windsieve.components.widgets import Node, action_button, card, hint, link, row
from windsieve.pages.campaigns.questions import open_conflicts
from windsieve.server.actions import Done, Fields, action
from windsieve.server.scene import Scene, View

_NAMED = 3  # months in a sentence
_OFFERED = 4  # devices, as buttons


def _item(text: str, *actions: Node) -> Node:
    return html.Li([html.Span(text), *actions])


def _view(scene: Scene, assessment: Assessment) -> View:
    return View(campaign=scene.folder.id, device=assessment.device.id)


def _about_files(scene: Scene) -> Iterator[Node]:
    files = scene.folder.description().files
    loaded = {entry.name for entry in files if entry.state == "data"}
    if waiting := sum(entry.state in ("dates", "unmapped") for entry in files):
        yield _item(f"Answer the question below about {count(waiting, 'file')} not yet read.")
    if refused := sum(entry.state == "refused" and entry.name not in loaded for entry in files):
        yield _item(f"{count(refused, 'file')} could not be read: see the foot of this page.")


def _about_reference(scene: Scene) -> Iterator[Node]:
    devices = scene.campaign.devices
    if len(devices) > 1 and not any(device.role == "reference" for device in devices):
        choices = [
            action_button(f"Use {device.name}", "make_reference", device=device.id)
            for device in devices
            if len(devices) <= _OFFERED
        ]
        yield _item("No device has the role of reference, so nothing is verified.", *choices)


def _about_device(scene: Scene, assessment: Assessment) -> Iterator[Node]:
    device, view = assessment.device, _view(scene, assessment)
    if conflicts := open_conflicts(device, scene.folder.description()):
        yield _item(f"{device.name} has {count(conflicts, 'conflict')} between deliveries to settle, below.")
    if found := findings(assessment, device.role == "test"):
        more = f" The checks found {count(len(found) - 1, 'more fault')}." if found[1:] else ""
        text = about(device.name, found[0].text) + more
        yield _item(text, link("Evidence", view.address("/device"), ""))
    yield from map(_item, period_warnings(assessment))
    if device.role != "test":
        return
    months = availability_card(assessment, scene.campaign.criteria)
    met = months.system_met & months.processed_met.all(1)
    if missed := [month_in_words(month) for month in compress(months.months, ~met)]:
        when = listed(missed) if len(missed) <= _NAMED else f"{len(missed)} of {len(months.months)} months"
        text = f"{device.name} misses a monthly availability criterion in {when}."
        yield _item(text, link("Availability", view.address("/overview"), ""))


def _steps(scene: Scene, assessment: Assessment) -> list[Node]:
    view, name, reference = _view(scene, assessment), assessment.device.name, assessment.reference
    events, month = open_events(assessment), month_of(assessment)
    steps = {
        f"Look over {name}": view.address("/overview"),
        "See what the filters remove": view.address("/filters"),
    }
    if events:
        steps[f"Review {count(events, 'open event')}"] = view.address("/review")
    if reference:
        steps[f"Compare with {reference.device.name}"] = view.address("/compare")
    steps[f"Report on {month_name(month)}"] = view.address("/report", report=MONTHLY)
    return [html.Li(link(text, address, "")) for text, address in steps.items()]


def attention_card(scene: Scene, assessments: list[Assessment]) -> Node:
    if not assessments:
        return None
    items = [*_about_files(scene), *_about_reference(scene)]
    items += [item for assessment in assessments for item in _about_device(scene, assessment)]
    tested = next((one for one in assessments if one.device.role == "test"), assessments[0])
    return row(
        card(
            "Needs attention",
            html.Ul(items, className="to-do") if items else hint("The checks found nothing."),
            kind="attention",
        ),
        card("Next", html.Ol(_steps(scene, tested), className="to-do"), kind="next"),
        kind="wide-left",
    )


@action
def make_reference(scene: Scene, fields: Fields) -> Done:
    device = scene.campaign.device(fields.text("device"))
    scene.folder.edit(
        lambda d: d.with_device(device.id, role="reference"),
        f"Set the role to {ROLES['reference']}",
        device.id,
    )
    return Done(f"{device.name} is the reference.")
