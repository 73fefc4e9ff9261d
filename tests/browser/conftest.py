import numpy as np
import pytest
from find_browser import launch
from playwright.sync_api import sync_playwright
from samples import import_into, wide_csv, wind
from serving import Server
from user import User

from windsieve import Settings, Workspace


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("served") / "workspace") as running:
        yield running


@pytest.fixture
def arrive(browser, server):
    """Makes users. The test fails on any console error, outside request or error message left unread."""
    users = []

    def make(at=server, **options):
        users.append(User(browser, at, **options))
        return users[-1]

    yield make
    faults = [fault for user in users for fault in (*user.faults, *user.errors())]
    for user in users:
        user.context.close()
    assert faults == []


@pytest.fixture
def user(arrive):
    return arrive()


@pytest.fixture
def pair(write):
    """1,000 intervals. Each 40th has its 120 m speed too fast, by 3 and 5 m/s in turn: 25 events."""
    speed, direction = wind(1000), np.round(200 + 60 * np.sin(np.arange(1000) / 70))
    error = np.resize([0] * 39 + [3] + [0] * 39 + [5], 1000)
    lidar = {"Speed 80m": speed, "Speed 100m": speed, "Speed 120m": speed + error, "Dir 120m": direction}
    mast = {"Speed 80m": speed, "Speed 120m": speed, "Dir 120m": direction}
    return write("lidar.csv", wide_csv(lidar)), write("mast.csv", wide_csv(mast))


@pytest.fixture
def site(server, pair):
    """The id of a campaign of the pair, with the shear filter on."""
    workspace = Workspace(server.workspace)
    campaign, _ = import_into(workspace, *pair)
    folder = workspace.folder(campaign)
    lidar, mast = (entry.id for entry in folder.description().devices)
    folder.edit(lambda d: d.with_device(mast, role="reference").changed(name="Secret Bank"), "Set up")
    on = {"shear_gradient.enabled": True, "shear_gradient.threshold": 0.1}
    folder.log.save_settings(lidar, Settings().set(on))
    return campaign
