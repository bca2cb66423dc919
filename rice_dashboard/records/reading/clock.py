"""The column that tells the time: its unit, and its mean step."""

import numpy as np

from rice_dashboard.arguments import Array, one_of
from rice_dashboard.records.reading.roles import time_unit_of
from rice_dashboard.records.reading.table import Column, LineNumbers
from rice_dashboard.records.reading.units import SECONDS

_SECONDS_FROM_1970 = (9e8, 4e9)  # from 1998 to 2096
_SPREADSHEET_DAYS = (1e4, 1e5)  # A spreadsheet counts days from 1900: these are 1927 to 2173.


def clock_unit(clock: Column, chosen: str | None) -> tuple[str, tuple[str, ...]]:
    """Give the unit of a clock's loaded values, and a note if it had to be assumed."""
    if clock.stamped:
        return "s", ()
    if chosen:
        return one_of("unit", chosen, SECONDS), ()
    stated = time_unit_of(clock)
    if stated:
        return stated, ()
    unit = _likely_unit(clock)
    return unit, (f"No unit is stated for the time, {clock.label!r}. It is taken to be in {unit}.",)


def _likely_unit(clock: Column) -> str:
    """Assume seconds, unless the size of the values shows them to be recent dates."""
    largest = np.nanmax(clock.sample, initial=0)
    earliest, latest = _SPREADSHEET_DAYS
    if earliest < largest < latest and clock.name.casefold().startswith("dat"):
        return "d"
    earliest, latest = _SECONDS_FROM_1970
    for unit in ("ms", "µs", "ns"):
        if earliest < largest * SECONDS[unit] < latest:
            return unit
    return "s"


def mean_step(t: Array, clock: Column, lines: LineNumbers | None) -> float:
    """Give the mean step, which is negative if the rows run backwards in time.

    Stamps may repeat, and jitter may swap neighbours, but a clock that is set back is refused.
    `lines` has the line of each row, for the message.
    """
    known = np.flatnonzero(np.isfinite(t))
    dt = 0.0
    if known.size > 1:
        first, last = known[0], known[-1]
        dt = float(t[last] - t[first]) / (last - first)

    direction = -1.0 if dt < 0 else 1.0
    setbacks = np.flatnonzero(np.diff(t[known]) * direction < -2 * abs(dt))
    if setbacks.size:
        row = known[setbacks[0] + 1]
        where = f"in row {row:,}" if lines is None else f"at line {lines[row]:,}"
        raise ValueError(
            f"Time must run one way, but {clock.label!r} turns back {where}. "
            "Choose another, or give the step."
        )
    if dt == 0:
        raise ValueError(
            f"Time must advance, but {clock.label!r} stands still. "
            "Choose another, or give the step."
        )
    return float(dt)
