"""A workbook, xlsx or xls, as tab-separated text."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from rice_dashboard.processes.pause import PAUSE
from rice_dashboard.records.reading.table import (
    MOST_UNPACKED,
    Unreadable,
    printable,
    require_within,
)

if TYPE_CHECKING:
    import xlrd

_MOST_CELLS = 30_000_000
_ROWS_BETWEEN_PAUSES = 100

SheetRows = Iterable[Sequence[object]]
Sheets = Iterator[tuple[str, SheetRows]]  # each with its name


class LongestSheet(NamedTuple):
    text: bytes
    name: str
    sheet_count: int  # of the whole workbook


@dataclass
class _Size:
    """How large a workbook has turned out to be so far. A small file may unpack to a huge one."""

    unpacked: int = 0  # bytes
    cells: int = 0


def longest_sheet(data: bytes) -> LongestSheet:
    """Write the sheet with the most rows as tab-separated text."""
    size = _Size()
    try:
        texts = _sheet_texts(data, size)
    except Exception as error:
        raise Unreadable from error
    remedy = "Save the sheet as CSV."
    require_within(
        size.unpacked, MOST_UNPACKED, subject="Unpacked, a workbook", unit="MB", remedy=remedy
    )
    require_within(size.cells, _MOST_CELLS, subject="A workbook", unit="cells", remedy=remedy)
    longest = max(texts, key=lambda name: texts[name].count(b"\n"), default="")
    return LongestSheet(texts.get(longest, b""), longest, len(texts))


def _sheet_texts(data: bytes, size: _Size) -> dict[str, bytes]:
    """Write each sheet as text, and add to `size`. The work stops where that passes a limit."""
    is_xlsx = data.startswith(b"PK")  # It is a zip archive.
    if is_xlsx:
        size.unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if size.unpacked > MOST_UNPACKED:
            return {}
    # The warnings are about styles and extensions, which do not affect the values.
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        sheets = _xlsx_sheets(data) if is_xlsx else _xls_sheets(data)
        return {printable(name): _sheet_text(rows, size) for name, rows in sheets}


def _sheet_text(rows: SheetRows, size: _Size) -> bytes:
    text = io.BytesIO()
    for row_number, row in enumerate(rows):
        size.cells += len(row) + 1  # An empty row takes time too.
        if size.cells > _MOST_CELLS:
            break
        if row_number % _ROWS_BETWEEN_PAUSES == 0:
            PAUSE.get()()
        # The text may outgrow the archive, since one long string may stand in many cells.
        size.unpacked = max(size.unpacked, text.tell())
        if size.unpacked > MOST_UNPACKED:
            break
        line = "\t".join(map(_cell_text, row))
        text.write(line.encode(errors="replace") + b"\n")
    return text.getvalue()


def _cell_text(value: object) -> str:
    """Write a cell so that it holds no tab, line break or double quote."""
    if value is None:
        return ""
    if isinstance(value, str):
        return " ".join(value.split()).replace('"', "'")
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        hours, minutes = divmod(minutes, 60)
        return f"{hours:.0f}:{minutes:02.0f}:{seconds:09.6f}"
    return str(value)


def _xlsx_sheets(data: bytes) -> Sheets:
    import openpyxl

    book = openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=True, keep_links=False
    )
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # The size that a sheet states may be wrong.
        yield sheet.title, sheet.iter_rows(values_only=True)


def _xls_sheets(data: bytes) -> Sheets:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True
    )

    def value_of(cell: "xlrd.sheet.Cell") -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return None
        return cell.value

    for sheet in book:
        yield sheet.name, ([value_of(cell) for cell in row] for row in sheet.get_rows())
