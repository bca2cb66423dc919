"""A record's summary and its table of rates, written as text, CSV or JSON."""

import csv
import io
import json
import math
import re
from dataclasses import fields
from importlib.metadata import version

from rice_dashboard.notation.numbers import rounded
from rice_dashboard.notation.spreadsheets import comment_line
from rice_dashboard.notation.terms import Term
from rice_dashboard.records.durations import unit_for
from rice_dashboard.records.rates import Rates
from rice_dashboard.records.signal import Signal
from rice_dashboard.tabs.data.naming import Naming, rate_unit

Summary = list[tuple[str, str]]  # lines of text, each with a label; a label may repeat

_COLUMNS = [field.name for field in fields(Rates)]
_THOUSANDS_COMMA = re.compile(r"(?<=\d),(?=\d{3})")


def table_rows(rates: Rates, signal: Signal, naming: Naming) -> list[list[str]]:
    """Give the table as a reader sees it: headings with units, and then rounded numbers."""
    per, per_length = rate_unit(signal)
    time_unit, time_length = unit_for(signal.observed / max(signal.expected_upcrossings, 1))
    level_heading = f"level ({naming.unit})" if naming.unit else "level"
    rows: list[list[str]] = [
        [
            Term(level_heading, "The level that is crossed."),
            Term("up", "The upcrossings that were counted."),
            Term("down", "The downcrossings that were counted."),
            Term(f"up rate (1/{per})", "The upcrossings per unit of observed time."),
            Term(f"error (1/{per})", "Its standard error, from parts of the record."),
            Term(f"Rice (1/{per})", "The rate by Rice’s formula."),
            Term(f"transformed (1/{per})", "The rate of a transformed Gaussian."),
            Term(f"above ({time_unit})", "The mean length of a visit above the level."),
            Term(f"below ({time_unit})", "The mean length of a visit below the level."),
        ]
    ]
    for level, up, down, rate, error, rice, transformed, above, below in _exact_rows(rates):
        # A rate is written down to the second digit of its error.
        digits = 2 + math.floor(math.log10(max(rate, error) * per_length))
        digits -= math.floor(math.log10(error * per_length))
        rows.append(
            [
                f"{level:.15g}",
                str(up),
                str(down),
                _rounded(rate * per_length, digits),
                _rounded(error * per_length, 2),
                _rounded(rice * per_length, 3),
                _rounded(transformed * per_length, 3),
                _rounded(above / time_length, 3),
                _rounded(below / time_length, 3),
            ]
        )
    return rows


def _rounded(value: float, digits: int) -> str:
    """Write a number as a program can read it too. NaN, which stands for none, is a dash."""
    if math.isnan(value):
        return "–"
    return f"{rounded(value, digits):.{max(digits, 5)}g}"


def as_text(summary: Summary, rows: list[list[str]]) -> str:
    label_width = max(len(label) for label, _ in summary)
    summary_lines = [f"{label:>{label_width}}  {text}" for label, text in summary]
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
    table_lines = ["".join(map(str.rjust, row, widths)) for row in rows]
    return "\n".join([*summary_lines, "", *table_lines]) + "\n"


def as_csv(summary: Summary, rates: Rates) -> str:
    """Write the summary as comments, above the table with all its digits."""
    file = io.StringIO()
    file.write(comment_line(f"rice-dashboard {version('rice-dashboard')}"))
    for label, text in summary:
        # A comment's commas become spaces, which would split a number such as 30,000.
        file.write(comment_line(_THOUSANDS_COMMA.sub("", text), label=label))
    table = csv.DictWriter(file, _COLUMNS, lineterminator="\n")
    table.writeheader()
    table.writerows(table_entries(rates))
    return file.getvalue()


def as_json(document: dict[str, object]) -> str:
    return json.dumps(_with_nulls(document), indent=1, allow_nan=False) + "\n"


def table_entries(rates: Rates) -> list[dict[str, float | None]]:
    """Give each row with all its digits, by the names of the columns. NaN becomes None."""
    return [
        {name: _number_or_none(value) for name, value in zip(_COLUMNS, row, strict=True)}
        for row in _exact_rows(rates)
    ]


def _with_nulls(value: object) -> object:
    """JSON has no NaN, so a number that does not apply is null."""
    if isinstance(value, dict):
        return {key: _with_nulls(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_with_nulls(item) for item in value]
    return _number_or_none(value) if isinstance(value, float) else value


def _number_or_none(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _exact_rows(rates: Rates) -> list[tuple[float, ...]]:
    columns = [getattr(rates, column).tolist() for column in _COLUMNS]
    return list(zip(*columns, strict=True))
