import io
import os
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

from windsieve import Workspace
from windsieve.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def private_folders(tmp_path_factory):
    """No test touches the user's own cache or workspace."""
    os.environ["WINDSIEVE_CACHE"] = str(tmp_path_factory.mktemp("cache"))
    os.environ["WINDSIEVE_WORKSPACE"] = str(tmp_path_factory.mktemp("default-workspace"))
    os.environ.pop("WINDSIEVE_SECRET", None)


@pytest.fixture(scope="session")
def shared():
    """Real instrument files, which may not be redistributed and so lie beside the project."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("the folder of real files, ../shared, is absent")
    return folder


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    return Workspace(tmp_path_factory.mktemp("demo")).open("demo")


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path / "workspace")


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file


@pytest.fixture
def cli():
    def run(*arguments):
        out, err = io.StringIO(), io.StringIO()
        with redirect_stdout(out), redirect_stderr(err):
            status = main([str(argument) for argument in arguments])
        return SimpleNamespace(status=status, out=out.getvalue(), err=err.getvalue())

    return run


@pytest.fixture
def client(workspace):
    """The actions and downloads of `workspace`, with no server process."""
    from flask import Flask

    from windsieve.components import live
    from windsieve.pages import router  # noqa: F401  (registers them)
    from windsieve.server import actions, downloads, preparing
    from windsieve.server.context import install

    server = Flask("windsieve")
    install(server, workspace)
    for module in (actions, downloads, live, preparing):
        server.register_blueprint(module.routes)
    return server.test_client()


@pytest.fixture
def act(client):
    """Performs one of the pages' actions on a campaign."""

    def perform(name, campaign, status=200, **fields):
        body = {"view": {"campaign": campaign}, "fields": fields}
        response = client.post(f"/api/actions/{name}", json=body)
        assert response.status_code == status, response.text
        return response.text

    return perform
