"""Arrays and their description as bytes, with a checksum and no pickle."""

import json
import math
import struct
import zlib
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from windsieve.analysis.model.arrays import Array
from windsieve.analysis.model.readings import Header, Reading

_PREFIX = struct.Struct("<II")  # checksum of all that follows, and the description's length


def pack(description: Any, arrays: Mapping[str, Array], room: int = 0) -> memoryview:
    """Each array gains `room` rows of zeros."""
    # Not np.savez: opening a zip for each of 730 daily files costs more than parsing them.
    shapes = {name: (len(a) + room, *a.shape[1:]) if room else a.shape for name, a in arrays.items()}
    listing = [(name, array.dtype.str, shapes[name]) for name, array in arrays.items()]
    text = json.dumps([description, listing]).encode()
    text, start = text.ljust(_aligned(len(text))), _PREFIX.size + _aligned(len(text))
    sizes = (_aligned(math.prod(shapes[name]) * array.itemsize) for name, array in arrays.items())
    data = np.zeros(start + sum(sizes), np.uint8).data
    data[_PREFIX.size : start] = text
    for name, view in _views(data, start, listing).items():
        view[slice(-room) if room else ...] = arrays[name]
    _PREFIX.pack_into(data, 0, zlib.crc32(data[_PREFIX.size :]), len(text))
    return data


def unpack(data: memoryview, just_packed: bool = False) -> tuple[Any, dict[str, Array]]:
    """Read-only, column-major views of `data`. Raises ValueError if it is damaged."""
    if len(data) < _PREFIX.size:
        raise ValueError("damaged")
    checksum, length = _PREFIX.unpack_from(data)
    if not just_packed and checksum != zlib.crc32(data[_PREFIX.size :]):
        raise ValueError("damaged")
    description, listing = json.loads(bytes(data[_PREFIX.size : _PREFIX.size + length]))
    arrays = _views(data, _PREFIX.size + length, listing)
    for array in arrays.values():
        array.flags.writeable = False
    return description, arrays


def _aligned(size: int) -> int:
    return size + -size % 8


def _views(data: memoryview, offset: int, listing: list[Any]) -> dict[str, Array]:
    arrays = {}
    for name, dtype, shape in listing:
        arrays[name] = np.frombuffer(data, dtype, math.prod(shape), offset).reshape(shape, order="F")
        offset += _aligned(arrays[name].nbytes)
    return arrays


def pack_reading(reading: Reading) -> memoryview:
    arrays: dict[str, Array] = {"local": reading.local, "offsets": reading.offsets, "values": reading.values}
    return pack(reading.header.model_dump_json(), arrays)


_header = lru_cache(16)(Header.model_validate_json)  # a device's daily files nearly all have the same


def unpack_reading(data: memoryview) -> Reading:
    header, arrays = unpack(data)
    return Reading(_header(header), **arrays)
