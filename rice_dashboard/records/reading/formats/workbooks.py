"""The sheets of a workbook, xlsx or xls, as tab-separated text."""

import datetime
import io
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING

from rice_dashboard.records.reading.formats.libraries import reading_of
from rice_dashboard.records.reading.sheets import Content, Sheet
from rice_dashboard.records.reading.table import require_small_unpacked, require_within

if TYPE_CHECKING:
    import xlrd

_MOST_CELLS = 30_000_000

SheetRows = Iterable[Sequence[object]]
RowsByName = dict[str, Callable[[], SheetRows]]


@dataclass
class _Size:
    """How large a workbook has turned out to be so far. A small file may unpack to a huge one."""

    text: int = 0  # bytes
    cells: int = 0

    def add(self, cells: int, text: int) -> None:
        self.cells += cells
        self.text += text
        remedy = "Save the sheet as CSV."
        require_within(self.cells, _MOST_CELLS, subject="A workbook", unit="cells", remedy=remedy)
        require_small_unpacked(self.text, "a workbook")


@dataclass
class _Worksheet:
    """One sheet, which is read only when its length or its content is asked for."""

    rows: Callable[[], SheetRows]
    size: _Size  # of the whole workbook
    read_text: Callable[[bytes], Content]

    @cached_property
    def text(self) -> bytes:
        text = io.BytesIO()
        with reading_of("workbook"), warnings.catch_warnings(action="ignore", category=UserWarning):
            for row in self.rows():
                line = "\t".join(map(_cell_text, row)).encode(errors="replace") + b"\n"
                self.size.add(cells=len(row) + 1, text=len(line))  # An empty row takes time too.
                text.write(line)
        return text.getvalue()

    def length(self) -> int:
        return self.text.count(b"\n")

    def open(self) -> Content:
        return self.read_text(self.text)


def workbook_sheets(data: bytes, read_text: Callable[[bytes], Content]) -> list[Sheet]:
    """Offer each sheet, the longest by default. `read_text` takes it on from its text."""
    # The warnings are about styles and extensions, which do not affect the values.
    with reading_of("workbook"), warnings.catch_warnings(action="ignore", category=UserWarning):
        rows_by_name = _xlsx_rows(data) if data.startswith(b"PK") else _xls_rows(data)
    size = _Size()
    sheets = []
    for name, rows in rows_by_name.items():
        worksheet = _Worksheet(rows, size, read_text)
        sheets.append(Sheet(name, worksheet.open, merit=worksheet.length))
    return sheets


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


def _xlsx_rows(data: bytes) -> RowsByName:
    import openpyxl

    book = openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=True, keep_links=False
    )
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # The size that a sheet states may be wrong.
    return {sheet.title: partial(sheet.iter_rows, values_only=True) for sheet in book.worksheets}


def _xls_rows(data: bytes) -> RowsByName:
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

    def rows_of(name: str) -> SheetRows:
        for row in book.sheet_by_name(name).get_rows():
            yield [value_of(cell) for cell in row]
        book.unload_sheet(name)

    return {name: partial(rows_of, name) for name in book.sheet_names()}
