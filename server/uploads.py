"""Uploads stream to disk, and are imported in the background with progress.

dcc.Upload would hold each file in memory several times over. The page lists its files and sends them in
pieces; a script may instead PUT each file whole.
"""

import re
import secrets
import shutil
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from flask import Blueprint, Flask, current_app, request

from windsieve.analysis.ingest.archives import is_clutter
from windsieve.analysis.model import limits
from windsieve.analysis.model.errors import InputError, StorageError
from windsieve.analysis.readers.files import InputFile
from windsieve.analysis.runtime.full_disk import FULL
from windsieve.analysis.runtime.held_files import discard
from windsieve.analysis.workspace.deliveries import deliver
from windsieve.analysis.workspace.disk import storage
from windsieve.analysis.workspace.log import ACTING
from windsieve.analysis.workspace.staging import Staging
from windsieve.analysis.workspace.workspace import Workspace
from windsieve.server.context import message_for, user, workspace
from windsieve.server.incoming import LONGEST_NAME, Incoming, check_count

routes = Blueprint("uploads", __name__)
_NEXT_PAGE = 2  # s: it is drawn before the cache is written
_ABANDONED_AFTER = 6 * 3600  # s


class _GoneError(InputError):
    pass


@dataclass
class Upload:
    scratch: Staging
    incoming: Incoming
    whole_files: list[InputFile] = field(default_factory=list)
    touched: float = field(default_factory=time.monotonic)
    cancelled: bool = False
    status: dict[str, Any] = field(default_factory=lambda: {"state": "receiving"})

    @property
    def files(self) -> list[InputFile]:
        return [*self.incoming.files(), *self.whole_files]

    def standing(self) -> dict[str, Any]:
        if self.status["state"] != "receiving":
            return self.status
        pieces = {"received": self.incoming.received, "total": self.incoming.total}
        return self.status | pieces | {"piece": limits.PIECE_BYTES}

    def run(self, space: Workspace, campaign: str | None, name: str, who: str) -> None:
        ACTING.set(who)
        with space.cache.postponing():
            self.status = self._imported(space, campaign, name)
            time.sleep(_NEXT_PAGE)

    def _imported(self, space: Workspace, campaign: str | None, name: str) -> dict[str, Any]:
        try:
            target, result = deliver(space, campaign, self.files, name, self._progress)
            if target:
                # Here, and not in the next page's request, so that the wait has a name.
                self.status = {"state": "working", "doing": "Putting the files together"}
                with suppress(Exception):  # the files are in; that page says why they do not open
                    space.open(target)
            listed = {entry.problem for entry in space.folder(target).description().files} if target else ()
            outcome = {
                "state": "done",
                "campaign": target,
                "message": f"{result}.",
                # The others stand on the campaign's page, with what to do about them.
                "problems": [problem for problem in result.problems if problem not in listed],
            }
        except Exception as error:
            outcome = {"state": "failed", "message": message_for(error)}
        self.scratch.close()  # first, so that there is room again for whatever the user does next
        return outcome

    def _progress(self, done: int, total: int, name: str) -> None:
        if self.cancelled:
            raise InputError("The import was cancelled. Nothing was added.")
        self.status = {"state": "working", "done": done, "total": total, "name": name}


def _uploads() -> dict[str, Upload]:
    return current_app.extensions.setdefault("uploads", {})


def find_upload(upload: str) -> Upload:
    if (found := _uploads().get(upload)) is None:
        raise _GoneError(
            "That upload is no longer here; the server may have restarted. Choose the files again."
        )
    found.touched = time.monotonic()
    return found


def awaits_whole_file(server: Flask, method: str, path: str) -> bool:
    """Whether that request is the one kind that may be large. It needs no request context."""
    named = re.fullmatch("/api/uploads/([^/]+)", path)
    upload = server.extensions.get("uploads", {}).get(named[1]) if named else None
    return method == "PUT" and upload is not None and upload.status["state"] == "receiving"


@routes.errorhandler(_GoneError)
def _gone(error: _GoneError) -> tuple[dict[str, Any], int]:
    return {"error": str(error), "gone": True}, 400


@routes.post("/api/uploads")
def begin() -> dict[str, Any]:
    for stale in [
        key
        for key, upload in list(_uploads().items())
        if time.monotonic() - upload.touched > _ABANDONED_AFTER
    ]:
        _uploads().pop(stale, None)
    key, body = secrets.token_hex(16), request.get_json(silent=True)
    with storage("receive files"):
        scratch = Staging(workspace().path)
    try:
        incoming = Incoming(scratch.path, body.get("files", []) if isinstance(body, dict) else [])
    except InputError:
        scratch.close()
        raise
    upload = _uploads()[key] = Upload(scratch, incoming)
    return {"id": key} | upload.standing()


@routes.patch("/api/uploads/<upload>")
def receive_piece(upload: str) -> dict[str, Any]:
    found = find_upload(upload)
    try:
        found.incoming.take(request.args.get("offset", -1, int), request.get_data())
    except StorageError as error:
        if FULL in str(error):  # what has come would leave no room to save a decision
            cancel(upload)
        raise
    return found.standing()


@routes.put("/api/uploads/<upload>")
def receive(upload: str) -> dict[str, bool]:
    found, name = find_upload(upload), request.args.get("name", "file")[-LONGEST_NAME:]
    check_count(len(found.whole_files) + 1)
    if not is_clutter(name):
        path: Path = found.scratch.path / secrets.token_hex(8)
        try:
            with storage(f"receive {name}"), path.open("wb") as stream:
                shutil.copyfileobj(request.stream, stream, limits.MEGABYTE)
        except StorageError:
            discard(path)
            raise
        found.whole_files.append(InputFile(name, path, temporary=True))
    return {"received": True}


@routes.post("/api/uploads/<upload>/import")
def start_import(upload: str) -> dict[str, Any]:
    found, body = find_upload(upload), request.get_json()
    if found.status["state"] == "receiving":
        found.status = {"state": "working", "done": 0, "total": len(found.files), "name": ""}
        arguments = (
            workspace(),
            body.get("campaign") or None,
            str(body.get("name") or ""),
            user(body.get("who")),
        )
        threading.Thread(target=found.run, args=arguments, daemon=True).start()
    return found.status


@routes.get("/api/uploads/<upload>")
def status(upload: str) -> dict[str, Any]:
    return find_upload(upload).standing()


@routes.delete("/api/uploads/<upload>")
def cancel(upload: str) -> dict[str, bool]:
    found = find_upload(upload)
    found.cancelled = True
    if found.status["state"] == "receiving":
        _uploads().pop(upload, None)
        found.scratch.close()
    return {"cancelled": True}
