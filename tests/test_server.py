"""Access, and decisions under a killed server."""

import base64
import contextlib
import http.client
import threading

import pytest
from samples import import_into, wide_csv
from serving import Server

from windsieve import InputError
from windsieve.server.access import Access

pytestmark = pytest.mark.slow

SECRET = "a long test secret"
ROUTES = [
    ("GET", "/"),
    ("GET", "/assets/base.css"),
    ("GET", "/_dash-layout"),
    ("POST", "/_dash-update-component"),
    ("POST", "/api/live"),
    ("POST", "/api/uploads"),
    ("POST", "/api/actions/delete_campaign"),
    ("GET", "/api/downloads/bundle"),
]


@pytest.fixture
def campaign(workspace, write):
    return import_into(workspace, write("mast.csv", wide_csv({"Speed 80m": [5] * 600})))[0]


def test_on_loopback_foreign_hosts_and_cross_site_writes_are_refused(workspace, campaign):
    with Server(workspace.path) as server:
        assert [
            server.get("/", Host=host).status
            for host in ("localhost:1", "[::1]", "rebound.example", "127.0.0.1.example")
        ] == [200, 200, 403, 403]
        delete = {"view": {}, "fields": {"campaign": campaign}}
        for headers in (
            {"Origin": "http://other.example"},
            {"Origin": "null"},
            {"Origin": "http://127.0.0.1:1"},
            {"Sec_Fetch_Site": "cross-site"},
        ):
            assert server.request("POST", "/api/actions/delete_campaign", delete, **headers).status == 403
        assert len(workspace.campaigns()) == 2
        assert (
            server.request("POST", "/api/actions/delete_campaign", delete, Origin=server.address).status
            == 200
        )
        assert len(workspace.campaigns()) == 1


def test_with_a_secret_every_route_needs_it_and_none_shows_a_server_path(workspace, campaign):
    def signed(password):
        return {"Authorization": "Basic " + base64.b64encode(f"Reviewer 2:{password}".encode()).decode()}

    with Server(
        workspace.path, "--public-url", "https://wind.example", environment={"WINDSIEVE_SECRET": SECRET}
    ) as server:
        for headers in ({}, signed("wrong"), signed("")):
            assert {server.request(method, path, **headers).status for method, path in ROUTES} == {401}
        assert (
            server.get("/", **signed(SECRET)).status
            == server.get("/", Authorization=f"Bearer {SECRET}").status
            == 200
        )
        rename = {"view": {"campaign": campaign}, "fields": {"name": 'A "name"\r\nX-Injected: 1'}}
        assert (
            server.request(
                "POST",
                "/api/actions/rename_campaign",
                rename,
                Origin="https://wind.example",
                **signed(SECRET),
            ).status
            == 200
        )
        assert workspace.folder(campaign).log.changes()[-1].who == "Reviewer 2"
        bundle = server.get(f"/api/downloads/bundle?campaign={campaign}", **signed(SECRET))
        assert (bundle.headers["X-Injected"], bundle.headers["Content-Disposition"]) == (
            None,
            'attachment; filename="A name X-Injected 1 bundle.zip"',
        )
        (workspace.path / campaign / "log.sqlite").unlink()
        paths = [
            "/assets/../app.py",
            "/assets/%2e%2e/app.py",
            "/api/downloads/bundle?campaign=../..",
            f"/api/downloads/flagged_csv?campaign={campaign}",
        ]
        for response in (server.get(path, **signed(SECRET)) for path in paths):
            assert response.status >= 400
            assert workspace.path.parent.name.encode() not in response.body


@pytest.mark.parametrize(
    ("host", "needs"),
    [("127.0.0.1", False), ("localhost", False), ("::1", False), ("0.0.0.0", True), ("server.example", True)],
)
def test_any_other_address_gets_a_secret(host, needs):
    assert bool(Access.choose(host, None, None).secret) == needs
    with pytest.raises(InputError, match="at least 12"):
        Access.choose(host, None, "short")


def test_every_acknowledged_decision_survives_a_killed_server(workspace, campaign):
    first, acknowledged, enough = workspace.open(campaign).device().profiles.first, [], threading.Event()

    def stream(server, lane):
        with contextlib.suppress(OSError, http.client.HTTPException):
            for slot in range(first + lane, first + 600, 2):
                server.act(
                    "decide",
                    {"campaign": campaign},
                    decision="reject",
                    boxes=[{"start": slot, "end": slot + 1, "heights": [80]}],
                )
                acknowledged.append(slot)
                if len(acknowledged) >= 40:
                    enough.set()

    with Server(workspace.path) as server:
        threads = [threading.Thread(target=stream, args=(server, lane)) for lane in (0, 1)]
        for thread in threads:
            thread.start()
        assert enough.wait(90)
    for thread in threads:
        thread.join()
    assert len(acknowledged) < 600
    assert set(acknowledged) <= {entry.start for entry in workspace.open(campaign).decisions}
