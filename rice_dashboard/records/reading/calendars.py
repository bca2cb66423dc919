"""Dates that are written as numbers: in several columns, packed into one, or as years."""

import re
from dataclasses import replace

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.records.reading.names import is_time_name, time_unit_of
from rice_dashboard.records.reading.table import Column

# The names of the fields. "mm" is the month, unless there is one already.
_FIELD_NAMES = {
    "year": "yy|yyyy|year|yr|jahr|ann[ée]e|año|ano|anno|jaar|年",
    "month": "mm|mo|mon|month|monat|mois|mes|mese|maand|月",
    "day of year": "doy|jday|yday|(day.?of.?year|julian.?day)",
    "day": "dd|dy|day|tag|jour|d[ií]a|giorno|dag|日",
    "hour": "hh|hr|hour|stunde|heure|hora|uur|時",
    "minute": "mm|mn|min|minute",
    "second": "ss|sec|second",
}
_USUAL_ORDER = ("year", "month", "day", "hour", "minute", "second")
_RANGES = {
    "month": (1, 12),
    "day of year": (1, 367),
    "day": (1, 31),
    "hour": (0, 24),
    "minute": (0, 59),
    "second": (0, 61),
}
_SECONDS_IN = {
    "day of year": 86400.0,
    "day": 86400.0,
    "hour": 3600.0,
    "minute": 60.0,
    "second": 1.0,
}
_LIKELY_YEARS = (1600, 2110)
_CENTURY_TURNS_AT = 50  # Years of two digits from this one on are of the twentieth century.

_PACKED = "packed"  # the field of a number from 202402 to 20240201235959
_PACKED_DATE = re.compile(
    r"(18|19|20)\d\d(0[1-9]|1[0-2])(([0-2]\d|3[01])([0-2]\d([0-5]\d){0,2})?)?"
)
_BLOCK = 500_000  # rows that are converted at once


def with_dates_joined(columns: list[Column]) -> list[Column]:
    """Replace the columns of a date that is written as numbers by one column of timestamps."""
    parts = _named_parts(columns) or _packed_parts(columns) or _unnamed_parts(columns)
    parts = parts or _stamped_parts(columns)
    if not parts:
        return columns
    first, *others = sorted(parts, key=lambda part: part.position)
    name = " ".join(part.name or part.field for part in (first, *others))
    date = replace(first, name=name, unit="", stamped=True, parts=tuple(parts))
    taken = {part.position for part in others}
    kept = [column for column in columns if column.position not in taken]
    return [date if column.position == first.position else column for column in kept]


def is_calendar_field(column: Column) -> bool:
    """Tell whether a column is a part of a date by its name and values, and so is no signal."""
    return any(_is_field(column, field) for field in _FIELD_NAMES if field != "minute")


def holds_years(column: Column) -> bool:
    """Tell whether a column without a unit counts years, whole or with a fraction."""
    values, steps = column.known_sample, column.sample_steps
    earliest, latest = _LIKELY_YEARS
    if not steps.any() or values.min() < earliest or values.max() > latest:
        return False
    if not ((steps >= 0).all() or (steps <= 0).all()):
        return False
    if _is_headed(column, _FIELD_NAMES["year"]):
        return True
    if time_unit_of(column) or (column.name and not is_time_name(column.name)):
        return False
    # Seconds would go up by a round fraction, and the months or days of a year do not.
    step = float(np.median(np.abs(steps)))
    return step == 1 or (1 / 400 < step < 1 and not is_round(step))


def is_round(step: float) -> bool:
    """Tell whether a step is 1, 2, 2.5, 4 or 5 times a power of ten."""
    mantissa = step / 10 ** np.floor(np.log10(step))
    return bool(np.isclose(mantissa, [1, 2, 2.5, 4, 5, 10], rtol=1e-3).any())


def calendar_seconds(parts: tuple[Column, ...], values: list[Array]) -> Array:
    """Convert the loaded parts of a date to seconds from the first valid one."""
    if parts[0].stamped:
        return _with_time_of_day(parts, values)
    t = np.empty(values[0].size)
    for start in range(0, t.size, _BLOCK):
        block = slice(start, start + _BLOCK)
        fields = {
            part.field: column[block].astype(float)
            for part, column in zip(parts, values, strict=True)
        }
        with np.errstate(invalid="ignore", over="ignore"):
            if _PACKED in fields:
                fields = _unpacked(fields.pop(_PACKED), parts[0]) | fields
            t[block] = _seconds_from_1970(fields)
    if t.size:
        t -= t[np.isnan(t).argmin()]
    return t


def _with_time_of_day(parts: tuple[Column, ...], values: list[Array]) -> Array:
    """Add the hour and so on to timestamps, unless those are more than whole days."""
    t = values[0]
    if not (t % _SECONDS_IN["day"] > 0).any():
        for part, column in zip(parts[1:], values[1:], strict=True):
            t += column * _SECONDS_IN[part.field]
    return t - t[np.isnan(t).argmin()]


def _seconds_from_1970(fields: dict[str, Array]) -> Array:
    year = fields["year"]
    year = np.where(year < _CENTURY_TURNS_AT, year + 2000, year)
    year = np.where(year < 100, year + 1900, year)
    is_valid = (year >= 100) & (year <= 9999)
    for field in fields.keys() & _RANGES.keys():
        lowest, highest = _RANGES[field]
        is_valid &= (lowest <= fields[field]) & (fields[field] < highest + 1)

    months = np.where(is_valid, 12 * (year - 1970) + fields.get("month", 1) - 1, 0)
    t = months.astype(np.int64).astype("M8[M]").astype("M8[s]").astype(float)
    for field in fields.keys() & _SECONDS_IN.keys():
        first_value, _ = _RANGES[field]
        t += (fields[field] - first_value) * _SECONDS_IN[field]
    return np.where(is_valid, t, np.nan)


def _unpacked(packed: Array, column: Column) -> dict[str, Array]:
    """Split numbers such as 20240201 into a year of four digits, and fields of two."""
    field_count = (len(f"{column.known_sample[0]:.0f}") - 4) // 2
    fields = {"year": packed // 100**field_count}
    for place, field in enumerate(_USUAL_ORDER[1 : field_count + 1], start=1):
        fields[field] = packed // 100 ** (field_count - place) % 100
    return fields


def _is_headed(column: Column, pattern: str) -> bool:
    texts = (column.name, *column.headers[:1])
    return any(re.fullmatch(rf"({pattern})( ?\(.*\))?", text, re.IGNORECASE) for text in texts)


def _fits(column: Column, field: str) -> bool:
    values = column.known_sample
    if not values.size:
        return False
    if field in ("year", "month", "day") and (values % 1).any():
        return False
    lowest, highest = _RANGES.get(field, (0, 9999))
    return bool(lowest <= values.min() and values.max() < highest + 1)


def _is_field(column: Column, field: str) -> bool:
    if field == "day of year" and _is_headed(column, _FIELD_NAMES["day"]):
        return _fits(column, field)
    return _is_headed(column, _FIELD_NAMES[field]) and _fits(column, field)


def _take_fields(columns: list[Column], fields: tuple[str, ...]) -> list[Column]:
    """Find a column for each field in turn, wherever it stands, until one is lacking."""
    parts: list[Column] = []
    for field in fields:
        taken = {part.position for part in parts}
        free = (column for column in columns if column.position not in taken)
        column = next((column for column in free if _is_field(column, field)), None)
        if column is None:
            break
        parts.append(replace(column, field=field))
    return parts


def _named_parts(columns: list[Column]) -> list[Column]:
    for fields in _USUAL_ORDER, ("year", "day of year", "hour", "minute", "second"):
        parts = _take_fields(columns, fields)
        if len(parts) > 1:
            return parts
    return []


def _packed_parts(columns: list[Column]) -> list[Column]:
    for column in columns:
        values = column.known_sample
        is_named = is_time_name(column.name) or "yyyy" in column.name.casefold()
        if not values.size or not (is_named or _passes_a_month_end(column, columns)):
            continue
        if all(_PACKED_DATE.fullmatch(f"{value:.16g}") for value in values):
            is_a_day = len(f"{values[0]:.0f}") == len("20240201")
            time_of_day = _take_fields(columns, _USUAL_ORDER[3:]) if is_a_day else []
            return [replace(column, field=_PACKED), *time_of_day]
    return []


def _stamped_parts(columns: list[Column]) -> list[Column]:
    """Give a lone column of timestamps, if the hour has a column of its own."""
    stamped = [column for column in columns if column.stamped]
    time_of_day = _take_fields(columns, _USUAL_ORDER[3:])
    return stamped + time_of_day if len(stamped) == 1 and time_of_day else []


def _passes_a_month_end(column: Column, columns: list[Column]) -> bool:
    """Without a name, a packed date is known by standing first and by its jumps, as 31 to 101."""
    steps = column.sample_steps
    if column is not columns[0] or not steps.size:
        return False
    return bool(steps.min() >= 0 and np.median(steps) == 1 and steps.max() >= 70)


def _unnamed_parts(columns: list[Column]) -> list[Column]:
    """Know a date by its values: a year, then as many fields as it takes to tell rows apart."""
    earliest, latest = _LIKELY_YEARS
    for start, year in enumerate(columns[:3]):
        if _fits(year, "year") and earliest <= year.known_sample.min() <= latest:
            parts = _fields_in_order(columns[start:-1])
            if parts:
                return parts
    return []


def _fields_in_order(columns: list[Column]) -> list[Column]:
    parts: list[Column] = []
    order: Array | float = 0.0  # a number that rises as the date does
    for column, field in zip(columns, _USUAL_ORDER, strict=False):
        if not _fits(column, field):
            break
        parts.append(replace(column, field=field))
        order = 100 * order + column.sample
        steps = np.diff(order[np.isfinite(order)])
        if (steps < 0).any() and (steps > 0).any():
            break
        if steps.size and (steps != 0).mean() > 0.9:
            return parts if len(parts) > 1 else []
    return []
