"""Merging, averaging, cups, corrections, and the checks against a reference."""

import io
import zipfile

import numpy as np
import pytest
from samples import FORMATS, device, wide_csv, wind

import windsieve
from windsieve.analysis.findings.offsets import clock_offset, direction_offset
from windsieve.analysis.ingest.archives import expand
from windsieve.analysis.ingest.flips import find_flips
from windsieve.analysis.ingest.grouping import identified
from windsieve.analysis.ingest.loose import Statement, load_devices
from windsieve.analysis.model import limits
from windsieve.analysis.model.devices import Correction, Setup
from windsieve.analysis.model.readings import Origin
from windsieve.analysis.model.timegrid import iso, to_slot
from windsieve.analysis.readers.files import InputFile

NAN = np.nan


def loaded(*paths, **setup):
    return load_devices(paths, "test", Statement(Setup(**setup))).devices[0]


def zipped(entries):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    return out.getvalue()


@pytest.mark.parametrize("order", [1, -1])
def test_overlap_follows_the_stated_rule_in_any_order(write, order):
    early = write("z.csv", wide_csv({"Speed 80m": [1, 2, 3, 4]}))
    late = write("a.csv", wide_csv({"Speed 80m": [2, NAN, 9, 5]}, "2023-01-01 00:10"))
    found = loaded(*[early, late][::order])
    assert found.profiles.speed.ravel().tolist() == [1, 2, 3, 9, 5]
    assert (found.summary.repeated, found.summary.conflicting) == (3, 1)
    (conflict,) = found.summary.conflicts
    assert (conflict.used, conflict.used_file, conflict.dropped, conflict.dropped_file) == (
        9,
        "a.csv",
        4,
        "z.csv",
    )


def test_the_same_file_twice_changes_nothing(write):
    once, twice = (
        loaded(write("a.csv", FORMATS["ZX CSV"])),
        loaded(write("a.csv", FORMATS["ZX CSV"]), write("b.csv", FORMATS["ZX CSV"])),
    )
    assert once.summary == twice.summary


def test_heights_that_change_mid_campaign(write):
    found = loaded(
        write("a.csv", wide_csv({"Speed 80m": [1]})),
        write("b.csv", wide_csv({"Speed 90m": [2]}, "2023-01-01 00:20")),
    )
    np.testing.assert_array_equal(found.profiles.speed, [[1, NAN], [NAN, NAN], [NAN, 2]])


def test_side_files_join_on_time_and_packets_give_a_labelled_availability(write):
    head = "LOCATION: Bank A\nSYSTEM SERIAL: WS2\nTIMESTAMP (ISO-8601) UTC;"
    status = (
        head + "liPacketCount040m;liPacketCount140m\n2023-03-14T23:40:00Z;36;9\n2023-03-14T23:50:00Z;36;36\n"
    )
    found = loaded(
        write("wind.csv", FORMATS["SEAWATCH"]),
        write("status.csv", status),
        write("wave.csv", head + "hm0 m\n2023-03-14T23:50:00Z;2.5\n"),
    )
    np.testing.assert_array_equal(found.profiles.values["availability"][:2], [[NAN, NAN], [100, 25]])
    assert (
        found.profiles.series["wave_height"][2],
        found.summary.derived_availability,
        found.summary.repeated,
    ) == (2.5, "packets", 0)


def test_minute_statistics_average_to_those_of_their_samples(write):
    rng = np.random.default_rng(1)
    minutes = [rng.normal(8 + i / 3, 1, count) for i, count in enumerate([60, 30, 60, 6, 60, 60, 60, 60])]
    columns = {
        "Speed 80m": [m.mean() for m in minutes],
        "Speed std 80m": [m.std() for m in minutes],
        "Speed max 80m": [m.max() for m in minutes],
        "Availability 80m": [len(m) / 0.6 for m in minutes],
    }
    values = loaded(write("a.csv", wide_csv(columns, "2023-01-01 00:01", 1)), stamps="end").profiles.values
    samples = np.concatenate(minutes)
    found = [values[name].item() for name in ("speed", "speed_std", "speed_max", "availability")]
    assert found == pytest.approx([samples.mean(), samples.std(), samples.max(), len(samples) / 6])


def test_samples_average_across_files_with_directions_as_vectors(write):
    columns = {"Speed 80m": [4, 6] * 15, "Dir 80m": [350, 10] * 15}
    found = loaded(
        write("a.csv", wide_csv(columns, minutes=1 / 6)),
        write("b.csv", wide_csv(columns, "2023-01-01 00:04", 1 / 6)),
    )
    values = {name: array.item() for name, array in found.profiles.values.items()}
    assert (values["speed"], values["direction"], values["samples"], values["availability"]) == pytest.approx(
        (5, 0, 54, 90)
    )
    assert values["speed_std"] == pytest.approx(np.std([4, 6] * 27, ddof=1))
    assert len(found.fast.read(found.fast.days[0]).times) == 54


CUPS = wide_csv(
    {
        "Spd80mS": [20, 21, 22],
        "Spd80mN": [10, 11, NAN],
        "Spd80mNStd": [1, 1, 1],
        "Spd80mSStd": [2, 2, 2],
        "Dir78m": [90, 180, 355],
    }
)


@pytest.mark.parametrize(
    ("choice", "speed", "std"),
    [
        ({}, [10, 11, 22], [1, 1, 2]),
        ({"80": "S"}, [20, 21, 22], [2, 2, 2]),
        ({"80": "out-of-wake"}, [10, 21, NAN], [1, 2, NAN]),
    ],
)
def test_two_cups_at_one_height(write, choice, speed, std):
    values = loaded(write("mast.csv", CUPS), cups=choice).profiles.values
    np.testing.assert_array_equal(
        [values[name].ravel() for name in ("speed", "speed_std", "direction")], [speed, std, [90, 180, 355]]
    )


def test_dated_corrections(write):
    third = to_slot("2023-01-01 00:20")
    corrections = (
        Correction(kind="clock", amount=10, start=third),
        Correction(kind="height", amount=2, end=third),
        Correction(kind="direction", amount=20, start=third - 1, end=third),
    )
    profiles = loaded(
        write("a.csv", wide_csv({"Speed 80m": [1, 2, 3], "Dir 80m": [350] * 3})), corrections=corrections
    ).profiles
    assert profiles.heights.tolist() == [80, 82]
    np.testing.assert_array_equal(profiles.speed, [[NAN, 1], [NAN, 2], [NAN, NAN], [3, NAN]])
    np.testing.assert_array_equal(np.fmax(*profiles.values["direction"].T), [350, 10, NAN, 350])


@pytest.mark.parametrize("minutes", [0, 10, -60, 480])
def test_a_clock_offset_is_found(minutes):
    speed = wind(600)
    noisy = speed + np.random.default_rng(2).normal(0, 0.2, 600)
    found = clock_offset(
        device([80], noisy).profiles, device([80], speed, iso(to_slot("2023-01-01") + minutes // 10)).profiles
    )
    assert (found.shift, found.clear) == (minutes, True)


@pytest.mark.parametrize("seed", range(1, 9))
def test_unrelated_wind_gives_no_clock_offset(seed):
    assert not clock_offset(device([80], wind(400)).profiles, device([80], wind(400, seed)).profiles).clear


def test_a_direction_offset_is_found_across_north_despite_flips():
    true = np.linspace(330, 390, 200) % 360
    turned = (true + 12 + 180 * (np.arange(200) % 10 == 0)) % 360
    found = direction_offset(*(device([80], [8] * 200, direction=d).profiles for d in (turned, true)))
    assert (found.offset, found.notable) == (pytest.approx(12), True)


def test_flips():
    directions = [
        [350, 175, 0, 5],
        [170, 355, 0, 5],
        [170, 175, 180, 185],
        [0, 40, 80, 120],
        [0, 0, 180, 180],
    ]
    profiles = device([40, 80, 120, 160], np.full((5, 4), 8), direction=directions).profiles
    assert find_flips(profiles, None).astype(int).tolist() == [
        [0, 1, 0, 0],
        [1, 0, 0, 0],
        [0] * 4,
        [0] * 4,
        [0] * 4,
    ]
    assert find_flips(profiles, np.zeros((5, 4))).astype(int).tolist() == [
        [0, 1, 0, 0],
        [1, 0, 0, 0],
        [1] * 4,
        [0] * 4,
        [0, 0, 1, 1],
    ]


def test_files_group_by_name_less_dates():
    names = ["mast_2023-01.csv", "Mast March 2023 (1).csv", "mast part 2.xlsx", "mast2_2023-01.csv"]
    assert [identified(Origin(), name).key for name in names] == ["file:mast"] * 3 + ["file:mast2"]


def test_archive_paths_cannot_leave_the_scratch_folder(write, tmp_path):
    (scratch := tmp_path / "deep" / "scratch").mkdir(parents=True)
    archive = write(
        "a.zip",
        zipped(
            {
                "../../out.csv": "x",
                "..\\up.csv": "y",
                "in.zip": zipped({"/c.csv": "z"}),
                "__MACOSX/._a": "junk",
            }
        ),
    )
    found = list(expand(InputFile("a.zip", archive), scratch))
    assert [file.name for file in found] == ["a.zip/out.csv", "a.zip/up.csv", "a.zip/in.zip/c.csv"]
    assert {path.parent for path in tmp_path.rglob("*") if path.is_file()} == {tmp_path, scratch}
    assert not (tmp_path / "out.csv").exists()


@pytest.mark.parametrize(
    "limit", ["FILE_BYTES", "ARCHIVE_BYTES", "ARCHIVE_ENTRIES", "GRID_CELLS", "HEIGHTS", "COLUMNS"]
)
def test_limits_give_a_clear_refusal(write, monkeypatch, limit):
    archive = write(
        "big.zip", zipped({"a 2023.csv": FORMATS["wide table"], "a 2024.csv": FORMATS["wide table"] + "\n"})
    )
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(windsieve.InputError, match=r"big\.zip.*limit"):
        windsieve.load(archive)


def test_two_files_a_lifetime_apart_are_refused(write):
    with pytest.raises(windsieve.InputError, match=r"b\.csv ends on 2099"):
        windsieve.load(
            [
                write("a.csv", wide_csv({"Speed 80m": [1]})),
                write("b.csv", wide_csv({"Speed 80m": [1]}, "2099-01-01")),
            ]
        )
