"""Which column of a table is the signal, and which tells the time."""

import difflib
import re
from dataclasses import replace
from itertools import takewhile
from typing import Any

import numpy as np

from rice_dashboard.arguments import Array, shown, whole
from rice_dashboard.records.reading.table import Column, Table
from rice_dashboard.records.reading.units import time_unit

_TIME = re.compile(
    r"time|^date|^datum|zeit|temps|tiempo|tempo|tijd|elapsed|epoch|^t\b|^t_|^ts$|x_value|时间|時間|время",
    re.IGNORECASE,
)
_INDEX = re.compile(
    r"^(n|i|#|no\.?|nr\.?|id|idx|row|x)$|index|sample|sequence|record|frame|count|unnamed|point",
    re.IGNORECASE,
)
_CALENDAR = (
    "yy|yyyy|year|yr|jahr",
    "mm|mo|mon|month|monat",
    "dd|dy|day|tag",
    "hh|hr|hour",
    "mm|mn|min|minute",
    "ss|sec|second",
)
_PACKED = re.compile(r"(18|19|20)\d\d(0[1-9]|1[0-2])(([0-2]\d|3[01])([0-2]\d([0-5]\d){0,2})?)?")


def _named(columns: list[Column], wanted: Any, role: str) -> Column:
    """By position, by any text above it, or by its name without case or unit."""
    listed = ", ".join(f"{column.position}: {column.label!r}" for column in columns[:12])
    if isinstance(wanted, str):
        text, plain = (
            " ".join(wanted.split()),
            lambda name: re.sub(r"\s*[(\[/].*", "", name).casefold(),
        )
        tests = (
            lambda c: text in (c.name, c.label),
            lambda c: text in c.headers or text.replace('"', "") == c.name,
            lambda c: (
                text.casefold()
                in (c.name.casefold(), plain(c.name), c.name.casefold().split(" ")[0])
            ),
        )
        found = next(filter(None, ([c for c in columns if text and test(c)] for test in tests)), [])
    else:
        found = [column for column in columns if column.position == whole(role, wanted, 0)]
    if len(found) == 1:
        return found[0]
    nearest = difflib.get_close_matches(str(wanted)[:80], [column.name for column in columns], 1)
    remedy = (
        "Give its position."
        if found
        else f"Did you mean {nearest[0]!r}?"
        if nearest
        else "Choose one of those."
    )
    fault = "fits several" if found else "is none of them"
    raise ValueError(
        f"{role} must be one of the columns of numbers ({listed}), but {shown(wanted)} {fault}. {remedy}"
    )


def _steps(column: Column) -> Array:
    return np.diff(column.sample[np.isfinite(column.sample)])


def unit_of(column: Column) -> str | None:
    """That of a time, in brackets, in a row of units, or as a word of the name."""
    words = [word for word in re.split(r"[\W_]+|(?<=[a-z])(?=[A-Z])", column.name) if word]
    spelled = (
        [column.unit]
        if column.unit
        else [word for word in words if len(word) > 1 or len(words) > 1]
    )
    return next(filter(None, map(time_unit, spelled[::-1])), None)


def _counts_rows(column: Column) -> bool:
    steps = _steps(column)
    return (
        steps.size > 1
        and np.median(steps) == 1
        and steps.min() >= 1
        and not (column.sample % 1 > 0).any()
    )


def _clock_rank(column: Column, first: bool) -> int:
    """How surely it tells the time: 0 for not at all."""
    steps, named = _steps(column), bool(_TIME.search(column.name))
    rises = (
        steps.size > 0
        and (steps >= 0).mean() > 0.9
        and (steps.sum() > 0 or (named and not steps.any()))
    )
    if column.stamped or (rises and (named or unit_of(column))):
        return (
            5 if column.stamped else 6 if unit_of(column) and steps.any() else 4
        )  # beside a time, stamps are coarse
    if named and (unit_of(column) or column.name.casefold().startswith("time")) and steps.any():
        return 3
    if rises and _counts_rows(column):
        return 1 * (first or bool(_INDEX.search(column.name)))
    return 2 * (
        first
        and rises
        and steps.min() >= 0
        and not column.unit
        and np.mean(steps > 3 * steps.mean()) < 0.35
    )


def _with_calendar(columns: list[Column]) -> list[Column]:
    """Columns for a year, a month and so on as one, and a date such as 20240201 as a date."""

    def answers(column: Column, pattern: str) -> bool:
        return any(
            re.fullmatch(pattern, name, re.IGNORECASE) for name in (column.name, *column.headers)
        )

    for i, column in enumerate(columns):
        fitting = takewhile(lambda pair: answers(*pair), zip(columns[i:], _CALENDAR, strict=False))
        parts, known = tuple(part for part, _ in fitting), column.sample[np.isfinite(column.sample)]
        packed = answers(column, ".*(date|datum|time|yyyy).*") and all(
            _PACKED.fullmatch(f"{n:.16g}") for n in known
        )
        if known.size and (packed or (len(parts) > 1 and known.min() > 1000)):
            parts = (column,) if packed else parts
            date = replace(
                column,
                name=" ".join(part.name for part in parts),
                unit="",
                stamped=True,
                parts=parts,
            )
            return [*columns[:i], date, *columns[i + len(parts) :]]
    return columns


def is_index(clock: Column) -> bool:
    """Whether it only counts the rows."""
    return not (clock.stamped or unit_of(clock) or _TIME.search(clock.name)) and _counts_rows(clock)


def is_named_index(clock: Column) -> bool:
    return is_index(clock) and bool(_INDEX.search(clock.name))


def roles(table: Table, column: Any, time: Any) -> tuple[Column, Column | None, tuple[str, ...]]:
    """The signal, the column that tells the time or counts the rows, and a note if there were other signals."""
    columns = _with_calendar(table.columns)
    signal = None if column is None else _named(columns, column, "column")
    leading = [one.position for one in columns[: 1 + _counts_rows(columns[0])]]
    timely = len(columns) > 1 and not table.step
    ranks = {one.position: _clock_rank(one, one.position in leading) * timely for one in columns}
    clocks = (one for one in columns if one is not signal and ranks[one.position])
    clock = (
        max(clocks, key=lambda one: ranks[one.position], default=None)
        if time is None
        else _named(columns, time, "time")
    )
    if signal is not None:
        if signal is clock or signal.stamped:
            raise ValueError(
                f"The signal must not be the time, but {signal.label!r} is. Choose another column."
            )
        return signal, clock, ()
    free = [one for one in columns if one is not clock and not one.stamped]
    if not free or (len(columns) == 1 and _clock_rank(columns[0], False) > 3):
        raise ValueError(
            f"A record needs a signal, but the only column of values is the time, in rows like {shown(table.example)}. "
            "Export the signal as plain numbers."
        )
    signals = [one for one in free if not ranks[one.position]] or free
    signal = next((one for one in signals if _steps(one).any()), signals[0])
    return (
        signal,
        clock,
        (f"Of {len(signals)} signals, {signal.label!r} was taken.",) * (len(signals) > 1),
    )
