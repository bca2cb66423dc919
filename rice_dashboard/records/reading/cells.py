"""The cells of a text table: how a line splits into them, what kind each is, and their numbers."""

import csv
import re
import unicodedata
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from rice_dashboard.arguments import Array, shown
from rice_dashboard.records.reading.units import conversion_factor, is_unit

if TYPE_CHECKING:
    import pandas as pd

# The kinds of cell. They are plain integers, since they fill arrays. A stamp is a timestamp, and a
# quantity is a number with its unit, or with a flag.
EMPTY, NUMBER, STAMP, TEXT, QUANTITY = range(5)
NUMBER_KINDS = (NUMBER, QUANTITY)
VALUE_KINDS = (NUMBER, QUANTITY, STAMP)

_LONGEST_VALUE = 60  # characters
_COMMENT_MARKS = ("#", "%", "//", "!", "@")
_SHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")  # as #N/A or #DIV/0!
_WORD_OR_QUOTED = re.compile(r'"[^"]*"|\S+')

# Besides a point or a comma, an apostrophe or a space of any width may group thousands.
_GROUPING = "' ’\u00a0\u202f\u2009"
_NUMBER = re.compile(
    r"[-+−]?("
    r"\d+([.,]\d*)?"  # 12 or 12.5
    r"|[.,]\d+"  # .5
    rf"|\d{{1,3}}(?P<mark>[.,{_GROUPING}])\d{{3}}((?P=mark)\d{{3}})*"  # 1,234,567 and then
    r"((?!(?P=mark))[.,]\d+)?"  # perhaps a fraction, after another mark
    r")([ed][-+−]?\d{1,3})?",  # Fortran writes an exponent with a D.
    re.IGNORECASE,
)
_QUANTITY = re.compile(r"^([-+−]?[\d.,]*\d\.?(?:[eE][-+−]?\d+)?)\s?([^\d\s.,].*)?$")
# For each mark: a whole number whose thousands it may be grouping.
_GROUPED_BY = {mark: re.compile(rf"[-+−]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_OTHER_MARK = {".": ",", ",": "."}
_TO_PYTHON_NUMBER = str.maketrans("−,dD", "-.ee")

DATE = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?"  # 2024-02-01
    r"|\d{4}-\d\d"  # 2024-02
    r"|\d\d?[-/.]\d\d?[-/.]\d\d(?:\d\d)?"  # 01.02.2024 or 2/1/24
    r"|\d\d?[- ][a-z]{3,9}[- ]\d{2,4}"  # 01-Feb-2024
    r"|[a-z]{3,9} \d\d?,? \d{4}"  # February 1, 2024
)
TIME_OF_DAY = (
    r"(\d{1,4}):(\d\d)(?::(\d\d))?"  # hours, minutes and perhaps seconds
    r"([.,:]\d+)?"  # a fraction of a second
    r"\s*([ap]m)?"
    r"\s*(?:z|utc|gmt|[-+]\d\d:?\d\d)?"  # a time zone
)
_STAMP = re.compile(rf"({DATE})([t_,]? *{TIME_OF_DAY})?|{TIME_OF_DAY}", re.IGNORECASE)

MISSING = re.compile(
    r""  # nothing at all
    r"|[-–—?.*]+"
    r"|[-+]?(nan|inf(inity)?)"
    r"|na|n/a|n\.a\.|nat|null|none|missing|(?-i:MM)"
    r"|#[a-z/0]+[!?]?",  # a spreadsheet's error
    re.IGNORECASE,
)


def split_line(line: str, separator: str) -> list[str]:
    """Split a line into cells, without their quotes. The separator " " is any run of blanks."""
    if separator == " ":
        return [word.strip('"') for word in _WORD_OR_QUOTED.findall(line)]
    cells = _split_quoted(line, separator) if '"' in line else line.split(separator)
    return [cell.strip() for cell in cells]


def _split_quoted(line: str, separator: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        cells = []
    return cells or line.split(separator)


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(_COMMENT_MARKS) and not _SHEET_ERROR.match(line)


def content_lines(lines: Iterable[str]) -> list[str]:
    """Leave out blank lines and comments."""
    return [line for line in lines if line.strip() and not is_comment(line)]


def kind_of(cell: str) -> int:
    """Tell whether a cell is EMPTY, a NUMBER, a STAMP or TEXT. "NaN" and the like are EMPTY."""
    if len(cell) > _LONGEST_VALUE:
        return TEXT
    # The normal form turns full-width digits and the like into plain ones.
    if _NUMBER.fullmatch(cell if cell.isascii() else unicodedata.normalize("NFKC", cell)):
        return NUMBER
    if MISSING.fullmatch(cell):
        return EMPTY
    if _STAMP.fullmatch(cell):
        return STAMP
    _, unit = number_and_unit(cell)
    is_flag = len(unit) == 1 and unit.isupper()
    return QUANTITY if is_flag or (is_unit(unit) and unit != "-") else TEXT


def is_fraction(cell: str) -> bool:
    """Tell whether a cell is a number with decimals, which is seldom a name or a unit."""
    return kind_of(cell) == NUMBER and ("." in cell or "," in cell)


def number_and_unit(cell: str) -> tuple[str, str]:
    """Split a cell such as "1.5 mm". If it does not begin with a number, both parts are empty."""
    match = _QUANTITY.match(cell)
    return (match[1], match[2] or "") if match else ("", "")


def are_column_numbers(cells: list[str]) -> bool:
    """Tell whether cells read 0, 1, 2 and so on, as pandas heads columns that have no names."""
    return cells == [str(position) for position in range(len(cells))]


def decimal_mark(numbers: Iterable[str], separator: str) -> str:
    """Find the decimal mark by a vote among some numbers.

    A single mark before exactly three digits may group thousands, and proves nothing by itself.
    If that is all there is, a point is taken as decimal, and so is a comma between semicolons.
    """
    votes = {".": 0, ",": 0}
    ambiguous = ""  # a number such as 1,234
    for cell in numbers:
        last_mark = max(".,", key=cell.rfind)
        if last_mark not in cell:
            continue
        if not _GROUPED_BY[last_mark].fullmatch(cell):
            votes[last_mark] += 1
        elif cell.count(last_mark) > 1:
            votes[_OTHER_MARK[last_mark]] += 1
        elif last_mark == ",":
            ambiguous = cell

    if ambiguous and not any(votes.values()) and separator != ";":
        raise ValueError(
            f"The comma in {shown(ambiguous)} may be a decimal mark or group thousands, and no "
            "other number tells which. Give the decimal mark."
        )
    if votes[","] > votes["."] or (ambiguous and not votes["."]):
        return ","
    return "."


def as_numbers_in(unit: str, cells: "pd.Series", decimal: str) -> Array:
    """Convert a column of quantities to one unit. A meter may switch between mV and V."""
    parts = cells.astype(object).str.extract(_QUANTITY).fillna("")
    factors = {other: conversion_factor(other or unit, unit) for other in parts[1].unique()}
    return as_numbers(parts[0].astype(str), decimal) * parts[1].map(factors).to_numpy(float)


def as_numbers(cells: "pd.Series", decimal: str) -> Array:
    """Convert a column of text. What is no number becomes NaN."""
    import pandas as pd

    if not all(map(str.isascii, cells.tolist())):
        cells = cells.str.normalize("NFKC")

    grouping = f"[{_OTHER_MARK[decimal]}{_GROUPING}]"
    is_grouped = cells.str.fullmatch(rf"[-+−]?[1-9]\d{{0,2}}({grouping}\d{{3}})+(\{decimal}\d*)?")
    cells = cells.mask(is_grouped, cells[is_grouped].str.replace(grouping, "", regex=True))
    plain = cells.str.translate(_TO_PYTHON_NUMBER)

    # `to_numeric` may be off in the last digit, so it only tells which cells are numbers.
    is_number = pd.to_numeric(plain, errors="coerce").notna().to_numpy()
    values = np.full(len(cells), np.nan)
    values[is_number] = plain[is_number].to_numpy(object).astype(float)
    return values
