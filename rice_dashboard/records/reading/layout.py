"""Finds the table in lines of text: its separator, its columns, its first row and its header."""

import csv
import re
from collections import Counter
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import shown
from rice_dashboard.records.reading.cells import EMPTY, NUMBER, STAMP, TEXT, kind_of
from rice_dashboard.records.reading.table import MOST_COLUMNS, require_within
from rice_dashboard.records.reading.units import is_unit

SEPARATORS = {
    "tab": "\t",
    "semicolon": ";",
    "bar": "|",
    "comma": ",",
    "space": " ",
}  # in the order of preference
_COMMENT = ("#", "%", "//", "!")
_RUN = 3  # rows, which no block of settings imitates
_SHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")
_WORD = re.compile(r'"[^"]*"|\S+')


def split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [word.strip('"') for word in _WORD.findall(line)]
    try:
        cells = (
            next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
            if '"' in line
            else None
        )
    except csv.Error:
        cells = None
    return [cell.strip() for cell in cells or line.split(separator)]


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(_COMMENT) and not _SHEET_ERROR.match(line)


def _score(lines: list[str], separator: str) -> float:
    """The share of the characters that are in numbers and timestamps, in the lines that have the usual ones."""
    rows = [
        [(kind_of(cell), len(cell)) for cell in split(line, separator)[: MOST_COLUMNS + 1]]
        for line in lines
    ]
    usual = Counter(map(len, rows)).most_common(1)[0][0]
    shares = (
        sum(size for kind, size in row if kind in (NUMBER, STAMP))
        / sum(size for kind, size in row if kind != EMPTY)
        for row in rows
        if any(kind in (NUMBER, STAMP) for kind, _ in row)
    )
    return round(sum(shares) / len(rows), 6) * (usual > 1 or separator in " \t")


def _comma_separates(head: list[str], body: list[str]) -> bool:
    """For lines such as 3,14, which are one number or two."""
    pairs = [line.strip().split(",") for line in body if kind_of(line.strip()) == NUMBER]
    if any(len(pair) > 2 or "." in "".join(pair) for pair in pairs):
        return True
    titles = [
        line
        for line in head
        if line.strip() and kind_of(line.strip()) == TEXT and not line[0].isdigit()
    ]
    if any(
        len(pair) == 1 or re.match(r"0\d|\d*e", pair[1], re.IGNORECASE) or pair[0] == "-0"
        for pair in pairs
    ):
        return False
    if titles and (commas := len(split(titles[-1], ","))) <= 2:
        return commas == 2
    steps = np.diff([float(pair[0].replace("−", "-")) for pair in pairs])
    if steps.size > 1 and steps.min() > 0 and steps.max() < 2 * steps.min() + 1:  # a clock
        return True
    raise ValueError(
        f"A line such as {shown(','.join(pairs[0]))} may be two columns, or one with a decimal comma. "
        "Give the separator, or add a header."
    )


def find_separator(head: list[str], body: list[str], decimal: str | None) -> str:
    lines = [line for line in body if line.strip() and not is_comment(line)] or [""]
    scores = {mark: _score(lines, mark) for mark in SEPARATORS.values()}
    present = [
        mark for mark in scores if sum(mark in line.strip() for line in lines) > len(lines) / 2
    ]
    for mark in "\t;|":  # none is ever a part of a value
        if (
            scores[mark]
            and sum(mark in line for line in lines) > len(lines) / 2
            and scores[mark] > 0.5 * scores[","]
        ):
            return mark
    if (
        "," in present
        and " " not in present
        and scores[","]
        and sum(kind_of(line.strip()) == NUMBER for line in lines) > len(lines) / 2
    ):
        return "," if decimal == "." or (not decimal and _comma_separates(head, lines)) else "\t"
    return max([*present, "\t"][-3:], key=lambda mark: scores[mark])


@dataclass(frozen=True)
class Layout:
    separator: str
    kinds: list[int]  # the usual one of each column
    start: int  # the first row's line, from 0
    headers: list[list[str]]  # the rows above it that have a word for most columns
    names: int  # which of them has the names


def _kinds(lines: list[str], separator: str, width: int) -> NDArray[np.int_]:
    """(lines, width). A comment is empty."""
    kinds = np.full((len(lines), width), EMPTY)
    for row, line in zip(kinds, lines, strict=True):
        cells = [] if is_comment(line) else split(line, separator)[:width]
        row[: len(cells)] = [*map(kind_of, cells)]
    return kinds


def _first_row(
    kinds: NDArray[np.int_], usual: NDArray[np.int_], core: NDArray[np.bool_], spaced: bool
) -> int:
    """Of the first run of rows that is long enough, less any settings at its top.

    A row may have a bad cell after a good first one, unless it is `spaced` and so may be a sentence.
    """
    valued = ((kinds == usual) & core).sum(axis=1)
    clean = (valued > 0) & ~((kinds != usual) & (kinds != EMPTY) & core).any(axis=1)
    typical = (valued == core.sum()) & ~((kinds == TEXT) & (usual != TEXT)).any(axis=1)
    filled = np.flatnonzero((kinds != EMPTY).any(axis=1))
    runs = [
        np.array([*run])
        for is_data, run in groupby(filled, lambda line: valued[line] > 0)
        if is_data
    ]
    lengths = [(typical[run].sum(), clean[run].sum()) for run in runs]
    run = next(
        run
        for run, length in zip(runs, lengths, strict=True)
        if length >= min((_RUN, 0), max(lengths))
    )
    return int(run[(clean | ((kinds == usual)[:, core.argmax()] & (not spaced)))[run].argmax()])


def _header_cells(line: str, separator: str, width: int) -> list[str]:
    line = line.lstrip("#%/! ") if is_comment(line) else line
    if separator != " ":
        return split(line, separator)
    joined = re.findall(r'(?:"[^"]*"|\S+)(?: ?/ ?\S+| [(\[][^)\]]*[)\]])?', line)
    ways = split(line, " "), re.split(r"\s{2,}|\t", line.strip()), joined, split(line, ",")
    return [cell.strip('"') for cell in next((way for way in ways if len(way) == width), [])]


def _headers(
    above: list[str], separator: str, core: NDArray[np.bool_], width: int
) -> tuple[list[list[str]], int]:
    """Going up from the table, rows of units and of types come before the names."""
    rows: list[list[str]] = []
    named = 0  # rows from the names down
    for line in reversed([line for line in above[-12:] if line.strip(' \t,;|"-=_#')][-4:]):
        cells = _header_cells(line, separator, width)
        own = [cell for cell, counts in zip(cells, core, strict=False) if counts and cell]
        if 2 * len(own) < core.sum() + (core.sum() == 2 and len(cells) < 2) or all(
            kind_of(c) == NUMBER for c in own
        ):
            if not rows and [*map(str, range(len(own)))] == own:
                rows.append(cells)
            break
        if any(
            cell.endswith(("=", ":")) or (separator == " " and kind_of(cell) == NUMBER)
            for cell in own
        ):
            break  # a setting, or a sentence
        rows.insert(0, cells)
        if not named and 2 * sum(map(is_unit, own)) <= len(own) <= 2 * len({*own}) - 1:
            named = len(rows)
    return rows, len(rows) - (named or len(rows))


def find_layout(head: list[str], body: list[str], separator: str, skip: int | None) -> Layout:
    """`head` is the first lines of the text, and `body` some from its later half."""
    widths = [
        len(split(line, separator)) for line in body if line.strip() and not is_comment(line)
    ] or [1]
    width = (
        int(np.percentile(widths, 90, method="lower"))
        if separator != " "
        else Counter(widths).most_common(1)[0][0]
    )
    require_within(width, MOST_COLUMNS, "A table", "columns", "Save the signal as a column.")
    kinds = _kinds(body, separator, width)
    counts = np.array([(kinds == kind).sum(axis=0) for kind in (EMPTY, NUMBER, STAMP, TEXT)])
    usual = np.where(
        counts[1:].any(axis=0), 1 + (counts[1:] * [[1.5], [1.5], [1]]).argmax(axis=0), EMPTY
    )
    filled = np.where((usual == NUMBER) | (usual == STAMP), counts[NUMBER] + counts[STAMP], 0)
    if not (usual == NUMBER).any():
        line = next((line for line in body if line.strip()), "")
        raise ValueError(
            f"A record needs a column of numbers, but the lines look like {shown(line)}. Check the separator."
        )
    core, kinds = filled > filled.max() / 2, _kinds(head, separator, width)
    if skip is None and not ((kinds == usual) & core).any():
        raise ValueError(
            f"No table begins in the first {len(head):,} lines. Give the number of rows to skip."
        )
    start = _first_row(kinds, usual, core, separator == " ") if skip is None else skip
    while (
        skip is None
        and start + 2 < len(head)
        and _is_heading(*(split(line, separator) for line in head[start : start + 3]))
    ):
        start += 1
    return Layout(separator, usual.tolist(), start, *_headers(head[:start], separator, core, width))


def _is_heading(row: list[str], *later: list[str]) -> bool:
    """Numbers above the table: a count on a line of its own, or the columns' own numbers as their names."""
    cells = [cell for cell in row if cell]
    numbered = cells == [*map(str, range(len(cells)))] and len(cells) > 1
    fractions = all(re.search("[.,]", cell) for other in later for cell in other[-len(cells) :])
    return (numbered and fractions) or all(
        len(row) < len(other) - other.count("") for other in later
    )
