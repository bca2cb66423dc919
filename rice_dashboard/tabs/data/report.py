"""The report on a record, which the `count` command prints and "Table as CSV" saves."""

from dataclasses import asdict, dataclass

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.notation.typed import spell
from rice_dashboard.records.advice import Advice
from rice_dashboard.records.analysis import Analysis, Forecast, usual_duration
from rice_dashboard.records.durations import duration_text
from rice_dashboard.records.fit import Fit
from rice_dashboard.records.rates import Rates
from rice_dashboard.records.reading.record import Reading, Record, described
from rice_dashboard.records.reading.table import Table
from rice_dashboard.records.verdicts import cautions, extrapolation_caveat, verdicts
from rice_dashboard.tabs.data import key_numbers
from rice_dashboard.tabs.data.formats import (
    Summary,
    as_csv,
    as_json,
    as_text,
    table_entries,
    table_rows,
)
from rice_dashboard.tabs.data.naming import Naming

_FIRST_ROWS = 3
_USUAL_REACHES = (0.1, 1, 10, 100)  # observed times, for which return levels are given unasked


@dataclass(frozen=True)
class Report:
    """All that is known of a record.

    Attributes
    ----------
    facts, notes
        What `understood` gives, and the notes from reading the file.
    rates
        They may be at other levels than those of the analysis.
    periods
        Those for which return levels are given.
    """

    facts: dict[str, str]
    notes: tuple[str, ...]
    naming: Naming
    analysis: Analysis
    advice: tuple[Advice, ...]
    rates: Rates
    periods: list[float]
    forecast: Forecast

    def written(self, form: str) -> str:
        """Write it as "text", which is rounded for a reader, or as "csv" or "json"."""
        if form == "json":
            return as_json(self._document())
        if form == "csv":
            return as_csv(self._summary(self._exact_statistics()), self.rates)
        rows = table_rows(self.rates, self.analysis.signal, self.naming)
        return as_text(self._summary(self._rounded_statistics()), rows)

    def _summary(self, statistics: Summary) -> Summary:
        analysis = self.analysis
        lines = [*self.facts.items(), *(("note", note) for note in self._notes())]
        if analysis.treatment.applied:
            settings = (
                f"{name} = {spell(value)}" for name, value in analysis.treatment.applied.items()
            )
            lines.append(("treatment", " · ".join(settings)))
        lines += statistics
        lines += self._lines_on_the_marked_level()
        lines += key_numbers.fit_card(analysis.fit).items()
        lines += [("verdict", verdict) for verdict in verdicts(analysis)]
        lines += [("advice", _advice_line(piece)) for piece in self.advice]
        return lines + self._lines_on_extremes()

    def _notes(self) -> list[str]:
        return [*self.notes, *cautions(self.analysis)]

    def _rounded_statistics(self) -> Summary:
        signal = self.analysis.signal
        card = key_numbers.statistics_card(signal, self.naming)
        statistics = [(name.lower(), text) for name, text in card.items()]
        return [("observed", duration_text(signal.observed)), *statistics]

    def _exact_statistics(self) -> Summary:
        signal = self.analysis.signal
        level_unit = self.naming.unit or "the unit of the signal"
        return [
            ("observed", f"{signal.observed:.6g} s"),
            ("mean", f"{signal.mean:.6g}"),
            ("σx", f"{signal.sigma_x:.6g}"),
            ("σy", f"{signal.sigma_y:.6g}"),
            ("name", self.naming.name),
            ("units", f"levels in {level_unit} · rates in 1/s · times in s"),
        ]

    def _lines_on_the_marked_level(self) -> Summary:
        analysis = self.analysis
        card = key_numbers.crossings_card(analysis) | key_numbers.waves_card(analysis, self.naming)
        level = self.naming.level(analysis.level, analysis.signal)
        return [("marked level", level), *((name.lower(), text) for name, text in card.items())]

    def _lines_on_extremes(self) -> Summary:
        lines = []
        for period, (value, _, high) in self._return_levels():
            level = self.naming.estimate(value, high - value)
            lines.append(("return level", f"{level} (95%), once in {duration_text(period)}"))
        question = key_numbers.chance_question(self.forecast, self.analysis.signal, self.naming)
        lines.append(("chance", f"{key_numbers.chance_text(*self.forecast.chance)} {question}"))
        caveat = extrapolation_caveat(self.analysis)
        return [("caveat", caveat), *lines] if caveat else lines

    def _return_levels(self) -> list[tuple[float, Array]]:
        levels = self.analysis.return_levels(np.array(self.periods))
        return list(zip(self.periods, levels.T, strict=True))

    def _document(self) -> dict[str, object]:
        analysis, forecast = self.analysis, self.forecast
        signal, marked = analysis.signal, analysis.marked
        return {
            "understood": self.facts,
            "name": self.naming.name,
            "unit": self.naming.unit,
            "treatment": analysis.treatment.applied,
            "observed": signal.observed,
            "dt": signal.dt,
            "mean": signal.mean,
            "sigma_x": signal.sigma_x,
            "sigma_y": signal.sigma_y,
            "fit": _fitted_parameters(analysis.fit) if isinstance(analysis.fit, Fit) else None,
            "notes": self._notes(),
            "verdicts": list(verdicts(analysis)),
            "advice": [asdict(piece) for piece in self.advice],
            "caveat": extrapolation_caveat(analysis) or None,
            "return_levels": [
                {"period": period} | _interval(levels) for period, levels in self._return_levels()
            ],
            "chance": {
                "level": forecast.level,
                "duration": forecast.duration,
                "side": "below" if forecast.below else "above",
                **_interval(forecast.chance),
            },
            "crossings": {
                "level": analysis.level,
                "up": marked.counted.up,
                "down": marked.counted.down,
                "time_above": marked.time_above,
                "time_below": marked.time_below,
            },
            "waves": asdict(marked.waves),
            "table": table_entries(self.rates),
        }


def usual_periods(analysis: Analysis, duration: float) -> list[float]:
    """Give round return periods about the observed time, and the duration of the forecast."""
    return sorted({duration, *(usual_duration(analysis, reach) for reach in _USUAL_REACHES)})


def understood(name: str, table: Table, reading: Reading) -> dict[str, str]:
    """Say how the file of that name was read."""
    record = reading.record
    rows = f"{record.x.size:,}"
    missing_count = np.count_nonzero(np.isnan(record.x))
    if missing_count:
        rows += f", {missing_count:,} without a value"

    facts = {"file": name, "read as": described(table), "rows": rows}
    if table.skipped:
        facts["lines skipped"] = f"{table.skipped:,}"
    facts["signal"] = reading.signal.label
    facts["time"] = reading.clock
    facts["mean step"] = duration_text(record.dt, digits=6)
    facts["first rows"] = _first_rows(record)
    return facts


def _first_rows(record: Record) -> str:
    """Write the first samples as they were understood, to be compared with the file."""
    times = record.t[:_FIRST_ROWS] - record.t[np.isnan(record.t).argmin()]
    samples = []
    for t, x in zip(times, record.x, strict=False):
        value = "missing" if np.isnan(x) else f"{x:.7g}"
        time = "no time" if np.isnan(t) else duration_text(t, digits=6)
        samples.append(f"{value} at {time}")
    return ", ".join(samples)


def _advice_line(advice: Advice) -> str:
    """Write a piece of advice with the command's options that follow it."""
    options = []
    for name, value in advice.settings.items():
        flag = f"--{name.replace('_', '-')}"
        options.append(flag if value is True else f"{flag} {spell(value)}")
    return f"{advice.action} ({' '.join(options)}). {advice.reason}"


def _interval(values: Array) -> dict[str, float]:
    return dict(zip(("value", "low", "high"), values.tolist(), strict=True))


def _fitted_parameters(fit: Fit) -> dict[str, dict[str, float] | None]:
    parameters = zip(("beta", "omega0", "k"), fit.values, fit.errors, strict=True)
    entries: dict[str, dict[str, float] | None] = {
        name: {"value": value, "error": error} for name, value, error in parameters
    }
    entries["corner_frequency"] = None
    if fit.corner:
        entries["corner_frequency"] = {"value": fit.corner.frequency, "error": fit.corner.error}
    return entries
