"""A simulated sky under the user's sliders."""

from typing import IO, Any

from dash import Input, html

from windsieve.analysis.exports.spectra import write_spectra
from windsieve.analysis.ingest.loose import Scratch
from windsieve.analysis.simulate.spectra import Scene as Sky
from windsieve.analysis.simulate.what_if import SCENES, simulated_cycle, what_if_scene
from windsieve.components.live import live
from windsieve.components.widgets import Node, answer, badge, button, data, toolbar
from windsieve.pages.spectra import cycle
from windsieve.server.actions import Fields
from windsieve.server.downloads import download
from windsieve.server.scene import Scene


def layout(scene: Scene) -> Node:
    scenes = [
        html.Button(name, className="chip", **data(turn=["sky", values])) for name, values in SCENES.items()
    ]
    controls = toolbar(
        badge("Simulated", "simulated"),
        *cycle.choices("imagined", scene, (*Sky().heights, 38)),
        button("Download as NetCDF", "fine", download="what_if_spectra"),
    )
    return html.Div(
        [answer("imagined-answer"), toolbar(*scenes), controls, *cycle.cards("imagined")],
        className="stack simulated-content",
    )


@live(
    *cycle.outputs("imagined"),
    Input("sky", "data"),
    Input("imagined-removal", "value"),
    Input("imagined-focus", "value"),
)
def show_what_if(scene: Scene, sky: dict[str, float], removal: str, focus: str) -> tuple[Any, ...]:
    return cycle.show_cycle(scene, simulated_cycle(what_if_scene(sky)), removal, focus)


@download
def what_if_spectra(_: Scene, fields: Fields, stream: IO[bytes]) -> str:
    scratch = Scratch()
    write_spectra(scratch.path / "spectra.nc", [simulated_cycle(what_if_scene(fields)).scans], simulated=True)
    stream.write((scratch.path / "spectra.nc").read_bytes())
    return "simulated spectra.nc"
