"""A text file as a table. Its form is judged from a few hundred lines, however long it is."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np

from rice_dashboard.arguments import shown
from rice_dashboard.records.reading.blocks import Block, find_blocks, whole_text
from rice_dashboard.records.reading.cells import (
    NUMBER,
    NUMBER_KINDS,
    QUANTITY,
    STAMP,
    VALUE_KINDS,
    as_numbers,
    as_numbers_in,
    decimal_mark,
    is_comment,
    is_fraction,
    kind_of,
    number_and_unit,
    split_line,
)
from rice_dashboard.records.reading.chunks import (
    SAMPLE_BYTES,
    count_of,
    line_count,
    lines_from,
    start_of_line,
)
from rice_dashboard.records.reading.decoding import as_utf8
from rice_dashboard.records.reading.fixed_width import with_cells_apart
from rice_dashboard.records.reading.labels import label_column, label_counts, text_of_label
from rice_dashboard.records.reading.layout import (
    SEPARATOR_NAMES,
    Layout,
    find_layout,
    with_sparse_columns,
)
from rice_dashboard.records.reading.rewriting import (
    as_rows_of_cells,
    with_leading_minus_signs,
    without_vectors,
)
from rice_dashboard.records.reading.rows import Rows
from rice_dashboard.records.reading.separators import find_separator
from rice_dashboard.records.reading.settings import announced_count, gather_settings, states_a_step
from rice_dashboard.records.reading.sheets import Content, Sheet
from rice_dashboard.records.reading.table import Column, Table, printable, require_few_samples
from rice_dashboard.records.reading.units import is_unit, time_unit, unit_in
from rice_dashboard.records.reading.wrapped import (
    Wrapping,
    as_monthly_signal,
    as_one_signal,
    has_months_across,
    wrapping_of,
)

_HEAD_LINES = 1000  # The table must begin within these.
_BODY_LINES = 200
_SCATTERED_PLACES = 20  # from each of which a few more lines are taken, to find sparse columns
_SCATTERED_LINES = 12
_MOST_YEARS = 10_000
_MARKUP_START = re.compile(rb'\s*(\[?\s*\{\s*"|<[?!a-zA-Z])')


@dataclass(frozen=True)
class TextForm:
    """How a text is written, as far as it is known. What is None is found."""

    separator: str | None = None
    decimal: str | None = None
    skip: int | None = None  # the lines above the first row
    origin: str = "text"  # or "workbook"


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


@dataclass(frozen=True)
class _FoundTable:
    table: Table
    rows: Rows
    lines: list[str]  # some of its rows from all over, in their order
    announced: int | None  # the number of samples, if the header states it


def text_content(data: bytes, form: TextForm) -> Content:
    """Find the table in a text, or offer its blocks as sheets."""
    data, notes = as_utf8(data)
    require_few_samples(line_count(data) - _HEAD_LINES)
    if _MARKUP_START.match(data) and data[-100:].rstrip().endswith((b"}", b"]", b">")):
        raise ValueError("JSON, XML and HTML are not read. Export the table as CSV.")
    data, notes_on_signs = with_leading_minus_signs(as_rows_of_cells(data))
    notes += notes_on_signs
    blocks, unused_count = find_blocks(data)
    if unused_count:
        notes += (f"Lines of numbers outside the table, which were not used: {unused_count:,}.",)
    if form.skip is not None:  # It counts from the top of the file, and so it picks a block.
        blocks = [block for block in blocks if block.first_line <= form.skip][-1:]

    def open_block(block: Block) -> Content:
        def completed(table: Table) -> Table:
            if block is not blocks[0]:
                table = _with_what_is_stated_once(table, data, blocks[0], form)
            return replace(table, notes=notes + table.notes)

        return _arrangements(_block_table(data, block, form), form, completed)

    if len(blocks) == 1:
        return open_block(blocks[0])
    return _first_long_by_default(
        [(block.name, partial(open_block, block), block.row_count) for block in blocks]
    )


def _with_what_is_stated_once(table: Table, data: bytes, first: Block, form: TextForm) -> Table:
    """Give a later block the step and the names above the first, if it has none of its own."""
    try:
        first_table = _block_table(data, first, form).table
    except ValueError:
        return table
    if not states_a_step(table.settings):
        table = replace(table, settings=f"{first_table.settings}\n{table.settings}")
    has_names = any(column.name for column in table.columns)
    if has_names or len(table.columns) != len(first_table.columns):
        return table
    columns = [
        replace(column, name=named.name, unit=column.unit or named.unit, headers=named.headers)
        for column, named in zip(table.columns, first_table.columns, strict=True)
    ]
    return replace(table, columns=columns)


def _arrangements(
    found: _FoundTable, form: TextForm, completed: Callable[[Table], Table]
) -> Content:
    """Give a table as its values are arranged: in columns, or running across them."""
    table, rows = completed(found.table), found.rows
    in_columns = _checked_against_length(table, rows, found.announced)
    if has_months_across(table) and line_count(rows.data) < _MOST_YEARS:
        return [
            Sheet("all months in turn", partial(as_monthly_signal, in_columns), merit=lambda: 1),
            Sheet("each month apart", lambda: in_columns, merit=lambda: 0),
        ]
    wrapping = wrapping_of(table, rows, found.announced)
    if wrapping is Wrapping.NO:
        return _labelled_sheets(found, form, completed) or in_columns
    in_turn = as_one_signal(table, rows, found.announced)
    if wrapping is Wrapping.SURE:
        return in_turn
    merit = 1 if wrapping is Wrapping.LIKELY else -1
    return [
        Sheet("all values in turn", lambda: in_turn, merit=lambda: merit),
        Sheet("each column apart", lambda: in_columns, merit=lambda: 0),
    ]


def _labelled_sheets(
    found: _FoundTable, form: TextForm, completed: Callable[[Table], Table]
) -> list[Sheet]:
    """Offer the rows of each label as a sheet, if the table has a column of labels."""
    position = label_column(found.table, found.rows, found.lines)
    if position is None:
        return []
    layout = found.rows.layout
    known_form = replace(form, separator=layout.separator, skip=layout.start)

    def table_of(label: str) -> Table:
        text = text_of_label(found.rows, position, label)
        return completed(_block_table(text, whole_text(text), known_form).table)

    parts: list[tuple[str, Callable[[], Content], int]] = []
    for label, count in label_counts(found.rows, position).items():
        name = label
        if layout.kinds[position] == NUMBER:
            name = f"{_cell_at(layout.header.names, position)} {label}"
        parts.append((name, partial(table_of, label), count))
    return _first_long_by_default(parts)


def _first_long_by_default(parts: list[tuple[str, Callable[[], Content], int]]) -> list[Sheet]:
    """Make sheets from names, openers and lengths. One much shorter than another is no default."""
    enough = max((length for _, _, length in parts), default=0) / 2
    return [Sheet(name, opener, partial(min, length, enough)) for name, opener, length in parts]


def _block_table(data: bytes, block: Block, form: TextForm) -> _FoundTable:
    skip = None if form.skip is None else form.skip - block.first_line
    earliest = min(block.earliest_row, _HEAD_LINES - 1)
    data, excerpt = _plain_text(data[block.start : block.end], skip, earliest, form.separator)
    separator = form.separator or find_separator(excerpt.head, excerpt.body, form.decimal)
    layout = find_layout(excerpt.head, excerpt.body, separator, skip, earliest)
    notes: tuple[str, ...] = ()
    if skip is None:
        if _starts_with_column_lengths(data, excerpt.head, layout):
            layout = replace(layout, start=layout.start + 1)
        notes = _notes_on_skipped_rows(excerpt.head[earliest : layout.start], layout)

    lines = excerpt.lines_from(layout.start)
    leading = next(position for position, kind in enumerate(layout.kinds) if kind in VALUE_KINDS)
    scattered_lines = excerpt.head[layout.start :] + _scattered_lines(data, excerpt)
    layout = with_sparse_columns(layout, scattered_lines)
    if not set(layout.kinds) & set(NUMBER_KINDS):
        raise ValueError(
            "A record needs a column of numbers, but the only values are times, in rows like "
            f"{shown(lines[0] if lines else '')}. Export the signal as plain numbers."
        )
    sample_rows = [split_line(line, separator) for line in lines if line.strip(" \t,;|")] or [[""]]
    decimal = form.decimal or decimal_mark(_number_cells(sample_rows, layout), separator)
    units = _units_in_cells(sample_rows, layout)
    rows = Rows(data, layout, decimal, units, leading, block.first_line)
    table = Table(
        columns=_columns(sample_rows, rows),
        load=rows.load,
        form=_form(form.origin, layout, decimal),
        settings=gather_settings(excerpt.head, layout),
        skipped=block.first_line + layout.start,
        notes=notes,
        example=lines[0] if lines else "",
    )
    announced = announced_count("\n".join(excerpt.head[earliest : layout.start]))
    return _FoundTable(table, rows, scattered_lines, announced or announced_count(table.settings))


def _checked_against_length(table: Table, rows: Rows, announced: int | None) -> Table:
    row_count = line_count(rows.data) - rows.layout.start
    if announced and abs(announced - row_count) > 1 + announced / 100:
        note = f"The header announces {announced:,} samples, but {row_count:,} lines follow."
        table = replace(table, notes=(*table.notes, note))
    return _without_incomplete_row(table, rows)


def _plain_text(
    data: bytes, skip: int | None, earliest: int, separator: str | None
) -> tuple[bytes, _Excerpt]:
    """Give a block with a cell for each number, and its excerpt."""
    excerpt = _excerpt(data, skip, earliest)
    plain = without_vectors(data, excerpt.head, excerpt.body)
    if plain is data and separator in (None, " "):
        plain = with_cells_apart(data, excerpt.body)
    return plain, excerpt if plain is data else _excerpt(plain, skip, earliest)


def _excerpt(data: bytes, skip: int | None, earliest: int) -> _Excerpt:
    head = lines_from(data, start=0, most=_HEAD_LINES)
    if not head:
        raise ValueError(
            f"A line may have up to {SAMPLE_BYTES:,} characters, but the first has more. "
            "Save the signal as a column."
        )
    if skip is not None and skip >= len(head) - 1:
        raise ValueError(
            f"Up to {max(len(head) - 2, 0):,} rows can be skipped here, but got {skip:,}. "
            "Skip fewer."
        )

    if len(head) <= count_of("\n", data):
        # The body starts in the middle, or up to a quarter later if the first lines are long.
        first_lines_size = sum(len(line) for line in head[: 2 * _BODY_LINES])
        middle = max(len(data) // 2, min(first_lines_size, len(data) * 3 // 4))
        body = lines_from(data, start=data.find(b"\n", middle) + 1, most=_BODY_LINES)
        return _Excerpt(head, body, head_is_all=False)

    # In a short text, even the later half may be words.
    lines = head[earliest if skip is None else skip :]
    body = [line for line in lines if _has_many_digits(line) and not is_comment(line)] or lines
    if len(body) > 8:
        body = body[len(body) // 2 :]
    return _Excerpt(head, body[:_BODY_LINES], head_is_all=True)


def _scattered_lines(data: bytes, excerpt: _Excerpt) -> list[str]:
    if excerpt.head_is_all:
        return []
    lines = []
    head_size = start_of_line(data, len(excerpt.head))
    places = np.linspace(head_size, len(data), _SCATTERED_PLACES + 1).astype(int).tolist()
    for start, end in pairwise(places):
        stretch = data[start : min(end, start + SAMPLE_BYTES)]
        lines += lines_from(stretch, start=0, most=_SCATTERED_LINES + 2)[1:-1]
    return lines


def _has_many_digits(line: str) -> bool:
    digit_count = sum(map(str.isdigit, line))
    letter_count = sum(map(str.isalpha, line))
    return digit_count > letter_count / 2


def _starts_with_column_lengths(data: bytes, head: list[str], layout: Layout) -> bool:
    """Tell whether the first row only gives, for each column, the number of rows that follow."""
    if layout.width <= 1:
        return False
    following = line_count(data) - 1 - layout.start
    cells = {cell for cell in split_line(head[layout.start], layout.separator) if cell}
    return cells == {str(following)}


def _notes_on_skipped_rows(above: list[str], layout: Layout) -> tuple[str, ...]:
    count = 0
    for line in above:
        cells = split_line(line, layout.separator)
        if len(cells) != layout.width or cells == layout.header.names:
            continue
        fits = [kind_of(cell) == kind for cell, kind in zip(cells, layout.kinds, strict=True)]
        value_count = len([cell for cell in cells if kind_of(cell) in VALUE_KINDS])
        has_data = value_count > 1 or any(map(is_fraction, cells))
        is_below_names = bool(layout.header.names) and line is above[-1]
        if all(fits) or (is_below_names and fits.count(False) == 1 and has_data):
            count += 1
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
            elif usual_kind == QUANTITY:
                numbers.append(number_and_unit(cell)[0])
    return numbers


def _units_in_cells(rows: list[list[str]], layout: Layout) -> dict[int, str]:
    """Give the commonest unit in each column of quantities, by its position."""
    units = {}
    for position, kind in enumerate(layout.kinds):
        if kind == QUANTITY:
            cells = [_cell_at(row, position) for row in rows]
            counts = Counter(number_and_unit(cell)[1] for cell in cells if kind_of(cell) == kind)
            units[position] = max(counts, key=lambda unit: counts[unit], default="")
    return units


def _time_unit_beside(rows: list[list[str]], position: int) -> str:
    """Give the unit of time that stands in the next cell of every row, if there is one."""
    cells = {_cell_at(row, position + 1) for row in rows[:_BODY_LINES]}
    unit = cells.pop()
    return unit if not cells and unit.islower() and time_unit(unit) else ""


def _form(origin: str, layout: Layout, decimal: str) -> str:
    if origin != "text":
        return origin
    shape = f"{SEPARATOR_NAMES[layout.separator]}-separated" if layout.width > 1 else "one column"
    return f"text, {shape}, decimal comma" if decimal == "," else f"text, {shape}"


def _columns(rows: list[list[str]], text: Rows) -> list[Column]:
    """Describe the columns of values, from the header and a sample of the rows."""
    import pandas as pd

    layout, decimal = text.layout, text.decimal
    padding = [""] * layout.width
    cells = []
    for row in rows:
        cells += (row + padding)[: layout.width]
    unnamed_count = 1 if _has_row_names(rows, layout) else 0
    _require_one_use_of_commas(cells, layout, unnamed_count)
    samples = as_numbers(pd.Series(cells, dtype=str), decimal).reshape(len(rows), -1)
    for position, unit in text.units.items():
        quantities = pd.Series(cells[position :: layout.width], dtype=str)
        samples[:, position] = as_numbers_in(unit, quantities, decimal)

    columns = []
    for position, kind in enumerate(layout.kinds):
        if kind not in VALUE_KINDS:
            continue
        headers = tuple(
            printable(_cell_at(row, position - unnamed_count)) for row in layout.header.rows
        )
        name = _cell_at(headers, layout.header.names_row)
        below_name = _cell_at(headers, layout.header.names_row + 1)
        unit = text.units.get(position) or unit_in(name) or _time_unit_beside(rows, position)
        if not unit and is_unit(below_name):
            unit = below_name.strip("()[]")
        column = Column(
            position,
            sample=np.empty(0) if kind == STAMP else samples[:, position].copy(),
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


def _without_incomplete_row(table: Table, rows: Rows) -> Table:
    """Leave out a last line that has no line end and too few cells: its last number may be cut."""
    start = rows.data.rfind(b"\n") + 1
    last_line = rows.data[start : start + SAMPLE_BYTES].decode(errors="replace")
    cells = split_line(last_line, rows.layout.separator)
    if not any(cells) or len(cells) > table.columns[-1].position:
        return table
    note = "The last row is incomplete and was left out. Is the file cut short?"
    complete_rows = replace(rows, end=start)
    return replace(table, load=complete_rows.load, notes=(*table.notes, note))
