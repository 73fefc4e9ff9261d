"""Tables that need the user's word, and the Task 43 data model."""

import json

import numpy as np
import pytest
from samples import FORMATS, import_into, wide_csv

import windsieve
from windsieve.analysis.model.errors import NeedsMappingError
from windsieve.analysis.model.timegrid import iso
from windsieve.analysis.readers.mapping import make_mapping
from windsieve.analysis.workspace.rereading import read_again

TABLE = wide_csv({"ch1": [10, 20, 30], "ch2": [90, 91, 92]})
MAPPING = {
    "windsieve_mapping": 1,
    "name": "Logger",
    "time": ["Time"],
    "zone": "UTC+1",
    "columns": [
        {"name": "ch1", "quantity": "speed", "height": 60, "unit": "km/h"},
        {"name": "CH2", "quantity": "direction", "height": 58},
    ],
}


def point(height, since, until):
    column = {"column_name": "ch1", "statistic_type_id": "avg"}
    config = {
        "measurement_units_id": "m/s",
        "height_m": 1,
        "date_from": since,
        "date_to": until,
        "column_name": [column],
    }
    return {
        "name": "Cup",
        "measurement_type_id": "wind_speed",
        "height_m": height,
        "logger_measurement_config": [config],
    }


DATA_MODEL = {
    "measurement_location": [
        {
            "name": "Mast 9",
            "measurement_station_type_id": "mast",
            "logger_main_config": [{"offset_from_utc_hrs": -1, "timestamp_is_end_of_period": True}],
            "measurement_point": [
                point(50, "2022-01-01T00:00:00", "2023-01-01T00:20:00"),
                point(70, "2023-01-01T00:20:00", None),
            ],
        }
    ]
}


def test_unnamed_columns_ask_for_a_mapping(write, cli):
    with pytest.raises(NeedsMappingError):
        windsieve.load(write("log.csv", TABLE))
    result = cli("convert", write("log.csv", TABLE))
    assert (result.status, "--mapping" in result.err) == (2, True)


def test_the_command_line_takes_a_saved_mapping(write, cli):
    result = cli("convert", write("log.csv", TABLE), "--mapping", write("map.json", json.dumps(MAPPING)))
    assert result.out.splitlines()[:2] == [
        "time,height,speed,direction",
        "2022-12-31T23:00:00Z,60,2.777777778,90",
    ]


def test_a_data_model_gives_true_heights_by_date_and_the_clock(write):
    device = windsieve.load([write("log.csv", TABLE), write("model.json", json.dumps(DATA_MODEL))]).device()
    assert (device.name, device.instrument, iso(device.profiles.first)) == (
        "Mast 9",
        "mast",
        "2023-01-01T00:50:00Z",
    )
    assert device.profiles.heights.tolist() == [50, 70]
    np.testing.assert_array_equal(device.profiles.speed, [[10, np.nan], [20, np.nan], [np.nan, 30]])


def test_a_data_model_may_arrive_after_its_data(write, workspace):
    campaign, _ = import_into(workspace, write("log.csv", TABLE))
    assert workspace.open(campaign).devices == ()
    import_into(workspace, write("model.json", json.dumps(DATA_MODEL)), campaign=campaign)
    assert workspace.open(campaign).device().profiles.heights.tolist() == [50, 70]


def test_the_next_delivery_uses_the_mapping_without_asking(write, workspace):
    campaign, _ = import_into(workspace, write("log 2023-01-01.csv", TABLE))
    folder = workspace.folder(campaign)
    read_again(folder, workspace.cache, [folder.description().files[0].sha256], make_mapping("map", MAPPING))
    import_into(workspace, write("log 2023-01-02.csv", TABLE.replace("01-01", "01-02")), campaign=campaign)
    (device,) = workspace.open(campaign).devices
    assert (len(device.summary.files), device.profiles.measured.sum()) == (2, 6)


@pytest.mark.parametrize(
    ("column", "cause"),
    [
        ({"quantity": "speed"}, "needs a height"),
        ({"quantity": "direction", "height": 5}, "must be a wind speed"),
        ({"quantity": "mood"}, "unknown"),
    ],
)
def test_an_unusable_mapping_says_why(column, cause):
    with pytest.raises(windsieve.InputError, match=cause):
        make_mapping("map", MAPPING | {"columns": [{"name": "ch1", **column}]})


def test_a_mapping_keeps_a_windcubes_vertical_speed_upward(write):
    text = FORMATS["WindCube v2"].replace("Wind Speed Dispersion", "Z-wind")
    columns = [
        {"name": "40m Wind Speed (m/s)", "quantity": "speed", "height": 42},
        {"name": "40m Z-wind (m/s)", "quantity": "vertical_speed", "height": 42},
    ]
    mapping = write("map.json", json.dumps({"windsieve_mapping": 1, "name": "Raised", "columns": columns}))
    profiles = windsieve.load(write("a.sta", text), mapping=mapping).device().profiles
    assert (profiles.heights.tolist(), profiles.values["vertical_speed"][0, 0]) == ([42], -0.5)
