"""NumPy arrays and WAV files as tables."""

import io
import math
import warnings
from collections.abc import Sequence

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.records.reading.table import (
    Column,
    Loaded,
    Table,
    Unreadable,
    printable,
    require_few_columns,
    require_few_samples,
)

_SAMPLE_LENGTH = 200  # values from the start of a column, and as many from later on
_OPEN_WAV_SIZE = 0x7FFF0000  # A recorder that streams cannot know the size, and writes a huge one.


def npy_table(data: bytes) -> Table:
    """Read an npy file.

    The header is checked first, so that nothing is unpickled, and no memory is set aside for data
    that is not there.
    """
    file = io.BytesIO(data)
    try:
        if np.lib.format.read_magic(file) == (1, 0):
            shape, fortran_order, dtype = np.lib.format.read_array_header_1_0(file)
        else:
            shape, fortran_order, dtype = np.lib.format.read_array_header_2_0(file)
    except Exception as error:
        raise Unreadable from error
    if dtype.hasobject:
        raise ValueError(
            "An array of Python objects is never opened, since it could run code. Save it as float."
        )

    count = math.prod(shape)
    offset = file.tell()
    is_impossible = min(shape, default=0) < 0 or dtype.itemsize == 0
    is_cut_short = count * dtype.itemsize > len(data) - offset
    if is_impossible or is_cut_short:
        raise Unreadable
    values = np.frombuffer(data, dtype, count=count, offset=offset)
    return _array_table(values.reshape(shape, order="F" if fortran_order else "C"), "NumPy array")


def wav_table(data: bytes) -> Table:
    """Read an uncompressed WAV file. Each channel is a column, with its values as stored."""
    from scipy.io import wavfile

    announced_size = int.from_bytes(data[4:8], "big" if data.startswith(b"RIFX") else "little")
    if len(data) < announced_size < _OPEN_WAV_SIZE:
        raise Unreadable
    try:
        with warnings.catch_warnings(action="ignore", category=wavfile.WavFileWarning):
            rate, samples = wavfile.read(io.BytesIO(data))
        step = 1 / rate
    except Exception as error:
        raise Unreadable from error
    return _array_table(samples, "WAV", step)


def _array_table(array: np.ndarray, form: str, step: float | None = None) -> Table:
    if array.dtype.names:
        fields = {printable(name): array[name].ravel() for name in array.dtype.names}
        names = list(fields)
        contents = list(fields.values())
    else:
        contents = _split_into_columns(array, time_is_first_axis=step is not None)
        names = [""] * len(contents)

    columns = []
    for position, (name, values) in enumerate(zip(names, contents, strict=True)):
        require_few_samples(values.size)
        if np.issubdtype(values.dtype, np.datetime64):
            columns.append(Column(position, np.empty(0), name, stamped=True))
        elif values.dtype.kind in "iuf":
            columns.append(Column(position, _sample(values), name))
    if not columns:
        raise ValueError(
            f"A record needs real numbers, but the array holds {array.dtype.name}. "
            "Save it as float."
        )

    def load(chosen: Sequence[Column]) -> Loaded:
        return Loaded([_as_floats(contents[column.position]) for column in chosen])

    return Table(columns, load, form, step=step)


def _split_into_columns(array: np.ndarray, *, time_is_first_axis: bool) -> list[np.ndarray]:
    """Split an array into signals. Time is the longer axis, unless it is known to be the first."""
    array = np.atleast_1d(array.squeeze())
    if array.ndim > 2:
        raise ValueError(
            f"An array may have one or two axes, but its shape is {array.shape}. Save one signal."
        )
    if array.ndim == 1:
        return [array]
    if array.shape[0] < array.shape[1] and not time_is_first_axis:
        array = array.T
    require_few_columns(array.shape[1], remedy="Save one signal.")
    return list(array.T)


def _sample(values: np.ndarray) -> Array:
    later = _SAMPLE_LENGTH + values.size // 3
    return _as_floats(np.append(values[:_SAMPLE_LENGTH], values[later : later + _SAMPLE_LENGTH]))


def _as_floats(values: np.ndarray) -> Array:
    """Convert a column. Timestamps become seconds from the first."""
    if np.issubdtype(values.dtype, np.datetime64):
        return (values - values[:1]) / np.timedelta64(1, "s")
    with np.errstate(invalid="ignore", over="ignore"):
        return values.astype(float)
