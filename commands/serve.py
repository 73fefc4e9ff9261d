"""`serve`."""

import ctypes
import gc
import logging
import os
import sys
import threading
import webbrowser
from argparse import Namespace
from contextlib import suppress

from windsieve.analysis.demo.devices import DEMO_ID
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.workspace.location import as_seen, cautions, locate
from windsieve.analysis.workspace.workspace import Workspace
from windsieve.commands.listening import Sign, listening
from windsieve.commands.output import remark
from windsieve.pages.application import create_app
from windsieve.server.access import SECRET_VARIABLE, Access
from windsieve.server.gate import gated_server

_M_ARENA_MAX = -8


def _share_one_heap() -> None:
    """glibc gives each thread a heap that keeps its freed arrays, which adds up to over 100 MB."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_ARENA_MAX, 1)


def _prepare_demo(workspace: Workspace) -> None:
    with suppress(InputError):  # the page that needs it will say why
        len(workspace.open(DEMO_ID).device().profiles)  # its devices are simulated when first asked for


def serve(options: Namespace) -> None:
    workspace = Workspace(locate(options.workspace))
    if workspace.path.is_file():
        raise InputError(f"{workspace.path} is a file. --workspace takes a folder.")
    access = Access.choose(options.host, options.public_url, os.environ.get(SECRET_VARIABLE))
    sign = Sign(workspace)
    if running := sign.of_another():
        print(f"Windsieve is already running on this workspace, at {running}", file=sys.stderr)
        if options.port is None and not options.no_browser and access.secret is None:  # a second double click
            webbrowser.open(running)
            return
    _share_one_heap()
    listener = listening(options.host, options.port)
    app = create_app(workspace, access)
    gc.freeze()  # or each full collection goes over the libraries' own objects, for a tenth of a second
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a dragged slider queues requests by design
    server = gated_server(app.server, access, listener)
    host = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(
        options.host, f"[{options.host}]" if ":" in options.host else options.host
    )
    address = f"http://{host}:{listener.getsockname()[1]}/"
    sign.show(address)
    print(
        f"Windsieve is at {address} (Ctrl+C stops it). Campaigns are kept in {as_seen(workspace.path)}",
        file=sys.stderr,
    )
    remark("warning", cautions(workspace.path))
    if access.made_up:
        print(
            f"Sign in with any name and the password {access.secret} (set {SECRET_VARIABLE} to keep one).",
            file=sys.stderr,
        )
    if len(workspace.campaigns()) == 1:
        threading.Thread(target=_prepare_demo, args=(workspace,), daemon=True).start()
    if not options.no_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    server.run()
