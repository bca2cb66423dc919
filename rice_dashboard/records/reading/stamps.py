"""Timestamps as seconds."""

import re
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array, shown
from rice_dashboard.records.reading.cells import DATE, TIME_OF_DAY

if TYPE_CHECKING:
    import pandas as pd

_DAY = 86400.0
_LONGEST_STAMP = 64  # characters
_NO_DATE = -1

_FIELDS = re.compile(rf"^({DATE})?[t_,]? *(?:{TIME_OF_DAY})?$", re.IGNORECASE)
_DATE, _HOURS, _MINUTES, _SECONDS, _FRACTION, _AM_OR_PM = range(1, 7)  # its groups

# A date is tried in these forms, with spaces between its fields.
_DATE_FORMS = (
    "%Y %m %d",
    "%Y %m",
    "%d %b %Y",
    "%d %B %Y",
    "%d %b %y",
    "%b %d %Y",
    "%B %d %Y",
    "%d %m %Y",
    "%d %m %y",
)
_MONTH_FIRST_FORMS = ("%m %d %Y", "%m %d %y")

Characters = NDArray[np.uint8]  # (cells, characters): ASCII codes, or the values of digits


class StampParser:
    """Converts one column of timestamps, in two passes.

    `parse` takes it a chunk at a time, and only numbers the different dates. `seconds` finishes
    the work, since only the whole column tells whether the day or the month comes first.
    """

    def __init__(self) -> None:
        self._date_numbers: dict[str, int] = {}  # of each date as it is written, from 0
        self._origin: pd.Timestamp | None = None  # the first stamp in ISO form

    def parse(self, cells: "pd.Series") -> Array:
        """Give two values for each cell: seconds, and the number of the date to add them to.

        That number is −1 if there is no date to add. The seconds are NaN if the cell is no stamp.
        """
        seconds = self._parse_iso(cells)
        if seconds is None:
            return self._parse_by_shape(cells)
        return np.column_stack([seconds, np.full(len(cells), _NO_DATE)])

    def seconds(self, parsed: Array) -> Array:
        """Turn all that `parse` gave into seconds from the first stamp."""
        t = parsed[:, 0]
        if self._date_numbers:
            t = self._likeliest(parsed)

        if not self._date_numbers and self._origin is None:
            # A bare time of day starts again at midnight.
            is_known = np.isfinite(t)
            midnights = np.diff(t[is_known], prepend=0) < -_DAY / 2
            t[is_known] += _DAY * np.cumsum(midnights, dtype=np.int32)
        return t - t[np.isnan(t).argmin()] if t.size else t

    def _parse_iso(self, cells: "pd.Series") -> "pd.Series | None":
        """Give seconds from the origin if the cells are in ISO 8601, which pandas reads quickly."""
        import pandas as pd

        if not cells.str.match(r"\d{4}-\d\d-\d\d").any():
            return None
        if cells.iloc[:50].str.contains("[apAP][mM]").any():
            return None
        with_points = cells.str.replace(",", ".")
        times = pd.to_datetime(with_points, format="ISO8601", utc=True, errors="coerce")
        if not times.notna().any():
            return None
        if self._origin is None:
            self._origin = times.dropna().iloc[0]
        return (times - self._origin) / pd.Timedelta(seconds=1)

    def _parse_by_shape(self, cells: "pd.Series") -> Array:
        """Parse together all cells of one shape, such as 00/00/0000 0:00.

        Cells that differ only in their digits have their fields in the same places, so the slow
        pattern is matched only once for each shape.
        """
        codes = _ascii_codes(cells)
        zero = np.uint8(ord("0"))
        digits = codes - zero  # Any other character gives 10 or more, since the type is unsigned.
        shapes, shape_of_row = _distinct_texts(np.where(digits < 10, zero, codes))
        rows_in_order = np.argsort(shape_of_row, kind="stable")
        rows_by_shape = np.split(rows_in_order, np.cumsum(np.bincount(shape_of_row))[:-1])

        parsed = np.full((len(cells), 2), [np.nan, _NO_DATE])
        for shape, rows in zip(shapes, rows_by_shape, strict=True):
            fields = _FIELDS.fullmatch(shape)
            if not shape or fields is None:
                continue
            parsed[rows, 0] = _time_of_day(fields, digits[rows])
            if fields[_DATE]:
                start, end = fields.span(_DATE)
                parsed[rows, 1] = self._number_dates(codes[rows, start:end])
        return parsed

    def _number_dates(self, codes: Characters) -> NDArray[np.int_]:
        dates, date_of_row = _distinct_texts(codes)
        for date in dates:
            self._date_numbers.setdefault(date, len(self._date_numbers))
        return np.array([self._date_numbers[date] for date in dates])[date_of_row]

    def _midnights(self) -> list[Array]:
        """Give the dates as seconds from the first, once for each form in which all are valid."""
        import pandas as pd

        dates = list(self._date_numbers)
        spaced = pd.Series([re.sub(r"[-/., ]+", " ", date) for date in dates])
        forms = list(_DATE_FORMS)
        if "." not in dates[0]:  # Those who write dates with points put the day first.
            forms += _MONTH_FIRST_FORMS

        candidates = []
        for form in forms:
            days = pd.to_datetime(spaced, format=form, errors="coerce")
            if days.notna().all():
                candidates.append(((days - days[0]) / pd.Timedelta(seconds=1)).to_numpy())
        return candidates

    def _likeliest(self, parsed: Array) -> Array:
        """Choose among the times that different forms of the dates give, or refuse to guess.

        A clock that ticks within a day does not jump by a month at each midnight.
        """
        # Among dated stamps, one without a date gets the NaN at the index −1.
        candidates = [np.append(midnights, np.nan) for midnights in self._midnights()]
        seconds, date_numbers = parsed[:, 0], parsed[:, 1].astype(np.int32)
        dates = list(self._date_numbers)
        span = f"from {shown(dates[0])} to {shown(dates[-1])}"
        if not candidates:
            raise ValueError(
                f"The dates {span} fit no one calendar form. Write them as 2024-02-01."
            )

        steps = _steps_between_dates(seconds, date_numbers, candidates)
        longest_steps = [sizes.max(initial=0) for sizes in steps]
        best, *others = np.argsort(longest_steps)
        for other in others:
            is_same = np.array_equal(steps[other], steps[best])
            is_ruled_out = longest_steps[best] < _DAY and longest_steps[other] > 20 * _DAY
            if not (is_same or is_ruled_out):
                raise ValueError(
                    f"In the dates {span}, either the day or the month may come first. "
                    "Write them as 2024-02-01, or give the step."
                )
        seconds += candidates[best][date_numbers]
        return seconds


def _steps_between_dates(
    seconds: Array, date_numbers: NDArray[np.int32], candidates: list[Array]
) -> list[Array]:
    """Give the sizes of the steps at which the date changes, for each list of its midnights."""
    is_known = (date_numbers != _NO_DATE) & ~np.isnan(seconds)
    if not is_known.all():
        seconds, date_numbers = seconds[is_known], date_numbers[is_known]
    last = np.flatnonzero(np.diff(date_numbers))
    within_days = seconds[last + 1] - seconds[last]
    return [
        np.abs(within_days + midnights[date_numbers[last + 1]] - midnights[date_numbers[last]])
        for midnights in candidates
    ]


def _ascii_codes(cells: "pd.Series") -> Characters:
    """Give a row of codes for each cell, padded with zeros. What is not ASCII becomes 127."""
    code_points = cells.to_numpy(f"U{_LONGEST_STAMP}").view(np.uint32).reshape(len(cells), -1)
    width = max(cells.str.len().max(), 1)
    return np.minimum(code_points[:, :width], 127).astype(np.uint8)


def _distinct_texts(codes: Characters) -> tuple[list[str], NDArray[np.intp]]:
    """Give the different rows of some ASCII codes as text, and which of them each row is."""
    rows = np.ascontiguousarray(codes).view(f"S{codes.shape[1]}").ravel()
    texts, text_of_row = np.unique(rows, return_inverse=True)
    return [text.decode() for text in texts], text_of_row


def _time_of_day(fields: re.Match[str], digits: Characters) -> Array | float:
    """Give the seconds since midnight of stamps of one shape, whose `fields` have been found."""

    def number_in(field: int, skip: int = 0) -> Array | float:
        if not fields[field]:
            return 0.0
        start, end = fields.span(field)
        place_values = 10.0 ** np.arange(end - start - skip)[::-1]
        return digits[:, start + skip : end] @ place_values

    hours = number_in(_HOURS)
    minutes = number_in(_MINUTES)
    fraction: Array | float = 0.0
    if fields[_FRACTION]:
        decimals = len(fields[_FRACTION]) - 1  # The field begins with its mark.
        fraction = number_in(_FRACTION, skip=1) / 10.0**decimals
        if not fields[_SECONDS]:  # 12:34.5 is a stopwatch's minutes and seconds.
            minutes, seconds = hours, minutes
            return 60 * minutes + seconds + fraction

    if fields[_AM_OR_PM]:
        hours = hours % 12
        if fields[_AM_OR_PM].lower() == "pm":
            hours = hours + 12
    return 3600 * hours + 60 * minutes + number_in(_SECONDS) + fraction
