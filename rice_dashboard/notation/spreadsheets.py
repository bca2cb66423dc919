"""Numbers and text as they go into a CSV file."""

import numpy as np

# What a spreadsheet may take for the end of a cell, or for the start of a quoted one.
_CELL_MARKS_TO_SPACES = str.maketrans(dict.fromkeys(',;"', " "))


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
