"""Workbooks, NumPy arrays and WAV files as tables."""

import datetime
import io
import math
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from rice_dashboard.processes.pause import PAUSE
from rice_dashboard.records.reading.table import (
    MOST_COLUMNS,
    MOST_UNPACKED,
    Column,
    Loaded,
    Table,
    printable,
    require_few_samples,
    require_within,
)

_MOST_CELLS = 30_000_000
Sheets = Iterator[tuple[str, Iterable[Sequence[Any]]]]


class Unreadable(Exception):
    """The file is not what it claims to be."""


def _floats(values: Any) -> Any:
    with np.errstate(invalid="ignore", over="ignore"):
        return values.astype(float)


def _array_table(array: Any, form: str, step: float | None = None) -> Table:
    """The longer axis is time."""
    if array.dtype.names:
        named = {printable(name): array[name].ravel() for name in array.dtype.names}
    else:
        array = np.atleast_1d(array.squeeze())
        if array.ndim > 2:
            raise ValueError(
                f"An array may have one or two axes, but its shape is {array.shape}. Save one signal."
            )
        array = (
            array[:, None]
            if array.ndim == 1
            else array.T
            if array.shape[0] < array.shape[1] and not step
            else array
        )
        require_within(array.shape[1], MOST_COLUMNS, "A table", "columns", "Save one signal.")
        named = dict(enumerate(array.T))  # type: ignore[arg-type]
    arrays, columns = list(named.values()), []
    for position, (name, values) in enumerate(named.items()):
        require_few_samples(values.size)
        if values.dtype.kind in "iufM":
            sample = (
                np.empty(0)
                if values.dtype.kind == "M"
                else _floats(np.append(values[:200], values[200:][values.size // 3 :][:200]))
            )
            columns.append(
                Column(
                    position,
                    sample,
                    name if isinstance(name, str) else "",
                    stamped=values.dtype.kind == "M",
                )
            )
    if not columns:
        raise ValueError(
            f"A record needs real numbers, but the array holds {array.dtype.name}. Save it as float."
        )

    def numbers(values: Any) -> Any:
        return (
            (values - values[:1]) / np.timedelta64(1, "s")
            if values.dtype.kind == "M"
            else _floats(values)
        )

    return Table(
        columns,
        lambda chosen: Loaded([numbers(arrays[column.position]) for column in chosen]),
        form,
        step=step,
    )


def npy_table(data: bytes) -> Table:
    """The header is read first, so that nothing is unpickled, and no room is made for data that is not there."""
    file, npy = io.BytesIO(data), np.lib.format
    try:
        read = (
            npy.read_array_header_1_0
            if npy.read_magic(file) == (1, 0)
            else npy.read_array_header_2_0
        )
        shape, fortran, kind = read(file)
    except Exception as error:
        raise Unreadable from error
    if kind.hasobject:
        raise ValueError(
            "An array of Python objects is never opened, since it could run code. Save it as float."
        )
    if (
        min(shape, default=0) < 0
        or not kind.itemsize
        or math.prod(shape) * kind.itemsize > len(data) - file.tell()
    ):
        raise Unreadable
    array = np.frombuffer(data, kind, math.prod(shape), file.tell()).reshape(
        shape, order="F" if fortran else "C"
    )
    return _array_table(array, "NumPy array")


def wav_table(data: bytes) -> Table:
    from scipy.io import wavfile

    announced = int.from_bytes(data[4:8], "big" if data.startswith(b"RIFX") else "little")
    if len(data) < announced < 0x7FFF0000:  # a recorder that streams leaves the size open
        raise Unreadable
    try:
        with warnings.catch_warnings(action="ignore", category=wavfile.WavFileWarning):
            rate, samples = wavfile.read(io.BytesIO(data))
        step = 1 / rate
    except Exception as error:
        raise Unreadable from error
    return _array_table(samples, "WAV", step)


def _xlsx_sheets(data: bytes) -> Sheets:
    import openpyxl

    for sheet in openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=True, keep_links=False
    ).worksheets:
        sheet.reset_dimensions()
        yield sheet.title, sheet.iter_rows(values_only=True)


def _xls_sheets(data: bytes) -> Sheets:
    import xlrd

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return None if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True
    )
    for sheet in book:
        yield sheet.name, ([*map(value, row)] for row in sheet.get_rows())


def _spelled(value: Any) -> str:
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return (
        " ".join(value.split()).replace('"', "'")
        if isinstance(value, str)
        else ""
        if value is None
        else str(value)
    )


def workbook_text(data: bytes) -> tuple[bytes, str, int]:
    """The largest sheet as tab-separated text, its name, and the number of sheets."""
    texts, cells = {}, 0
    try:
        zipped = data.startswith(b"PK")
        unpacked = (
            sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
            if zipped
            else 0
        )
        with warnings.catch_warnings(
            action="ignore", category=UserWarning
        ):  # about styles and extensions
            for name, rows in (
                (_xlsx_sheets if zipped else _xls_sheets)(data) if unpacked <= MOST_UNPACKED else ()
            ):
                text = io.BytesIO()
                for number, row in enumerate(rows):
                    if (cells := cells + len(row) + 1) > _MOST_CELLS:
                        break
                    if not number % 100:
                        PAUSE.get()()
                    unpacked = max(unpacked, text.tell())  # one long string may stand in many cells
                    if unpacked > MOST_UNPACKED:
                        break
                    text.write("\t".join(map(_spelled, row)).encode(errors="replace") + b"\n")
                texts[printable(name)] = text.getvalue()
    except Exception as error:
        raise Unreadable from error
    require_within(unpacked, MOST_UNPACKED, "Unpacked, a workbook", "MB", "Save the sheet as CSV.")
    require_within(cells, _MOST_CELLS, "A workbook", "cells", "Save the sheet as CSV.")
    name = max(texts, key=lambda name: texts[name].count(b"\n"), default="")
    return texts.get(name, b""), name, len(texts)
