"""EOLOS buoy exports."""

from windsieve.analysis.model.readings import Origin
from windsieve.analysis.readers.formats.stated import one_each, zone_of_stamps
from windsieve.analysis.readers.formats.weather import newly_read
from windsieve.analysis.readers.text.columns import HEIGHT, matching, required_time
from windsieve.analysis.readers.text.document import Document
from windsieve.analysis.readers.text.layout import Layout
from windsieve.analysis.readers.text.table import read_table

_COLUMNS = {
    quantity: f"lidar_lidar{HEIGHT}m_{name}"
    for quantity, name in {
        "speed": "z10_horizws",
        "direction": r"wd_alg_\d+",
        "speed_std": "z10_stddevws",
        "speed_min": "z10_minws",
        "speed_max": "z10_maxws",
        "ti": "z10_turbint",
        "vertical_speed": "z10_vertws",
        "packets": "z10_packets",
    }.items()
} | {
    "wave_height": "wave_hs",
    "wave_period": "wave_tp",
    "vane_direction": "meteo_dir_bear",
    "surface_speed": "meteo_sm_avg",
    "air_temperature": "meteo_ta_avg",
    "air_pressure": "meteo_pa_avg",
    "latitude": "buoy_status_gpslat",
    "longitude": "buoy_status_gpslong",
}


def describe(document: Document) -> Layout | None:
    header = document.find(r"lidar_lidar\d+m_z10_horizws", 30)
    if header is None:
        return None
    table = read_table(document, header)
    columns, notes = one_each(table, matching(table, _COLUMNS))
    time = required_time(table, "timestamp.*")
    return Layout(
        table,
        time,
        columns,
        Origin(instrument="continuous", floats=True),
        zone_of_stamps(table, time[0], r"date|time|stamp"),
        assumptions=(
            "Heights are those in the column names, which may count from the lidar and not from the sea. "
            "The buoy's Task 43 JSON, loaded with the data, gives heights above sea level.",
            *notes,
        ),
        revised=newly_read(columns),
    )
