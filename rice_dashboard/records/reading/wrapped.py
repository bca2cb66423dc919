"""A signal that is written several values to a line, each line going on where the last ended."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.records.reading.calendars import holds_years
from rice_dashboard.records.reading.rows import Rows
from rice_dashboard.records.reading.table import Column, Loaded, Table

_FEWEST_COLUMNS = 3
_MANY_LINES = 20  # From here on, the values alone can show that they are wrapped.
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


def is_wrapped(table: Table, announced: int | None, line_count: int, ends_short: bool) -> bool:
    """Tell whether a table's columns are one signal.

    `announced` is the number of samples if the header states it, and `ends_short` says that the
    last line has fewer values than the others.
    """
    columns = table.columns
    if len(columns) < _FEWEST_COLUMNS or any(column.stamped for column in columns):
        return False
    values = np.column_stack([column.sample for column in columns])
    values = values[np.isfinite(values).all(axis=1)]
    if _has_times_in_turn(values):
        return True
    if _rises_evenly(values[:, 0]):
        return False
    if announced:
        return announced > 1.5 * line_count
    is_named = any(column.name for column in columns)
    if len(values) < (_MANY_LINES if is_named else 3):
        return False
    with np.errstate(over="ignore", invalid="ignore"):
        if _is_continuous(values):
            return len(values) > _MANY_LINES or bool(table.settings.strip()) or ends_short
        return ends_short and not is_named and _are_alike(values)


def as_one_signal(table: Table, rows: Rows, announced: int | None) -> Table:
    values = np.column_stack([column.sample for column in table.columns])
    form = f"{table.form.partition(',')[0]}, {len(table.columns)} values to a line"
    if not _has_times_in_turn(values[np.isfinite(values).all(axis=1)]):
        signal = Column(position=0, sample=values.ravel())
        return replace(
            table, columns=[signal], load=lambda _: rows.load_wrapped(announced), form=form
        )

    def load_pairs(chosen: Sequence[Column]) -> Loaded:
        loaded = rows.load_wrapped(announced and 2 * announced)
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


def _rises_evenly(values: Array) -> bool:
    with np.errstate(over="ignore", invalid="ignore"):
        steps = np.diff(values)
        if steps.size < 3 or not steps.min() > 0:
            return False
        return bool(np.isclose(steps, np.median(steps), rtol=0.02).mean() > 0.9)


def _has_times_in_turn(values: Array) -> bool:
    """Tell whether the lines read t, x, t, x and so on, with one clock running through them."""
    if values.shape[1] % 2 or len(values) < 2:
        return False
    in_turn = values.ravel()
    with np.errstate(over="ignore"):
        return bool((np.diff(in_turn[::2]) > 0).all() and (np.diff(in_turn[1::2]) < 0).any())


def _is_continuous(values: Array) -> bool:
    """In a wrapped signal, a value is nearer to the one before it than to the one above it.

    That must hold within the lines and from each line to the next, and by more than chance.
    """
    down = np.abs(np.diff(values, axis=0)).mean(axis=0).min()
    along = np.abs(np.diff(values, axis=1)).mean(axis=0).max()
    onwards = np.abs(values[1:, 0] - values[:-1, -1]).mean()
    if len(values) <= _MANY_LINES:
        down = np.abs(np.diff(values, axis=0)).mean()
        along = np.abs(np.diff(values, axis=1)).mean()
    share = max(0.6, 1 - 4 / np.sqrt(len(values)))
    return bool(max(along, onwards) < share * down)


def _are_alike(values: Array) -> bool:
    """Tell whether all columns have about one mean and one deviation."""
    deviations = values.std(axis=0)
    means_differ_by = np.ptp(values.mean(axis=0))
    return bool(deviations.max() < 2 * deviations.min() and means_differ_by < deviations.min())
