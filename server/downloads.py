"""Files that a page offers. The address names the view, so a download matches what is on the screen."""

import re
import tempfile
from collections.abc import Callable
from typing import IO, TypeVar

from flask import Blueprint, Response, abort, request, send_file

from windsieve.analysis.workspace.disk import storage
from windsieve.server.actions import Fields
from windsieve.server.scene import Scene

routes = Blueprint("downloads", __name__)

Writer = Callable[[Scene, Fields, IO[bytes]], str]  # returns the file's name
W = TypeVar("W", bound=Writer)
_WRITERS: dict[str, Writer] = {}


def download(writer: W) -> W:
    _WRITERS[writer.__name__] = writer
    return writer


def safe_file_name(name: str) -> str:
    """Valid on Windows, and harmless in a header."""
    return " ".join(re.sub(r"[^\w.()+-]", " ", name).split()).lstrip(".+- ")[-150:]


@routes.get("/api/downloads/<name>")
def send(name: str) -> Response:
    if name not in _WRITERS:
        abort(404)
    query = request.args.to_dict()
    with storage("prepare the download"):
        stream = tempfile.TemporaryFile()  # noqa: SIM115  (closed once it has been sent)
        file_name = _WRITERS[name](Scene.from_address(query), Fields(query), stream)
        stream.seek(0)
    return send_file(
        stream, "application/octet-stream", as_attachment=True, download_name=safe_file_name(file_name)
    )
