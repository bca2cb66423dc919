"""MATLAB files of versions 5 to 7. Those of version 7.3 are HDF5."""

import io
import math
import struct
import warnings
import zlib

import numpy as np

from rice_dashboard.records.reading.formats.libraries import reading_of
from rice_dashboard.records.reading.formats.variables import (
    Variable,
    require_few_variables,
    variable_sheets,
    variables_of,
)
from rice_dashboard.records.reading.sheets import Sheet
from rice_dashboard.records.reading.table import require_small_unpacked

_HEADER_SIZE = 128
_COMPRESSED = 15  # the type of an element
_PACKED_AT_ONCE = 10_000  # bytes, which unpack to 10 MB at most
_CONTAINERS = ("struct", "cell")
_NOT_ARRAYS = ("char", "sparse", "object", "function", "opaque", "unknown")
_OBJECTS_NOTE = "MATLAB's tables and other objects cannot be read. Save their columns as arrays."


def matlab_sheets(data: bytes) -> list[Sheet]:
    from scipy.io import loadmat, whosmat

    variables: list[Variable] = []
    with reading_of("MATLAB file"), warnings.catch_warnings(action="ignore"):
        _require_small_elements(data)
        try:
            listing = whosmat(io.BytesIO(data))
        except TypeError:  # SciPy cannot list a file that holds an object, but it can load it.
            listing = []
        for _, shape, kind in listing:
            if kind in _CONTAINERS:
                require_few_variables(math.prod(shape))
        names = [name for name, _, kind in listing if kind not in _NOT_ARRAYS]
        for name, value in loadmat(io.BytesIO(data), variable_names=names or None).items():
            if not name.startswith("__"):
                _collect(variables, name, value, group="")
    return variable_sheets(variables, "MATLAB file", notes=() if listing else (_OBJECTS_NOTE,))


def _require_small_elements(data: bytes) -> None:
    """Measure the file's elements without keeping them, since none states its unpacked size."""
    byte_order = "<" if data[_HEADER_SIZE - 2 : _HEADER_SIZE] == b"IM" else ">"
    offset = _HEADER_SIZE
    total = 0
    count = 0
    while offset < len(data):
        kind, size = struct.unpack_from(f"{byte_order}II", data, offset)
        element = memoryview(data)[offset + 8 : offset + 8 + size]
        if len(element) < size:
            raise EOFError
        if kind == _COMPRESSED:
            stream = zlib.decompressobj()
            for start in range(0, size, _PACKED_AT_ONCE):
                total += len(stream.decompress(element[start : start + _PACKED_AT_ONCE]))
                require_small_unpacked(total, "a MATLAB file")
                if stream.eof:
                    break
        else:
            total += size
        offset += 8 + size
        count += 1
        require_few_variables(count)


def _collect(variables: list[Variable], name: str, value: object, group: str) -> None:
    """Add the arrays in a value. A structure is a group, and a cell is named by its index."""
    require_few_variables(len(variables))
    if not isinstance(value, np.ndarray):
        return
    if not value.dtype.hasobject:
        variables += variables_of(name, value, group)
        return
    for index, item in enumerate(value.flat, start=1):
        item_name = name if value.size == 1 else f"{name}({index})"
        if not value.dtype.names:
            _collect(variables, item_name, item, group)
            continue
        for field in value.dtype.names:
            _collect(variables, field, item[field], f"{group}/{item_name}".lstrip("/"))
