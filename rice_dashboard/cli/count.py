"""Count the crossings of a measured signal, and set them against Rice's formula."""

import argparse
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from rice_dashboard.cli.declared_help import RecordOptions
from rice_dashboard.cli.output import refuse, write
from rice_dashboard.notation.typed import typed_number
from rice_dashboard.records.advice import advise
from rice_dashboard.records.analysis import analyse_record, forecast_of
from rice_dashboard.records.durations import typed_duration
from rice_dashboard.records.rates import rates_at
from rice_dashboard.records.reading.files import contents
from rice_dashboard.records.reading.layout import SEPARATORS
from rice_dashboard.records.reading.missing import AUTO, typed_codes
from rice_dashboard.records.reading.record import (
    Choice,
    Dialect,
    Reading,
    read_table,
    select_record,
)
from rice_dashboard.records.reading.table import Table, printable
from rice_dashboard.records.reading.units import SECONDS
from rice_dashboard.records.signal import Treatment
from rice_dashboard.tabs.data.naming import naming_of
from rice_dashboard.tabs.data.report import Report, understood, usual_periods


def _column(table: Table, text: str | None) -> str | int | None:
    """Take digits for a position, unless a column has them as its name."""
    if text is None or not re.fullmatch(r"\d{1,9}", text):
        return text
    if any(column.name == text for column in table.columns):
        return text
    return int(text)


def _sheet(data: bytes, dialect: Dialect, text: str) -> Table:
    """Take digits for a position, unless a sheet has them as its name."""
    if re.fullmatch(r"\d{1,3}", text) and text not in read_table(data, dialect).sheets:
        return read_table(data, replace(dialect, sheet=int(text)))
    return read_table(data, replace(dialect, sheet=text))


def _table(options: argparse.Namespace) -> Table:
    data = contents(options.file)
    dialect = Dialect(options.separator, options.decimal, options.skip)
    if options.sheet is not None:
        return _sheet(data, dialect, options.sheet)
    is_position = (options.column or "").isdigit()
    return read_table(data, dialect, None if is_position else options.column)


def _treatment(options: argparse.Namespace) -> Treatment:
    return Treatment(
        start=typed_duration("start", options.start),
        end=typed_duration("end", options.end),
        drop_spikes=options.drop_spikes,
        detrend=options.detrend,
        low_pass=typed_number("low_pass", options.low_pass, "Hz"),
        high_pass=typed_number("high_pass", options.high_pass, "Hz"),
        hysteresis=typed_number("hysteresis", options.hysteresis) or 0.0,
    )


def _reading(options: argparse.Namespace) -> tuple[Table, Reading]:
    dt = typed_duration("dt", options.dt)
    table = _table(options)
    choice = Choice(
        column=_column(table, options.column),
        time=_column(table, options.time),
        dt=dt,
        unit=options.time_unit,
        missing=typed_codes(options.missing),
    )
    return table, select_record(table, choice)


def _listed(read: Callable[[str, str], float | None], name: str, text: str) -> list[float]:
    values = (read(name, item) for item in text.split(","))
    return [value for value in values if value is not None]


def _report(options: argparse.Namespace) -> Report:
    treatment = _treatment(options)
    levels = _listed(typed_number, "A level", options.levels)
    periods = _listed(typed_duration, "A return period", options.return_periods)
    marked_level = typed_number("marked_level", options.marked_level)
    duration = typed_duration("duration", options.duration)
    table, reading = _reading(options)

    analysis = analyse_record(reading.record, treatment, marked_level)
    rates = analysis.rates
    if levels:
        rates = rates_at(analysis.signal, analysis.marginal, np.array(levels), treatment.hysteresis)
    forecast = forecast_of(analysis, duration, marked_level)
    return Report(
        facts=understood(printable(options.file.name), table, reading),
        notes=reading.record.notes,
        naming=naming_of(reading.signal, options.name, options.unit),
        analysis=analysis,
        advice=advise(reading.record, analysis),
        rates=rates,
        periods=periods or usual_periods(analysis, forecast.duration),
        forecast=forecast,
    )


def _run(parser: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    try:
        text = _report(options).written(options.format)
    except ValueError as error:
        refuse(parser, str(error))
    except OSError as error:
        refuse(parser, f"Cannot read {str(options.file)!r}: {error.strerror}. Name another file.")
    write(text, None)


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="a text table, a workbook or a file of arrays"
    )
    parser.add_argument(
        "--format",
        choices=("text", "csv", "json"),
        default="text",
        help="how the report is written",
    )
    _add_report_options(parser)
    _add_reading_options(parser)
    _add_treatment_options(parser)
    parser.set_defaults(run=partial(_run, parser))


def _add_report_options(parser: argparse.ArgumentParser) -> None:
    report = RecordOptions(parser, "report; a time is in seconds, or such as 3h, 30d, 50years")
    report.add_argument(
        "--levels",
        default="",
        metavar="U,U",
        help="The levels of the table. [in the signal's unit; default: about 30 round ones]",
    )
    report.add_argument(
        "--return-periods",
        default="",
        metavar="TIME,TIME",
        help="The periods of the return levels. [in s; default: up to 100 times the record]",
    )
    report.add_argument(
        "--marked-level",
        default="",
        metavar="U",
        help="in the signal's unit; default: the mean, and a rare level",
    )
    report.add_argument(
        "--duration",
        default="",
        metavar="TIME",
        help="for the chance of passing that level; default: about 10 times the record",
    )
    report.add_argument("--name", default="", help="of the signal; default: its header")
    report.add_argument("--unit", default="", help="of the signal; it converts nothing")


def _add_reading_options(parser: argparse.ArgumentParser) -> None:
    reading = RecordOptions(parser, "reading; each is found from the file if it is left out")
    reading.add_argument(
        "--sheet", help="a sheet, block or group: its name, or its position from 0"
    )
    reading.add_argument("--column", help="the signal's header, or its position from 0")
    reading.add_argument("--time", metavar="COLUMN", help="likewise, the column of times")
    reading.add_argument("--time-unit", choices=SECONDS)
    reading.add_argument("--dt", default="")
    reading.add_argument(
        "--missing", default=AUTO, metavar="CODE,CODE", help="for a missing value, or none"
    )
    reading.add_argument("--separator", help=", ".join(SEPARATORS))
    reading.add_argument("--decimal", metavar="MARK", help=". or ,")
    reading.add_argument(
        "--skip", type=int, metavar="LINES", help="those above the first row of numbers"
    )


def _add_treatment_options(parser: argparse.ArgumentParser) -> None:
    treating = RecordOptions(parser, "treatment")
    treating.add_argument("--start", default="", metavar="TIME", help="from the first sample")
    treating.add_argument("--end", default="", metavar="TIME")
    treating.add_argument("--detrend", action="store_true")
    treating.add_argument("--low-pass", default="", metavar="HZ")
    treating.add_argument("--high-pass", default="", metavar="HZ")
    treating.add_argument("--drop-spikes", action="store_true")
    treating.add_argument("--hysteresis", default="", metavar="H", help="in the signal's unit")
