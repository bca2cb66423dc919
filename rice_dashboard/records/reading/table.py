"""What every kind of file is read into, before a signal and a clock are chosen from it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array

MOST_BYTES = 300_000_000
MOST_UNPACKED = 400_000_000  # bytes, of an archive, a workbook or the arrays of one sheet
MOST_SAMPLES = 20_000_000
MOST_COLUMNS = 2000

LineNumbers = NDArray[np.int32]


class Refusal(ValueError):
    """A message for the user, as opposed to a ValueError from within a format's library."""


def require_within(size: float, most: int, *, subject: str, unit: str, remedy: str) -> None:
    """Refuse a size above its limit. For the unit "MB", both are given in bytes."""
    if size > most:
        scale = 10**6 if unit == "MB" else 1
        rounded_up = math.ceil(size / scale)
        raise Refusal(
            f"{subject} may have up to {most // scale:,} {unit}, "
            f"but this one has {rounded_up:,.0f} or more. {remedy}"
        )


def require_small_unpacked(size: float, subject: str) -> None:
    remedy = "Save a shorter stretch, or fewer columns."
    require_within(size, MOST_UNPACKED, subject=f"Unpacked, {subject}", unit="MB", remedy=remedy)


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


def rises_evenly(values: Array) -> bool:
    """Tell whether some values go up by nearly the same step, as a clock's do."""
    with np.errstate(over="ignore", invalid="ignore"):
        steps = np.diff(values)
        if steps.size < 3 or not steps.min() > 0:
            return False
        return bool(np.isclose(steps, np.median(steps), rtol=0.02).mean() > 0.9)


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
    field: str = ""  # which part of such a date it is, as "month"
    step: float | None = None  # in seconds, if the file states one for this column
    codes: tuple[float, ...] = ()  # the values that the file declares to mean "missing"

    @property
    def known_sample(self) -> Array:
        return self.sample[np.isfinite(self.sample)]

    @property
    def sample_steps(self) -> Array:
        with np.errstate(over="ignore"):
            return np.diff(self.known_sample)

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
    is_sound: bool = False  # Then no column is a clock, and no value a code.
    skipped: int = 0  # lines above the first row
    notes: tuple[str, ...] = ()
    example: str = ""  # one row, for messages
    sheets: tuple[str, ...] = ()  # the names of the file's sheets or blocks, if it has several
    sheet: str = ""  # which of them this is
