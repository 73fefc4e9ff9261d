"""The checks of clock, alignment and flips, each with its evidence and its one-click fix."""

from windsieve.analysis.findings.offsets import ClockOffset, DirectionOffset
from windsieve.analysis.ingest.flips import find_flips, guide_for
from windsieve.analysis.model.devices import Setup
from windsieve.analysis.model.wording import count
from windsieve.components.figures import setup as figures
from windsieve.components.results.devices import Finding, clock_finding, correction_text, direction_finding
from windsieve.components.results.table import percent
from windsieve.components.widgets import Node, action_button, button, card, hint, note, plot, row
from windsieve.server.scene import Scene


def judges(scene: Scene) -> dict[str, str]:
    """What flips can be judged against, the most trustworthy first."""
    reference, found = scene.assessment.reference, {}
    if reference and reference.profiles.heading is not None:
        found[reference.device.id] = reference.device.name
    if "vane_direction" in scene.profiles.series:
        found["vane"] = "the vane"
    return found | ({"neighbours": "neighbouring heights"} if len(scene.profiles.heights) >= 3 else {})


def _offset(title: str, finding: Finding) -> Node:
    remedy, found = finding.remedy, finding.evidence
    fix = remedy and button(
        f"Apply: {correction_text(remedy).lower()}",
        "primary",
        action="add_correction",
        fields=remedy.model_dump(),
    )
    figure = (
        figures.lags(found)
        if isinstance(found, ClockOffset)
        else isinstance(found, DirectionOffset) and figures.direction_differences(found)
    )
    return card(
        title,
        note(finding.text, fix, tone="warning" if finding.fault else "info"),
        figure and plot(f"evidence-{title.lower()}", 230, figure),
    )


def _flips(scene: Scene, setup: Setup) -> Node:
    profiles, title = scene.profiles, "180° flips"
    if setup.unflip:
        return card(
            title,
            note(
                scene.device.summary.assumptions[-1],
                action_button("Stop turning them", "set_unflip", against=""),
                tone="info",
            ),
        )
    if scene.device.instrument != "continuous" or "direction" not in profiles.values:
        return None
    others = {device.id: device for device in scene.campaign.devices}
    found = {against: find_flips(profiles, guide_for(profiles, against, others)) for against in judges(scene)}
    if not any(flips.any() for flips in found.values()):
        return (
            card(title, note("No direction above 2 m/s opposes its profile.", tone="info")) if found else None
        )
    offers = [
        note(
            f"Against {judges(scene)[against]}: {count(flips.sum(), 'direction')} "
            f"({percent(flips.sum() / profiles.measured.sum(), 2)}) point the other way.",
            action_button(f"Turn them, by {judges(scene)[against]}", "set_unflip", against=against),
        )
        for against, flips in found.items()
        if flips.any()
    ]
    first = next(flips for flips in found.values() if flips.any())
    return card(
        title,
        *offers,
        plot("evidence-flips", 230, figures.flips(profiles, first)),
        hint("Speeds under 2 m/s are left alone: light wind can really turn."),
    )


def cards(scene: Scene, setup: Setup) -> list[Node]:
    clock, direction = clock_finding(scene.assessment), direction_finding(scene.assessment)
    if clock and direction and clock.fault:
        direction = Finding("Mend the clock first: directions from different times cannot be compared.")
    offsets = (
        row(_offset("Clock", clock), _offset("Alignment", direction))
        if clock and direction
        else hint("With a reference, the clock and alignment are checked here.")
    )
    return [offsets, _flips(scene, setup)]
