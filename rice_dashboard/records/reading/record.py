"""From a file to a record: `read_record`, and the stages in which the page does the same."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from rice_dashboard.arguments import Array, one_of, positive, shown, whole
from rice_dashboard.records.reading.arrays import npy_table, wav_table
from rice_dashboard.records.reading.clock import clock_unit, mean_step
from rice_dashboard.records.reading.layout import SEPARATOR_NAMES, SEPARATORS
from rice_dashboard.records.reading.roles import assign_roles, is_index, is_named_index
from rice_dashboard.records.reading.settings import stated_step
from rice_dashboard.records.reading.stamps import calendar_seconds
from rice_dashboard.records.reading.table import (
    MOST_BYTES,
    Column,
    Table,
    Unreadable,
    require_few_samples,
    require_within,
)
from rice_dashboard.records.reading.text import text_table
from rice_dashboard.records.reading.units import SECONDS
from rice_dashboard.records.reading.workbooks import longest_sheet

_FEWEST_SAMPLES = 3

# The first bytes of each kind of file.
_NPY = b"\x93NUMPY"
_WAV = (b"RIFF", b"RIFX", b"RF64")
_WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # xlsx and xls


@dataclass(frozen=True)
class Record:
    """A measured signal and its times, as `read_record` gives it.

    Attributes
    ----------
    t : numpy.ndarray
        The time of each sample, in seconds, with NaN where the file gives none. Timestamps are
        counted from the first, while a column of plain numbers keeps its own zero.
    x : numpy.ndarray
        The signal, in the file's unit. It has an entry for each row, with NaN for a missing value.
    dt : float
        The mean step between samples, in seconds.
    notes : tuple of str
        How the file was read, and what had to be assumed or left out.

    Examples
    --------
    >>> import numpy as np
    >>> import rice_dashboard as rd
    >>> t = 0.01 * np.arange(1000)
    >>> record = rd.Record(t, np.cos(2 * np.pi * t), dt=0.01)
    >>> rd.count_crossings(record.x, 0.5, t=record.t).up
    10
    """

    t: Array
    x: Array
    dt: float
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Dialect:
    """How a text is written. What is None is found from the file."""

    separator: str | None = None  # the character, or its name
    decimal: str | None = None
    skip: int | None = None  # the lines above the first row


@dataclass(frozen=True)
class Choice:
    """Which signal to take, and how to time it. What is None is found from the table."""

    column: str | int | None = None
    time: str | int | None = None
    dt: float | None = None
    unit: str | None = None  # of the time column


@dataclass(frozen=True)
class Reading:
    """A record, with where in its table it came from."""

    record: Record
    signal: Column
    clock: str  # where the times come from, in words


@dataclass(frozen=True)
class _Timing:
    """Where the times come from. Each is `step` times the value of the clock in its row."""

    clock: Column | None  # Without one, the rows are counted from 0.
    step: float = 0.0  # in seconds; 0 leaves it to the unit of the clock
    source: str = ""  # of the step, in words


def read_record(
    path: str | os.PathLike[str],
    *,
    column: str | int | None = None,
    time: str | int | None = None,
    dt: float | None = None,
    separator: str | None = None,
    decimal: str | None = None,
) -> Record:
    r"""Read one signal from a text table, a workbook, a NumPy array or a WAV file.

    The kind of file is told by its content. Its header, separator, decimal mark and unit of time
    are found too, and the record's notes say what was understood.

    Parameters
    ----------
    path : str or path-like
        The file: text, xlsx, xls, npy or uncompressed WAV, of up to 300 MB.
    column : str or int, optional
        The signal's column, as the text of its header or as its position from 0. The default is
        the first that is not a clock and not constant.
    time : str or int, optional
        The column of times, given in the same way. By default it is found. If there is none, a
        step or a rate that the file states is used.
    dt : float, optional
        The step in seconds, for a file without times. It takes the place of any times in the file,
        and cannot be given together with `time`.
    separator : str, optional
        "tab", "semicolon", "bar", "comma" or "space", or that character itself. It is needed only
        where a text is ambiguous.
    decimal : {".", ","}, optional
        The decimal mark. It too is needed only where a text is ambiguous.

    Returns
    -------
    Record
        The signal, with its times in seconds. Rows that run backwards in time are reversed.

    Raises
    ------
    ValueError
        If the file is ambiguous, damaged or too large, or holds no signal or no times. The message
        gives the cause and a remedy.
    OSError
        If the file cannot be opened.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import rice_dashboard as rd
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "swing.csv")
    ...     _ = path.write_text("time (ms);angle\n0;0,5\n250;-1,5\n500;\n750;2,5\n")
    ...     record = rd.read_record(path)
    >>> record.x.tolist()
    [0.5, -1.5, nan, 2.5]
    >>> record.dt
    0.25
    >>> print(record.notes[0])
    Read as text, semicolon-separated, decimal comma: 'angle', timed by time (ms), in ms.
    """
    table = read_table(contents(path), Dialect(separator, decimal))
    reading = select_record(table, Choice(column, time, dt))
    summary = f"Read as {table.form}: {reading.signal.label!r}, timed by {reading.clock}."
    return replace(reading.record, notes=(summary, *reading.record.notes))


def contents(path: str | os.PathLike[str]) -> bytes:
    """Give the bytes of a file. One that is too large is refused before it is read."""
    if not isinstance(path, str | os.PathLike):
        raise ValueError(
            f"path must name a file, but it is {shown(path)}. Give a string or a Path."
        )
    size = os.stat(path).st_size
    require_small_file(size)
    with Path(path).open("rb") as file:
        # A pipe has no size. One byte over the limit is enough for `read_table` to refuse it.
        return file.read(size or MOST_BYTES + 1)


def require_small_file(size: int) -> None:
    remedy = "Save a shorter stretch, or fewer columns."
    require_within(size, MOST_BYTES, subject="A file", unit="MB", remedy=remedy)


def read_table(data: bytes, dialect: Dialect) -> Table:
    """Find the columns in a file. Its kind is told by its first bytes, not by its name."""
    require_small_file(len(data))
    if not data or data.isspace():
        raise ValueError("The file is empty. Choose one that holds a table of numbers.")
    separator = _separator_mark(dialect.separator) if dialect.separator else None
    decimal = one_of("decimal", dialect.decimal, (".", ",")) if dialect.decimal else None
    skip = None if dialect.skip is None else whole("skip", dialect.skip, 0)

    try:
        if data.startswith(_NPY):
            return npy_table(data)
        if data.startswith(_WAV):
            return wav_table(data)
        if data.startswith(_WORKBOOK):
            return _workbook_table(data, dialect)
    except Unreadable as error:
        raise ValueError(
            "The file is cut short or damaged, or it is not an xlsx, xls, npy or uncompressed WAV "
            "file. Save it again, or export it as CSV."
        ) from error
    return text_table(data, separator, decimal, skip)


def _separator_mark(mark_or_name: str) -> str:
    name = SEPARATOR_NAMES.get(mark_or_name, mark_or_name)
    return SEPARATORS[one_of("separator", name, SEPARATORS)]


def _workbook_table(data: bytes, dialect: Dialect) -> Table:
    sheet = longest_sheet(data)
    form = f"workbook, sheet {sheet.name!r}"
    if sheet.sheet_count > 1:
        form += f", the longest of {sheet.sheet_count}"
    table = read_table(sheet.text, replace(dialect, separator="tab"))
    return replace(table, form=form)


def select_record(table: Table, choice: Choice) -> Reading:
    """Choose a signal and its times from a table, and load them."""
    if choice.dt is not None and choice.time is not None:
        raise ValueError(
            "Times come from a column or a step, but got both, "
            f"with dt = {shown(choice.dt)}. Give one."
        )
    roles = assign_roles(table, choice.column, choice.time)
    timing = _choose_timing(table, choice, roles.clock)
    signal, clock = roles.signal, timing.clock

    loaded = table.load([signal, *_clock_columns(clock)])
    x, *clock_values = loaded.columns
    notes = table.notes + roles.notes + loaded.notes
    infinite_count = np.count_nonzero(np.isinf(x))
    if infinite_count:
        x[np.isinf(x)] = np.nan
        notes += (f"Infinite values taken as missing: {infinite_count:,}.",)
    _require_signal(x, signal)

    step, source = timing.step, timing.source
    if clock is None:
        t = step * np.arange(x.size, dtype=float)
        return Reading(Record(t, x, step, notes), signal, source)

    if not step:
        unit, unit_notes = clock_unit(clock, choice.unit)
        step = SECONDS[unit]
        source = clock.label if clock.stamped else f"{clock.label}, in {unit}"
        notes += unit_notes
    t = calendar_seconds(clock_values) if clock.parts else clock_values[0] * step
    t[np.isinf(t)] = np.nan
    dt = mean_step(t, clock, loaded.lines)
    if dt < 0:
        t, x = t[::-1], x[::-1]
        notes += ("The rows run backwards in time, and were reversed.",)
    return Reading(Record(t, x, abs(dt), notes), signal, source)


def _choose_timing(table: Table, choice: Choice, clock: Column | None) -> _Timing:
    """A given step comes first, then a column of times, then a step that the file states."""
    if choice.dt is not None:
        return _Timing(clock=None, step=positive("dt", choice.dt), source="the given step")

    if clock is None or (is_index(clock) and not choice.unit):
        step = table.step or stated_step(table.settings)
        if step:
            return _Timing(clock, step, source="the step that the file states")

    if clock is None or (choice.time is None and is_named_index(clock)):
        example = f" Its rows look like {shown(table.example)}." if table.example else ""
        raise ValueError(
            f"The file has no column of times and states no step.{example} Give the step, dt."
        )
    return _Timing(clock)


def _clock_columns(clock: Column | None) -> tuple[Column, ...]:
    """Give the columns to load for a clock. A date that is written as numbers may have several."""
    if clock is None:
        return ()
    return clock.parts or (clock,)


def _require_signal(x: Array, column: Column) -> None:
    require_few_samples(x.size)
    count = np.count_nonzero(np.isfinite(x))
    if count < _FEWEST_SAMPLES:
        raise ValueError(
            f"A record needs {_FEWEST_SAMPLES} samples or more, but {column.label!r} has {count}. "
            "Choose another."
        )
    lowest = float(np.nanmin(x))
    if lowest == np.nanmax(x):
        raise ValueError(
            f"{column.label!r} is constant at {shown(lowest)}, so it crosses nothing. "
            "Choose another."
        )
