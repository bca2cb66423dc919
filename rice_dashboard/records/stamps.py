"""Timestamps as seconds."""

import re
from typing import Any

import numpy as np

from ..processes.arguments import Array, shown
from .cells import CLOCK, DATE

_DAY = 86400.0
_PARTS = re.compile(rf"^({DATE})?[t_,]? *(?:{CLOCK})?$", re.IGNORECASE)


class Stamps:
    """Takes a column in pieces. Whether the day or the month comes first can only be told from all of it."""

    def __init__(self) -> None:
        self._dates: dict[str, int] = {}
        self._origin: Any = None

    def parsed(self, cells: Any) -> Array:
        """(rows, 2): seconds, and the number of the date to which they are to be added, or −1."""
        import pandas as pd

        if cells.str.match(r"\d{4}-\d\d-\d\d").any() and not cells.iloc[:50].str.contains("[apAP][mM]").any():
            times = pd.to_datetime(cells.str.replace(",", "."), format="ISO8601", utc=True, errors="coerce")
            if times.notna().any():
                self._origin = times.dropna().iloc[0] if self._origin is None else self._origin
                return np.column_stack([(times - self._origin) / pd.Timedelta(seconds=1), np.full(len(cells), -1)])
        date, *clock, fraction, half = (part for _, part in cells.str.extract(_PARTS).items())
        first, second, third = (part.astype(float).to_numpy() for part in clock)
        rest = np.nan_to_num(fraction.str.replace("[,:]", ".", regex=True).astype(float).to_numpy())
        hours = np.where(half.notna(), first % 12 + 12 * (half.str.lower() == "pm").to_numpy(bool), first)
        stopwatch = np.isnan(third) & fraction.notna().to_numpy()  # minutes and seconds
        seconds = np.where(stopwatch, 60 * first + second, 3600 * hours + 60 * second + np.nan_to_num(third)) + rest
        codes, distinct = pd.factorize(date)
        known = np.array([*(self._dates.setdefault(text, len(self._dates)) for text in distinct), -1])
        return np.column_stack([np.where(np.isnan(seconds) & (codes >= 0), 0, seconds), known[codes]])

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
        return [((days - days[0]) / pd.Timedelta(seconds=1)).to_numpy() for days in found if days.notna().all()]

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
            raise ValueError(f"The dates from {first} to {last} fit no one calendar form. Write them as 2024-02-01.")
        steps = [np.abs(np.diff(t[np.isfinite(t)], prepend=t[np.isfinite(t)][:1])) for t in readings]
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
    fields = {"day": 1} | dict(zip(("year", "month", "day", "hour", "minute", "second"), parts, strict=False))
    times = pd.to_datetime(pd.DataFrame(fields), errors="coerce")
    return ((times - times.bfill().iloc[0]) / pd.Timedelta(seconds=1)).to_numpy(float, copy=True)
