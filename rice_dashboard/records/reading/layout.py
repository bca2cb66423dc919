"""Where the table is in lines of text: its columns, its first row and its header."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import shown
from rice_dashboard.records.reading.cells import (
    EMPTY,
    NUMBER,
    QUANTITY,
    STAMP,
    TEXT,
    VALUE_KINDS,
    are_column_numbers,
    content_lines,
    is_comment,
    kind_of,
    split_line,
)
from rice_dashboard.records.reading.headers import Header, find_header
from rice_dashboard.records.reading.table import require_few_columns

# They are in the order of preference.
SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
SEPARATOR_NAMES = {mark: name for name, mark in SEPARATORS.items()}

_CONVINCING_RUN = 3  # No block of settings imitates this many rows of the table.
_VALUE_WEIGHT = 1.5  # A column holds values even if somewhat more of its cells are words.
_BARE_NUMBER_WEIGHT = 10  # Among bare numbers, the N in "-99.0N" is a flag and no unit.
_FEWEST_VALUES = 3
_MOST_MARKS = 2  # different words that stand for a missing value in one column

Kinds = NDArray[np.int_]


@dataclass(frozen=True)
class Layout:
    separator: str
    kinds: list[int]  # the usual kind of cell in each column
    start: int  # the line of the first row, from 0
    header: Header

    @property
    def width(self) -> int:
        return len(self.kinds)


def find_layout(
    head: list[str], body: list[str], separator: str, skip: int | None, earliest: int = 0
) -> Layout:
    """Learn from `body` what a row looks like, and find the first such row in `head`.

    `head` is the first lines of the text, and `body` some from its later half. `skip` is the
    number of lines above the first row, if it was given. No row stands above the line `earliest`.
    """
    width = _usual_width(body, separator)
    require_few_columns(width, remedy="Save the signal as a column.")
    body_kinds = _cell_kinds(body, separator, width)
    usual = _usual_kinds(body_kinds)
    if not np.isin(usual, VALUE_KINDS).any():
        raise _no_numbers(body)
    is_core = _core_columns(body_kinds, usual)
    start = skip
    if start is None:
        start = earliest + _find_start(head[earliest:], separator, usual, is_core)
    return Layout(separator, usual.tolist(), start, find_header(head[:start], separator, is_core))


def _no_numbers(lines: list[str]) -> ValueError:
    """Say why no column of numbers was found in some lines."""
    example = next((line for line in lines if line.strip()), "")
    if not re.search(r"\d", example):
        remedy = "Choose a file that holds a table of numbers."
    else:
        remedy = "Export plain numbers, with commas, semicolons, tabs, bars or spaces between them."
    return ValueError(
        f"A record needs a column of numbers, but the lines look like {shown(example)}. {remedy}"
    )


def with_sparse_columns(layout: Layout, lines: list[str]) -> Layout:
    """Add the columns that have values in some `lines` of the table, though few in the body.

    Such are a run that ends early, and a signal that is mostly a mark for "missing". Settings may
    stand beside a table too, but they have no name above them, or are of many kinds.
    """
    rows = [split_line(line, layout.separator) for line in content_lines(lines)]
    names = layout.header.names
    named_width = min(len(names), max(map(len, rows), default=0))
    kinds = layout.kinds + [EMPTY] * (named_width - layout.width)
    for position, kind in enumerate(kinds):
        is_named = position < len(names) and kind_of(names[position]) == TEXT
        if kind in VALUE_KINDS:
            continue
        cells: dict[int, list[str]] = defaultdict(list)
        for row in rows:
            if position < len(row):
                cells[kind_of(row[position])].append(row[position])
        commonest = max(NUMBER, STAMP, key=lambda kind: len(cells[kind]))
        marks = {re.sub(r"[\d.,-]", "", cell) for cell in cells[TEXT] + cells[QUANTITY]}
        if len(cells[commonest]) < _FEWEST_VALUES or len(marks) > _MOST_MARKS:
            continue
        if is_named or (not names and layout.separator != " " and _follows_values(kinds, position)):
            kinds[position] = commonest
    return replace(layout, kinds=kinds)


def _follows_values(kinds: list[int], position: int) -> bool:
    return position > 0 and kinds[position - 1] in VALUE_KINDS


def _usual_width(body: list[str], separator: str) -> int:
    """Count the columns. Rows may lack their last cells, and a remark may add spaces to one."""
    widths = [len(split_line(line, separator)) for line in content_lines(body)] or [1]
    if separator == " ":
        commonest, _ = Counter(widths).most_common(1)[0]
        return commonest
    return int(np.percentile(widths, 90, method="lower"))


def _cell_kinds(lines: list[str], separator: str, width: int) -> Kinds:
    """Give the kind of each cell, with the shape (lines, width). A comment's cells are empty."""
    kinds = np.full((len(lines), width), EMPTY)
    for row, line in zip(kinds, lines, strict=True):
        if not is_comment(line):
            cells = split_line(line, separator)[:width]
            row[: len(cells)] = [kind_of(cell) for cell in cells]
    return kinds


def _usual_kinds(kinds: Kinds) -> Kinds:
    """Give the commonest kind in each column. It is EMPTY only if all the cells are."""
    weights = {NUMBER: _VALUE_WEIGHT, STAMP: _VALUE_WEIGHT, QUANTITY: _VALUE_WEIGHT, TEXT: 1.0}
    votes = np.array([weight * (kinds == kind).sum(axis=0) for kind, weight in weights.items()])
    winners = np.array(list(weights))[votes.argmax(axis=0)]
    bare_counts = (kinds == NUMBER).sum(axis=0)
    are_flagged = _BARE_NUMBER_WEIGHT * bare_counts > (kinds == QUANTITY).sum(axis=0)
    winners[(winners == QUANTITY) & are_flagged] = NUMBER
    return np.where(votes.any(axis=0), winners, EMPTY)


def _core_columns(kinds: Kinds, usual: Kinds) -> NDArray[np.bool_]:
    """Mark the columns by which a row is recognised: those over half as full as the fullest."""
    value_counts = np.isin(kinds, VALUE_KINDS).sum(axis=0)
    value_counts[~np.isin(usual, VALUE_KINDS)] = 0
    return value_counts > value_counts.max() / 2


def _find_start(head: list[str], separator: str, usual: Kinds, is_core: NDArray[np.bool_]) -> int:
    kinds = _cell_kinds(head, separator, width=usual.size)
    kinds[(kinds == NUMBER) & (usual == QUANTITY)] = QUANTITY  # A zero may lack its unit.
    if not ((kinds == usual) & is_core).any():
        raise ValueError(
            f"No table begins in the first {len(head):,} lines. Give the number of rows to skip."
        )
    start = _first_row(kinds, usual, is_core, separator)
    while start + 2 < len(head):
        row, *next_rows = (split_line(line, separator) for line in head[start : start + 3])
        if not _is_heading(row, next_rows):
            break
        start += 1
    return start


def _first_row(kinds: Kinds, usual: Kinds, is_core: NDArray[np.bool_], separator: str) -> int:
    """Find the first convincing run of rows, and pass over any settings at its top."""
    is_usual = kinds == usual
    is_filled = kinds != EMPTY
    is_word = np.isin(kinds, (TEXT, QUANTITY))

    # For each line: it has a value where the table has them; it also has nothing else there;
    # it has all of those values, and words only where the table has words.
    has_value = (is_usual & is_core).any(axis=1)
    is_clean = has_value & ~(is_filled & ~is_usual & is_core).any(axis=1)
    is_complete = is_usual[:, is_core].all(axis=1) & ~(is_word & ~is_usual).any(axis=1)

    filled_lines = np.flatnonzero(is_filled.any(axis=1))  # A blank line does not end a run.
    runs = [
        np.array(list(lines))
        for are_rows, lines in groupby(filled_lines, key=lambda line: has_value[line])
        if are_rows
    ]
    # If no run is convincing, the best is taken: by its complete rows, and then by its clean ones.
    merits = [(is_complete[run].sum(), is_clean[run].sum()) for run in runs]
    enough = min((_CONVINCING_RUN, 0), max(merits))
    run = next(run for run, merit in zip(runs, merits, strict=True) if merit >= enough)

    # A row may have a bad cell after a good first one. Between spaces, one with a word may be a
    # sentence.
    is_flagged = (kinds == QUANTITY) & (usual == NUMBER)
    can_start = is_clean | (has_value & (is_usual | is_flagged)[:, is_core].all(axis=1))
    if separator != " ":
        first_core_column = is_core.argmax()
        can_start = is_clean | is_usual[:, first_core_column]
    return int(run[can_start[run].argmax()])


def _is_heading(row: list[str], next_rows: list[list[str]]) -> bool:
    """Tell whether numbers only head the table: a count on its own, or the columns' positions."""
    is_short = all(len(row) < len(other) - other.count("") for other in next_rows)
    if is_short:
        return True
    cells = [cell for cell in row if cell]
    if len(cells) < 2 or not are_column_numbers(cells):
        return False
    # 0, 1, 2 could be a row of data, but hardly above rows of nothing but fractions.
    cells_below = []
    for other in next_rows:
        cells_below += other[-len(cells) :]
    return all(re.search("[.,]", cell) for cell in cells_below)
