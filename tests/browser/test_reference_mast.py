"""A reference mast's position and cups, from the page."""

import numpy as np
from samples import import_into, wide_csv, wind
from user import address

from windsieve import Workspace


def test_placing_a_mast_and_importing_the_rejection_of_one_cup(user, server, write):
    speed, way = wind(1000) + 3, np.arange(1000) * 7.0 % 360
    behind = np.where(np.abs(way - 180) < 15, 0.8, 1)
    lidar = "Latitude: 54\nLongitude: 3\n" + wide_csv({"Speed 80m": speed})
    mast = wide_csv({"Spd80mN": behind * speed, "Spd80mS": speed, "Dir78m": way})
    workspace = Workspace(server.workspace)
    campaign, _ = import_into(workspace, write("lidar.csv", lidar), write("mast.csv", mast))
    folder = workspace.folder(campaign)
    reference = folder.description().devices[1].id
    folder.edit(lambda d: d.with_device(reference, role="reference"), "Set up")

    user.open(address("/device", campaign, device=reference))
    user.fill("Latitude (° north)", 54.001).fill("Longitude (° east)", 3).click("Save position")
    user.open(address("/review", campaign, device=reference, tab="import"))
    user.upload(write("cleaning.csv", "Sensor,Start,Stop,Reason\nSpd80mN,2023-01-02,2023-01-03,Bearing\n"))
    user.look("one-cup-import").click("Import 1 sensor rejection")

    answer = user.open(address("/compare", campaign)).text(".answer")
    assert "slope 1.0000" in answer and "111 m apart" in answer
    assert "cup N is in the mast's wake" in user.click("Cups", ".tabs").text(".answer")
    assert "Cup N at 80 m, from 2023-01-02 00:00 until 2023-01-03 00:00 UTC (Bearing)" in user.text()
    assert "Bearing" not in user.click("Restore").text()
