"""The IEA Wind Task 43 floating lidar file and data model."""

import json
from dataclasses import replace

import jsonschema
import numpy as np
import pytest
from samples import SPEED, TASK43_HEADER, assessed, device, lines, wide_csv

import windsieve
from windsieve.analysis import readers
from windsieve.analysis.exports.task43 import task43_file
from windsieve.analysis.model.errors import NeedsMappingError
from windsieve.analysis.model.timegrid import to_slot
from windsieve.analysis.readers.formats.data_model import read_mappings
from windsieve.analysis.readers.text.document import open_document

SPEED_AT = "wind_speed__avg__{h:03}__lidar__9__m/s"


def buoy(columns, **header):
    return lines([json.dumps(TASK43_HEADER | header)], ",", "timestamp", columns, "%Y-%m-%dT%H:%M:%S")


def exported(instrument, **values):
    lidar = replace(device([80], [5, 6], instrument=instrument, **values), floats=True)
    return task43_file(assessed(lidar), (54.0, 3.0))


@pytest.mark.parametrize("instrument", ["continuous", "windcube-v2", "mast", "unknown"])
def test_an_export_has_the_keys_that_the_header_schema_requires(instrument):
    header = json.JSONDecoder().raw_decode(exported(instrument))[0]
    (logger,) = header.pop("logger_main_config")
    assert " ".join(sorted(header)) == (
        "format_version latitude_ddeg longitude_ddeg measurement_station_type name station_serial_number"
    )
    assert " ".join(sorted(logger)) == (
        "averaging_period_minutes logger_oem logger_serial_number offset_from_utc_hrs "
        "timestamp_is_end_of_period"
    )


@pytest.mark.parametrize("instrument", ["continuous", "windcube-v2", "mast"])
def test_an_exports_logger_fits_the_data_models_schema(shared, instrument):
    schema = json.loads((shared / "data/iea43/iea43_wra_data_model.schema.json").read_text("utf-8"))
    station = schema["properties"]["measurement_location"]["items"]["properties"]
    known = station["logger_main_config"]["items"]["properties"]
    (logger,) = json.JSONDecoder().raw_decode(exported(instrument))[0]["logger_main_config"]
    logger["logger_oem_id"] = logger.pop("logger_oem")
    rules = {"definitions": schema["definitions"], "properties": known, "additionalProperties": False}
    jsonschema.validate(logger, rules)


@pytest.mark.parametrize("key", ["logger_oem", "logger_oem_id"])
def test_a_zx_is_recognised_by_either_key(write, key):
    text = exported("continuous").replace("logger_oem", key)
    assert windsieve.load(write("b.csv", text)).device().instrument == "continuous"


@pytest.mark.parametrize(("key", "upward"), [("logger_oem", 1), ("logger_oem_id", -1)])
def test_only_an_early_windcube_export_counts_downward(write, key, upward):
    text = exported("windcube-v2", vertical_speed=[1, 1]).replace("logger_oem", key)
    assert windsieve.load(write("b.csv", text)).device().profiles.values["vertical_speed"][0, 0] == upward


def test_uncorrected_speeds_fill_no_gap_in_corrected_ones(write):
    text = buoy({SPEED_AT: "3", f"motion_corrected_{SPEED_AT}": "{u}"}).replace("7.25", "")
    lidar = windsieve.load(write("b.csv", text)).device()
    np.testing.assert_array_equal(lidar.profiles.speed, np.where(SPEED == 7.25, np.nan, SPEED))
    assert any("motion-corrected" in line for line in lidar.summary.assumptions)


def test_a_noted_column_is_not_another_cup(write):
    lidar = windsieve.load(write("b.csv", buoy({f"{SPEED_AT}__vector": "3", SPEED_AT: "{u}"}))).device()
    assert (lidar.profiles.speed.tolist(), lidar.summary.cups) == (SPEED.tolist(), {})
    with pytest.raises(NeedsMappingError):
        windsieve.load(write("c.csv", buoy({f"{SPEED_AT}__vector": "3", f"{SPEED_AT}__scalar": "{u}"})))


def test_two_lidars_on_one_buoy_are_two_devices():
    text = buoy({SPEED_AT: "{u}", SPEED_AT.replace("__9__", "__b7__"): "3"})
    found, _ = readers.read(open_document("b.csv", text.encode()))
    assert [(each.header.part, each.values[0, 0]) for each in found] == [("9", 6.25), ("B7", 3)]


def point(height, since=None, until=None, kind="wind_speed", name="ch1", config=None, **more):
    column = {"column_name": name, "statistic_type_id": "avg"}
    settings = {"date_from": since, "date_to": until, "column_name": [column], **(config or {})}
    return {
        "name": "Cup",
        "measurement_type_id": kind,
        "height_m": height,
        "logger_measurement_config": [settings],
        **more,
    }


def model(*points):
    station = {
        "name": "Mast 9",
        "measurement_station_type_id": "mast",
        "logger_main_config": [{"offset_from_utc_hrs": 1}],
        "measurement_point": points,
    }
    return json.dumps({"measurement_location": [station]})


@pytest.mark.parametrize(
    ("points", "counts"),
    [
        ([point(50, until="2023-01-01T00:20:00")], [3]),
        ([point(50, until="2023-01-01")], [4]),
        ([point(50, until="2100-01-01T00:00:00")], [4]),
        ([point(50, "2022-12-31T23:10:00Z")], [3]),
        ([point(50, until="2023-01-01T00:10:00"), point(70, "2023-01-01T00:10:00")], [1, 3]),
        ([point(50, until="2023-01-01T00:10:00"), point(70, "2023-01-01T00:20:00")], [2, 2]),
        ([point(50, "2022-01-01T00:00:00"), point(70, "2023-01-01T00:30:00")], [3, 1]),
    ],
)
def test_each_stamp_belongs_to_one_setting(write, points, counts):
    files = [write("log.csv", wide_csv({"ch1": [5, 6, 7, 8]})), write("m.json", model(*points))]
    assert windsieve.load(files).device().profiles.measured.sum(0).tolist() == counts


def offers(*points):
    (mapping,) = read_mappings(open_document("m.json", model(*points).encode()))
    return {name: [offer.correction for offer in some] for name, some in mapping.offers.items()}


def test_a_wrong_logger_slope_is_offered_for_that_sensors_period():
    sensors = [
        {"date_to": "2023-02-01T01:00:00", "calibration": [{"slope": 0.046, "offset": 0.24}]},
        {"date_from": "2023-02-01T01:00:00", "calibration": [{"slope": 0.045, "offset": 0.2}]},
    ]
    (fix,) = offers(point(80, config={"slope": 0.046, "offset": 0.24}, sensor=sensors))["ch1"]
    assert (fix.height, fix.sensor, fix.start, fix.end) == (80, "Cup", to_slot("2023-02-01"), None)
    for hertz in (50, 400):
        assert (0.046 * hertz + 0.24) * fix.factor + fix.amount == pytest.approx(0.045 * hertz + 0.2)


def test_a_lone_vanes_dead_band_is_offered():
    mount = [{"vane_dead_band_orientation_deg": 5}]
    vane = point(78, kind="wind_direction", name="ch2", config={"offset": 350}, mounting_arrangement=mount)
    assert [(fix.kind, fix.amount) for fix in offers(point(80), vane)["ch2"]] == [("direction", 15)]
    assert offers(point(80), vane, point(58, kind="wind_direction", name="ch3")) == {}


def test_a_data_models_corrected_speeds_stay_apart():
    mappings = read_mappings(
        open_document(
            "m.json", model(point(80), point(80, kind="motion_corrected_wind_speed", name="mc")).encode()
        )
    )
    found, _ = readers.read(
        open_document("l.csv", wide_csv({"ch1": [5], "mc": [6]}).encode()), tuple(mappings)
    )
    assert [(each.header.part, each.values[0, 0]) for each in found] == [
        ("uncorrected", 5),
        ("motion-corrected", 6),
    ]
