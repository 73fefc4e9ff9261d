"""A mast's wake, the cup that is used, and one sensor rejected alone."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from samples import import_into, wide_csv

import windsieve
from windsieve.analysis.comparison.wake import ratio_curve, wake_sector
from windsieve.analysis.model.directions import difference
from windsieve.analysis.model.timegrid import to_slot
from windsieve.analysis.readers.text.document import open_document
from windsieve.analysis.review.exchange import Clock, read_decisions

COUNT = 1440
TRUE = np.round(8 + 3 * np.sin(np.arange(COUNT) / 37), 3)
WAY = (np.arange(COUNT) * 7.25) % 360
FIRST = to_slot("2023-01-01")


def sheltered(centre, depth=0.2):
    """A simulated cup that loses `depth` at `centre`, and nothing from 20 degrees either side."""
    return TRUE * (1 - depth * np.maximum(1 - (difference(WAY, centre) / 20) ** 2, 0))


def mast_csv(**changes):
    columns = {"Spd80mN": sheltered(185), "Spd80mS": sheltered(5), "Spd80mNStd": [1] * COUNT}
    columns |= {"Spd80mSStd": [2] * COUNT, "Spd40m": TRUE, "Dir78m": WAY, "Dir38m": (WAY - 1) % 360}
    return wide_csv(columns | changes)


def at_80(result, name="speed"):
    assert result.status == 0, result.err
    table = pd.read_csv(io.StringIO(result.out)).query("height == 80")
    rows = (pd.to_datetime(table["time"]) - pd.Timestamp("2023-01-01", tz="UTC")) // pd.Timedelta("10min")
    return pd.Series(table[name].to_numpy(), rows).reindex(range(COUNT)).to_numpy()


@pytest.mark.parametrize("centre", [5, 90, 185, 350])
@pytest.mark.parametrize("calibration", [1, 0.93, 1.06])
def test_the_wake_is_found_whatever_the_cups_calibration(centre, calibration):
    noise = np.random.default_rng(1).normal(1, 0.01, COUNT)
    start, end, _ = wake_sector(ratio_curve(calibration * noise * sheltered(centre), TRUE, WAY))
    # The loss passes 2 % within 19 degrees of the centre.
    assert np.abs(difference(np.array([start, end]), np.array([centre - 19, centre + 19]))).max() <= 5


@pytest.mark.parametrize("count", [0, 40, 150, COUNT])
def test_scatter_and_a_steady_difference_are_no_wake(count):
    rng = np.random.default_rng(2)
    for _ in range(20):
        cup = TRUE[:count] * rng.normal(0.98, 0.05, count)
        assert wake_sector(ratio_curve(cup, TRUE[:count], rng.uniform(0, 360, count))) is None


def test_the_default_is_the_cup_out_of_the_wake_with_its_own_statistics(cli, write):
    result = cli("convert", write("mast.csv", mast_csv()))
    np.testing.assert_allclose(at_80(result), TRUE, rtol=0.025)
    assert set(at_80(result, "speed_std")[np.abs(WAY - 185) < 15]) == {2}
    assert set(at_80(result, "speed_std")[np.abs(WAY - 185) > 25]) == {1}
    assert "cup N is in the mast's wake" in result.err


def test_the_first_cup_can_still_be_asked_for(cli, write):
    result = cli("convert", write("mast.csv", mast_csv()), "--cup", "80=first")
    np.testing.assert_allclose(at_80(result), sheltered(185), atol=1e-3)
    assert "Speeds taken from it there" in result.err


def test_a_stopped_cup_does_not_take_over(cli, write):
    late = np.arange(COUNT) > 1000
    speed = at_80(cli("convert", write("mast.csv", mast_csv(Spd80mS=np.where(late, 0, sheltered(5))))))
    assert np.isnan(speed[late & (np.abs(WAY - 185) < 15)]).all()
    assert np.nanmin(speed) > 4.8


@pytest.mark.parametrize("choice", [(), ("--cup", "80=N")])
def test_the_partner_of_a_rejected_cup_takes_over_for_that_period(cli, write, choice):
    path = write("mast.csv", mast_csv())
    result = cli("convert", path, "--reject-cup", "80=N,2023-01-02,2023-01-03", *choice)
    day, before = np.arange(COUNT) // 144 == 1, at_80(cli("convert", path, *choice))
    speed, behind = at_80(result), np.abs(difference(WAY, 5))
    np.testing.assert_array_equal(speed[~day], before[~day])
    np.testing.assert_allclose(speed[day & (behind > 25)], TRUE[day & (behind > 25)], atol=1e-3)
    assert np.isnan(speed[day & (behind < 15)]).all()
    assert "Cup N at 80 m is rejected from 2023-01-02 00:00 until 2023-01-03 00:00 UTC" in result.err


def test_with_both_cups_rejected_there_is_no_value(cli, write):
    flags = ("--reject-cup", "80=N,,2023-01-02", "--reject-cup", "80=S,,2023-01-02", "--cup", "80=first")
    speed = at_80(cli("convert", write("mast.csv", mast_csv()), *flags))
    assert np.flatnonzero(np.isnan(speed)).tolist() == list(range(144))


def test_a_rejected_vane_leaves_the_speeds(cli, write):
    result = cli("convert", write("mast.csv", mast_csv()), "--reject-vane", "78=#1,2023-01-10")
    assert np.isnan(at_80(result, "direction")).sum() == 144
    np.testing.assert_allclose(at_80(result), TRUE, rtol=0.03)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("80=W", "Cup N at 80 m, Cup S at 80 m"),
        ("N", "write it like"),
        ("80=N,soon", "is not a date"),
        ("80=N,2023-01-02,2023-01-01", "end after it starts"),
    ],
)
def test_a_bad_rejection_is_explained(cli, write, text, cause):
    result = cli("convert", write("mast.csv", mast_csv()), "--reject-cup", text)
    assert (result.status, cause in result.err) == (2, True)


def test_a_cleaning_file_rejects_one_cup_or_a_whole_height(write):
    rows = [
        "Spd80mS,2023-01-02,,Broken",
        "Spd80mN,2023-01-01,2023-01-02,Ice",
        "Spd80mS,2023-01-01,2023-01-02,Ice",
    ]
    text = "\n".join(["Sensor,Start,Stop,Reason", *rows, "Dir38m,2023-01-03,2023-01-04,Stuck", ""])
    mast = windsieve.load(write("mast.csv", mast_csv())).device()
    found = read_decisions(open_document("c.csv", text.encode()), mast, Clock("UTC", "start"), "me")
    assert [(d.start, d.end, d.heights) for d in found.decisions] == [(FIRST, FIRST + 144, (80,))]
    assert [(r.kind, r.height, r.start, r.end, r.reason) for r in found.rejections] == [
        ("cup", 80, FIRST + 144, None, "Broken"),
        ("vane", 38, FIRST + 288, FIRST + 432, "Stuck"),
    ]
    assert not found.skipped


def test_a_device_stored_by_the_release_keeps_its_cups_until_asked(workspace, write, act):
    campaign, _ = import_into(workspace, write("mast.csv", mast_csv()))
    folder = workspace.folder(campaign)
    folder.edit(lambda d: d.with_device(d.devices[0].id, defaults=1), "As the release stored it")
    mast = workspace.open(campaign).device()
    np.testing.assert_allclose(mast.profiles.speed[:, 1], sheltered(185), atol=1e-3)
    assert {wake.sensor: wake.used > 100 for wake in mast.summary.wakes} == {"N": True, "S": False}
    act("avoid_wakes", campaign)
    np.testing.assert_allclose(workspace.open(campaign).device().profiles.speed[:, 1], TRUE, rtol=0.025)


def test_a_rejection_is_logged_and_can_be_taken_back(workspace, write, act):
    campaign, _ = import_into(workspace, write("mast.csv", mast_csv()))

    def deviations():
        return workspace.open(campaign).device().profiles.values["speed_std"][:, 1]

    before = deviations()
    act("reject_sensor", campaign, sensor="Cup N at 80 m", start="2023-01-05", reason="Bearing")
    assert 1 not in deviations()[4 * 144 :]
    act("restore_sensors", campaign)
    np.testing.assert_array_equal(deviations(), before)
    assert [change.what for change in workspace.folder(campaign).log.changes()[-2:]] == [
        f"{word}: Cup N at 80 m, from 2023-01-05 00:00 UTC (Bearing)" for word in ("Rejected", "Restored")
    ]


def test_the_campbell_mast_leaves_its_north_cups_in_a_south_wind(shared, cli):
    path = shared / "data/mast/campbell_scientific_demo_data1.csv"
    raw, mast = pd.read_csv(path, skiprows=[0, 2, 3]), windsieve.load(path).device()
    speed = mast.profiles.speed[:, 2][mast.profiles.measured[:, 2]]
    south, clear = raw["Dir78mS"].between(170, 200), ~raw["Dir78mS"].between(160, 215)
    assert (raw["Spd80mS"] / raw["Spd80mN"])[raw["Dir78mS"].between(185, 205)].median() == pytest.approx(
        1.22, abs=0.01
    )
    np.testing.assert_array_equal(speed[south], raw["Spd80mS"][south])
    np.testing.assert_array_equal(speed[clear], raw["Spd80mN"][clear])
    wakes = json.loads(cli("check", path, "--json").out)["wakes"]
    assert [(wake["height"], wake["sensor"]) for wake in wakes] == [(40, "N"), (60, "N"), (80, "N")]
