"""From a file to a record: which column is the signal, and where its clock is."""

import difflib
import os
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..processes.arguments import Array, one_of, positive, shown, whole
from .binary import Unreadable, npy_table, wav_table, workbook_text
from .layout import SEPARATORS
from .table import MOST_BYTES, Column, Loaded, Table, require_few_samples, require_within
from .text import text_table
from .units import SECONDS, stated_step, time_unit

_TIME = re.compile(
    r"time|zeit|temps|tiempo|tempo|tijd|elapsed|epoch|^t\b|^t_|^ts$|x_value|时间|時間|время", re.IGNORECASE
)
_INDEX = re.compile(
    r"^(n|i|#|no\.?|nr\.?|id|idx|row|x)$|index|sample|sequence|record|frame|count|unnamed|point", re.IGNORECASE
)
_FEWEST = 3


@dataclass(frozen=True)
class Record:
    """A measured signal. `notes` say how its file was read."""

    t: Array
    x: Array
    dt: float
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Dialect:
    """What is None is found from the file."""

    separator: str | None = None
    decimal: str | None = None
    skip: int | None = None


@dataclass(frozen=True)
class Choice:
    """What is None is found from the table."""

    column: str | int | None = None
    time: str | int | None = None
    dt: float | None = None
    unit: str | None = None  # of the time column


@dataclass(frozen=True)
class Reading:
    record: Record
    signal: Column
    clock: str  # where the times come from


def require_small_file(size: int) -> None:
    require_within(size, MOST_BYTES, "A file", "MB", "Save a shorter stretch, or fewer columns.")


def table_of(data: bytes, dialect: Dialect) -> Table:
    """The kind of file is told by its first bytes, not by its name."""
    require_small_file(len(data))
    if not data or data.isspace():
        raise ValueError("The file is empty. Choose one that holds a table of numbers.")
    named = {mark: name for name, mark in SEPARATORS.items()}.get(dialect.separator or "", dialect.separator)
    separator = named and SEPARATORS[one_of("separator", named, SEPARATORS)]
    decimal = dialect.decimal and one_of("decimal", dialect.decimal, (".", ","))
    skip = None if dialect.skip is None else whole("skip", dialect.skip, 0)
    try:
        if data.startswith(b"\x93NUMPY"):
            return npy_table(data)
        if data.startswith((b"RIFF", b"RIFX", b"RF64")):
            return wav_table(data)
        if not data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            return text_table(data, separator, decimal, skip)
        text, sheet, sheets = workbook_text(data)
    except Unreadable as error:
        raise ValueError(
            "The file is cut short or damaged, or it is not an xlsx, xls, npy or uncompressed WAV file. "
            "Save it again, or export it as CSV."
        ) from error
    table = table_of(text, replace(dialect, separator="tab"))
    return replace(table, form=f"workbook, sheet {sheet!r}" + f", the longest of {sheets}" * (sheets > 1))


def _named(table: Table, wanted: Any, role: str) -> Column:
    """By position, by any text above it, or by its name without case or unit."""
    listed = ", ".join(f"{column.position}: {column.label!r}" for column in table.columns[:12])
    if isinstance(wanted, str):
        text, plain = " ".join(wanted.split()), lambda name: re.sub(r"\s*[(\[/].*", "", name).casefold()
        tests = (
            lambda c: text in (c.name, c.label),
            lambda c: text in c.headers or text.replace('"', "") == c.name,
            lambda c: text.casefold() in (c.name.casefold(), plain(c.name), c.name.casefold().split(" ")[0]),
        )
        found = next(filter(None, ([c for c in table.columns if text and test(c)] for test in tests)), [])
    else:
        found = [column for column in table.columns if column.position == whole(role, wanted, 0)]
    if len(found) == 1:
        return found[0]
    nearest = difflib.get_close_matches(str(wanted)[:80], [column.name for column in table.columns], 1)
    remedy = "Give its position." if found else f"Did you mean {nearest[0]!r}?" if nearest else "Choose one of those."
    fault = "fits several" if found else "is none of them"
    raise ValueError(f"{role} must be one of the columns of numbers ({listed}), but {shown(wanted)} {fault}. {remedy}")


def _steps(column: Column) -> Array:
    return np.diff(column.sample[np.isfinite(column.sample)])


def _unit(column: Column) -> str | None:
    """That of a time, in brackets, in a row of units, or as a word of the name."""
    words = [word for word in re.split(r"[\W_]+|(?<=[a-z])(?=[A-Z])", column.name) if word]
    spelled = [column.unit] if column.unit else [word for word in words if len(word) > 1 or len(words) > 1]
    return next(filter(None, map(time_unit, spelled[::-1])), None)


def _counts_rows(column: Column) -> bool:
    steps = _steps(column)
    return steps.size > 1 and np.median(steps) == 1 and steps.min() >= 1 and not (column.sample % 1 > 0).any()


def _clock_rank(column: Column, first: bool) -> int:
    """How surely it tells the time: 0 for not at all."""
    steps, named = _steps(column), bool(_TIME.search(column.name))
    rises = steps.size > 0 and (steps >= 0).mean() > 0.9 and (steps.sum() > 0 or (named and not steps.any()))
    if column.stamped or (rises and (named or _unit(column))):
        return 4
    if named and (_unit(column) or column.name.casefold().startswith("time")) and steps.any():
        return 3
    if rises and _counts_rows(column):
        return 1 * (first or bool(_INDEX.search(column.name)))
    return 2 * (first and rises and steps.min() >= 0 and not column.unit and np.mean(steps > 3 * steps.mean()) < 0.35)


def _roles(table: Table, choice: Choice) -> tuple[Column, Column | None, tuple[str, ...]]:
    """The signal, the column that tells the time or counts the rows, and a note if there were other signals."""
    signal = None if choice.column is None else _named(table, choice.column, "column")
    others = [column for column in table.columns if column is not signal]
    leading = table.columns[: 1 + _counts_rows(table.columns[0])]
    ranks = {
        c.position: _clock_rank(c, any(c is one for one in leading)) for c in table.columns if len(table.columns) > 1
    }
    clock = max(
        (c for c in others if ranks.get(c.position) and not table.step), key=lambda c: ranks[c.position], default=None
    )
    clock = clock if choice.time is None else _named(table, choice.time, "time")
    if signal is not None:
        if signal is clock or signal.stamped:
            raise ValueError(f"The signal must not be the time, but {signal.label!r} is. Choose another column.")
        return signal, clock, ()
    free = [c for c in others if c is not clock and not c.stamped]
    signals = [c for c in free if not ranks.get(c.position) or table.step] or free
    if not signals:
        raise ValueError("A record needs a signal, but the only column is the time. Choose a file that has both.")
    signal = next((column for column in signals if _steps(column).any()), signals[0])
    return signal, clock, (f"Of {len(signals)} signals, {signal.label!r} was taken.",) * (len(signals) > 1)


def _require_signal(x: Array, column: Column) -> None:
    require_few_samples(x.size)
    if (count := np.count_nonzero(np.isfinite(x))) < _FEWEST:
        raise ValueError(f"A record needs {_FEWEST} samples or more, but {column.label!r} has {count}. Choose another.")
    if np.nanmin(x) == np.nanmax(x):
        raise ValueError(
            f"{column.label!r} is constant at {shown(float(np.nanmin(x)))}, so it crosses nothing. Choose another."
        )


def _mean_step(t: Array, loaded: Loaded, clock: Column) -> float:
    """Stamps may repeat, and jitter may swap neighbours, but a clock that is set back is refused."""
    known = np.flatnonzero(np.isfinite(t))
    dt = float(t[known[-1]] - t[known[0]]) / (known[-1] - known[0]) if known.size > 1 else 0.0
    back = np.flatnonzero(np.diff(t[known]) * np.sign(dt or 1) < -2 * abs(dt))
    if back.size:
        row = known[back[0] + 1]
        where = f"in row {row:,}" if loaded.lines is None else f"at line {loaded.lines[row]:,}"
        raise ValueError(
            f"Time must run one way, but {clock.label!r} turns back {where}. Choose another, or give the step."
        )
    if not dt:
        raise ValueError(f"Time must advance, but {clock.label!r} stands still. Choose another, or give the step.")
    return float(dt)


def reading_of(table: Table, choice: Choice) -> Reading:
    """A given step comes first, then a column of times, then a step that the file states."""
    if choice.dt is not None and choice.time is not None:
        raise ValueError(
            f"Times come from a column or from a step, but got both, with dt = {shown(choice.dt)}. Give one."
        )
    signal, clock, notes = _roles(table, choice)
    step, source = (None, "") if choice.dt is None else (positive("dt", choice.dt), "the given step")
    timed = clock and (clock.stamped or _unit(clock) or _TIME.search(clock.name) or not _counts_rows(clock))
    if step:
        clock = None
    elif not timed and not choice.unit and (step := table.step or stated_step(table.settings)):
        source = "the step that the file states"
    elif clock is None or (not timed and choice.time is None and _INDEX.search(clock.name)):
        raise ValueError("The file has no column of times and states no step. Give the time between samples, dt.")
    loaded = table.load([signal, clock] if clock else [signal])
    x, notes = loaded.columns[0], (*table.notes, *notes, *loaded.notes)
    if endless := np.count_nonzero(np.isinf(x)):
        x[np.isinf(x)], notes = np.nan, (*notes, f"Infinite values taken as missing: {endless:,}.")
    _require_signal(x, signal)
    if clock is None:
        return Reading(
            Record(np.arange(x.size, dtype=float) * float(step or 0), x, float(step or 0), notes), signal, source
        )

    unit = "s" if clock.stamped else one_of("unit", choice.unit, SECONDS) if choice.unit else _unit(clock)
    t = loaded.columns[1] * (step or SECONDS[unit or "s"])
    if not (step or unit):
        notes = (*notes, f"No unit is stated for the time, {clock.label!r}. It is taken to be seconds.")
    if (dt := _mean_step(t, loaded, clock)) < 0:
        t, x, notes = t[::-1], x[::-1], (*notes, "The rows run backwards in time, and were reversed.")
    return Reading(
        Record(t, x, abs(dt), notes),
        signal,
        source or clock.label + f", in {unit}" * (not clock.stamped and bool(unit)),
    )


def contents(path: Any) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must name a file, but it is {shown(path)}. Give a string or a Path.")
    require_small_file(size := os.stat(path).st_size)
    with Path(path).open("rb") as file:
        return file.read(size or MOST_BYTES + 1)  # a pipe has no size


def read_record(
    path: str | os.PathLike[str],
    *,
    column: str | int | None = None,
    time: str | int | None = None,
    dt: float | None = None,
    separator: str | None = None,
    decimal: str | None = None,
) -> Record:
    """Read one signal from a text table, a workbook, a NumPy array or a WAV file.

    `column` and `time` are header text or positions from 0. `dt` is the step, for a file without times.
    `separator` and `decimal` are needed only where a text is ambiguous.
    """
    reading = reading_of(table := table_of(contents(path), Dialect(separator, decimal)), Choice(column, time, dt))
    summary = f"Read as {table.form}: {reading.signal.label!r}, timed by {reading.clock}."
    return replace(reading.record, notes=(summary, *reading.record.notes))
