"""NumPy's npy and npz files, and WAV files."""

import io
import math
import struct
import warnings
from dataclasses import replace

import numpy as np

from rice_dashboard.records.reading.formats.archives import Member
from rice_dashboard.records.reading.formats.libraries import reading_of
from rice_dashboard.records.reading.formats.variables import (
    require_few_variables,
    variable_sheets,
    variables_of,
)
from rice_dashboard.records.reading.sheets import Sheet, open_table
from rice_dashboard.records.reading.table import Refusal, Table

_OPEN_WAV_SIZE = 0x7FFF0000  # A recorder that streams cannot know the size, and writes a huge one.
_NEVER_OPENED = "An array of Python objects is never opened, since it could run code."


def npy_sheets(data: bytes) -> list[Sheet]:
    array = _stored_array(data)
    if array is None:
        raise Refusal(f"{_NEVER_OPENED} Save it as float.")
    return variable_sheets(variables_of("", array), "NumPy array")


def npz_sheets(members: list[Member]) -> list[Sheet]:
    require_few_variables(len(members))
    variables = []
    notes: tuple[str, ...] = ()
    for member in members:
        array = _stored_array(member.unpacked())
        if array is None:
            notes = (f"{_NEVER_OPENED} Save it as float.",)
        else:
            variables += variables_of(member.name.removesuffix(".npy"), array)
    return variable_sheets(variables, "NumPy archive", notes=notes)


def _stored_array(data: bytes) -> np.ndarray | None:
    """Give the array in an npy file without a copy, or None if it holds Python objects.

    Only the header is parsed, so that nothing is unpickled, and no memory is set aside for data
    that is not there.
    """
    file = io.BytesIO(data)
    with reading_of("NumPy array"):
        version = np.lib.format.read_magic(file)
        if version == (1, 0):
            shape, fortran_order, dtype = np.lib.format.read_array_header_1_0(file)
        else:
            shape, fortran_order, dtype = np.lib.format.read_array_header_2_0(file)
        if dtype.hasobject:
            return None
        if min(shape, default=0) < 0:
            raise ValueError("An axis has a negative length.")
        if version == (3, 0) and dtype.names:  # It is version 2, but for names in UTF-8.
            dtype.names = tuple(name.encode("latin-1").decode() for name in dtype.names)
        values = np.frombuffer(data, dtype, count=math.prod(shape), offset=file.tell())
        return values.reshape(shape, order="F" if fortran_order else "C")


def wav_table(data: bytes) -> Table:
    """Read an uncompressed WAV file. Each channel is a column, with its values as stored."""
    from scipy.io import wavfile

    byte_order = ">" if data.startswith(b"RIFX") else "<"
    with reading_of("WAV file"):
        (announced_size,) = struct.unpack_from(f"{byte_order}I", data, 4)
        if len(data) < announced_size < _OPEN_WAV_SIZE:
            raise EOFError
        with warnings.catch_warnings(action="ignore", category=wavfile.WavFileWarning):
            rate, samples = wavfile.read(io.BytesIO(data))
        step = 1 / rate
        # SciPy widens a sample of three bytes to four by adding a byte of zeros at its low end.
        added_bytes = samples.dtype.itemsize - _bytes_per_sample(data, byte_order)

    (variable,) = variables_of("", samples, attributes={"scale_factor": 256.0**-added_bytes})
    sheets = variable_sheets([replace(variable, time_axis=0)], "WAV")
    table = open_table(sheets, wanted=None, suits=lambda table: True)
    columns = [replace(column, step=step) for column in table.columns]
    return replace(table, columns=columns, is_sound=True)


def _bytes_per_sample(data: bytes, byte_order: str) -> int:
    """Walk through the chunks of a WAV file to the one that gives its format."""
    offset = 12
    while not data.startswith(b"fmt ", offset):
        (size,) = struct.unpack_from(f"{byte_order}I", data, offset + 4)
        offset += 8 + size + size % 2
    _, channels, _, _, frame_size = struct.unpack_from(f"{byte_order}HHIIH", data, offset + 8)
    return frame_size // channels
