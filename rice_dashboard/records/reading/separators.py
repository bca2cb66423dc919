"""Which character separates the columns of a text table."""

import re
from collections import Counter

import numpy as np

from rice_dashboard.arguments import shown
from rice_dashboard.records.reading.cells import (
    EMPTY,
    NUMBER,
    TEXT,
    VALUE_KINDS,
    content_lines,
    kind_of,
    split_line,
)
from rice_dashboard.records.reading.layout import SEPARATORS
from rice_dashboard.records.reading.table import MOST_COLUMNS

_NEVER_IN_A_VALUE = "\t;|"  # A comma may be part of a number, and a space part of a timestamp.
_FOR_ONE_COLUMN = "\t"  # It leaves a line of one value whole.
# What follows a decimal comma, but would be odd as a column: a leading zero, or an exponent.
_ONLY_A_FRACTION = re.compile(r"0\d|\d*e", re.IGNORECASE)


def find_separator(head: list[str], body: list[str], decimal: str | None) -> str:
    """Find the separator that makes the most of the text into values.

    `head` is the first lines of the text, and `body` some from its later half. `decimal` is the
    decimal mark, if it was given.
    """
    lines = content_lines(body) or [""]
    scores = {mark: _score(lines, mark) for mark in SEPARATORS.values()}

    for mark in _NEVER_IN_A_VALUE:
        if _is_mostly_true([mark in line for line in lines]) and scores[mark] > 0.5 * scores[","]:
            return mark

    common = [mark for mark in scores if _is_mostly_true([mark in line.strip() for line in lines])]
    comma_could_separate = "," in common and " " not in common and scores[","] > 0
    if comma_could_separate and _is_mostly_true([_is_one_number(line) for line in lines]):
        if decimal is None:
            return "," if _comma_separates(head, lines) else _FOR_ONE_COLUMN
        return "," if decimal == "." else _FOR_ONE_COLUMN

    # The comma and the space come last, and the marks before them have had their turn above.
    candidates = [*common[-2:], _FOR_ONE_COLUMN]
    return max(candidates, key=lambda mark: scores[mark])


def _is_mostly_true(answers: list[bool]) -> bool:
    return answers.count(True) > len(answers) / 2


def _is_one_number(line: str) -> bool:
    return kind_of(line.strip()) == NUMBER


def _score(lines: list[str], separator: str) -> float:
    """Give the share of a line's characters that are in values, on average over the lines.

    A mark that leaves most lines whole scores 0, unless it is a blank: one column needs a
    separator too.
    """
    rows = [split_line(line, separator)[: MOST_COLUMNS + 1] for line in lines]
    usual_width, _ = Counter(len(row) for row in rows).most_common(1)[0]
    if usual_width <= 1 and separator not in " \t":
        return 0.0
    mean_share = sum(_share_in_values(row) for row in rows) / len(rows)
    return round(mean_share, 6)  # Rounding errors must not break a tie.


def _share_in_values(row: list[str]) -> float:
    in_values = 0
    in_all = 0
    for cell in row:
        kind = kind_of(cell)
        if kind in VALUE_KINDS:
            in_values += len(cell)
        if kind != EMPTY:
            in_all += len(cell)
    return in_values / in_all if in_values else 0.0


def _comma_separates(head: list[str], body: list[str]) -> bool:
    """Tell whether lines such as 3,14 hold two numbers rather than one, or refuse to guess."""
    rows = [line.strip().split(",") for line in body if _is_one_number(line)]
    if any(len(row) > 2 or "." in "".join(row) for row in rows):
        return True
    if any(len(row) == 1 or _ONLY_A_FRACTION.match(row[1]) or row[0] == "-0" for row in rows):
        return False

    titles = [line for line in head if kind_of(line.strip()) == TEXT and not line[0].isdigit()]
    if titles:
        name_count = len(split_line(titles[-1], ","))
        if name_count <= 2:
            return name_count == 2

    firsts = [row[0].replace("−", "-") for row in rows]
    steps = np.diff([float(first) for first in firsts if first.lstrip("+-").isdecimal()])
    first_is_a_clock = steps.size > 1 and steps.min() > 0 and steps.max() < 2 * steps.min() + 1
    if first_is_a_clock:
        return True
    raise ValueError(
        f"A line such as {shown(','.join(rows[0]))} may be two columns, or one with a decimal "
        "comma. Give the separator, or add a header."
    )
