"""Which column of a table is the signal, and which is the clock: the one that tells the time."""

import difflib
import re
from dataclasses import replace
from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array, shown, whole
from rice_dashboard.records.reading.table import Column, Table
from rice_dashboard.records.reading.units import time_unit

_TIME_NAME = re.compile(
    r"time|^date|^datum|zeit|temps|tiempo|tempo|tijd|elapsed|epoch|^t\b|^t_|^ts$|x_value"
    r"|时间|時間|время",
    re.IGNORECASE,
)
_INDEX_NAME = re.compile(
    r"^(n|i|#|no\.?|nr\.?|id|idx|row|x)$|index|sample|sequence|record|frame|count|unnamed|point",
    re.IGNORECASE,
)
_WORD_BREAK = re.compile(r"[\W_]+|(?<=[a-z])(?=[A-Z])")  # as in time_ms and timeMs

# A date may be written in several columns, with these names in this order.
_CALENDAR_NAMES = (
    "yy|yyyy|year|yr|jahr",
    "mm|mo|mon|month|monat",
    "dd|dy|day|tag",
    "hh|hr|hour",
    "mm|mn|min|minute",
    "ss|sec|second",
)
# Or it may be packed into one number, from 202402 to 20240201235959.
_PACKED_DATE_NAME = ".*(date|datum|time|yyyy).*"
_PACKED_DATE = re.compile(
    r"(18|19|20)\d\d(0[1-9]|1[0-2])(([0-2]\d|3[01])([0-2]\d([0-5]\d){0,2})?)?"
)
_MOST_LISTED = 12  # columns in a message


class _ClockRank(IntEnum):
    """How surely a column tells the time, from not at all to most surely."""

    NO_CLOCK = 0
    ROW_COUNTER = auto()
    RISING_FIRST_COLUMN = auto()
    NAMED_BUT_NOT_RISING = auto()
    NAMED_AND_RISING = auto()
    TIMESTAMPS = auto()
    RISING_WITH_UNIT = auto()  # Where a file has both, its timestamps are the coarser.


class Roles(NamedTuple):
    signal: Column
    clock: Column | None  # It may only count the rows.
    notes: tuple[str, ...]


def assign_roles(table: Table, column: str | int | None, time: str | int | None) -> Roles:
    """Choose the signal and the clock. `column` and `time` name them, or are None to find them."""
    columns = _with_dates_joined(table.columns)
    ranks = _clock_ranks(columns, table)
    signal = None if column is None else _find_column(columns, column, argument="column")

    clock: Column | None
    if time is None:
        clocks = [
            candidate
            for candidate in columns
            if candidate is not signal and ranks[candidate.position] != _ClockRank.NO_CLOCK
        ]
        clock = max(clocks, key=lambda candidate: ranks[candidate.position], default=None)
    else:
        clock = _find_column(columns, time, argument="time")

    if signal is not None:
        if signal is clock or signal.stamped:
            raise ValueError(
                f"The signal must not be the time, but {signal.label!r} is. Choose another column."
            )
        return Roles(signal, clock, notes=())

    others = [other for other in columns if other is not clock and not other.stamped]
    if not others or _is_only_a_clock(columns):
        raise ValueError(
            "A record needs a signal, but the only column of values is the time, in rows like "
            f"{shown(table.example)}. Export the signal as plain numbers."
        )
    signals = [other for other in others if ranks[other.position] == _ClockRank.NO_CLOCK] or others
    varying = (candidate for candidate in signals if _steps(candidate).any())
    signal = next(varying, signals[0])
    if len(signals) == 1:
        return Roles(signal, clock, notes=())
    return Roles(signal, clock, notes=(f"Of {len(signals)} signals, {signal.label!r} was taken.",))


def time_unit_of(column: Column) -> str | None:
    """Give a column's unit if it is one of time. Without a unit, a word of its name may be one."""
    if column.unit:
        return time_unit(column.unit)
    words = [word for word in _WORD_BREAK.split(column.name) if word]
    if len(words) == 1 and len(words[0]) == 1:  # A lone h or s is the symbol of a quantity.
        return None
    for word in reversed(words):
        unit = time_unit(word)
        if unit:
            return unit
    return None


def is_index(clock: Column) -> bool:
    """Tell whether a clock only counts the rows, with no sign that it is a time."""
    is_a_time = clock.stamped or time_unit_of(clock) or _TIME_NAME.search(clock.name)
    return not is_a_time and _counts_rows(clock)


def is_named_index(clock: Column) -> bool:
    """Tell whether a clock only counts the rows, and its name says so."""
    return is_index(clock) and _INDEX_NAME.search(clock.name) is not None


def _find_column(columns: list[Column], wanted: str | int, argument: str) -> Column:
    """Find the one column that a user means, by its position or by text above it."""
    if isinstance(wanted, str):
        matches = _columns_called(" ".join(wanted.split()), columns)
    else:
        position = whole(argument, wanted, 0)
        matches = [column for column in columns if column.position == position]
    if len(matches) == 1:
        return matches[0]

    if matches:
        fault = "fits several"
        remedy = "Give its position."
    else:
        fault = "is none of them"
        names = [column.name for column in columns]
        nearest = difflib.get_close_matches(str(wanted)[:80], names, n=1)
        remedy = f"Did you mean {nearest[0]!r}?" if nearest else "Choose one of those."
    listed = ", ".join(f"{column.position}: {column.label!r}" for column in columns[:_MOST_LISTED])
    raise ValueError(
        f"{argument} must be one of the columns of numbers ({listed}), "
        f"but {shown(wanted)} {fault}. {remedy}"
    )


def _columns_called(text: str, columns: list[Column]) -> list[Column]:
    """Match by the name, or else by any text above, or else by the name without case or unit."""
    if not text:
        return []
    by_name = [column for column in columns if text in (column.name, column.label)]
    unquoted = text.replace('"', "")
    by_header = [column for column in columns if text in column.headers or unquoted == column.name]
    loosely = [column for column in columns if text.casefold() in _short_names(column.name)]
    return by_name or by_header or loosely


def _short_names(name: str) -> tuple[str, str, str]:
    without_unit = re.sub(r"\s*[(\[/].*", "", name)
    first_word = name.split(" ")[0]
    return name.casefold(), without_unit.casefold(), first_word.casefold()


def _known_sample(column: Column) -> Array:
    return column.sample[np.isfinite(column.sample)]


def _steps(column: Column) -> Array:
    return np.diff(_known_sample(column))


def _counts_rows(column: Column) -> bool:
    """Tell whether a column holds whole numbers that go up by one, but for jumps."""
    steps = _steps(column)
    goes_up_by_one = steps.size > 1 and np.median(steps) == 1 and steps.min() >= 1
    return bool(goes_up_by_one) and not (column.sample % 1 > 0).any()


def _clock_ranks(columns: list[Column], table: Table) -> dict[int, _ClockRank]:
    """Rank the columns, by their positions. A lone column is no clock, nor is a WAV's channel."""
    if len(columns) == 1 or table.step:
        return {column.position: _ClockRank.NO_CLOCK for column in columns}
    # After a column that counts the rows, the second is as good as the first.
    first_count = 2 if _counts_rows(columns[0]) else 1
    return {
        column.position: _clock_rank(column, is_first=index < first_count)
        for index, column in enumerate(columns)
    }


def _clock_rank(column: Column, *, is_first: bool) -> _ClockRank:
    if column.stamped:
        return _ClockRank.TIMESTAMPS

    steps = _steps(column)
    varies = steps.any()
    has_time_name = _TIME_NAME.search(column.name) is not None
    has_time_unit = time_unit_of(column) is not None
    seldom_falls = steps.size > 0 and (steps >= 0).mean() > 0.9
    # A coarse clock may stand still throughout the sample.
    rises = seldom_falls and (steps.sum() > 0 or (has_time_name and not varies))

    if rises and has_time_unit and varies:
        return _ClockRank.RISING_WITH_UNIT
    if rises and has_time_name:
        return _ClockRank.NAMED_AND_RISING
    if has_time_name and varies and (has_time_unit or column.name.casefold().startswith("time")):
        return _ClockRank.NAMED_BUT_NOT_RISING
    if not rises:
        return _ClockRank.NO_CLOCK

    if _counts_rows(column):
        if is_first or _INDEX_NAME.search(column.name):
            return _ClockRank.ROW_COUNTER
        return _ClockRank.NO_CLOCK
    if is_first and not column.unit and steps.min() >= 0:
        share_of_jumps = np.mean(steps > 3 * steps.mean())
        if share_of_jumps < 0.35:
            return _ClockRank.RISING_FIRST_COLUMN
    return _ClockRank.NO_CLOCK


def _is_only_a_clock(columns: list[Column]) -> bool:
    if len(columns) > 1:
        return False
    return _clock_rank(columns[0], is_first=False) >= _ClockRank.NAMED_AND_RISING


def _with_dates_joined(columns: list[Column]) -> list[Column]:
    """Replace the first date that is written as numbers by one column of timestamps."""
    for index, column in enumerate(columns):
        parts = _date_parts(columns[index:])
        if parts:
            name = " ".join(part.name for part in parts)
            date = replace(column, name=name, unit="", stamped=True, parts=parts)
            return [*columns[:index], date, *columns[index + len(parts) :]]
    return columns


def _date_parts(columns: list[Column]) -> tuple[Column, ...]:
    """Give the columns of the date that begins in the first of these, if one does."""
    first = columns[0]
    values = _known_sample(first)
    if not values.size:
        return ()
    if _is_headed(first, _PACKED_DATE_NAME) and all(
        _PACKED_DATE.fullmatch(f"{value:.16g}") for value in values
    ):
        return (first,)

    parts = []
    for column, names in zip(columns, _CALENDAR_NAMES, strict=False):
        if not _is_headed(column, names):
            break
        parts.append(column)
    has_full_years = values.min() > 1000
    return tuple(parts) if len(parts) > 1 and has_full_years else ()


def _is_headed(column: Column, pattern: str) -> bool:
    texts = (column.name, *column.headers)
    return any(re.fullmatch(pattern, text, re.IGNORECASE) for text in texts)
