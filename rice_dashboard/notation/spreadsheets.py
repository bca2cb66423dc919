"""Numbers and text as they go into a CSV file."""

import itertools
from urllib.parse import quote

import numpy as np

# What a spreadsheet may take for the end of a cell, or for the start of a quoted one.
_CELL_MARKS = ',;"\t'
_CELL_MARKS_TO_SPACES = str.maketrans(dict.fromkeys(_CELL_MARKS, " "))
_CELL_MARKS_AS_IN_A_LINK = str.maketrans({mark: quote(mark) for mark in _CELL_MARKS})


def cell(value: float) -> str:
    """Write a number with all its digits. NaN, a value that does not apply, is an empty cell."""
    return "" if np.isnan(value) else repr(float(value))


def comment_line(text: str, *, label: str = "") -> str:
    """Write any text as one comment line of a CSV file: "# text", or "# label: text".

    A spreadsheet knows no comments, and would run a cell that begins like a formula. So the text
    must stay in the cell that begins with "#": its separators, quotes, tabs and line breaks become
    single spaces. The label is written as it is, so it must be the program's own.
    """
    harmless = " ".join(text.translate(_CELL_MARKS_TO_SPACES).split())
    return f"# {label}: {harmless}\n" if label else f"# {harmless}\n"


def for_spreadsheet(table: str) -> bytes:
    """Encode a CSV text as a file that Excel opens properly at a double click.

    Without a byte order mark, Excel would not take the file for UTF-8. And it would split the link
    in a comment at each comma, and run the "-1&…" of "u=1,-1&…" as a formula. So in the comments
    above the table a comma becomes %2C, which means the same in a link.

    The commands and `View.save` do without both, because programs read their files.
    """
    lines = table.splitlines(keepends=True)
    comments = list(itertools.takewhile(lambda line: line.startswith("#"), lines))
    safe_comments = [comment.translate(_CELL_MARKS_AS_IN_A_LINK) for comment in comments]
    return "".join(safe_comments + lines[len(comments) :]).encode("utf-8-sig")
