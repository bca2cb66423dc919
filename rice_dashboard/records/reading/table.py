"""What every kind of file is read into, before a signal and a clock are chosen from it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array

MOST_BYTES, MOST_UNPACKED, MOST_SAMPLES, MOST_COLUMNS = 300_000_000, 400_000_000, 20_000_000, 2000


def require_within(size: float, most: int, subject: str, unit: str, remedy: str) -> None:
    if size > most:
        scale = 10**6 if unit == "MB" else 1
        raise ValueError(
            f"{subject} may have up to {most // scale:,} {unit}, "
            f"but this one has {-(-size // scale):,.0f} or more. {remedy}"
        )


def require_few_samples(count: float) -> None:
    require_within(count, MOST_SAMPLES, "A record", "samples", "Save a shorter stretch.")


def printable(text: str, most: int = 80) -> str:
    """A name from a file, on one line and without control characters."""
    plain = " ".join("".join(c if c.isprintable() else " " for c in text[: 4 * most]).split())
    return plain if len(plain) <= most else f"{plain[: most - 1]}…"


@dataclass(frozen=True)
class Column:
    position: int
    sample: Array  # some values from the start and from later on; for timestamps, none
    name: str = ""
    unit: str = ""
    headers: tuple[str, ...] = ()  # all that stands above it
    stamped: bool = False
    parts: tuple["Column", ...] = ()  # of a date that is written as numbers

    @property
    def label(self) -> str:
        name = self.name or f"column {self.position}"
        return f"{name} ({self.unit})" if self.unit and self.unit not in name else name


@dataclass(frozen=True)
class Loaded:
    columns: list[Array]  # timestamps are in seconds
    lines: NDArray[np.int32] | None = None  # of each row in the file, from 1
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Table:
    """Only columns of numbers or timestamps are listed."""

    columns: list[Column]
    load: Callable[[Sequence[Column]], Loaded]
    form: str  # what kind of file it is
    settings: str = ""  # the text above and beside the table
    step: float | None = None
    skipped: int = 0  # lines above the first row
    notes: tuple[str, ...] = ()
    example: str = ""  # of a row
