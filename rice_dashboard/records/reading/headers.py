"""The rows above a text table that name its columns and give their units."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.records.reading.cells import (
    NUMBER,
    are_column_numbers,
    is_comment,
    is_fraction,
    kind_of,
    split_line,
)
from rice_dashboard.records.reading.units import is_unit, unit_in

_LINES_SEARCHED = 12
_MOST_ROWS = 4
_FEWEST_NUMBERS_AS_NAMES = 5
_RULING = ' \t,;|"-=_#'  # A line of nothing but these is blank, or a rule.
_TYPE = re.compile(r"\d{1,3}[sdn]|u?(int|float)\d*|double|real|str(ing)?|numeric", re.IGNORECASE)
_WORD_OF_A_SENTENCE = re.compile(r"in|of|the|and|for|from|with|is|are|series", re.IGNORECASE)
_AXIS_LABEL = re.compile(r'@\s*([xy])axis\s+label\s+"(.*)"')
_LEGEND = re.compile(r'@\s*(?:s|legend string )(\d{1,4})(?:\s+legend)?\s+"(.*)"')
_LISTED_COLUMN = re.compile(r"\W*col(?:umn)?\.? ?#?(\d{1,4})\s*[-:=.)\s]\s*(\S.*)", re.IGNORECASE)
_NAME_WITH_UNIT = re.compile(
    r'(?:"[^"]*"|\S+)'  # a word, or words in quotes
    r"(?: ?/ ?\S+| [(\[][^)\]]*[)\]])?"  # and perhaps " / m", " (m)" or " [m]"
)


@dataclass(frozen=True)
class Header:
    """The rows above a table that have a word for most of its columns, from the top down."""

    rows: list[list[str]]
    names_row: int  # which of them has the names

    @property
    def names(self) -> list[str]:
        return self.rows[self.names_row] if self.rows else []


def find_header(above: list[str], separator: str, is_core: NDArray[np.bool_]) -> Header:
    """Collect the header, going up from the table until a line does not fit.

    `is_core` tells for each column whether it is well filled with values. Only those columns count.
    """
    listed_names = _names_in_directives(above) or _names_in_a_list(above)
    if listed_names:
        names = [listed_names.get(position, "") for position in range(is_core.size)]
        return Header([names], names_row=0)

    lines = [line for line in above if not _is_row_without_values(line, separator)]
    candidates = [line for line in lines[-_LINES_SEARCHED:] if line.strip(_RULING)]
    core_count = int(is_core.sum())
    rows: list[list[str]] = []
    rows_below_names = None

    for line in reversed(candidates[-_MOST_ROWS:]):
        cells = _header_cells(line, separator, width=is_core.size)
        words = [cell for cell, core in zip(cells, is_core, strict=False) if core and cell]
        is_title = 2 * len(words) < core_count or (core_count == 2 and len(cells) < 2)
        if is_title or all(kind_of(word) == NUMBER for word in words):
            if not rows and are_column_numbers(words):
                rows.append(cells)
            break
        if _is_setting_or_sentence(words, separator):
            break
        # On the way up, rows of units and of types come before the names.
        if rows_below_names is None and _are_names(words):
            rows_below_names = len(rows)
        rows.insert(0, cells)

    if rows_below_names is None:
        return Header(rows, names_row=0)
    return Header(rows, names_row=len(rows) - 1 - rows_below_names)


def _is_row_without_values(line: str, separator: str) -> bool:
    return {cell.casefold() for cell in split_line(line, separator)} - {""} in ({"nan"}, {"na"})


def _names_in_directives(above: list[str]) -> dict[int, str]:
    """Give the names by position that a plotting program's @ lines state, as in GROMACS files."""
    labels = {match[1]: match[2] for match in map(_AXIS_LABEL.match, above) if match}
    if not labels:
        return {}
    names = {0: labels.get("x", ""), 1: labels.get("y", "")}
    unit = unit_in(labels.get("y", ""))
    for match in filter(None, map(_LEGEND.match, above)):
        name = re.sub(r"\\[sSN]", "", match[2])  # These raise and lower the letters.
        names[int(match[1]) + 1] = f"{name} ({unit})" if unit and not unit_in(name) else name
    return names


def _names_in_a_list(above: list[str]) -> dict[int, str]:
    """Give the names by position from lines such as "Column 1: time (ms)"."""
    matches = [match for match in map(_LISTED_COLUMN.match, above) if match]
    numbers = [int(match[1]) for match in matches]
    if len(numbers) < 2 or numbers[0] > 1 or np.any(np.diff(numbers) != 1):
        return {}
    return {position: match[2].strip() for position, match in enumerate(matches)}


def _header_cells(line: str, separator: str, width: int) -> list[str]:
    """Split a line that may be a header, even if it is written as a comment.

    Where spaces separate the columns, names may hold spaces too. Then the first way of splitting
    that gives one cell to each column is taken, and if there is none, the line has no cells.
    """
    if is_comment(line):
        line = line.lstrip("#%/! ")
    if separator != " ":
        return split_line(line, separator)
    ways = (
        split_line(line, " "),
        re.split(r"\s{2,}|\t", line.strip()),
        _NAME_WITH_UNIT.findall(line),
        split_line(line, ","),
        _NAME_WITH_UNIT.findall(line.partition(":")[2]),  # as in "Columns: t x y"
    )
    for cells in ways:
        if len(cells) == width:
            return [cell.strip('"') for cell in cells]
    return []


def _is_setting_or_sentence(words: list[str], separator: str) -> bool:
    if any(word.endswith(("=", ":")) for word in words):
        return True
    if separator != " ":
        return False
    # A few numbers make it a setting, whereas many are names, such as heights or frequencies.
    has_number = 0 < [kind_of(word) for word in words].count(NUMBER) < _FEWEST_NUMBERS_AS_NAMES
    is_units = sum(map(is_unit, words)) > len(words) / 2  # among which "in" is the inch
    return has_number or (not is_units and any(map(_WORD_OF_A_SENTENCE.fullmatch, words)))


def _are_names(words: list[str]) -> bool:
    """Names are mostly not units, types or numbers, and they mostly differ from each other.

    A line of which half is decimal fractions is a row with a bad cell.
    """
    fractions = [word for word in words if is_fraction(word)]
    if 2 * len(fractions) >= len(words):
        return False
    others = [
        word for word in words if is_unit(word) or _TYPE.fullmatch(word) or kind_of(word) == NUMBER
    ]
    return len(others) <= len(words) / 2 and len(set(words)) > len(words) / 2
