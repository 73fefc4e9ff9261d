"""The shortcuts for many like files change nothing: each file reads as it does alone, by the long way."""

import random

import numpy as np
import pytest

from windsieve.analysis.ingest import clock, intake, tracing
from windsieve.analysis.ingest.gridding import gridded
from windsieve.analysis.ingest.intake import Data, Hints, read_file, take_in
from windsieve.analysis.ingest.survey import Source
from windsieve.analysis.model.devices import Correction, Setup
from windsieve.analysis.readers.files import InputFile
from windsieve.analysis.readers.text import checks, numbers, stamps, table
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.runtime.packing import pack, pack_reading

NAMES = (
    "TIMESTAMP (ISO-8601) UTC,WindDir040m deg,WindSpeed040mh m/s,WindSpeed080mh m/s,WindMax_hor040m m/s,"
    "TI 040m,AirPressure hPa"
)
CELLS = (
    *("", " ", "NaN", "-NaN", "nan", "N", "NaNa", "T", "true", "null", "[1]", '"7.5"', "#N/A", "NNE"),
    *("-0", "-0.0", "0", "07.5", ".5", "5.", "+5", "1e2", "1E2", "1 2", "1-2", "7,5", "7\r5", "\t7", "7°"),
    *("99.9", "-99", "999", "9999", "400", "-20", "1e308", "123456789012345678901234567890"),
)


def rows_of(day, rng):
    return [
        [
            f"2020-05-{day % 28 + 1:02}T{row // 6:02}:{row % 6}0:00Z",
            *(f"{rng.uniform(*span):11.6f}" for span in ((0, 360), (4, 9), (5, 9), (9, 12), (0, 0.2))),
            "1013.2",
        ]
        for row in range(12)
    ]


def in_column(column, cell):
    return lambda rows: [[*row[:column], cell, *row[column + 1 :]] for row in rows]


def in_cell(column, cell):
    return lambda rows: [*rows[:4], *in_column(column, cell)(rows[4:5]), *rows[5:]]


def restamped(old, new):
    return lambda rows: [[row[0].replace(old, new), *row[1:]] for row in rows]


FAULTS = (
    *(fault(column, cell) for cell in CELLS for column in (1, 2, 6) for fault in (in_cell, in_column)),
    *(in_cell(0, cell) for cell in ("", "Total", "2020-13-01T00:00:00Z", "1970-01-01T00:00:00Z", "-1")),
    *(restamped(*pair) for pair in (("Z", ""), ("Z", "+01:00"), (":00Z", ":07Z"), ("T0", "T"))),
    in_column(5, "12.5"),  # TI in per cent
    in_column(4, "2.0"),  # a maximum under the mean
    lambda rows: [],
    lambda rows: rows[:1],
    lambda rows: rows[::-1],
    lambda rows: rows[::2],
    lambda rows: rows + rows[:2],
    lambda rows: [[*row, ""] for row in rows],
    lambda rows: [*rows[:3], rows[3][:4], [*rows[4], "1", "2", "3"], *rows[5:]],
    lambda rows: [*rows[:3], [""], ["# serviced"], NAMES.split(","), *rows[3:]],
    lambda rows: [*rows, rows[-1][:3]],
)


@pytest.fixture(params=[(",", "\n"), (";", "\r\n")])
def files(request, tmp_path):
    """A sound day, and then every fault, with a second buoy's days among them."""
    (delimiter, line_end), rng, made = request.param, random.Random(0), []
    for day, fault in enumerate((list, list, *FAULTS, list)):
        head = ["LOCATION: Bank", f"SYSTEM SERIAL: WS{1 + (day % 7 == 1)}", NAMES.replace(",", delimiter)]
        text = line_end.join([*head, *map(delimiter.join, fault(rows_of(day, rng))), ""])
        made.append(InputFile(f"{day}.csv", tmp_path / f"{day}.csv"))
        made[-1].path.write_bytes(text.encode())
    for name, data in (("cut", text.encode()[:-3]), ("padded", text.encode() + bytes(9)), ("empty", b"")):
        made.append(InputFile(name, tmp_path / name))
        made[-1].path.write_bytes(data)
    return [*made, InputFile("absent", tmp_path / "absent"), made[0]]


def told(outcome):
    if isinstance(outcome, Data):
        return outcome.file.name, [pack_reading(reading) for reading in outcome.readings]
    return outcome.file.name, type(outcome.error), str(outcome.error)


def take_the_long_way(monkeypatch):
    monkeypatch.setattr(Document, "mentions", lambda *_: True)
    monkeypatch.setattr(table, "_regular", lambda *_: [])
    monkeypatch.setattr(numbers, "_MOST_AS_JSON", 0)
    monkeypatch.setattr(checks, "beyond_doubt", lambda *_: False)
    monkeypatch.setattr(clock, "is_even", lambda _: False)
    monkeypatch.setattr(tracing, "is_even", lambda _: False)


def test_files_read_together_read_as_each_does_alone(files, monkeypatch):
    sniffed, sniff = [], intake.sniff
    monkeypatch.setattr(intake, "sniff", lambda file: sniffed.append(file) or sniff(file))
    together = [told(outcome) for outcome in take_in(files, Hints())]
    assert 50 < len(sniffed) < len(files) - 50  # both ways were taken
    take_the_long_way(monkeypatch)
    assert together == [told(read_file(file, Hints())) for file in files]
    refused = [outcome for outcome in together if len(outcome) == 3]
    assert len(refused) > 10 and all(text.startswith(f"{name}: ") for name, _, text in refused)


@pytest.mark.parametrize(
    "setup",
    [
        Setup(),
        Setup(zone="Europe/Berlin", stamps="end", corrections=(Correction(kind="clock", amount=4),)),
        Setup(corrections=(Correction(kind="height", amount=2), Correction(kind="clock", amount=20))),
    ],
)
def test_regular_days_make_the_same_device_by_the_long_way(files, setup, monkeypatch):
    read = [outcome for outcome in take_in(files[::4], Hints()) if isinstance(outcome, Data)]
    recent = [data for data in read if data.readings[0].local.min() > 0]
    sources = [Source(d.file.name, lambda d=d: d.readings[0], d.file.name) for d in recent]
    quick = gridded(sources, setup)
    take_the_long_way(monkeypatch)
    slow = gridded(sources, setup)
    assert (quick.facts, pack(None, quick.arrays)) == (slow.facts, pack(None, slow.arrays))


def test_numbers_are_read_to_the_last_bit():
    rng = random.Random(0)
    cells = [[f"{rng.uniform(-900, 900):.{rng.randrange(20)}f}" for _ in range(20)] for _ in range(500)]
    read = numbers._as_json([f"stamp;{';'.join(row)}" for row in cells if "-0" not in row], ";", 1)
    assert read.tolist() == [[float(cell) for cell in row] for row in cells if "-0" not in row]


@pytest.mark.parametrize("date", ["01/05/2020", "13.05.2020", "31/02/2020", "00/00/0000"])
@pytest.mark.parametrize("time", ["00:00", "23:50:00", "24:00:00", "24:10", "10:61:00"])
def test_a_stamp_read_in_two_parts_is_the_stamp_read_whole(date, time):
    np.testing.assert_equal(stamps._fields(f"{date} {time}"), stamps._any_fields(f"{date} {time}"))
