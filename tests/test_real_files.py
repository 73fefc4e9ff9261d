"""Real instrument files against independently computed values, and against their own raw text."""

import csv
import io
import json
import lzma
import re

import numpy as np
import pandas as pd
import pytest

import windsieve
from windsieve.analysis.findings.offsets import clock_offset
from windsieve.analysis.ingest.flips import find_flips
from windsieve.analysis.model.timegrid import iso, to_slot
from windsieve.analysis.readers.text.document import open_document
from windsieve.analysis.review.exchange import Clock, read_decisions
from windsieve.analysis.uncertainty.reconstruction import reconstruct


@pytest.fixture
def real(shared):
    return lambda pattern: sorted((shared / "data").glob(pattern))


def test_every_expected_row(shared):
    with (shared / "data/EXPECTED.tsv").open() as stream:
        rows = list(csv.DictReader(stream, delimiter="\t"))
    assert len(rows) >= 14
    for row in rows:
        campaign = windsieve.load(shared / "data" / row["file"])
        published, spaced = (
            windsieve.assess(campaign, windsieve.Settings().set({"shear_gradient.min_spacing": m}))
            for m in (0, 20)
        )
        profiles = published.profiles
        found = [
            iso(profiles.first)[:16] + "Z",
            len(profiles),
            " ".join(f"{h:g}" for h in profiles.heights),
            profiles.measured.sum(),
        ]
        found += [published.removed.sum(), spaced.removed.sum()]
        keys = (
            "first_interval_start",
            "rows",
            "heights",
            "speeds",
            "shear_flagged",
            "shear_flagged_min_spacing_20",
        )
        assert list(map(str, found)) == [row[key] for key in keys], row["file"]
        mean = published.effect(profiles.nearest(float(row["at_height"]))).mean_speed_unfiltered
        assert mean == pytest.approx(float(row["mean_speed"]), abs=5e-5, nan_ok=True)


def test_the_cabauw_pair(real, cli):
    summary = json.loads(
        cli("check", *real("zx/*Cabauw*10min*"), "--reference", *real("mast/cabauw*"), "--json").out
    )
    keys = ("height", "reference_height", "pairs", "slope", "offset", "r2", "slope_origin")
    assert [[round(row[key], 4) for key in keys] for row in summary["comparison"][-3:]] == [
        [79, 80, 287, 0.9514, 0.2905, 0.9465, 0.9852],
        [139, 140, 288, 0.9600, 0.2282, 0.9611, 0.9841],
        [199, 200, 288, 0.9667, 0.2578, 0.9638, 0.9928],
    ]


def test_the_four_seawatch_deliveries_are_one_device(real):
    first, second = windsieve.load(real("seawatch/*")).devices
    assert (len(first.profiles), round(100 * first.profiles.measured[:, 4].mean(), 1)) == (17281, 62.5)
    assert (first.profiles.series["wave_height"][0], first.profiles.values["packets"][0, 0]) == (2.56953, 27)
    assert "WS170, WS191" in " ".join(first.summary.assumptions)
    assert "Lot2" in second.name


def raw_column(path, header, separator, name):
    """A column straight from the text, by nothing but splitting."""
    data = path.read_bytes()
    lines = (lzma.decompress(data) if path.suffix == ".7z" else data).decode("latin-1").splitlines()
    at = next(i for i, line in enumerate(lines) if line.startswith(header))
    column = next(i for i, cell in enumerate(lines[at].split(separator)) if re.fullmatch(name, cell.strip()))
    values = np.array(
        [
            float(line.split(separator)[column].strip() or "nan")
            for line in lines[at + 1 :]
            if line[:2].isdigit()
        ]
    )
    return values[values < 9998]


@pytest.mark.parametrize(
    ("pattern", "header", "separator", "name", "height", "first"),
    [
        ("windcube-sta/WLS7-72*", "Date\t", "\t", "Vhm4", 100, "2016-12-06 00:00"),
        ("windcube-sta/wls7v1*", "Date\t", "\t", "Vhm9", 200, "2010-01-13 00:00"),
        ("eolos/E05*", "timestamp", ",", "lidar.*", 58, "2022-01-29 00:00"),
        ("mast/campbell*", "Timestamp", ",", "Spd60mN", 60, "2016-01-09 15:20"),
        ("mast/windographer_demo*", "Date/Time", "\t", "Spd80mN", 80, "2016-01-09 15:30"),
        ("mast/G24*", "Date/time", ",", ".*;wind_speed;Avg", 2, "2025-03-01 03:00"),
        ("mast/cabauw*", "Timestamp", ",", r"Wind speed 140m \(m/s\)", 140, "2020-05-01 00:00"),
        ("mast/demo_floating*", "Timestamp", ",", "Spd_50m", 50, "2012-10-23 13:10"),
    ],
)
def test_ten_minute_files_against_their_raw_text(real, pattern, header, separator, name, height, first):
    (path,) = real(pattern)
    # By default these two masts leave the north cup where it is in the wake: see test_cups.py.
    cups = {height: "N"} if name.endswith("mN") else None
    profiles = windsieve.load(path, cups=cups).device().profiles
    speed = profiles.speed[:, profiles.heights.tolist().index(height)]
    assert profiles.first == to_slot(first)
    np.testing.assert_array_equal(speed[np.isfinite(speed)], raw_column(path, header, separator, name))


@pytest.mark.parametrize(
    ("pattern", "name", "height", "first", "rows"),
    [
        ("windcube-sta/WLS71460*", r"100m Wind Speed \(m/s\)", 100, "2022-02-02 00:00", 10),
        ("mast/004310*", "Ch2_Anem_85.00m_S_Avg_m/s", 85, "2022-03-17 05:00", 10),
    ],
)
def test_one_minute_files_against_their_raw_text(real, pattern, name, height, first, rows):
    (path,) = real(pattern)
    profiles = windsieve.load(path).device().profiles
    assert profiles.first == to_slot(first)
    assert profiles.speed[0, profiles.nearest(height)] == pytest.approx(
        raw_column(path, "Timestamp\t" if "mast" in pattern else "Timestamp (", "\t", name)[:rows].mean()
    )


def test_the_cabauw_fast_file_averages_to_its_ten_minute_file(real):
    fast, slow = (
        windsieve.load(real(pattern)).device().profiles.values
        for pattern in ("zx/*raw*", "zx/*10min_20200501*")
    )
    assert np.abs(fast["speed"] - slow["speed"])[:, 5].mean() == pytest.approx(0.011, abs=0.001)
    assert np.median(np.abs(fast["direction"] - slow["direction"])[:, 5]) < 0.3
    assert np.median(np.abs(fast["samples"] - slow["packets"])[:, 5]) == 0


def test_the_rtd_file_and_our_reconstruction_of_it(real):
    (path,) = real("windcube-rtd/*")
    lidar = windsieve.load(path).device()
    column, raw = (
        lidar.profiles.nearest(100),
        raw_column(path, "Timestamp\t", "\t", r"100m Wind Speed \(m/s\)"),
    )
    counts = lidar.profiles.values["samples"][:, column]
    assert (counts.sum(), np.nansum(counts * lidar.profiles.speed[:, column])) == pytest.approx(
        (len(raw), raw.sum())
    )
    samples = lidar.fast.read(lidar.fast.days[0])
    for column in range(len(samples.heights)):
        found = reconstruct(samples, column, -23)
        assert not (np.abs(found.speed - found.instrument_speed) > 0.02).any()
    found = reconstruct(samples, lidar.profiles.nearest(100), -23)
    assert np.isfinite(found.speed - found.instrument_speed).sum() > 0.9 * len(raw)


@pytest.mark.parametrize("minutes", [0, 10, -10, 60])
def test_a_shifted_cabauw_mast_is_detected(real, write, minutes):
    mast = pd.read_csv(real("mast/cabauw*")[0], parse_dates=["Timestamp"])
    mast["Timestamp"] += pd.Timedelta(minutes=minutes)
    lidar, shifted = windsieve.load(
        real("zx/*Cabauw*10min*"), write("mast.csv", mast.to_csv(index=False))
    ).devices
    found = clock_offset(lidar.profiles, shifted.profiles)
    assert (found.shift, found.clear) == (minutes, True)


def test_unit_317_has_flips_and_the_cabauw_lidar_has_none(real):
    unit, cabauw = (
        windsieve.load(real(pattern)).device().profiles for pattern in ("zx/Wind10*", "zx/*Cabauw*10min*")
    )
    assert unit.heights[find_flips(unit, None)[0]].tolist() == [38]  # 173 degrees among 350 to 36
    assert (
        find_flips(unit, np.broadcast_to(unit.series["vane_direction"][:, None], unit.speed.shape))[0].sum()
        == 9
    )
    assert not find_flips(cabauw, None).any()


def test_the_eolos_data_model_maps_its_columns_to_true_heights(real, write):
    text = real("eolos/E05*")[0].read_text()[:3000].rsplit("\n", 1)[0].replace("2022-01", "2021-01")
    lidar = windsieve.load([write("E06.csv", text + "\n"), *real("iea43/E06*")]).device()
    assert (lidar.name, lidar.profiles.heights.tolist(), lidar.profiles.speed[0, 0]) == ("E06", [60], 11.0807)


def test_the_two_sample_logs_propose_the_same_first_decision(real):
    mast = windsieve.load(real("mast/windographer_demo*")).device()
    for (path,) in (real("mast/demo_cleaning*"), real("mast/windographer_flag*")):
        first = read_decisions(
            open_document(path.name, path.read_bytes()), mast, Clock("UTC", "start"), "me"
        ).decisions[0]
        assert (iso(first.start), first.end - first.start, first.heights, first.reason) == (
            "2016-01-09T15:30:00Z",
            10,
            None,
            "Installation",
        )


def test_a_real_file_survives_convert_and_back(real, cli, write):
    first = cli("convert", *real("windcube-sta/lidar.z06*")).out
    assert pd.read_csv(io.StringIO(first))["speed"].count() == 1625
    assert cli("convert", write("tidy.csv", first)).out == first
