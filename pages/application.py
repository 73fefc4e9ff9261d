"""Builds the dashboard."""

from pathlib import Path
from urllib.parse import quote

from dash import Dash
from flask import Flask

from windsieve.analysis.workspace.workspace import Workspace
from windsieve.components import live
from windsieve.pages.router import report_error, root_layout
from windsieve.server import actions, downloads, preparing, uploads
from windsieve.server.access import Access
from windsieve.server.content_types import fix_content_types
from windsieve.server.context import install


def create_app(workspace: Workspace, access: Access) -> Dash:
    """Once a process: Dash hands the registered callbacks to the first app."""
    fix_content_types()
    server = Flask("windsieve", static_folder=None)
    access.guard(server)
    install(server, workspace, shared=access.secret is not None)
    for module in (actions, downloads, live, preparing, uploads):
        server.register_blueprint(module.routes)
    assets = Path(__file__).parents[1] / "assets"
    app = Dash(
        "windsieve",
        server=server,  # type: ignore[arg-type]  # Dash documents a Flask server but omits its type
        assets_folder=str(assets),
        title="Windsieve",
        update_title="",
        suppress_callback_exceptions=True,
        on_error=report_error,
        enable_mcp=False,
    )
    # Inline, or the browser would fetch it again each time a slider rewrites the address.
    icon = quote((assets / "logo.svg").read_bytes())
    app.index_string = app.index_string.replace("<html>", '<html lang="en">').replace(
        "{%favicon%}", f'<link rel="icon" href="data:image/svg+xml,{icon}">'
    )
    app.layout = root_layout()
    return app
