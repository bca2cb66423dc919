"""The bytes of a file, and the reader for its kind, which its first bytes tell."""

import io
import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import BinaryIO

from rice_dashboard.arguments import shown
from rice_dashboard.records.reading.formats import archives
from rice_dashboard.records.reading.formats.arrays import npy_sheets, npz_sheets, wav_table
from rice_dashboard.records.reading.formats.hdf5 import hdf5_sheets
from rice_dashboard.records.reading.formats.matlab import matlab_sheets
from rice_dashboard.records.reading.formats.netcdf import classic_netcdf_sheets
from rice_dashboard.records.reading.formats.parquet import parquet_sheets
from rice_dashboard.records.reading.formats.tdms import tdms_sheets
from rice_dashboard.records.reading.formats.workbooks import workbook_sheets
from rice_dashboard.records.reading.sheets import Content
from rice_dashboard.records.reading.table import MOST_BYTES, require_within
from rice_dashboard.records.reading.text import TextForm, text_content

Source = str | os.PathLike[str] | BinaryIO

_READ_AT_ONCE = 1_000_000  # bytes
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")  # The second is an empty archive.
_XLS = b"\xd0\xcf\x11\xe0"
_HDF5 = b"\x89HDF\r\n\x1a\n"
_HDF5_OFFSETS = (0, 512, 1024, 2048, 4096)  # MATLAB and others put a header of their own first.
_READERS: dict[tuple[bytes, ...], Callable[[bytes], Content]] = {
    (b"\x93NUMPY",): npy_sheets,
    (b"RIFF", b"RIFX", b"RF64"): wav_table,
    (b"MATLAB 5.0 MAT-file",): matlab_sheets,
    (b"CDF\x01", b"CDF\x02", b"CDF\x05"): classic_netcdf_sheets,
    (b"PAR1\x15",): parquet_sheets,
    (b"TDSm",): tdms_sheets,
}


def contents(source: Source) -> bytes:
    """Give the bytes of a path or an open file. One that is too large is not read to its end."""
    if isinstance(source, str | os.PathLike):
        path = Path(os.path.expanduser(source))
        size = path.stat().st_size
        require_small_file(size)
        with path.open("rb") as file:
            return file.read(size) if size else _read_to_end(file)  # A pipe has no size.
    if not hasattr(source, "read"):
        raise ValueError(
            f"path must name a file or be an open one, but it is {shown(source)}. "
            "Give a string, a Path or a binary file."
        )
    if isinstance(source.read(0), str):
        raise ValueError('The file must give bytes, but it gives text. Open it with "rb".')
    return _read_to_end(source)


def require_small_file(size: int) -> None:
    remedy = "Save a shorter stretch, or fewer columns."
    require_within(size, MOST_BYTES, subject="A file", unit="MB", remedy=remedy)


def file_content(data: bytes, form: TextForm, *, is_unpacked: bool = False) -> Content:
    """Give the table of a file, or its sheets. `is_unpacked` says that it was in an archive."""
    if not data or data.isspace():
        raise ValueError("The file is empty. Choose one that holds a table of numbers.")
    if any(data.startswith(_HDF5, offset) for offset in _HDF5_OFFSETS):
        return hdf5_sheets(data)
    for first_bytes, reader in _READERS.items():
        if data.startswith(first_bytes):
            return reader(data)

    members = archives.zip_members(data) if data.startswith(_ZIP) else []
    names = [member.name for member in members]
    if data.startswith(_XLS) or "[Content_Types].xml" in names:
        return workbook_sheets(data, partial(_worksheet_content, form=form))
    if names and all(name.endswith(".npy") for name in names):
        return npz_sheets(members)
    if "content.xml" in names and "mimetype" in names:
        raise ValueError("An OpenDocument spreadsheet cannot be read. Save it as xlsx or CSV.")

    if not (data.startswith(_ZIP) or archives.is_compressed(data)):
        return text_content(data, form)
    if is_unpacked:
        raise ValueError("An archive within an archive is not opened. Unpack the outer one.")
    read_unpacked = partial(file_content, form=form, is_unpacked=True)
    if data.startswith(_ZIP):
        return archives.member_sheets(members, read_unpacked)
    return read_unpacked(archives.decompressed(data))


def _worksheet_content(text: bytes, form: TextForm) -> Content:
    if not text.strip():
        raise ValueError("The sheet is empty. Choose one that holds a table of numbers.")
    return text_content(text, replace(form, separator="\t", origin="workbook"))


def _read_to_end(file: BinaryIO) -> bytes:
    data = io.BytesIO()
    while piece := file.read(_READ_AT_ONCE):
        data.write(piece)
        require_small_file(data.tell())
    return data.getvalue()
