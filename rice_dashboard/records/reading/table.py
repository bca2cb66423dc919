"""What every kind of file is read into, before a signal and a clock are chosen from it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array

MOST_BYTES = 300_000_000
MOST_UNPACKED = 400_000_000  # bytes, of a workbook
MOST_SAMPLES = 20_000_000
MOST_COLUMNS = 2000

LineNumbers = NDArray[np.int32]


class Unreadable(Exception):
    """The file is not what its first bytes claim it to be."""


def require_within(size: float, most: int, *, subject: str, unit: str, remedy: str) -> None:
    """Refuse a size above its limit. For the unit "MB", both are given in bytes."""
    if size > most:
        scale = 10**6 if unit == "MB" else 1
        rounded_up = math.ceil(size / scale)
        raise ValueError(
            f"{subject} may have up to {most // scale:,} {unit}, "
            f"but this one has {rounded_up:,.0f} or more. {remedy}"
        )


def require_few_samples(count: float) -> None:
    require_within(
        count, MOST_SAMPLES, subject="A record", unit="samples", remedy="Save a shorter stretch."
    )


def require_few_columns(count: int, remedy: str) -> None:
    require_within(count, MOST_COLUMNS, subject="A table", unit="columns", remedy=remedy)


def printable(text: str, most: int = 80) -> str:
    """Put a name from a file on one short line, without control characters."""
    start = text[: 4 * most]  # The rest would be cut off anyway, and may be huge.
    visible = "".join(character if character.isprintable() else " " for character in start)
    name = " ".join(visible.split())
    return name if len(name) <= most else f"{name[: most - 1]}…"


@dataclass(frozen=True)
class Column:
    """A column of numbers or timestamps, as it is known before its rows are loaded."""

    position: int  # from 0, among all the columns of the file
    sample: Array  # some values from the start and from later on; for timestamps, none
    name: str = ""
    unit: str = ""
    headers: tuple[str, ...] = ()  # all that stands above it
    stamped: bool = False  # whether it holds timestamps
    parts: tuple["Column", ...] = ()  # the columns of a date that is written as numbers

    @property
    def label(self) -> str:
        """The name by which a reader knows the column, with its unit."""
        name = self.name or f"column {self.position}"
        if self.unit and self.unit not in name:
            return f"{name} ({self.unit})"
        return name


@dataclass(frozen=True)
class Loaded:
    """All the values of some columns."""

    columns: list[Array]  # in the order in which they were asked for; timestamps are in seconds
    lines: LineNumbers | None = None  # of each row in a text file, from 1
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Table:
    """The columns of numbers or timestamps in a file, and the means to load them."""

    columns: list[Column]
    load: Callable[[Sequence[Column]], Loaded]
    form: str  # what kind of file it is, in words
    settings: str = ""  # the text above and beside the table
    step: float | None = None  # in seconds, where the kind of file has a field for it
    skipped: int = 0  # lines above the first row
    notes: tuple[str, ...] = ()
    example: str = ""  # one row, for messages
