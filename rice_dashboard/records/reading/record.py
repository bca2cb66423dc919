"""From a file to a record: which column is the signal, and where its clock is."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from rice_dashboard.arguments import Array, one_of, positive, shown, whole
from rice_dashboard.records.reading.binary import Unreadable, npy_table, wav_table, workbook_text
from rice_dashboard.records.reading.layout import SEPARATORS
from rice_dashboard.records.reading.roles import is_index, is_named_index, roles, unit_of
from rice_dashboard.records.reading.stamps import calendar_seconds
from rice_dashboard.records.reading.table import (
    MOST_BYTES,
    Column,
    Loaded,
    Table,
    require_few_samples,
    require_within,
)
from rice_dashboard.records.reading.text import text_table
from rice_dashboard.records.reading.units import SECONDS, stated_step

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


def read_table(data: bytes, dialect: Dialect) -> Table:
    """The kind of file is told by its first bytes, not by its name."""
    require_small_file(len(data))
    if not data or data.isspace():
        raise ValueError("The file is empty. Choose one that holds a table of numbers.")
    named = {mark: name for name, mark in SEPARATORS.items()}.get(
        dialect.separator or "", dialect.separator
    )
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
    table = read_table(text, replace(dialect, separator="tab"))
    return replace(
        table, form=f"workbook, sheet {sheet!r}" + f", the longest of {sheets}" * (sheets > 1)
    )


def _require_signal(x: Array, column: Column) -> None:
    require_few_samples(x.size)
    if (count := np.count_nonzero(np.isfinite(x))) < _FEWEST:
        raise ValueError(
            f"A record needs {_FEWEST} samples or more, but {column.label!r} has {count}. Choose another."
        )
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
        raise ValueError(
            f"Time must advance, but {clock.label!r} stands still. Choose another, or give the step."
        )
    return float(dt)


def _clock_unit(clock: Column, chosen: str | None) -> tuple[str, tuple[str, ...]]:
    """With a note, if it had to be assumed. A count from 1970 shows its unit by its size."""
    if (
        unit := "s"
        if clock.stamped
        else one_of("unit", chosen, SECONDS)
        if chosen
        else unit_of(clock)
    ):
        return unit, ()
    size = np.nanmax(clock.sample, initial=0)
    unit = next((unit for unit in ("ms", "µs", "ns") if 9e8 < size * SECONDS[unit] < 4e9), "s")
    unit = (
        "d" if 1e4 < size < 1e5 and clock.name.casefold().startswith("dat") else unit
    )  # as a spreadsheet keeps dates
    return unit, (f"No unit is stated for the time, {clock.label!r}. It is taken to be in {unit}.",)


def select_record(table: Table, choice: Choice) -> Reading:
    """A given step comes first, then a column of times, then a step that the file states."""
    if choice.dt is not None and choice.time is not None:
        raise ValueError(
            f"Times come from a column or a step, but got both, with dt = {shown(choice.dt)}. Give one."
        )
    signal, clock, notes = roles(table, choice.column, choice.time)
    step, source = 0.0, ""
    if choice.dt is not None:
        step, source, clock = positive("dt", choice.dt), "the given step", None
    elif (clock is None or (is_index(clock) and not choice.unit)) and (
        stated := table.step or stated_step(table.settings)
    ):
        step, source = stated, "the step that the file states"
    elif clock is None or (choice.time is None and is_named_index(clock)):
        rows = f" Its rows look like {shown(table.example)}." * bool(table.example)
        raise ValueError(
            f"The file has no column of times and states no step.{rows} Give the step, dt."
        )
    loaded = table.load([signal, *(clock.parts or [clock])] if clock else [signal])
    (x, *times), notes = loaded.columns, (*table.notes, *notes, *loaded.notes)
    if endless := np.count_nonzero(np.isinf(x)):
        x[np.isinf(x)], notes = np.nan, (*notes, f"Infinite values taken as missing: {endless:,}.")
    _require_signal(x, signal)
    if clock is None:
        return Reading(
            Record(step * np.arange(x.size, dtype=float), x, step, notes), signal, source
        )

    if not step:
        unit, assumed = _clock_unit(clock, choice.unit)
        step, source, notes = (
            SECONDS[unit],
            clock.label + f", in {unit}" * (not clock.stamped),
            notes + assumed,
        )
    t = calendar_seconds(times) if clock.parts else times[0] * step
    t[np.isinf(t)] = np.nan
    if (dt := _mean_step(t, loaded, clock)) < 0:
        t, x, notes = (
            t[::-1],
            x[::-1],
            (*notes, "The rows run backwards in time, and were reversed."),
        )
    return Reading(Record(t, x, abs(dt), notes), signal, source)


def contents(path: Any) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise ValueError(
            f"path must name a file, but it is {shown(path)}. Give a string or a Path."
        )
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
    reading = select_record(
        table := read_table(contents(path), Dialect(separator, decimal)), Choice(column, time, dt)
    )
    summary = f"Read as {table.form}: {reading.signal.label!r}, timed by {reading.clock}."
    return replace(reading.record, notes=(summary, *reading.record.notes))
