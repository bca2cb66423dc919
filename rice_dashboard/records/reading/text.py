"""A text file as a table. Its form is judged from a few hundred lines, however long it is."""

from dataclasses import dataclass, replace

import numpy as np

from rice_dashboard.records.reading.cells import (
    NUMBER,
    STAMP,
    VALUE_KINDS,
    as_numbers,
    decimal_mark,
    kind_of,
    split_line,
)
from rice_dashboard.records.reading.decoding import SAMPLE_BYTES, as_plain_table, as_utf8
from rice_dashboard.records.reading.layout import SEPARATOR_NAMES, Layout, find_layout
from rice_dashboard.records.reading.rows import Rows
from rice_dashboard.records.reading.separators import find_separator
from rice_dashboard.records.reading.settings import announced_count, gather_settings
from rice_dashboard.records.reading.table import Column, Table, printable, require_few_samples
from rice_dashboard.records.reading.units import is_unit, unit_in

_HEAD_LINES = 1000  # The table must begin within these.
_BODY_LINES = 200


@dataclass(frozen=True)
class _Excerpt:
    """The lines from which the form of a text is judged.

    The body shows what a row looks like, whatever stands above or beside the first rows.
    """

    head: list[str]  # the first lines
    body: list[str]  # some lines from the later half
    head_is_all: bool  # whether the text ends within the head

    def lines_from(self, start: int) -> list[str]:
        if self.head_is_all:
            return self.head[start:]
        return self.head[start : start + _BODY_LINES] + self.body


def text_table(data: bytes, separator: str | None, decimal: str | None, skip: int | None) -> Table:
    """Find the table in a text. A separator, decimal mark or `skip` that is None is found too."""
    data, notes = as_utf8(data)
    require_few_samples(data.count(b"\n") - _HEAD_LINES)
    data = as_plain_table(data)

    excerpt = _excerpt(data, skip)
    separator = separator or find_separator(excerpt.head, excerpt.body, decimal)
    layout = find_layout(excerpt.head, excerpt.body, separator, skip)
    if skip is None:
        if _starts_with_column_lengths(data, excerpt.head, layout):
            layout = replace(layout, start=layout.start + 1)
        notes += _notes_on_skipped_rows(excerpt.head, layout)

    lines = excerpt.lines_from(layout.start)
    sample_rows = [split_line(line, separator) for line in lines if line.strip(" \t,;|")] or [[""]]
    decimal = decimal or decimal_mark(_number_cells(sample_rows, layout), separator)
    rows = Rows(data, layout, decimal)
    table = Table(
        columns=_columns(sample_rows, layout, decimal),
        load=rows.load,
        form=_form(layout, decimal),
        settings=gather_settings(excerpt.head, layout),
        skipped=layout.start,
        notes=notes,
        example=lines[0] if lines else "",
    )

    announced = announced_count(table.settings)
    if _is_wrapped(table.columns, announced, line_count=data.count(b"\n") - layout.start):
        return _as_one_signal(table, rows, announced)
    return _without_incomplete_row(table, rows)


def _excerpt(data: bytes, skip: int | None) -> _Excerpt:
    head = _whole_lines(data, start=0, most=_HEAD_LINES)
    if skip is not None and skip >= len(head) - 1:
        raise ValueError(
            f"Up to {max(len(head) - 2, 0):,} rows can be skipped here, but got {skip:,}. "
            "Skip fewer."
        )

    if len(head) <= data.count(b"\n"):
        # The body starts in the middle, or up to a quarter later if the first lines are long.
        first_lines_size = sum(len(line) for line in head[: 2 * _BODY_LINES])
        middle = max(len(data) // 2, min(first_lines_size, len(data) * 3 // 4))
        body = _whole_lines(data, start=data.find(b"\n", middle) + 1, most=_BODY_LINES)
        return _Excerpt(head, body, head_is_all=False)

    # In a short text, even the later half may be words.
    lines = head[skip:]
    body = [line for line in lines if _has_many_digits(line)] or lines
    if len(body) > 8:
        body = body[len(body) // 2 :]
    return _Excerpt(head, body[:_BODY_LINES], head_is_all=True)


def _whole_lines(data: bytes, start: int, most: int) -> list[str]:
    end = start + SAMPLE_BYTES
    lines = data[start:end].decode(errors="replace").split("\n")
    if end < len(data):
        lines.pop()  # It is cut off.
    return lines[:most]


def _has_many_digits(line: str) -> bool:
    digit_count = sum(map(str.isdigit, line))
    letter_count = sum(map(str.isalpha, line))
    return digit_count > letter_count / 2


def _starts_with_column_lengths(data: bytes, head: list[str], layout: Layout) -> bool:
    """Tell whether the first row only gives, for each column, the number of rows that follow."""
    if layout.width <= 1:
        return False
    following = data.count(b"\n", 0, len(data) - 1) - layout.start
    cells = {cell for cell in split_line(head[layout.start], layout.separator) if cell}
    return cells == {str(following)}


def _notes_on_skipped_rows(head: list[str], layout: Layout) -> tuple[str, ...]:
    kinds_above = [
        [kind_of(cell) for cell in split_line(line, layout.separator)]
        for line in head[: layout.start]
    ]
    count = kinds_above.count(layout.kinds)
    if not count:
        return ()
    return (f"Lines above the table that look like rows, and were skipped: {count}.",)


def _number_cells(rows: list[list[str]], layout: Layout) -> list[str]:
    """Give the numbers that stand in columns of numbers."""
    numbers = []
    for row in rows:
        for cell, usual_kind in zip(row, layout.kinds, strict=False):
            if usual_kind == NUMBER and kind_of(cell) == NUMBER:
                numbers.append(cell)
    return numbers


def _form(layout: Layout, decimal: str) -> str:
    shape = f"{SEPARATOR_NAMES[layout.separator]}-separated" if layout.width > 1 else "one column"
    return f"text, {shape}, decimal comma" if decimal == "," else f"text, {shape}"


def _columns(rows: list[list[str]], layout: Layout, decimal: str) -> list[Column]:
    """Describe the columns of values, from the header and a sample of the rows."""
    import pandas as pd

    padding = [""] * layout.width
    cells = []
    for row in rows:
        cells += (row + padding)[: layout.width]
    unnamed_count = 1 if _has_row_names(rows, layout) else 0
    _require_one_use_of_commas(cells, layout, unnamed_count)
    samples = as_numbers(pd.Series(cells, dtype=str), decimal).reshape(len(rows), -1)

    columns = []
    for position, kind in enumerate(layout.kinds):
        if kind not in VALUE_KINDS:
            continue
        headers = tuple(
            printable(_cell_at(row, position - unnamed_count)) for row in layout.header.rows
        )
        name = _cell_at(headers, layout.header.names_row)
        below_name = _cell_at(headers, layout.header.names_row + 1)
        unit = unit_in(name)
        if not unit and is_unit(below_name):
            unit = below_name.strip("()[]")
        column = Column(
            position,
            sample=samples[:, position] if kind == NUMBER else np.empty(0),
            name=name.removeprefix("DEF=").replace('"', ""),  # CASSY heads its names with DEF=.
            unit=unit,
            headers=headers,
            stamped=kind == STAMP,
        )
        columns.append(column)
    return columns


def _cell_at(cells: list[str] | tuple[str, ...], index: int) -> str:
    return cells[index] if 0 <= index < len(cells) else ""


def _has_row_names(rows: list[list[str]], layout: Layout) -> bool:
    """R numbers the rows from 1 in a first column, and leaves that column out of the header."""
    names = layout.header.names
    lacks_one_name = bool(names) and len(names) == layout.width - 1
    return lacks_one_name and layout.kinds[-1] == NUMBER and rows[0][0] == "1"


def _require_one_use_of_commas(cells: list[str], layout: Layout, unnamed_count: int) -> None:
    names = layout.header.names
    too_few_names = 0 < len(names) < layout.kinds.count(NUMBER) - unnamed_count
    if layout.separator == "," and too_few_names and "." not in "".join(cells):
        raise ValueError(
            f"The header has {len(names)} names, but the rows have {layout.width} whole numbers, "
            "so commas seem to be both separator and decimal mark. Export the file with "
            "semicolons or tabs."
        )


def _is_wrapped(columns: list[Column], announced: int | None, line_count: int) -> bool:
    """Tell whether the columns are one signal, with each line going on where the last one ended."""
    if len(columns) < 3 or any(column.stamped for column in columns):
        return False
    if announced:
        return announced > 1.5 * line_count
    if any(column.name for column in columns):
        return False

    # In a wrapped signal, the start of a line is nearer to the end of the last than to its start.
    starts = columns[0].sample[:-1]  # The last line may be short.
    ends = columns[-1].sample[:-1]
    from_last_end = np.abs(starts[1:] - ends[:-1])
    from_last_start = np.abs(np.diff(starts))
    known = np.isfinite(from_last_end + from_last_start)
    return known.sum() > 20 and from_last_end[known].sum() < 0.5 * from_last_start[known].sum()


def _as_one_signal(table: Table, rows: Rows, announced: int | None) -> Table:
    sample = np.column_stack([column.sample for column in table.columns]).ravel()
    return replace(
        table,
        columns=[Column(position=0, sample=sample)],
        load=lambda _: rows.load_wrapped(announced),
        form=f"text, {len(table.columns)} values to a line",
    )


def _without_incomplete_row(table: Table, rows: Rows) -> Table:
    """Leave out a last line that has no line end and too few cells: its last number may be cut."""
    start = rows.data.rfind(b"\n") + 1
    last_line = rows.data[start : start + SAMPLE_BYTES].decode(errors="replace")
    cells = split_line(last_line, rows.layout.separator)
    if not any(cells) or len(cells) > table.columns[-1].position:
        return table
    note = "The last row is incomplete and was left out. Is the file cut short?"
    complete_rows = replace(rows, data=rows.data[:start])
    return replace(table, load=complete_rows.load, notes=(*table.notes, note))
