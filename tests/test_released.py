"""What each release offered is still offered. Later work adds to tests/released/ and removes nothing."""

import json
import shutil
from pathlib import Path

import pytest
import surface

import windsieve

HERE = Path(__file__).parent


@pytest.fixture(params=sorted(HERE.glob("released/*.json")), ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text("utf-8"))


def test_commands_and_flags(released):
    assert set(released["flags"]) - surface.flags() == set()


def test_setting_keys_take_the_values_that_they_took(released):
    for key, values in released["settings"].items():
        assert [windsieve.Settings().set({key: value})[key] for value in values] == values


def test_presets_mean_the_same_filters(released):
    for name, filters in surface.presets(released["presets"]).items():
        assert list(filters) == list(released["presets"][name])
        for group, values in released["presets"][name].items():
            assert values.items() <= filters[group].items()


def test_json_keys(released, tmp_path):
    assert set(released["json"]) - surface.json_keys(tmp_path) == set()


def test_csv_columns_keep_their_places(released, tmp_path):
    stored = shutil.copytree(HERE / "stored/format-1/workspace", tmp_path / "w")
    found = surface.csv_columns(tmp_path, stored)
    assert {name: found[name][: len(head)] for name, head in released["csv"].items()} == released["csv"]


def test_page_addresses(released):
    assert set(released["addresses"]) - surface.addresses() == set()


def test_python_names_and_arguments(released):
    assert set(released["python"]) - surface.python_names() == set()
    assert issubclass(windsieve.InputError, Exception)
