"""What a request can reach, and how its errors go back."""

import logging

from flask import Flask, current_app, request
from werkzeug.exceptions import HTTPException

from windsieve.analysis.model.errors import InputError, StorageError
from windsieve.analysis.workspace.log import default_reviewer
from windsieve.analysis.workspace.workspace import Workspace

UNEXPECTED = "Something went wrong in Windsieve itself. The window that it runs in shows the details."


def install(server: Flask, space: Workspace) -> None:
    server.extensions["workspace"] = space
    server.register_error_handler(Exception, _error_response)


def workspace() -> Workspace:
    return current_app.extensions["workspace"]


def user() -> str:
    """The name given at sign-in, or else the operating-system user."""
    signed = request.authorization
    return (signed.username if signed and signed.type == "basic" else None) or default_reviewer()


def message_for(error: Exception) -> str:
    """An unforeseen error is logged and not shown, because its text may hold a server path."""
    if isinstance(error, InputError):
        return str(error)
    logging.getLogger("windsieve").error("Unexpected error", exc_info=error)
    return UNEXPECTED


def _error_response(error: Exception) -> HTTPException | tuple[dict[str, str], int]:
    if isinstance(error, HTTPException):
        return error
    status = 507 if isinstance(error, StorageError) else 400 if isinstance(error, InputError) else 500
    return {"error": message_for(error)}, status
