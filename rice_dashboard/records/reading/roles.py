"""Which column of a table is the signal, and which is the clock: the one that tells the time."""

import difflib
import re
from enum import IntEnum, auto
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import shown, whole
from rice_dashboard.records.reading.calendars import (
    holds_years,
    is_calendar_field,
    with_dates_joined,
)
from rice_dashboard.records.reading.names import (
    has_other_unit,
    is_index_name,
    is_time_name,
    time_unit_of,
    words_of,
)
from rice_dashboard.records.reading.sheets import listed
from rice_dashboard.records.reading.table import Column, Table, rises_evenly

_MOST_LISTED = 12  # columns in a message
_ALIKE = 0.7  # the share of their letters in which the names of the clocks of two runs agree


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
    columns = table.columns if table.is_sound else with_dates_joined(table.columns)
    ranks = _clock_ranks(columns, table)
    clock = None if time is None else _find_column(table, columns, time, argument="time")

    notes: tuple[str, ...] = ()
    if column is None:
        signal, notes = _first_signal(table, columns, ranks, given_clock=clock)
    else:
        signal = _find_column(table, columns, column, argument="column")
    if signal.stamped or (clock is not None and signal.position == clock.position):
        raise ValueError(
            f"The signal must not be the time, but {signal.label!r} is. Choose another column."
        )
    clock = clock or _clock_of(signal, columns, ranks)
    if clock is not None and signal.position in [part.position for part in clock.parts]:
        clock = None  # The user takes it for a signal, so it is no part of a date.
    return Roles(signal, clock, notes)


def has_signal(table: Table, column: str | int | None) -> bool:
    """Tell whether a table has the column that a user means, if one is meant."""
    if not isinstance(column, str):
        return column is None or any(other.position == column for other in table.columns)
    return bool(_columns_called(" ".join(column.split()), table.columns))


def is_index(clock: Column) -> bool:
    """Tell whether a clock only counts the rows, with no sign that it is a time."""
    is_a_time = clock.stamped or time_unit_of(clock) or is_time_name(clock.name)
    return not is_a_time and _counts_rows(clock)


def is_named_index(clock: Column) -> bool:
    """Tell whether a clock only counts the rows, and its name says so."""
    return is_index(clock) and is_index_name(clock.name)


def _first_signal(
    table: Table, columns: list[Column], ranks: dict[int, _ClockRank], given_clock: Column | None
) -> tuple[Column, tuple[str, ...]]:
    """Take the first column that is no clock and varies, and give a note if there are others."""
    clock = given_clock or _best_clock(columns, ranks)
    others = [other for other in columns if other is not clock and not other.stamped]
    if not others or _is_only_a_clock(columns):
        rows = f", in rows like {shown(table.example)}" if table.example else ""
        raise ValueError(
            f"A record needs a signal, but the only column of values is the time{rows}. "
            + " ".join([*table.notes, "Export the signal as plain numbers."])
        )
    signals = [
        other
        for other in others
        if ranks[other.position] == _ClockRank.NO_CLOCK and not is_calendar_field(other)
    ] or others
    signal = next((other for other in signals if other.sample_steps.any()), signals[0])
    if len(signals) == 1:
        return signal, ()
    return signal, (f"Of {len(signals)} signals, {signal.label!r} was taken.",)


def _best_clock(columns: list[Column], ranks: dict[int, _ClockRank]) -> Column | None:
    clocks = [column for column in columns if ranks[column.position] != _ClockRank.NO_CLOCK]
    return max(clocks, key=lambda clock: ranks[clock.position], default=None)


def _clock_of(signal: Column, columns: list[Column], ranks: dict[int, _ClockRank]) -> Column | None:
    """Find a signal's own clock. Where runs stand side by side, each has one.

    It is the one that shares most words with the signal's name, such as "Run 2". Among equals it
    is the nearest on the side on which the table has its clocks.
    """
    others = [column for column in columns if column is not signal]
    best = _best_clock(others, ranks)
    if best is None:
        return None
    clocks = [column for column in others if _is_clock_like(column, best, ranks)]
    clocks_stand_first = clocks[0].position < signal.position and clocks[-1] is not columns[-1]
    positions = [column.position for column in columns]
    # The time of day may stand beside its date, and a fine clock beside a coarse one.
    starts = [clocks[0]]
    for left, right in pairwise(clocks):
        is_beside = positions.index(right.position) == positions.index(left.position) + 1
        if not is_beside or _shared_words(signal, right) > _shared_words(signal, left):
            starts.append(right)
    if len(starts) == 1:
        return best

    def nearness(clock: Column) -> tuple[int, bool, int]:
        is_on_usual_side = (clock.position < signal.position) == clocks_stand_first
        distance = abs(clock.position - signal.position)
        return _shared_words(signal, clock), is_on_usual_side, -distance

    return max(starts, key=nearness)


def _shared_words(signal: Column, clock: Column) -> int:
    signal_words, clock_words = (
        set(words_of(" ".join([column.name, *column.headers]).replace(column.unit or "\n", " ")))
        for column in (signal, clock)
    )
    return len(signal_words & clock_words)


def _is_clock_like(column: Column, best: Column, ranks: dict[int, _ClockRank]) -> bool:
    """Tell whether a column is the same kind of clock as the best one, for another run."""
    if column is best:
        return True
    if column.stamped != best.stamped:
        return False
    if not column.name and not best.name:
        both_rise = rises_evenly(column.known_sample) and rises_evenly(best.known_sample)
        return column.stamped or both_rise
    if ranks[column.position] < _ClockRank.NAMED_AND_RISING:
        return False
    one, other = (re.sub(r"\d|[(\[].*?[)\]]", "", clock.name) for clock in (column, best))
    is_alike = difflib.SequenceMatcher(a=one.casefold(), b=other.casefold()).ratio() >= _ALIKE
    return is_alike or words_of(one)[:1] == words_of(other)[:1]


def _find_column(table: Table, columns: list[Column], wanted: str | int, argument: str) -> Column:
    """Find the one column that a user means, by its position or by text above it."""
    # A part of a date may be asked for too, in case it is none.
    positions = {column.position for column in columns}
    columns = columns + [column for column in table.columns if column.position not in positions]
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
    if table.sheets:
        remedy += f" This is the sheet {table.sheet!r}, among {listed(table.sheets)}."
    labels = ", ".join(f"{column.position}: {column.label!r}" for column in columns[:_MOST_LISTED])
    raise ValueError(
        f"{argument} must be one of the columns of numbers ({labels}), "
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


def _counts_rows(column: Column) -> bool:
    """Tell whether a column holds whole numbers that go up by one, but for jumps."""
    steps = column.sample_steps
    goes_up_by_one = steps.size > 1 and np.median(steps) == 1 and steps.min() >= 1
    return bool(goes_up_by_one) and not (column.sample % 1 > 0).any()


def _clock_ranks(columns: list[Column], table: Table) -> dict[int, _ClockRank]:
    """Rank the columns, by their positions. A lone column is no clock, nor is a WAV's channel."""
    if len(columns) == 1 or table.is_sound:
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
    if has_other_unit(column):
        return _ClockRank.NO_CLOCK
    if holds_years(column):
        return _ClockRank.NAMED_AND_RISING if column.name else _ClockRank.RISING_FIRST_COLUMN

    steps = column.sample_steps
    varies = steps.any()
    has_time_name = is_time_name(column.name)
    has_time_unit = time_unit_of(column) is not None
    seldom_falls = steps.size > 0 and (steps >= 0).mean() > 0.9
    # A coarse clock may stand still throughout the sample.
    rises = seldom_falls and (steps.sum() > 0 or (has_time_name and not varies))

    # A wave period has a unit of time too, and the hour of the day falls at midnight.
    is_steady = rises and (steps >= 0).mean() > 0.99 and (is_first or (steps > 0).mean() > 0.5)
    if rises and has_time_unit and varies and (has_time_name or is_steady):
        return _ClockRank.RISING_WITH_UNIT
    if rises and has_time_name:
        return _ClockRank.NAMED_AND_RISING
    says_time = column.name.casefold().startswith("time") or bool(column.unit and has_time_unit)
    if has_time_name and varies and (says_time or (is_first and has_time_unit)):
        return _ClockRank.NAMED_BUT_NOT_RISING
    if not rises:
        return _ClockRank.NO_CLOCK

    if _counts_rows(column):
        if is_first or is_index_name(column.name):
            return _ClockRank.ROW_COUNTER
        return _ClockRank.NO_CLOCK
    if is_first and not column.unit and not column.step and steps.min() >= 0:
        share_of_jumps = np.mean(steps > 3 * steps.mean())
        if share_of_jumps < 0.35:
            return _ClockRank.RISING_FIRST_COLUMN
    return _ClockRank.NO_CLOCK


def _is_only_a_clock(columns: list[Column]) -> bool:
    if len(columns) > 1:
        return False
    return _clock_rank(columns[0], is_first=False) >= _ClockRank.NAMED_AND_RISING
