"""The cells of a text table: what kind each is, and columns of them as numbers."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

import numpy as np

from rice_dashboard.arguments import Array, shown

EMPTY, NUMBER, STAMP, TEXT = range(4)
_GROUPING = "' ’\u00a0\u202f\u2009"
_NUMBER = re.compile(
    rf"[-+−]?(\d+([.,]\d*)?|[.,]\d+|\d{{1,3}}(?P<mark>[.,{_GROUPING}])\d{{3}}((?P=mark)\d{{3}})*((?!(?P=mark))[.,]\d+)?)"
    r"([ed][-+−]?\d{1,3})?",
    re.IGNORECASE,
)
DATE = r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d{4}-\d\d|\d\d?[-/.]\d\d?[-/.]\d\d(?:\d\d)?|"
DATE += r"\d\d?[- ][a-z]{3,9}[- ]\d{2,4}|[a-z]{3,9} \d\d?,? \d{4}"
CLOCK = r"(\d{1,4}):(\d\d)(?::(\d\d))?([.,:]\d+)?\s*([ap]m)?\s*(?:z|utc|gmt|[-+]\d\d:?\d\d)?"
_STAMP = re.compile(rf"({DATE})([t_,]? *{CLOCK})?|{CLOCK}", re.IGNORECASE)
MISSING = re.compile(
    r"|[-–—?.*]+|[-+]?(nan|inf(inity)?)|na|n/a|n\.a\.|nat|null|none|missing|#[a-z/0]+[!?]?",
    re.IGNORECASE,
)
_GROUPED = {mark: re.compile(rf"[-+−]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}


def kind_of(cell: str) -> int:
    if len(cell) > 60:
        return TEXT
    if _NUMBER.fullmatch(cell if cell.isascii() else unicodedata.normalize("NFKC", cell)):
        return NUMBER
    return EMPTY if MISSING.fullmatch(cell) else STAMP if _STAMP.fullmatch(cell) else TEXT


def decimal_mark(numbers: Iterable[str], separator: str) -> str:
    """A mark before exactly three digits may group thousands, and proves nothing by itself."""
    votes, doubtful = {".": 0, ",": 0}, ""
    for cell in numbers:
        mark = max(".,", key=cell.rfind)
        if mark not in cell:
            continue
        if not _GROUPED[mark].fullmatch(cell):
            votes[mark] += 1
        elif cell.count(mark) > 1:
            votes["," if mark == "." else "."] += 1
        elif mark == ",":
            doubtful = cell
    if doubtful and not any(votes.values()) and separator != ";":
        raise ValueError(
            f"The comma in {shown(doubtful)} may be a decimal mark or group thousands, and no other number tells "
            "which. Give the decimal mark."
        )
    return "," if votes[","] > votes["."] or (doubtful and not votes["."]) else "."


def as_numbers(cells: Any, decimal: str) -> Array:
    """From a pandas column of text. What is no number becomes NaN."""
    import pandas as pd

    cells = cells if all(map(str.isascii, cells.tolist())) else cells.str.normalize("NFKC")
    other = "," if decimal == "." else "."
    grouped = cells.str.fullmatch(
        rf"[-+−]?[1-9]\d{{0,2}}([{other}{_GROUPING}]\d{{3}})+(\{decimal}\d*)?"
    )
    cells = cells.mask(grouped, cells[grouped].str.replace(f"[{other}{_GROUPING}]", "", regex=True))
    plain = cells.str.translate(str.maketrans("−,dD", "-.ee"))
    valid = pd.to_numeric(plain, errors="coerce").notna().to_numpy()
    values = np.full(len(cells), np.nan)
    values[valid] = (
        plain[valid].to_numpy(object).astype(float)
    )  # `to_numeric` may be off in the last digit
    return values
