"""Timestamps as seconds."""

import re
from typing import Any

import numpy as np

from rice_dashboard.arguments import Array, shown
from rice_dashboard.records.reading.cells import CLOCK, DATE

_DAY, _LONGEST = 86400.0, 64
_PARTS = re.compile(rf"^({DATE})?[t_,]? *(?:{CLOCK})?$", re.IGNORECASE)


def _distinct(codes: Any) -> tuple[list[str], Any]:
    """The different rows of some ASCII codes as text, and which of them each row is."""
    texts, which = np.unique(
        np.ascontiguousarray(codes).view(f"S{codes.shape[1]}").ravel(), return_inverse=True
    )
    return [text.decode() for text in texts], which


def _time_of_day(fields: re.Match[str], digits: Any) -> Array:
    def number(group: int, skip: int = 0) -> Any:
        start, end = fields.span(group)
        return (
            digits[:, start + skip : end] @ 10.0 ** np.arange(end - start - skip)[::-1]
            if fields[group]
            else 0.0
        )

    first, second, third, half = number(2), number(3), number(4), (fields[6] or "").lower()
    fraction = number(5, 1) / 10.0 ** (len(fields[5] or ".") - 1)
    if fields[5] and not fields[4]:  # a stopwatch's minutes and seconds
        return 60 * first + second + fraction
    return (
        3600 * (first % 12 + 12 * (half == "pm") if half else first)
        + 60 * second
        + third
        + fraction
    )


class Stamps:
    """Takes a column in pieces. Whether the day or the month comes first can only be told from all of it."""

    def __init__(self) -> None:
        self._dates: dict[str, int] = {}
        self._origin: Any = None

    def parsed(self, cells: Any) -> Array:
        """(rows, 2): seconds, and the number of the date to which they are to be added, or −1."""
        import pandas as pd

        if (
            cells.str.match(r"\d{4}-\d\d-\d\d").any()
            and not cells.iloc[:50].str.contains("[apAP][mM]").any()
        ):
            times = pd.to_datetime(
                cells.str.replace(",", "."), format="ISO8601", utc=True, errors="coerce"
            )
            if times.notna().any():
                self._origin = times.dropna().iloc[0] if self._origin is None else self._origin
                return np.column_stack(
                    [(times - self._origin) / pd.Timedelta(seconds=1), np.full(len(cells), -1)]
                )
        # Cells that differ only in their digits have their fields in the same places, which are found once.
        codes = cells.to_numpy(f"U{_LONGEST}").view(np.uint32).reshape(len(cells), -1)
        codes = np.minimum(codes[:, : max(cells.str.len().max(), 1)], 127).astype(np.uint8)
        digits = codes - np.uint8(ord("0"))
        shapes, which = _distinct(np.where(digits < 10, np.uint8(ord("0")), codes))
        found, order = np.full((len(cells), 2), [np.nan, -1]), np.argsort(which, kind="stable")
        for shape, rows in zip(
            shapes, np.split(order, np.cumsum(np.bincount(which))[:-1]), strict=True
        ):
            if shape and (fields := _PARTS.fullmatch(shape)):
                found[rows, 0] = _time_of_day(fields, digits[rows])
                if fields[1]:
                    dates, own = _distinct(codes[rows, slice(*fields.span(1))])
                    found[rows, 1] = np.array(
                        [self._dates.setdefault(date, len(self._dates)) for date in dates]
                    )[own]
        return found

    def _readings(self) -> list[Array]:
        """The dates in seconds, by each order of day and month in which all are valid."""
        import pandas as pd

        texts = pd.Series([re.sub(r"[-/., ]+", " ", text) for text in self._dates])
        forms = [
            "%Y %m %d",
            "%Y %m",
            "%d %b %Y",
            "%d %B %Y",
            "%d %b %y",
            "%b %d %Y",
            "%B %d %Y",
            "%d %m %Y",
            "%d %m %y",
        ]
        forms += [] if "." in next(iter(self._dates)) else ["%m %d %Y", "%m %d %y"]
        found = (pd.to_datetime(texts, format=form, errors="coerce") for form in forms)
        return [
            ((days - days[0]) / pd.Timedelta(seconds=1)).to_numpy()
            for days in found
            if days.notna().all()
        ]

    def seconds(self, parsed: Array) -> Array:
        """From the first stamp."""
        t, dated = parsed[:, 0], parsed[:, 1].astype(int)
        if self._dates:
            t = self._likeliest([t + np.append(days, np.nan)[dated] for days in self._readings()])
        known = np.flatnonzero(np.isfinite(t))
        if not self._dates and self._origin is None:  # a time of day starts again at midnight
            t[known[1:]] += _DAY * np.cumsum(np.diff(t[known]) < -_DAY / 2)
        return t - t[known[0]] if known.size else t

    def _likeliest(self, readings: list[Array]) -> Array:
        """A clock that ticks within a day does not jump by a month each midnight."""
        first, last = shown(next(iter(self._dates))), shown(next(reversed(self._dates)))
        if not readings:
            raise ValueError(
                f"The dates from {first} to {last} fit no one calendar form. Write them as 2024-02-01."
            )
        steps = [
            np.abs(np.diff(t[np.isfinite(t)], prepend=t[np.isfinite(t)][:1])) for t in readings
        ]
        best, *others = np.argsort([own.max() for own in steps])
        for other in others:
            same = np.array_equal(steps[other], steps[best])
            if not same and not (steps[best].max() < _DAY and steps[other].max() > 20 * _DAY):
                raise ValueError(
                    f"In the dates from {first} to {last}, either the day or the month may come first. "
                    "Write them as 2024-02-01, or give the step."
                )
        return readings[best]


def calendar_seconds(parts: list[Array]) -> Array:
    """From the first valid row of a year, a month, a day and so on, or of one number such as 20240201."""
    import pandas as pd

    if len(parts) == 1:
        pairs = (len(f"{np.nanmax(parts[0]):.0f}") - 4) // 2
        parts = [parts[0] // 100**pairs, *(parts[0] // 100**n % 100 for n in range(pairs)[::-1])]
    fields = {"day": 1} | dict(
        zip(("year", "month", "day", "hour", "minute", "second"), parts, strict=False)
    )
    times = pd.to_datetime(pd.DataFrame(fields), errors="coerce")
    return ((times - times.bfill().iloc[0]) / pd.Timedelta(seconds=1)).to_numpy(float, copy=True)
