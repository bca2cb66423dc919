"""A signal that is written several values to a line, each line going on where the last ended."""

import re
from collections.abc import Sequence
from dataclasses import replace
from enum import Enum, auto
from functools import partial

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.records.reading.calendars import holds_years
from rice_dashboard.records.reading.cells import NUMBER, kind_of, split_line
from rice_dashboard.records.reading.chunks import SAMPLE_BYTES, line_count
from rice_dashboard.records.reading.rows import Rows
from rice_dashboard.records.reading.settings import states_a_step
from rice_dashboard.records.reading.table import Column, Loaded, Table, rises_evenly

_FEWEST_COLUMNS = 3
_FEWEST_LINES = 3
_MANY_LINES = 20  # From here on, the values alone can show that they are wrapped.
_UNLIKE_STEPS = 1.5  # a ratio
_MUCH_NEARER = 0.5  # a ratio of distances, which must be smaller still in a few lines
_MONTHS = (
    "jan",
    "feb",
    "m(ar|är|rz)",
    "apr",
    "ma[yi]",
    "jun",
    "jul",
    "aug",
    "sep",
    "o[ck]t",
    "nov",
    "de[cz]",
)


class Wrapping(Enum):
    """How surely a table's columns are one signal. Where it is not sure, both ways are offered."""

    NO = auto()
    POSSIBLE = auto()
    LIKELY = auto()
    SURE = auto()


def wrapping_of(table: Table, rows: Rows, announced: int | None) -> Wrapping:
    """Judge a table by its values, and by the number of samples if the header announces it."""
    columns = table.columns
    if len(columns) < _FEWEST_COLUMNS or any(column.stamped for column in columns):
        return Wrapping.NO
    values = np.column_stack([column.sample for column in columns])
    values = values[np.isfinite(values).all(axis=1)]
    if _has_times_in_turn(values):
        return Wrapping.POSSIBLE if _are_runs_side_by_side(values) else Wrapping.SURE
    if rises_evenly(values[:, 0]):
        return Wrapping.NO
    are_columns = _go_on_downwards(values)
    if announced:
        row_count = line_count(rows.data) - rows.layout.start
        if announced <= 1.5 * row_count:
            return Wrapping.NO
        counts_all_columns = abs(announced / len(columns) - row_count) <= 1
        return Wrapping.POSSIBLE if are_columns and counts_all_columns else Wrapping.SURE
    if len(values) < _FEWEST_LINES:
        return Wrapping.NO

    # Between spaces, the words of a title may pass for names.
    is_named = any(column.name for column in columns)
    may_be_title = not is_named or rows.layout.separator == " "
    ends_short = _ends_short(rows)
    with np.errstate(over="ignore", invalid="ignore"):
        if _is_continuous(values):
            has_other_sign = may_be_title and (states_a_step(table.settings) or ends_short)
            if len(values) > _MANY_LINES or has_other_sign:
                return Wrapping.LIKELY
        elif not _are_alike(values):
            return Wrapping.NO
    if is_named:
        return Wrapping.NO
    return Wrapping.LIKELY if ends_short and not are_columns else Wrapping.POSSIBLE


def _ends_short(rows: Rows) -> bool:
    """Tell whether the last line is whole, and yet has fewer numbers than a row."""
    end = rows.data[-SAMPLE_BYTES:].decode(errors="replace")
    cells = split_line(end.rstrip().rpartition("\n")[2], rows.layout.separator)
    is_numbers = {kind_of(cell) for cell in cells if cell} == {NUMBER}
    return end.endswith("\n") and is_numbers and len(cells) < rows.layout.kinds.count(NUMBER)


def as_one_signal(table: Table, rows: Rows, announced: int | None) -> Table:
    values = np.column_stack([column.sample for column in table.columns])
    form = f"{table.form.partition(',')[0]}, {len(table.columns)} values to a line"
    if not _has_times_in_turn(values[np.isfinite(values).all(axis=1)]):
        signal = Column(position=0, sample=values.ravel())
        return replace(
            table, columns=[signal], load=lambda _: rows.load_wrapped(announced), form=form
        )

    def load_pairs(chosen: Sequence[Column]) -> Loaded:
        loaded = rows.load_wrapped(2 * announced if announced else None)
        (both,) = loaded.columns
        pairs = both[: both.size // 2 * 2].reshape(-1, 2)
        return replace(loaded, columns=[pairs[:, column.position].copy() for column in chosen])

    columns = [Column(0, values.ravel()[::2], name="time"), Column(1, values.ravel()[1::2])]
    return replace(table, columns=columns, load=load_pairs, form=form)


def has_months_across(table: Table) -> bool:
    """Tell whether each row is a year, with a column for each of its months."""
    if len(table.columns) < 13 or not holds_years(table.columns[0]):
        return False
    months = table.columns[1:13]
    if any(column.name for column in months):
        names = zip(_MONTHS, months, strict=True)
        return all(re.match(month, column.name, re.IGNORECASE) for month, column in names)
    is_yearly = bool((np.abs(table.columns[0].sample_steps) >= 1).all())
    return is_yearly and len(table.columns) <= 14  # The last may hold the year's mean.


def as_monthly_signal(table: Table) -> Table:
    year, *months = table.columns[:13]
    sample = np.column_stack([month.sample for month in months]).ravel()
    columns = [
        Column(0, np.repeat(year.sample, 12), name="year"),
        Column(1, np.tile(np.arange(1.0, 13), year.sample.size), name="month"),
        Column(2, sample, name="monthly value"),
    ]
    return replace(table, columns=columns, load=partial(_load_months, table))


def _load_months(table: Table, chosen: Sequence[Column]) -> Loaded:
    loaded = table.load([*table.columns[1:13], table.columns[0]])
    *months, years = loaded.columns
    order = np.argsort(years, kind="stable")
    columns = [
        np.repeat(years[order], 12),
        np.tile(np.arange(1.0, 13), years.size),
        np.column_stack(months)[order].ravel(),
    ]
    return Loaded([columns[column.position] for column in chosen], notes=loaded.notes)


def _has_times_in_turn(values: Array) -> bool:
    """Tell whether the lines read t, x, t, x and so on, with one clock running through them."""
    if values.shape[1] % 2 or len(values) < 2:
        return False
    in_turn = values.ravel()
    with np.errstate(over="ignore"):
        return bool((np.diff(in_turn[::2]) > 0).all() and (np.diff(in_turn[1::2]) < 0).any())


def _are_runs_side_by_side(values: Array) -> bool:
    """Tell whether pairs of t and x are runs of their own, although their clocks take turns.

    Then the step from one pair to the next depends on the column, or each x goes on downwards.
    """
    times = values[:, ::2]
    with np.errstate(over="ignore", invalid="ignore"):
        steps = np.diff(times.ravel())[: times.size - times.shape[1]].reshape(len(times) - 1, -1)
        step_by_column = steps.mean(axis=0)
        if step_by_column.max() > _UNLIKE_STEPS * step_by_column.min():
            return True
    return _go_on_downwards(values[:, 1::2])


def _go_on_downwards(values: Array) -> bool:
    """Tell whether some column keeps much nearer to the value above it than to the one before it.

    A clock does so, and a smooth signal beside others.
    """
    if len(values) < _FEWEST_LINES:
        return False
    with np.errstate(over="ignore", invalid="ignore"):
        down = np.abs(np.diff(values, axis=0)).mean(axis=0)
        along = np.abs(np.diff(values.ravel()))[values.shape[1] - 1 :].reshape(-1, values.shape[1])
        share = _MUCH_NEARER if len(values) > _MANY_LINES else _MUCH_NEARER / 4
        return bool((down < share * along.mean(axis=0)).any())


def _is_continuous(values: Array) -> bool:
    """In a wrapped signal, a value is nearer to the one before it than to the one above it.

    That must hold within the lines and from each line to the next, and by more than chance. Nor
    may the signal bend much more sharply between the lines than within them.
    """
    down = np.abs(np.diff(values, axis=0)).mean(axis=0).min()
    along = np.abs(np.diff(values, axis=1)).mean(axis=0).max()
    onwards = np.abs(values[1:, 0] - values[:-1, -1]).mean()
    if len(values) <= _MANY_LINES:
        down = np.abs(np.diff(values, axis=0)).mean()
        along = np.abs(np.diff(values, axis=1)).mean()
    share = max(0.6, 1 - 4 / np.sqrt(len(values)))
    bends_within = np.abs(np.diff(values, 2, axis=1)).mean()
    bends_between = np.median(np.abs(values[1:, 1] - 2 * values[1:, 0] + values[:-1, -1]))
    return bool(max(along, onwards) < share * down and bends_between <= 2.5 * bends_within)


def _are_alike(values: Array) -> bool:
    """Tell whether all columns have about one mean and one deviation."""
    deviations = values.std(axis=0)
    means_differ_by = np.ptp(values.mean(axis=0))
    return bool(deviations.max() < 2 * deviations.min() and means_differ_by < deviations.min())
