"""Several devices in a file or at a station, steps of their own, and re-issued files."""

import itertools
import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from samples import wind

import windsieve
from windsieve.analysis.assessment.pairs import speed_pairs
from windsieve.analysis.ingest.loose import Statement, input_files, load_devices
from windsieve.analysis.ingest.steps import record_steps
from windsieve.analysis.model.devices import Correction, Setup
from windsieve.analysis.workspace.deliveries import deliver
from windsieve.analysis.workspace.rereading import read_afresh

START = pd.Timestamp("2023-01-01")
STORED = Path(__file__).parent / "stored" / "format-1-devices"


def rows(minutes, speeds, pattern, separator):
    return "".join(
        f"{START + pd.Timedelta(minutes=int(m)):{pattern}}{separator}{'' if np.isnan(u) else round(u, 4)}\n"
        for m, u in zip(minutes, speeds, strict=True)
    )


def table(minutes, speeds):
    return "Timestamp,Wind speed 80m (m/s)\n" + rows(minutes, speeds, "%Y-%m-%d %H:%M", ",")


def buoy(serial, first, count=36):
    head = f"LOCATION: Bank\nSYSTEM SERIAL: {serial}\nTIMESTAMP (ISO-8601) UTC;WindSpeed100m m/s\n"
    return head + rows(
        10 * np.arange(first, first + count), wind(count, ord(serial[-1])), "%Y-%m-%dT%H:%M:%SZ", ";"
    )


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_concurrent_serials_are_two_devices_in_whatever_order_they_come(workspace, write, order):
    texts = [buoy("WS1", 0), buoy("WS2", 36), buoy("WS1", 36)]
    campaign = None
    for i in order:
        campaign, _ = deliver(workspace, campaign, input_files(write(f"{i}.csv", texts[i])))
    found = {d.name: (d.role, len(d.profiles)) for d in workspace.open(campaign).devices}
    assert found == {"Bank WS1": ("test", 72), "Bank WS2": ("reference", 36)}


def test_serials_that_share_a_stamp_are_one_device_with_a_swap(write):
    (device,) = windsieve.load([write("a.csv", buoy("WS1", 0)), write("b.csv", buoy("WS2", 35))]).devices
    assert [(s.old_serial, s.new_serial, s.time[-5:]) for s in device.summary.swaps] == [
        ("WS1", "WS2", "05:50")
    ]
    assert not device.summary.disputes


@pytest.mark.parametrize("step", [20, 30, 60, 180])
def test_long_records_are_complete_and_end_stamps_move_by_their_step(write, step):
    path = write("a.csv", table(step * np.arange(1, 25), wind(24)))
    campaign = windsieve.load(path, stamps="end")
    assert campaign.devices[0].profiles.measured.all()
    flagged = windsieve.flagged_table(
        windsieve.assess(campaign, windsieve.Settings().set({"stuck_value.intervals": 6}))
    )
    assert list(flagged["time"]) == list(pd.date_range(START, periods=24, freq=f"{step}min", tz="UTC"))
    assert flagged["kept"].all()


def test_quarter_hours_are_averaged_in_pairs(write):
    campaign = windsieve.load(write("a.csv", table(15 * np.arange(12), np.arange(12) + 5.0)))
    assert list(windsieve.flagged_table(windsieve.assess(campaign))["speed"]) == [
        5.5,
        7.5,
        9.5,
        11.5,
        13.5,
        15.5,
    ]


@pytest.mark.parametrize(("before", "after"), [(10, 60), (60, 10), (1, 10), (10, 1)])
def test_a_step_may_change_within_a_file(write, before, after):
    minutes = np.r_[np.arange(0, 720, before), np.arange(720, 1440, after)]
    profiles = windsieve.load(write("a.csv", table(minutes, wind(len(minutes))))).devices[0].profiles
    assert len(profiles) == 144 and profiles.measured.all()
    assert profiles.record_starts.sum() == 720 // max(before, 10) + 720 // max(after, 10)


@pytest.mark.parametrize("loss", [0.2, 0.5, 0.8])
def test_chance_gaps_are_never_a_longer_step(loss):
    slots = np.flatnonzero(np.random.default_rng(1).random(50_000) > loss)
    assert (record_steps(600_000 * slots, False) == 600_000).all()


def test_a_gap_in_hourly_data_is_an_empty_hour(write):
    campaign = windsieve.load(write("a.csv", table(60 * np.delete(np.arange(12), [4, 5]), wind(10))))
    speeds = windsieve.flagged_table(windsieve.assess(campaign))["speed"]
    assert list(np.flatnonzero(speeds.isna())) == [4, 5] and len(speeds) == 12


@pytest.mark.parametrize("hourly_first", [True, False])
def test_hourly_data_is_compared_with_hourly_means(write, hourly_first):
    speed = wind(288).round(2)
    hourly = write("hourly.csv", table(60 * np.arange(48), speed.reshape(48, 6).mean(1)))
    speed[6:9] = np.nan
    paths = [hourly, write("fine.csv", table(10 * np.arange(288), speed))]
    (pairs,) = speed_pairs(windsieve.assess(windsieve.load(*(paths if hourly_first else paths[::-1]))))
    assert len(pairs.rows) == 47
    np.testing.assert_allclose(pairs.x, pairs.y, atol=1e-4)


def test_a_superseding_file_withdraws_values(write):
    old = write("old.csv", table(10 * np.arange(6), [5, 6, 7, 8, 9, 10]))
    new = write("new.csv", table([10, 20, 40], [6.5, np.nan, 9]))
    merged = windsieve.load([old, new]).devices[0]
    assert [(d.differing, d.largest) for d in merged.summary.disputes] == [(1, 0.5)]
    speed = windsieve.load([old, new], supersede=new).devices[0].profiles.speed
    np.testing.assert_array_equal(speed[:, 0], [5, 6.5, np.nan, np.nan, 9, 10])


def test_a_speed_correction_scales_the_deviation_without_the_offset(write):
    path = write("a.csv", "Timestamp,Wind speed 80m (m/s),Wind speed std 80m (m/s)\n2023-01-01 00:10,10,1\n")
    setup = Setup(corrections=(Correction(kind="speed", factor=1.5, amount=0.25, height=80),))
    values = load_devices(path, "test", Statement(setup)).devices[0].profiles.values
    assert (values["speed"][0, 0], values["speed_std"][0, 0]) == (15.25, 1.5)


def test_a_format_1_campaign_keeps_merged_buoys_until_they_are_split(workspace):
    folder = shutil.copytree(STORED, workspace.path / "old")
    stored = (folder / "campaign.json").read_bytes()
    station, hourly = workspace.open("old").devices
    assert station.summary.concurrent_serials == ("WS1", "WS2")
    assert "whole step" in hourly.summary.revised[0]
    assert (folder / "campaign.json").read_bytes() == stored
    read_afresh(workspace.folder("old"), workspace.cache, station.id)
    names = {device.id: device.name for device in workspace.open("old").devices}
    assert names[json.loads(stored)["devices"][0]["id"]] == "Bank WS1" and "Bank WS2" in names.values()
    assert (folder / "campaign.format-1.json").read_bytes() == stored
