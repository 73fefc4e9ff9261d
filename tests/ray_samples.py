"""Small files of rays."""

import netCDF4
import numpy as np
import pandas as pd

from windsieve.analysis.model.rays import Rays

START = 1_680_000_000_000  # ms, on the 10-minute grid

HALO = (
    "Filename:\tStare_1.hpl\nSystem ID:\t7\nNumber of gates:\t2\nRange gate length (m):\t30.0\nNo. "
    "of rays in file:\t1\n"
    "Start time:\t20230301 23:59:59.00\n****\n"
    "23.99990000 360.00  3.00 0.0 0.0\n  0 1.5000 1.100000 1.0E-6\n  1 -2.5000 0.990000 1.0E-6\n"
    "0.00020000  10.00  3.00 0.0 0.0\n  0 1.6000 1.010000 1.0E-6\n  1 2.6000 1.001000 1.0E-6\n"
    "0.00050000  20.00  3.00 0.0 0.0\n  0 1.7000 1.0"
)
WINDSCANNER = "1;2;3760560000.0;3760560001.0;725.5;4.0;200;1.5;-12.0;0.4;250;2.5;-30.0;0.4\n"


def windcube_scan(path, old_units=True):
    with netCDF4.Dataset(path, "w") as root:
        root.instrument_name = "WLS400s-1"
        root.createDimension("sweep", 1)
        root.createVariable("sweep_group_name", str, ("sweep",))[0] = "Sweep_1"
        sweep = root.createGroup("Sweep_1")
        sweep.createDimension("time", 2)
        sweep.createDimension("gate_index", 2)
        sweep.createVariable("time_reference", str)[...] = np.array("2023-03-01T00:00:00Z", object)
        values = {
            "time": [1.5, 2.5],
            "azimuth": [0, 90],
            "elevation": [75, 89.99],
            "range": [[104, 155], [100, 150]],
        }
        values |= {
            "radial_wind_speed": [[1, 2], [3, np.nan]],
            "cnr": [[-10, -20], [-11, -35]],
            "radial_wind_speed_status": [[1, 1], [1, 0]],
        }
        for name, array in values.items():
            sweep.createVariable(name, "f8", ("time", "gate_index")[: np.ndim(array)])[:] = array
        sweep["time"].units = "seconds since " + ("time_reference" if old_units else "2023-03-01T00:00:00Z")
    return path


def ray_csv(rays):
    gates = len(rays.ranges)
    times = np.datetime_as_string(rays.times.astype("datetime64[ms]"), timezone="UTC")
    columns = {
        "time": times.repeat(gates),
        "azimuth": rays.azimuth.repeat(gates),
        "elevation": rays.elevation.repeat(gates),
    }
    columns |= {
        "range": np.tile(rays.ranges, len(rays)),
        "radial_speed": rays.radial.ravel(),
        "cnr": rays.cnr.ravel(),
    }
    return pd.DataFrame(columns).to_csv(index=False, lineterminator="\n")


def rays_of(radial, cnr=-15.0, azimuth=0.0, elevation=0.0, offset=0, status=None):
    radial = np.asarray(radial, float)[:, None]
    pointing = (np.broadcast_to(angle, len(radial)).astype(float) for angle in (azimuth, elevation))
    return Rays(
        START + offset + 1000 * np.arange(len(radial)),
        *pointing,
        np.array([1000.0]),
        radial,
        np.broadcast_to(np.reshape(cnr, (-1, 1)), radial.shape).astype(float),
        status,
    )
