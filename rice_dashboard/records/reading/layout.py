"""Where the table is in lines of text: its columns, its first row and its header."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import shown
from rice_dashboard.records.reading.cells import (
    EMPTY,
    NUMBER,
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


def find_layout(head: list[str], body: list[str], separator: str, skip: int | None) -> Layout:
    """Learn from `body` what a row looks like, and find the first such row in `head`.

    `head` is the first lines of the text, and `body` some from its later half. `skip` is the
    number of lines above the first row, if it was given.
    """
    width = _usual_width(body, separator)
    require_few_columns(width, remedy="Save the signal as a column.")
    body_kinds = _cell_kinds(body, separator, width)
    usual = _usual_kinds(body_kinds)
    if not (usual == NUMBER).any():
        example = next((line for line in body if line.strip()), "")
        raise ValueError(
            f"A record needs a column of numbers, but the lines look like {shown(example)}. "
            "Check the separator."
        )
    is_core = _core_columns(body_kinds, usual)
    start = _find_start(head, separator, usual, is_core) if skip is None else skip
    return Layout(separator, usual.tolist(), start, find_header(head[:start], separator, is_core))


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
    weights = {NUMBER: _VALUE_WEIGHT, STAMP: _VALUE_WEIGHT, TEXT: 1.0}
    votes = np.array([weight * (kinds == kind).sum(axis=0) for kind, weight in weights.items()])
    winners = np.array(list(weights))[votes.argmax(axis=0)]
    return np.where(votes.any(axis=0), winners, EMPTY)


def _core_columns(kinds: Kinds, usual: Kinds) -> NDArray[np.bool_]:
    """Mark the columns by which a row is recognised: those over half as full as the fullest."""
    value_counts = np.isin(kinds, VALUE_KINDS).sum(axis=0)
    value_counts[~np.isin(usual, VALUE_KINDS)] = 0
    return value_counts > value_counts.max() / 2


def _find_start(head: list[str], separator: str, usual: Kinds, is_core: NDArray[np.bool_]) -> int:
    kinds = _cell_kinds(head, separator, width=usual.size)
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

    # For each line: it has a value where the table has them; it also has nothing else there;
    # it has all of those values, and words only where the table has words.
    has_value = (is_usual & is_core).any(axis=1)
    is_clean = has_value & ~(is_filled & ~is_usual & is_core).any(axis=1)
    is_complete = is_usual[:, is_core].all(axis=1) & ~((kinds == TEXT) & ~is_usual).any(axis=1)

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

    # A row may have a bad cell after a good first one. But between spaces it may be a sentence.
    can_start = is_clean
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
