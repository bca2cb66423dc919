"""Count the crossings of a measured signal, and set them against Rice's formula."""

import argparse
import re
from functools import partial
from pathlib import Path

import numpy as np

from rice_dashboard.cli.output import write
from rice_dashboard.records.analysis import analyse_record
from rice_dashboard.records.rates import rates_at
from rice_dashboard.records.reading.layout import SEPARATORS
from rice_dashboard.records.reading.record import (
    Choice,
    Dialect,
    contents,
    read_table,
    select_record,
)
from rice_dashboard.records.reading.table import Table, printable
from rice_dashboard.records.reading.units import SECONDS
from rice_dashboard.records.signal import Treatment
from rice_dashboard.scenario.text import typed_number
from rice_dashboard.tabs.data.report import report, understood


def _column(table: Table, text: str | None) -> str | int | None:
    """Digits are a position, unless a column has them as its name."""
    return (
        int(text)
        if text and re.fullmatch(r"\d{1,9}", text) and all(c.name != text for c in table.columns)
        else text
    )


def _report(o: argparse.Namespace) -> str:
    units = {"dt": "s", "start": "s", "end": "s", "low_pass": "Hz", "hysteresis": ""}
    dt, start, end, low_pass, hysteresis = (
        typed_number(key, getattr(o, key), unit) for key, unit in units.items()
    )
    how = Treatment(start, end, o.drop_spikes, o.detrend, low_pass, hysteresis or 0.0)
    levels = [typed_number("A level", text) for text in o.levels.split(",") if text.strip()]
    table = read_table(contents(o.file), Dialect(o.separator, o.decimal, o.skip))
    reading = select_record(
        table, Choice(_column(table, o.column), _column(table, o.time), dt, o.time_unit)
    )
    found = analyse_record(reading.record, how)
    rates = (
        rates_at(found.signal, found.marginal, np.array(levels), how.hysteresis)
        if levels
        else found.rates
    )
    return report(
        o.format,
        understood(printable(o.file.name), table, reading),
        [*reading.record.notes],
        found,
        rates,
    )


def _run(parser: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    try:
        text = _report(options)
    except ValueError as error:
        parser.exit(2, f"{parser.prog}: error: {error}\n")
    except OSError as error:
        parser.exit(
            2,
            f"{parser.prog}: error: Cannot read {str(options.file)!r}: {error.strerror}. Name another file.\n",
        )
    write(text, None)


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="a text table, xlsx, xls, npy or WAV"
    )
    parser.add_argument(
        "--format", choices=("text", "csv", "json"), default="text", help="default: %(default)s"
    )
    parser.add_argument(
        "--levels", default="", metavar="U,U", help="default: about 30, across the signal"
    )
    reading = parser.add_argument_group("reading; each is found from the file if it is left out")
    reading.add_argument("--column", help="the signal's header, or its position from 0")
    reading.add_argument("--time", metavar="COLUMN", help="likewise, the column of times")
    reading.add_argument("--time-unit", choices=SECONDS)
    reading.add_argument("--dt", default="", help="the step, in place of a column of times")
    reading.add_argument("--separator", help=", ".join(SEPARATORS))
    reading.add_argument("--decimal", metavar="MARK", help=". or ,")
    reading.add_argument(
        "--skip", type=int, metavar="LINES", help="those above the first row of numbers"
    )
    treating = parser.add_argument_group("treatment")
    treating.add_argument(
        "--start", default="", metavar="TIME", help="in seconds from the first sample"
    )
    treating.add_argument("--end", default="", metavar="TIME")
    treating.add_argument("--detrend", action="store_true", help="remove a straight line")
    treating.add_argument("--low-pass", default="", metavar="HZ")
    treating.add_argument("--drop-spikes", action="store_true")
    treating.add_argument("--hysteresis", default="", metavar="H")
    parser.set_defaults(run=partial(_run, parser))
