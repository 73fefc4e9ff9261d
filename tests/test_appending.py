"""A device that grows by a delivery at a time is, bit for bit, the device made from all its files at once."""

import random
import zlib

import numpy as np
import pytest

from windsieve.analysis.ingest.assemble import assemble
from windsieve.analysis.ingest.supply import Supply
from windsieve.analysis.ingest.survey import Source
from windsieve.analysis.model.devices import Correction, Setup
from windsieve.analysis.model.errors import InputError
from windsieve.analysis.model.readings import Channel, Header, Origin, Reading
from windsieve.analysis.model.timegrid import SLOT_MS
from windsieve.analysis.runtime.cache import Cache
from windsieve.analysis.workspace import grids
from windsieve.analysis.workspace.grids import Grids, Recipe

DAY, START = 144 * SLOT_MS, 18_350  # 29 March 2020 is day 18,350, so summer time begins in it
LIDAR = tuple(Channel(q, h) for h in (40.0, 100.0) for q in ("speed", "direction", "packets"))
CUPS = (Channel("speed", 40.0, "N", 0.0), Channel("speed", 40.0, "S", 180.0), Channel("direction", 38.0))
SIDE = (Channel("wave_height"), Channel("ti", 100.0))
SETUPS = (
    Setup(),
    Setup(zone="Europe/Berlin", stamps="end"),
    Setup(corrections=(Correction(kind="clock", amount=-50, start=144 * (START + 3)),)),
    Setup(corrections=(Correction(kind="height", amount=2, start=144 * (START + 4)),)),
    Setup(
        corrections=(
            Correction(kind="speed", amount=0.1, factor=1.02),
            Correction(kind="direction", amount=9),
        )
    ),
    Setup(superseding=("file 2", "file 6")),
)


def reading(day, channels=LIDAR, step=SLOT_MS, days=1.0, extra=0, issue=0, serial="1", **header):
    """Two files of one `issue` agree wherever they overlap."""
    times = int(DAY * (START + day)) + step * np.arange(int(days * DAY) // step + extra)
    phases = np.array([zlib.crc32(repr(channel).encode()) % 1000 for channel in channels])
    wave = np.sin(times[:, None] / 7e6 + phases) + np.sin(times[:, None] / 999_983 * (phases + 1))
    values = np.round(np.maximum(wave + 1.7, 0) * (5 + day // 4 * (channels is SIDE)) + issue, 1)
    values[np.sin(times[:, None] / 3e5 + phases) > 0.97] = np.nan
    origin = Origin(key="lidar", serial=serial)
    told = Header(format="Made up", origin=origin, channels=channels, **header)
    return Reading(told, times, np.full(len(times), np.nan), values)


ODD_DAYS = (
    lambda day: {"extra": 1},
    lambda day: {"extra": 1, "issue": 1},
    lambda day: {"days": 0.4},
    lambda day: {"day": day - 0.5, "days": 1.5},
    lambda day: {"day": day - 3},
    lambda day: {"day": day - 1, "issue": 2},
    lambda day: {"day": day + 9},
    lambda day: {"day": -2},
    lambda day: {"channels": LIDAR[:3]},
    lambda day: {"channels": LIDAR[::-1]},
    lambda day: {"channels": (*LIDAR, Channel("speed", 160.0))},
    lambda day: {"channels": SIDE, "day": day - 1},
    lambda day: {"channels": SIDE, "days": 2},
    lambda day: {"channels": SIDE, "day": day + 2},
    lambda day: {"step": 60_000},
    lambda day: {"step": 60_000, "day": day - 1 - 40 / 86_400, "extra": 2},
    lambda day: {"step": 20_000, "fast": True, "days": 1.1},
    lambda day: {"step": 6 * SLOT_MS},
    lambda day: {"serial": "2"},
    lambda day: {"warnings": ("a line is cut.",), "assumptions": ("Knots are assumed.",), "unused": ("x",)},
    lambda day: {"position": (52.0, float(day))},
)


class Campaign:
    def __init__(self, folder, setup=SETUPS[0]):
        self.cache, self.setup, self.sources, self.loaded = Cache(folder), setup, [], set()
        self.restart()

    def restart(self):
        self.grids = Grids(self.cache)

    def add(self, found, key=None):
        name = key or f"file {len(self.sources)}"
        self.sources = [*self.sources, Source(name, lambda: self.loaded.add(name) or found, name)]
        return self

    def open(self):
        self.loaded.clear()
        return self.grids.assembled(Recipe(Supply("files", self.sources), self.setup))


def contents(make):
    try:
        device = make()
    except InputError as error:
        return str(error)
    profiles, traced = device.profiles, device.provenance
    arrays = (
        profiles.values | profiles.series | {"heights": profiles.heights, "opens": profiles.record_starts}
    )
    arrays |= {"delivery": traced.delivery, "slot": traced.slot, "lift": traced.lift}
    facts = (
        profiles.first,
        profiles.added,
        traced.deliveries,
        traced.frame,
        device.fast_days,
        device.has_beams,
    )
    return facts, device.summary.model_dump_json(), [(n, a.shape, a.tobytes()) for n, a in arrays.items()]


@pytest.mark.parametrize("seed", [*range(40), 304, 1178])
def test_any_deliveries_make_the_device_that_they_make_together(seed, tmp_path):
    rng = random.Random(seed)
    campaign, opened = Campaign(tmp_path, SETUPS[seed % len(SETUPS)]), []
    usual = rng.choice([{}, {}, {}, {"extra": 1}, {"step": 120_000, "extra": 1}, {"channels": CUPS}])
    for day in range(10):
        odd = rng.choice(ODD_DAYS)(day) if rng.random() < 0.3 else {}
        campaign.add(reading(**{"day": day} | usual | odd))
        if rng.random() < 0.2:
            continue
        if rng.random() < 0.3:
            campaign.restart()
        expected = contents(lambda: assemble(campaign.sources, campaign.setup))
        assert contents(campaign.open) == expected, day
        if not isinstance(expected, str):
            opened.append((campaign.open(), expected))
    # Another tab may still be drawing an earlier one.
    assert all(contents(lambda d=device: d) == expected for device, expected in opened)


@pytest.mark.parametrize("usual", [{}, {"extra": 1}, {"step": 60_000}, {"step": 20_000, "fast": True}])
def test_a_new_day_reads_none_of_the_earlier_days(usual, tmp_path):
    campaign = Campaign(tmp_path)
    for day in range(6):
        campaign.add(reading(day, **usual))
    campaign.open()
    for day in range(6, 20):
        campaign.add(reading(day, **usual)).open()
        assert campaign.loaded == {f"file {day - back}" for back in range(1 + usual.get("extra", 0))}


def test_a_new_day_is_written_behind_the_others_and_joined_again_after_a_restart(tmp_path, monkeypatch):
    campaign = Campaign(tmp_path)
    for day in range(6):
        campaign.add(reading(day))
    before = campaign.open()
    monkeypatch.setattr(Cache, "put", None)
    after = campaign.add(reading(6)).open()
    assert np.shares_memory(before.profiles.speed, after.profiles.speed)
    assert (len(before.profiles), len(after.profiles)) == (6 * 144, 7 * 144)
    campaign.add(reading(7)).restart()
    assert len(campaign.open().profiles) == 8 * 144 and campaign.loaded == {"file 6", "file 7"}


def test_a_day_that_is_taken_back_and_replaced_leaves_the_first_one_alone(tmp_path):
    campaign = Campaign(tmp_path)
    for day in range(4):
        campaign.add(reading(day))
    campaign.open()
    first = campaign.add(reading(4)).open()
    campaign.sources = campaign.sources[:-1]
    second = campaign.add(reading(4, issue=3), "re-issue").open()
    for device, issue in ((first, 0), (second, 3)):
        np.testing.assert_array_equal(device.profiles.speed[-144:, 0], reading(4, issue=issue).values[:, 0])


def test_the_cache_never_falls_too_far_behind_to_be_found(tmp_path, monkeypatch):
    monkeypatch.setattr(grids, "_FURTHEST_BACK", 4)
    campaign = Campaign(tmp_path).add(reading(0, days=30))
    for day in range(30, 42):
        campaign.add(reading(day)).open()
    campaign.restart()
    assert len(campaign.open().profiles) == 42 * 144 and len(campaign.loaded) <= 2
