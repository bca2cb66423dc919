"""Where a signal's times come from: a column in some unit, or a step."""

from dataclasses import dataclass

import numpy as np

from rice_dashboard.arguments import Array, one_of, positive, shown
from rice_dashboard.records.reading.calendars import calendar_seconds, holds_years, is_round
from rice_dashboard.records.reading.names import is_date_name, time_unit_of
from rice_dashboard.records.reading.roles import Roles, is_index, is_named_index
from rice_dashboard.records.reading.settings import stated_step, stated_time_unit
from rice_dashboard.records.reading.table import Column, LineNumbers, Table
from rice_dashboard.records.reading.units import SECONDS, time_unit

_SECONDS_FROM_1970 = (9e8, 4e9)  # from 1998 to 2096
# Spreadsheets count days from 1900, MATLAB from the year 0, and astronomers from 4713 BC.
_DAY_COUNTS = ((1e4, 1e5), (6.9e5, 7.7e5), (2.4e6, 2.5e6))
_MINUTES_IN_A_DAY = 1440
_SAME_STEP = 0.05  # the share by which a clock may differ from a stated step
_BLOCK = 1_000_000  # times that are checked at once


@dataclass(frozen=True)
class Timing:
    """Each time is `step` times the value of the clock in its row."""

    clock: Column | None  # Without one, the rows are counted from 0.
    step: float  # in seconds
    source: str  # in words
    notes: tuple[str, ...] = ()
    is_even: bool = False  # whether each row is known to be one step after the last

    @property
    def columns(self) -> tuple[Column, ...]:
        """The columns to load. A date that is written as numbers may have several."""
        if self.clock is None:
            return ()
        return self.clock.parts or (self.clock,)


def choose_timing(
    table: Table, roles: Roles, dt: float | None, unit: str | None, *, is_chosen: bool
) -> Timing:
    """A given step comes first, then a column of times, then a step that the file states.

    `dt` and `unit` are the user's, and `is_chosen` says that the clock is too.
    """
    clock = roles.clock
    if unit is not None:
        unit = one_of("time_unit", time_unit(str(unit)) or unit, SECONDS)
    if dt is not None:
        return Timing(None, positive("dt", dt), "the given step", is_even=True)

    if clock is None or (is_index(clock) and not unit):
        step = roles.signal.step or stated_step(table.settings)
        if step:
            return Timing(clock, step, "the step that the file states", is_even=clock is None)

    if clock is None or (not is_chosen and not unit and is_named_index(clock)):
        example = f" Its rows look like {shown(table.example)}." if table.example else ""
        raise ValueError(
            f"The file has no column of times and states no step.{example} Give the step, dt."
        )
    if clock.stamped:
        return Timing(clock, 1.0, clock.label)

    unit = unit or time_unit_of(clock) or stated_time_unit(table.settings)
    if unit:
        return Timing(clock, SECONDS[unit], f"{clock.label}, in {unit}")
    unit = _unit_by_stated_step(clock, table) or _likely_unit(clock)
    note = f"No unit is stated for the time, {clock.label!r}. It is taken to be in {unit}."
    return Timing(clock, SECONDS[unit], f"{clock.label}, in {unit}", notes=(note,))


def _sole_stated_step(table: Table) -> float | None:
    """Beside a clock, it is no fault if the file states several steps."""
    try:
        return stated_step(table.settings)
    except ValueError:
        return None


def _usual_step(clock: Column) -> float:
    steps = np.abs(clock.sample_steps)
    return float(np.median(steps)) if steps.size else 0.0


def _unit_by_stated_step(clock: Column, table: Table) -> str | None:
    stated = _sole_stated_step(table)
    if stated is None:
        return None
    for unit, seconds in SECONDS.items():
        if abs(_usual_step(clock) * seconds / stated - 1) < _SAME_STEP:
            return unit
    return None


def _likely_unit(clock: Column) -> str:
    """Assume seconds, unless the size of the values shows them to be dates."""
    if holds_years(clock):
        return "a"
    if _holds_day_numbers(clock):
        return "d"
    largest = np.max(clock.known_sample, initial=0)
    earliest, latest = _SECONDS_FROM_1970
    for unit in ("ms", "µs", "ns"):
        if earliest < largest * SECONDS[unit] < latest:
            return unit
    return "s"


def _holds_day_numbers(clock: Column) -> bool:
    """Besides their size, dates show by their name, or by a step of whole minutes in a day."""
    values = clock.known_sample
    if not values.size:
        return False
    if not any(low < values.min() and values.max() < high for low, high in _DAY_COUNTS):
        return False
    if clock.name.casefold().startswith("dat"):
        return True
    step = _usual_step(clock)
    minutes = step * _MINUTES_IN_A_DAY
    if not 0 < step <= 1 or abs(minutes / max(round(minutes), 1) - 1) > 0.01:
        return False
    return is_date_name(clock.name) or not is_round(step)


def times_of(timing: Timing, loaded: list[Array], row_count: int) -> Array:
    """Give the times in seconds, from the loaded `timing.columns`, which are used up."""
    if timing.clock is not None and timing.clock.parts:
        return calendar_seconds(timing.clock.parts, loaded)
    t = loaded[0] if loaded else np.arange(row_count, dtype=float)
    if timing.clock is not None:
        t[np.isin(t, timing.clock.codes)] = np.nan
    with np.errstate(over="ignore"):
        t *= timing.step
    t[np.isinf(t)] = np.nan
    return t


def mean_step(t: Array, timing: Timing, lines: LineNumbers | None) -> float:
    """Give the mean step, which is negative if the rows run backwards in time.

    Stamps may repeat, and jitter may swap neighbours, but a clock that is set back is refused.
    `lines` has the line of each row, for the message.
    """
    if timing.is_even:
        return timing.step
    label = timing.clock.label if timing.clock else "the time"
    is_unknown = np.isnan(t)
    first, last = int(is_unknown.argmin()), t.size - 1 - int(is_unknown[::-1].argmin())
    if is_unknown[first]:
        raise ValueError(
            f"Time must be known, but {label!r} holds no valid time. "
            "Choose another, or give the step."
        )
    dt = (float(t[last]) - float(t[first])) / max(last - first, 1)

    row = _first_setback(t, first, dt)
    if row is not None:
        where = f"in row {row:,}" if lines is None else f"at line {lines[row]:,}"
        raise ValueError(
            f"Time must run one way, but {label!r} turns back {where}. "
            "Choose another, or give the step."
        )
    if dt == 0:
        raise ValueError(
            f"Time must advance, but {label!r} stands still. Choose another, or give the step."
        )
    return dt


def _first_setback(t: Array, first: int, dt: float) -> int | None:
    direction = -1.0 if dt < 0 else 1.0
    latest = t[first]
    for start in range(first, t.size, _BLOCK):
        rows = start + np.flatnonzero(~np.isnan(t[start : start + _BLOCK]))
        with np.errstate(over="ignore"):
            is_setback = np.diff(t[rows], prepend=latest) * direction < -2 * abs(dt)
        if is_setback.any():
            return int(rows[is_setback.argmax()])
        if rows.size:
            latest = t[rows[-1]]
    return None


def notes_on_step(table: Table, timing: Timing, dt: float) -> tuple[str, ...]:
    """Say so if the clock and a step that the file states disagree."""
    stated = None if timing.is_even else _sole_stated_step(table)
    if stated is None or abs(dt / stated - 1) < _SAME_STEP:
        return ()
    return (
        f"The file states a step of {stated:.6g} s, but its times are {dt:.6g} s apart on "
        "average. The times were used: give the step or their unit if that is wrong.",
    )
