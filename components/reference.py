"""What to say where a page needs a reference and has none to use."""

from windsieve.analysis.assessment.pairs import matches
from windsieve.components.widgets import Node, empty_state, link
from windsieve.server.scene import Scene, View


def no_reference(scene: Scene) -> Node:
    text = (
        "Choose one under Reference above, or give a device the role of reference."
        if len(scene.campaign.devices) > 1
        else "Add the files of a mast or another lidar that measured at the same time."
    )
    return empty_state(
        "No reference",
        text,
        link("Files and devices", View(campaign=scene.folder.id).address("/"), "button primary"),
    )


def no_match(scene: Scene) -> str:
    shared = ", ".join(f"{match.height:g}" for match in matches(scene.assessment))
    choose = f"Choose one of {shared} m, or switch" if shared else "Switch"
    return (
        f"The reference has no height within 2 m of {scene.height:g} m. "
        f"{choose} on interpolation under Compare."
    )


SCOPES = {"height": "This height", "all": "All heights"}


def columns_in(scene: Scene, scope: str) -> list[int]:
    """The columns that a score pools: with a reference, only those that it can judge."""
    if scope == "height":
        return [scene.column]
    return [match.column for match in matches(scene.assessment)] or list(range(len(scene.profiles.heights)))
