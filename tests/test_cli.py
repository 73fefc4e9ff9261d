"""The commands and the Python interface."""

import csv
import io
import json

import pytest
from samples import FORMATS, wide_csv, wind

import windsieve

CLOUDY = wide_csv({"Speed 40m": [8, 8, 8, 8], "Speed 60m": [9, 12, 9, float("nan")]})


@pytest.mark.parametrize("name", FORMATS)
def test_convert_reads_its_own_output_back_unchanged(cli, write, name):
    first = cli("convert", write("in.dat", FORMATS[name]))
    assert first.out.startswith("time,height,speed,direction")
    assert first.out.splitlines()[1].startswith("2023-03-14T23:30:00Z,40,6.25,350.5")
    assert cli("convert", write("tidy.csv", first.out)).out == first.out


def test_check_gives_json_and_csv_that_agree_with_python(cli, write, tmp_path):
    path = write("buoy.csv", CLOUDY)
    summary = json.loads(
        cli(
            "check", path, "--set", "shear_gradient.threshold=0.125", "--json", "--csv", tmp_path / "out.csv"
        ).out
    )
    top = summary["heights"][1]
    assert (summary["intervals"], top["measured"], top["kept"], top["availability"]) == (4, 3, 2, 50)
    assert (top["mean_speed"], top["mean_speed_unfiltered"], top["removed_by"]) == (
        9,
        10,
        {"shear_gradient": 1},
    )
    rows = list(csv.DictReader(io.StringIO((tmp_path / "out.csv").read_text())))[1::2]
    assert [(r["speed"], r["kept"], r["removed_by"]) for r in rows] == [
        ("9", "1", ""),
        ("12", "0", "shear_gradient"),
        ("9", "1", ""),
        ("", "0", ""),
    ]
    assert (
        windsieve.summarise(windsieve.assess(windsieve.load(path), windsieve.Settings.preset("floating")))[
            "heights"
        ]
        == summary["heights"]
    )


@pytest.mark.parametrize(
    ("name", "preset"), [("WindCube v2", "iec"), ("SEAWATCH", "floating-spaced"), ("Campbell TOA5", "none")]
)
def test_the_kind_of_device_decides_the_preset_and_the_output_says_which(cli, write, name, preset):
    assert f"Preset: {preset}." in cli("check", write("in.dat", FORMATS[name])).out


def test_check_against_a_reference_as_text_and_json_and_warns_of_a_slip(cli, write):
    lidar = write("lidar.csv", wide_csv({"Speed 79m": 1.01 * wind(300)}))
    result = cli(
        "check",
        lidar,
        "--reference",
        write("mast.csv", wide_csv({"Speed 80m": wind(300)})),
        "--json",
        "--sweep",
        "plausible_range.minimum",
    )
    summary = json.loads(result.out)
    row = summary["comparison"][0]
    assert (row["reference_height"], row["pairs"], row["sensitivity"], row["specificity"]) == (
        80,
        300,
        None,
        1,
    )
    assert (row["slope"], row["slope_origin"], row["r2"]) == pytest.approx((1.01, 1.01, 1))
    assert (summary["scorecard"]["heights"][0]["accuracy"], len(summary["sweep"]), summary["warnings"]) == (
        "best practice",
        51,
        [],
    )
    slipped = cli(
        "check",
        lidar,
        "--reference",
        write("late.csv", wide_csv({"Speed 80m": wind(300)}, "2023-01-01 00:10")),
    )
    assert "10 min behind" in slipped.err
    assert all(title in slipped.out for title in ("Filter bench", "Scorecard", "RP 15 bins"))


def test_exit_status_tells_a_missed_month(cli, write):
    path = write("buoy.csv", CLOUDY)
    statuses = [
        cli("check", path, "--fail-under", *rest).status for rest in ([75], [76], [76, "--at-height", 40])
    ]
    assert statuses == [0, 3, 0]


def test_a_bad_file_is_named_and_the_others_still_load(cli, write, tmp_path):
    good, bad = write("in/good.csv", CLOUDY), write("in/notes.txt", "hello")
    in_folder, named = cli("convert", tmp_path / "in"), cli("convert", good, bad)
    assert (in_folder.status, named.status) == (0, 2)
    assert in_folder.out == named.out == cli("convert", good).out
    assert "notes.txt" in in_folder.err


def test_two_devices_are_never_merged_unasked(cli, write):
    files = write("a.csv", FORMATS["ZX CSV"]), write("b.sta", FORMATS["WindCube v2"])
    assert "--device" in cli("convert", *files).err
    assert "cnr" in cli("convert", *files, "--device", "windcube").out


def test_ambiguous_dates_name_the_flag_that_settles_them(cli, write):
    path = write("mast.csv", "Time,Speed 80m\n01/02/2024 00:00,5\n")
    assert (cli("convert", path).status, "--dates day-first" in cli("convert", path).err) == (2, True)
    assert "2024-02-01" in cli("convert", path, "--dates", "day-first").out


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--preset", "best"], "no preset 'best'"),
        (["--set", "cnr.minimum"], "KEY=VALUE"),
        (["--zone", "Mars"], "not a time zone"),
        (["--reference", "absent.csv"], "absent.csv: there is no such file"),
        (["--csv", "no/such/folder/out.csv"], "Could not write"),
        (["--cup", "40=N"], "choices at that height"),
    ],
)
def test_bad_input_exits_2_with_its_cause(cli, write, options, message):
    result = cli("check", write("buoy.csv", CLOUDY), *options)
    assert (result.status, message in result.err) == (2, True)


def test_an_input_is_never_overwritten(cli, write):
    path = write("buoy.csv", CLOUDY)
    assert (cli("check", path, "--csv", path).status, path.read_text()) == (2, CLOUDY)
