"""Opening NetCDF files, and their times."""

import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from windsieve.analysis.model.arrays import Floats, Ints
from windsieve.analysis.model.errors import InputError

# The HDF5 library under netCDF4 must be used by one thread at a time.
LOCK = threading.RLock()
_UNIT_MS = {
    "nano": 1e-6,
    "micr": 1e-3,
    "mill": 1.0,
    "seco": 1e3,
    "minu": 6e4,
    "hour": 3.6e6,
    "days": 8.64e7,
    "s": 1e3,
    "sec": 1e3,
    "ms": 1.0,
}
_MOST_VALUES = 400_000_000


def is_netcdf(start: bytes) -> bool:
    return start.startswith((b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05"))


@contextmanager
def dataset(name: str, path: Path) -> Iterator[Any]:
    import netCDF4  # slow to import, and most runs never need it

    try:
        with LOCK, netCDF4.Dataset(path) as opened:
            yield opened
    except (
        OSError,
        RuntimeError,
        KeyError,
        IndexError,
        ValueError,
        TypeError,
        AttributeError,
        OverflowError,
    ) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            f"{name}: the NetCDF file is damaged or not laid out as expected ({cause})."
        ) from error


def floats(variable: Any, part: slice | None = None, dtype: type = float) -> Floats:
    """With NaN for fill values."""
    if part is None and np.prod(variable.shape, dtype=float) > _MOST_VALUES:
        raise ValueError(f"'{variable.name}' has more than the limit of {_MOST_VALUES:,} values")
    return np.ma.filled(np.ma.asarray(variable[... if part is None else part], dtype), np.nan)


def milliseconds(group: Any) -> Ints:
    """The `time` variable since 1970, UTC. An older WindCube Scan names a variable as its epoch."""
    variable = group["time"]
    found = re.fullmatch(r"\s*(\w+)\s+since\s+(.+)", variable.units, re.I)
    if not found or found[1].lower()[:4] not in _UNIT_MS:
        raise ValueError(f"the time unit is '{variable.units}'")
    epoch = pd.Timestamp(str(group[found[2]][...]) if found[2] in group.variables else found[2])
    times = floats(variable) * _UNIT_MS[found[1].lower()[:4]] + 1000 * epoch.timestamp()
    if not times.size or not (np.abs(times) < 7e12).all():
        raise ValueError("its times are missing or impossible")
    return np.round(times).astype(np.int64)
