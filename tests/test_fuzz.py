"""Damaged files give the product's own error, or load. WINDSIEVE_FUZZ_SECONDS makes the run longer."""

import contextlib
import json
import os
import random
import time

import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import FORMATS, device
from test_mappings import DATA_MODEL

import windsieve
from windsieve.analysis import readers
from windsieve.analysis.readers.text.document import open_document
from windsieve.analysis.readers.text.stamps import parse_stamps
from windsieve.analysis.review.exchange import Clock, read_decisions

pytestmark = pytest.mark.slow

SECONDS = float(os.environ.get("WINDSIEVE_FUZZ_SECONDS", "8"))
TOKENS = [
    *(b"\n", b"\r", b",", b";", b"\t", b'"', b"\0", b"\xff", b"-", b".", b" ", b"{", b"}", b"[", b"=", b"0")
]
TOKENS += [
    b"1e999",
    b"NaN",
    b"9" * 30,
    b"0000-00-00",
    "²".encode(),
    "٣".encode(),
    b"null",
    b"\x01",
    b"2023-03-14 23:31:07",
]
LOGS = [
    "Sensor,Start,Stop,Reason\nSpd40m,2023-01-01 00:00,2023-01-01 01:00,Icing\n",
    "start,end,heights,decision,reason\n2023-01-01,2023-01-02,40,reject,x\n",
]


def mutated(rng, text):
    data = bytearray(text.encode())
    for _ in range(rng.randint(1, 5)):
        at, length = rng.randrange(len(data) + 1), rng.choice([0, 1, 1, 3, 12, 80])
        other = rng.randrange(len(data) + 1)
        data[at : at + length] = rng.choice(
            [b"", rng.choice(TOKENS), rng.choice(TOKENS), data[other : other + rng.choice([4, 60])]]
        )
    return bytes(data)


def test_mutated_files(write):
    rng, outcomes, deadline = random.Random(7), {"loaded": 0, "refused": 0}, time.monotonic() + SECONDS
    texts = [*FORMATS.values(), json.dumps(DATA_MODEL)]
    while time.monotonic() < deadline or min(outcomes.values()) < 20:
        try:
            windsieve.summarise(
                windsieve.assess(windsieve.load(write("fuzz.csv", mutated(rng, rng.choice(texts)))))
            )
            outcomes["loaded"] += 1
        except windsieve.InputError as error:
            assert "fuzz.csv" in str(error)
            outcomes["refused"] += 1
        with contextlib.suppress(windsieve.InputError):
            read_decisions(
                open_document("log.csv", mutated(rng, rng.choice(LOGS))),
                device([40], [1]),
                Clock("UTC", "start"),
                "me",
            )
    print(outcomes)


@given(st.binary(max_size=300) | st.text(max_size=300).map(str.encode))
def test_arbitrary_bytes_are_refused_by_name(data):
    try:
        readers.read(open_document("any.csv", data))
    except windsieve.InputError as error:
        assert str(error).startswith("any.csv: ")


@given(st.lists(st.text("0123456789-/.:T Z+apmJan²", max_size=24), min_size=1, max_size=4))
def test_arbitrary_stamps_are_valid_only_within_our_centuries(cells):
    stamps = parse_stamps("a.csv", cells, "day-first")
    assert all(-2.3e12 < ms < 7.3e12 for ms in stamps.local[stamps.valid])
