"""A record's summary and its table of rates, written as text, CSV or JSON."""

import csv
import io
import json
import re
from dataclasses import fields
from importlib.metadata import version

from rice_dashboard.notation.spreadsheets import comment_line
from rice_dashboard.records.analysis import Analysis
from rice_dashboard.records.fit import Fit
from rice_dashboard.records.rates import Rates

Summary = list[tuple[str, str]]  # lines of text, each with a label; a label may repeat

_COLUMNS = [field.name for field in fields(Rates)]
# How a reader sees each column: its heading, and the format of its numbers.
_FOR_READERS = {
    "level": ("level", ".9g"),
    "up": ("up", "d"),
    "down": ("down", "d"),
    "rate": ("up rate", ".4g"),
    "error": ("error", ".2g"),
    "rice": ("Rice", ".4g"),
    "transformed": ("transformed", ".4g"),
}
_THOUSANDS_COMMA = re.compile(r"(?<=\d),(?=\d{3})")


def table_rows(rates: Rates) -> list[list[str]]:
    """Give the table as a reader sees it: the headings, and then rows of rounded numbers."""
    headings, formats = zip(*(_FOR_READERS[column] for column in _COLUMNS), strict=True)
    rows = [list(headings)]
    for row in _exact_rows(rates):
        rows.append([format(value, spec) for value, spec in zip(row, formats, strict=True)])
    return rows


def as_text(summary: Summary, rates: Rates) -> str:
    summary_lines = [f"{label:>14}  {text}" for label, text in summary]
    table_lines = ["".join(f"{cell:>13}" for cell in row) for row in table_rows(rates)]
    return "\n".join([*summary_lines, "", *table_lines]) + "\n"


def as_csv(summary: Summary, rates: Rates) -> str:
    """Write the summary as comments, above the table with all its digits."""
    file = io.StringIO()
    file.write(comment_line(f"rice-dashboard {version('rice-dashboard')}"))
    for label, text in summary:
        # A comment's commas become spaces, which would split a number such as 30,000.
        file.write(comment_line(_THOUSANDS_COMMA.sub("", text), label=label))
    table = csv.writer(file, lineterminator="\n")
    table.writerow(_COLUMNS)
    table.writerows(_exact_rows(rates))
    return file.getvalue()


def as_json(
    facts: dict[str, str], notes: list[str], verdicts: list[str], analysis: Analysis, rates: Rates
) -> str:
    signal = analysis.signal
    document = {
        "understood": facts,
        "observed": signal.observed,
        "dt": signal.dt,
        "mean": signal.mean,
        "sigma_x": signal.sigma_x,
        "sigma_y": signal.sigma_y,
        "fit": _fitted_parameters(analysis.fit) if isinstance(analysis.fit, Fit) else None,
        "notes": notes,
        "verdicts": verdicts,
        "table": [dict(zip(_COLUMNS, row, strict=True)) for row in _exact_rows(rates)],
    }
    return json.dumps(document, indent=1) + "\n"


def _fitted_parameters(fit: Fit) -> dict[str, dict[str, float]]:
    parameters = zip(("beta", "omega0", "k"), fit.values, fit.errors, strict=True)
    return {name: {"value": value, "error": error} for name, value, error in parameters}


def _exact_rows(rates: Rates) -> list[tuple[float, ...]]:
    columns = [getattr(rates, column).tolist() for column in _COLUMNS]
    return list(zip(*columns, strict=True))
