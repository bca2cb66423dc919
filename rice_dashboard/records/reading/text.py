"""A text file as a table: its encoding, its columns, and what the text around them says."""

import codecs
import re
from dataclasses import replace
from itertools import pairwise, zip_longest

import numpy as np

from rice_dashboard.records.reading.cells import (
    EMPTY,
    NUMBER,
    STAMP,
    TEXT,
    as_numbers,
    decimal_mark,
    kind_of,
)
from rice_dashboard.records.reading.layout import (
    SEPARATORS,
    Layout,
    find_layout,
    find_separator,
    split,
)
from rice_dashboard.records.reading.rows import Rows
from rice_dashboard.records.reading.table import Column, Table, printable, require_few_samples
from rice_dashboard.records.reading.units import announced_count, is_unit, unit_in

_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
_HEAD, _BODY, _SAMPLE_BYTES = 1000, 200, 300_000


def as_utf8(data: bytes) -> tuple[bytes, tuple[str, ...]]:
    """With one kind of line end. Also a note, if the encoding had to be guessed."""
    encoding, notes = (
        next((name for name, marks in _MARKS.items() if data.startswith(marks)), ""),
        tuple[str, ...](),
    )
    zeros = [data[first:400:2].count(0) / len(data[:400]) for first in (0, 1)]
    if not encoding and max(zeros) > 0.3 > 10 * min(zeros):
        encoding = "utf-16-be" if zeros[0] > zeros[1] else "utf-16-le"
    if not encoding and not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError:
            encoding, notes = (
                "cp1252",
                ("The text is not Unicode. It was read as Western European, so names may be off.",),
            )
    data = (
        data.decode(encoding, "replace").encode()
        if encoding
        else data.removeprefix(codecs.BOM_UTF8)
    )
    data = data.rstrip(b"\0\x1a")
    if b"\0" in data[:_SAMPLE_BYTES]:
        raise ValueError(
            "A record must be a text table, xlsx, xls, npy or WAV, but this is none of those. Export it as CSV."
        )
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data, notes


def _lines(data: bytes, start: int, count: int) -> list[str]:
    lines = data[start : start + _SAMPLE_BYTES].decode(errors="replace").split("\n")
    return lines[: min(count, len(lines) - (start + _SAMPLE_BYTES < len(data)))]


def _mended(data: bytes) -> bytes:
    """Ways of writing a table that are easier to undo than to read."""
    start = data[:_SAMPLE_BYTES]
    if re.search(
        rb"[eE][-+]\d\d-[\d.]", start
    ):  # fixed widths, in which a sign takes the last space
        data = re.sub(rb"(?<=[eE][-+]\d\d)-", b" -", data)
    if b'"' not in start and re.search(rb"(^|\n)'[^'\n]*'[,;\t]", start):
        data = data.replace(b"'", b'"')
    if (
        data.count(b"\n") < 5 and len(lines := data.strip(b" \n[]").split(b"\n")) < 3
    ):  # signals written as rows
        marks = [b"\t", b";", b", ", b" ", b","]
        mark = next((mark for mark in marks if mark in lines[0][-2000:].strip()), b"\t")
        require_few_samples(cells := lines[0].count(mark))
        if cells > 8:
            rows = (line.split(mark if mark != b" " else None) for line in lines)
            return b"\n".join(map(b"\t".join, zip_longest(*rows, fillvalue=b"")))
    return data


def _columns(layout: Layout, rows: list[list[str]], decimal: str) -> list[Column]:
    import pandas as pd

    columns, width, names = (
        [],
        len(layout.kinds),
        layout.headers[layout.names] if layout.headers else [],
    )
    shift = (
        0 < len(names) == width - 1 and layout.kinds[-1] == NUMBER and rows[0][0] == "1"
    )  # R's row names have none
    cells = [cell for row in rows for cell in (row + [""] * width)[:width]]
    if (
        layout.separator == ","
        and 0 < len(names) < layout.kinds.count(NUMBER) - shift
        and "." not in "".join(cells)
    ):
        raise ValueError(
            f"The header has {len(names)} names, but the rows have {width} whole numbers, so commas seem to be both "
            "separator and decimal mark. Export the file with semicolons or tabs."
        )
    samples = as_numbers(pd.Series(cells, dtype=str), decimal).reshape(len(rows), -1)
    for position, kind in enumerate(layout.kinds):
        above = [
            printable(row[position - shift]) if 0 <= position - shift < len(row) else ""
            for row in layout.headers
        ]
        name, below, *_ = *above[layout.names :], "", ""
        unit = unit_in(name) or (below.strip("()[]") if is_unit(below) else "")
        if kind in (NUMBER, STAMP):
            sample, name = (
                samples[:, position] if kind == NUMBER else np.empty(0),
                name.removeprefix("DEF="),
            )
            columns.append(
                Column(position, sample, name.replace('"', ""), unit, tuple(above), kind == STAMP)
            )
    return columns


def _settings(head: list[str], layout: Layout) -> str:
    """The lines above the table, those beside it, and each name with the number that stands under it."""
    above = [line[:300] for line in head[: layout.start]]
    rows = [
        split(line, layout.separator) for line in head[max(layout.start - 4, 0) : layout.start + 40]
    ]
    aside = [i for i, kind in enumerate(layout.kinds) if kind in (EMPTY, TEXT)]
    beside = [
        " ".join(cell for i, cell in enumerate(row) if i in aside or i >= len(layout.kinds))
        for row in rows
    ]
    free = [*aside, *range(len(layout.kinds), len(layout.kinds) + 9)]
    stacked = [
        f"{top[i]}={under[i]}"
        for top, under in pairwise(rows)
        for i in free
        if i < min(len(top), len(under))
    ]
    return "\n".join(
        [*above, *(line[:300] for line in beside[min(layout.start, 4) :]), *stacked[:200]]
    )


def _is_wrapped(columns: list[Column], count: int | None, cells: int) -> bool:
    """Whether each line goes on where the last one ended."""
    if len(columns) < 3 or any(column.stamped or (column.name and not count) for column in columns):
        return False
    first, last = columns[0].sample[:-1], columns[-1].sample[:-1]
    if count:
        return count > 1.5 * cells / len(columns)
    across, down = np.abs([first[1:] - last[:-1], np.diff(first)])
    known = np.isfinite(across + down)
    return known.sum() > 20 and across[known].sum() < 0.5 * down[known].sum()


def _samples(data: bytes, skip: int | None) -> tuple[list[str], list[str], bool]:
    """The first lines, some of the later half, and whether those lie beyond the first.

    The later half shows what a row looks like, whatever stands above or beside the first ones.
    """
    head = _lines(data, 0, _HEAD)
    if skip is not None and skip >= len(head) - 1:
        raise ValueError(
            f"Up to {max(len(head) - 2, 0):,} rows can be skipped here, but got {skip:,}. Skip fewer."
        )
    if len(head) <= data.count(b"\n"):
        middle = max(len(data) // 2, min(sum(map(len, head[: 2 * _BODY])), len(data) * 3 // 4))
        return head, _lines(data, data.find(b"\n", middle) + 1, _BODY), True
    lines = head[skip or 0 :]
    rows = [
        line for line in lines if sum(map(str.isdigit, line)) > sum(map(str.isalpha, line)) / 2
    ] or lines
    return head, rows[len(rows) // 2 if len(rows) > 8 else 0 :][:_BODY], False


def text_table(data: bytes, separator: str | None, decimal: str | None, skip: int | None) -> Table:
    data, notes = as_utf8(data)
    require_few_samples(data.count(b"\n") - _HEAD)
    head, body, long = _samples(data := _mended(data), skip)
    layout = find_layout(head, body, separator or find_separator(head, body, decimal), skip)
    mark, kinds, following = (
        layout.separator,
        layout.kinds,
        data.count(b"\n", 0, len(data) - 1) - layout.start,
    )
    if (
        skip is None
        and len(kinds) > 1
        and {*split(head[layout.start], mark)} - {""} == {str(following)}
    ):
        layout = replace(layout, start=layout.start + 1)  # each column's length stands above it
    lines = [*head[layout.start :][:_BODY], *body] if long else head[layout.start :]
    rows = [split(line, mark) for line in lines if line.strip(" \t,;|")] or [[""]]
    numbers = (
        cell
        for row in rows
        for cell, kind in zip(row, kinds, strict=False)
        if kind == NUMBER == kind_of(cell)
    )
    decimal = decimal or decimal_mark(numbers, mark)
    columns, settings = _columns(layout, rows, decimal), _settings(head, layout)
    if skip is None and (
        lost := sum([*map(kind_of, split(line, mark))] == kinds for line in head[: layout.start])
    ):
        notes += (f"Lines above the table that look like rows, and were skipped: {lost}.",)

    name = next(f"{name}-separated" for name in SEPARATORS if SEPARATORS[name] == mark)
    form = f"text, {name if len(kinds) > 1 else 'one column'}{', decimal comma' * (decimal == ',')}"
    table = Table(
        columns,
        Rows(data, layout, decimal).load,
        form,
        settings,
        None,
        layout.start,
        notes,
        next(iter(lines), ""),
    )
    if _is_wrapped(
        columns,
        count := announced_count(settings),
        (data.count(b"\n") - layout.start) * len(columns),
    ):
        signal, reader = (
            Column(0, np.column_stack([one.sample for one in columns]).ravel()),
            Rows(data, layout, decimal),
        )
        form = f"text, {len(columns)} values to a line"
        return replace(table, columns=[signal], load=lambda _: reader.unwrapped(count), form=form)
    end = data.rfind(b"\n") + 1
    if (
        any(last := split(data[end : end + _SAMPLE_BYTES].decode(errors="replace"), mark))
        and len(last) <= columns[-1].position
    ):
        notes += ("The last row is incomplete and was left out. Is the file cut short?",)
        return replace(table, load=Rows(data[:end], layout, decimal).load, notes=notes)
    return table
