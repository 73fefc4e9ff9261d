"""What to show where a method does not suit the chosen device."""

from collections.abc import Callable

from windsieve.analysis.model.devices import Device
from windsieve.components.widgets import Node, empty_state, link
from windsieve.server.scene import Scene, View

Lacks = Callable[[Device], str | None]


def switches(scene: Scene, lacks: Lacks, path: str, tab: str) -> list[Node]:
    """Links to the same page for each of the campaign's devices that it does suit."""
    suited = [device for device in scene.campaign.devices if not lacks(device)]
    return [
        link(
            f"Show {d.name}",
            scene.resolved.address(path, tab=tab, device=d.id, reference=None),
            "button primary",
        )
        for d in suited
    ]


def unsuited(scene: Scene, lacks: Lacks, path: str, tab: str, *instead: Node) -> Node:
    """None if the method suits the device."""
    if not scene.campaign.devices:
        return empty_state(
            "No wind data yet",
            "Add this campaign's files first.",
            link("Add files", View(campaign=scene.folder.id).address("/")),
            *instead,
        )
    reason = lacks(scene.device)
    return reason and empty_state(
        f"Not for {scene.device.name}", reason, *switches(scene, lacks, path, tab), *instead
    )
