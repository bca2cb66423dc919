"""From a file to a record: `read_record`, and the stages in which the page does the same."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from rice_dashboard.arguments import Array, one_of, shown, whole
from rice_dashboard.records.reading.clock import choose_timing, mean_step, notes_on_step, times_of
from rice_dashboard.records.reading.files import Source, contents, file_content, require_small_file
from rice_dashboard.records.reading.layout import SEPARATOR_NAMES, SEPARATORS
from rice_dashboard.records.reading.missing import (
    AUTO,
    Missing,
    blank_out,
    checked_codes,
    likely_codes,
    own_rows,
)
from rice_dashboard.records.reading.roles import assign_roles, has_signal
from rice_dashboard.records.reading.settings import stated_codes
from rice_dashboard.records.reading.sheets import open_table
from rice_dashboard.records.reading.table import Column, Table, require_few_samples
from rice_dashboard.records.reading.text import TextForm
from rice_dashboard.records.timeline import notes_on_clock

_FEWEST_SAMPLES = 3


@dataclass(frozen=True)
class Record:
    """A measured signal and its times, as `read_record` gives it.

    Attributes
    ----------
    t : numpy.ndarray
        The time of each sample, in seconds, with NaN where the file gives none. Timestamps are
        counted from the first, while a column of plain numbers keeps its own zero.
    x : numpy.ndarray
        The signal, in the file's unit. It has an entry for each of its rows, with NaN for a
        missing value.
    dt : float
        The mean step between samples, in seconds.
    notes : tuple of str
        How the file was read, what had to be assumed or left out, and whether its clock jumps or
        repeats itself.

    Examples
    --------
    >>> import numpy as np
    >>> import rice_dashboard as rd
    >>> t = 0.01 * np.arange(1000)
    >>> record = rd.Record(t, np.cos(2 * np.pi * t), dt=0.01)
    >>> rd.count_crossings(record, 0.5).up
    10
    """

    t: Array
    x: Array
    dt: float
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Dialect:
    """Which table of a file is read, and how a text is written. What is None is found."""

    separator: str | None = None  # the character, or its name
    decimal: str | None = None
    skip: int | None = None  # the lines above the first row
    sheet: str | int | None = None  # its name, or its position from 0


@dataclass(frozen=True)
class Choice:
    """Which signal to take, and how to time it. What is None is found from the table."""

    column: str | int | None = None
    time: str | int | None = None
    dt: float | None = None
    unit: str | None = None  # of the time column
    missing: Missing = AUTO  # or the codes for a missing value, and () for none


@dataclass(frozen=True)
class Reading:
    """A record, with where in its table it came from."""

    record: Record
    signal: Column
    clock: str  # where the times come from, in words


def read_record(
    path: Source,
    *,
    column: str | int | None = None,
    time: str | int | None = None,
    dt: float | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    missing: Missing = AUTO,
    sheet: str | int | None = None,
    time_unit: str | None = None,
    skip: int | None = None,
) -> Record:
    r"""Read one signal from a text table, a workbook or a file of arrays.

    The kind of file is told by its content. Its header, separator, decimal mark, unit of time and
    codes for missing values are found too, and the record's notes say what was understood.

    Parameters
    ----------
    path : str, path-like or binary file
        The file, of up to 300 MB. A path may begin with ~. It may be text, xlsx, xls, npy, npz,
        MATLAB, classic NetCDF or uncompressed WAV, also within zip, gzip or bzip2. With the extra
        "formats" it may be HDF5, NetCDF 4, Parquet or TDMS.
    column : str or int, optional
        The signal's column, as the text of its header or as its position from 0. The default is
        the first that is not a clock and not constant.
    time : str or int, optional
        The column of times, given in the same way. By default it is found. If there is none, a
        step or a rate that the file states is used.
    dt : float, optional
        The step between rows in seconds, for a file without times. It takes the place of any times
        in the file, and cannot be given together with `time`.
    separator : str, optional
        "tab", "semicolon", "bar", "comma" or "space", or that character itself. It is needed only
        where a text is ambiguous.
    decimal : {".", ","}, optional
        The decimal mark. It too is needed only where a text is ambiguous.
    missing : "auto", float or sequence of float, optional
        The codes that stand for a missing value, or () for none. "auto" takes those that the file
        declares, and customary ones such as -9999 where they cannot be values of the signal.
    sheet : str or int, optional
        The part of a file that has several, by its name or its position from 0: a sheet of a
        workbook, a block of a text, a file in an archive or a group of arrays. By default it is a
        long one that has the `column`. The notes list the others.
    time_unit : str, optional
        The unit of a column of times, in place of what the file states: "fs", "ps", "ns", "µs",
        "ms", "s", "min", "h", "d", or "a" for years.
    skip : int, optional
        The number of lines above the first row of a text. It is needed only where that is misread.

    Returns
    -------
    Record
        The signal, with its times in seconds. Rows that belong to other signals are left out, and
        rows that run backwards in time are reversed.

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
    table = read_table(contents(path), Dialect(separator, decimal, skip, sheet), column)
    reading = select_record(table, Choice(column, time, dt, time_unit, missing))
    summary = f"Read as {described(table)}: {reading.signal.label!r}, timed by {reading.clock}."
    return replace(reading.record, notes=(summary, *reading.record.notes))


def described(table: Table) -> str:
    """Say what kind of file a table is from, and from which of its sheets."""
    return f"{table.form}, sheet {table.sheet!r}" if table.sheet else table.form


def read_table(data: bytes, dialect: Dialect, column: str | int | None = None) -> Table:
    """Find the columns in a file. Unless a sheet is named, one that has the `column` is sought."""
    require_small_file(len(data))
    form = TextForm(
        separator=_separator_mark(dialect.separator) if dialect.separator else None,
        decimal=one_of("decimal", dialect.decimal, (".", ",")) if dialect.decimal else None,
        skip=None if dialect.skip is None else whole("skip", dialect.skip, 0),
    )
    return open_table(file_content(data, form), dialect.sheet, partial(has_signal, column=column))


def _separator_mark(mark_or_name: str) -> str:
    name = SEPARATOR_NAMES.get(mark_or_name, mark_or_name)
    return SEPARATORS[one_of("separator", name, SEPARATORS)]


def select_record(table: Table, choice: Choice) -> Reading:
    """Choose a signal and its times from a table, and load them."""
    if choice.dt is not None and choice.time is not None:
        raise ValueError(
            "Times come from a column or a step, but got both, "
            f"with dt = {shown(choice.dt)}. Give one."
        )
    codes = checked_codes(choice.missing)
    roles = assign_roles(table, choice.column, choice.time)
    signal = roles.signal
    timing = choose_timing(table, roles, choice.dt, choice.unit, is_chosen=choice.time is not None)

    loaded = table.load([signal, *timing.columns])
    x = loaded.columns.pop(0)
    notes = table.notes + roles.notes + loaded.notes + _mark_missing(x, codes, signal, table)
    _require_signal(x, signal)

    t = times_of(timing, loaded.columns, x.size)
    loaded.columns.clear()
    dt = mean_step(t, timing, loaded.lines)
    del loaded
    notes += timing.notes + notes_on_step(table, timing, abs(dt))
    if dt < 0:
        t, x = t[::-1], x[::-1]
        notes += ("The rows run backwards in time, and were reversed.",)

    is_own = None if choice.dt is not None else own_rows(t, x, len(table.columns) > 2)
    if is_own is not None:
        other_count = x.size - np.count_nonzero(is_own)
        notes += (f"Rows that are not of this signal, and were left out: {other_count:,}.",)
        t = t[is_own]
        x = x[is_own]
        dt = mean_step(t, replace(timing, is_even=False), lines=None)
    untimed_count = np.count_nonzero(np.isnan(t) & ~np.isnan(x))
    if untimed_count:
        notes += (f"Samples without a valid time: {untimed_count:,}.",)
    notes += notes_on_clock(t)
    return Reading(Record(t, x, abs(dt), notes), signal, timing.source)


def _mark_missing(
    x: Array, codes: tuple[float, ...] | None, signal: Column, table: Table
) -> tuple[str, ...]:
    """Put NaN in place of infinities and codes, and give notes. Codes that are None are found."""
    notes: tuple[str, ...] = ()
    infinite_count = np.count_nonzero(np.isinf(x))
    if infinite_count:
        x[np.isinf(x)] = np.nan
        notes += (f"Infinite values taken as missing: {infinite_count:,}.",)
    if codes is not None:
        return notes + blank_out(x, codes)
    if table.is_sound:
        return notes
    notes += blank_out(x, signal.codes + stated_codes(table.settings))
    return notes + blank_out(x, likely_codes(x))


def _require_signal(x: Array, column: Column) -> None:
    require_few_samples(x.size)
    count = np.count_nonzero(np.isfinite(x))
    if count < _FEWEST_SAMPLES:
        cause = f", and {x.size - count:,} that are missing" if x.size > count else ""
        raise ValueError(
            f"A record needs {_FEWEST_SAMPLES} samples or more, but {column.label!r} has {count}"
            f"{cause}. Choose another."
        )
    lowest = float(np.nanmin(x))
    if lowest == np.nanmax(x):
        raise ValueError(
            f"{column.label!r} is constant at {shown(lowest)}, so it crosses nothing. "
            "Choose another."
        )
