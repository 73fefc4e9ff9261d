"""One set of checks for every reader, and for files as people re-save them."""

import csv
import gzip
import io
import lzma
import re
from datetime import datetime

import numpy as np
import openpyxl
import pytest
from samples import DIRECTION, FORMATS, HEIGHTS, SPEED, START

import windsieve
from windsieve.analysis.model.timegrid import to_slot
from windsieve.analysis.readers.formats import registry

SEPARATORS = {
    name: max("\t;,", key=text.splitlines()[-1 if name != "Ammonit" else 1].count)
    for name, text in FORMATS.items()
}


def cells(name):
    return [line.split(SEPARATORS[name]) for line in FORMATS[name].splitlines()]


def saved(rows, separator, **options):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, **options).writerows(rows)
    return out.getvalue()


def is_data(row):
    return bool(re.match(r"\d{2,4}[-/]", row[0]))


def from_european_excel(name):
    rows = [
        [re.sub(r"^(\s*-?\d+)\.(\d+)$", r"\1,\2", cell) if is_data(row) else cell for cell in row]
        for row in cells(name)
    ]
    width = max(map(len, rows))
    return saved([row + [""] * (width - len(row)) for row in rows], ";").encode("cp1252")


def as_workbook(name):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Data")
    for row in cells(name):
        typed = [float(cell) if re.fullmatch(r"\s*-?[\d.]+", cell) and is_data(row) else cell for cell in row]
        if re.fullmatch(r"\d{4}-\d\d-\d\d [\d:]+", row[0]):
            typed[0] = datetime.fromisoformat(row[0])
        sheet.append(typed)
    book.save(out)
    return out.getvalue()


def with_rows(name, change):
    rows = cells(name)
    first, last = (indexes := [i for i, row in enumerate(rows) if is_data(row)])[0], indexes[-1] + 1
    return (
        "\n".join(SEPARATORS[name].join(row) for row in rows[:first] + change(rows[first:last]) + rows[last:])
        + "\n"
    )


FORMS = {
    "clean": lambda name: FORMATS[name],
    "BOM and CRLF": lambda name: FORMATS[name].replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": lambda name: FORMATS[name].encode("utf-16"),
    "UTF-16 with no mark": lambda name: FORMATS[name].encode("utf-16-le"),
    "code page": lambda name: FORMATS[name].encode("cp1250"),
    "LZMA": lambda name: lzma.compress(FORMATS[name].encode(), lzma.FORMAT_ALONE),
    "gzip": lambda name: gzip.compress(FORMATS[name].encode()),
    "no last line break": lambda name: FORMATS[name].rstrip("\n"),
    "title rows": lambda name: "Campaign export\n\n" + FORMATS[name],
    "quoted": lambda name: saved(cells(name), SEPARATORS[name], quoting=csv.QUOTE_ALL),
    "each line in one cell": lambda name: saved(
        [[line] for line in FORMATS[name].splitlines()], ",", quoting=csv.QUOTE_ALL
    ),
    "European Excel": from_european_excel,
    "workbook": as_workbook,
    "unsorted": lambda name: with_rows(name, lambda rows: rows[::-1]),
    "empty rows": lambda name: with_rows(name, lambda rows: [rows[0], [""], ["", "", ""], *rows[1:]]),
    "stray spaces": lambda name: with_rows(
        name, lambda rows: [[f" {cell} " for cell in row] for row in rows]
    ),
    "repeated rows": lambda name: with_rows(name, lambda rows: rows + rows[:3]),
    "upper case": lambda name: re.sub(
        r"(?im)^.*(speed|vhm|horizws|spd).*$", lambda line: line[0].upper(), FORMATS[name]
    ),
}


def test_every_format_has_a_sample():
    assert {*FORMATS, "motion table"} == {entry.name for entry in registry.FORMATS}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", FORMATS)
def test_every_format_gives_the_same_wind_in_utc(write, name, form):
    device = windsieve.load(write("delivery.dat", FORMS[form](name))).device()
    assert device.summary.formats == (name,)
    assert device.summary.warnings == ()
    assert device.profiles.first == to_slot(START.isoformat())
    assert device.profiles.heights.tolist() == list(HEIGHTS)
    np.testing.assert_array_equal(device.profiles.speed, SPEED)
    np.testing.assert_array_equal(device.profiles.values["direction"], DIRECTION)


@pytest.mark.parametrize("name", [name for name in FORMATS if name not in ("Ammonit", "tidy table")])
def test_a_cut_off_last_line_costs_that_line_and_is_reported(write, name):
    text = FORMATS[name]
    device = windsieve.load(write("cut.csv", text[: text.rindex("11.25") + 3])).device()
    np.testing.assert_array_equal(device.profiles.speed, SPEED[:-1])
    assert "cut off" in device.summary.warnings[0]


def test_a_cut_within_the_last_cell_shows_by_its_decimals(write):
    text = (
        "time,height,speed\n"
        + "".join(f"2023-01-01T00:{i}0:00Z,80,12.25\n" for i in range(5))
        + "2023-01-01T00:50:00Z,80,1"
    )
    assert windsieve.load(write("cut.csv", text)).device().profiles.speed.ravel().tolist() == [12.25] * 5


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("code", ["NaN", "9999", "9998", "#N/A", "---", '"NAN"', "", "-999", "-1000.0"])
def test_missing_value_codes_cost_one_value(write, name, code):
    expected = np.where(SPEED == 8.25, np.nan, SPEED)
    np.testing.assert_array_equal(
        windsieve.load(write("a.csv", FORMATS[name].replace("8.25", code))).device().profiles.speed, expected
    )


def test_text_in_a_number_cell_is_reported_with_its_line(write):
    device = windsieve.load(write("a.csv", FORMATS["wide table"].replace("8.25", "iced"))).device()
    assert np.isnan(device.profiles.speed[2, 0])
    assert "'iced' on line 4" in device.summary.warnings[0]


def test_a_missing_code_with_a_thousands_mark_is_not_a_speed(write):
    text = "Time;Speed 80m\n2023-01-01 00:00;7,5\n2023-01-01 00:10;9.999\n2023-01-01 00:20;8,5\n"
    np.testing.assert_array_equal(
        windsieve.load(write("a.csv", text)).device().profiles.speed.ravel(), [7.5, np.nan, 8.5]
    )


def test_a_zx_code_in_vertical_speed_leaves_the_horizontal_speed(write):
    profiles = windsieve.load(write("zx.csv", FORMATS["ZX CSV"])).device().profiles
    assert np.isnan(profiles.values["vertical_speed"]).all()
    assert profiles.measured.all()


def test_a_buoys_own_anemometer_is_not_part_of_the_profile(write):
    profiles = (
        windsieve.load(write("buoy.csv", FORMATS["SEAWATCH"].replace("040m", "004m"))).device().profiles
    )
    assert profiles.heights.tolist() == [140]
    np.testing.assert_array_equal(profiles.series["surface_speed"], SPEED[:, 0])


def test_a_tidy_table_with_cnr_and_availability_is_taken_for_a_windcube_and_says_so(write):
    device = windsieve.load(
        write("t.csv", "time,height,speed,cnr,availability\n2023-01-01T00:00:00Z,80,5,-10,90\n")
    ).device()
    assert device.instrument == "windcube-v2"
    assert any("WindCube" in text for text in device.summary.assumptions)


@pytest.mark.parametrize(
    ("unit", "metres"), [("knots", 5.144444), ("km/h", 2.777778), ("mph", 4.4704), ("m/s", 10)]
)
def test_speed_units_apply_to_every_statistic(write, unit, metres):
    text = f"Time,Speed 80m ({unit}),Speed max 80m ({unit}),Dir 80m\n2023-01-01 00:00,10,10,10\n"
    values = windsieve.load(write("a.csv", text)).device().profiles.values
    assert [values[name].item() for name in ("speed", "speed_max", "direction")] == pytest.approx(
        [metres, metres, 10]
    )


@pytest.mark.parametrize(
    ("name", "content", "advice"),
    [
        ("empty.csv", b"", "empty"),
        ("photo.csv", bytes(range(256)) * 9, "binary"),
        ("notes.txt", b"Dear all,\nthe data will follow.\n", "no table"),
        ("Wind_1.zph", bytes(range(256)) * 9, "Waltz"),
        ("000042.rld", bytes(range(256)) * 9, "SymphoniePRO Desktop"),
        ("old.xls", b"\xd0\xcf\x11\xe0" + bytes(500), "xlsx"),
        ("all.7z", b"7z\xbc\xaf\x27\x1c" + bytes(500), "Unpack"),
        ("cut.sta.7z", lzma.compress(FORMATS["WindCube v2"].encode())[:-40], "cut short"),
        ("head.sta", "\n".join(FORMATS["WindCube v2"].splitlines()[:5]).encode(), "no rows"),
        (
            "late.csv",
            (FORMATS["wide table"] + "2099-01-01 00:00:00,1,2,3,4\n").encode(),
            "2099-01-01 00:00:00 on line 8",
        ),
        (
            "broad.csv",
            b"Time," + b"Speed 80m," * 5001 + b"\n2023-01-01 00:00" + b",1" * 5001,
            "columns|no table",
        ),
    ],
)
def test_a_file_that_cannot_be_used_is_named_with_what_to_do(write, name, content, advice):
    with pytest.raises(windsieve.InputError, match=f"{name}: .*({advice})"):
        windsieve.load(write(name, content))


def test_a_spreadsheet_error_in_the_first_cell_is_no_comment(write):
    text = "Reference,Time,Speed 80m\n#DIV/0!,2023-01-01 00:00,5\n# a remark\n2,2023-01-01 00:10,6\n"
    assert windsieve.load(write("a.csv", text)).device().profiles.speed.ravel().tolist() == [5, 6]
