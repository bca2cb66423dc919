"""What the "Your data" tab shows: the record at the top, and one part of its analysis below.

Nothing here is cached, since a record belongs to whoever brought it.
"""

import math
from dataclasses import replace

import numpy as np

from rice_dashboard.charts.chart import Chart, Handle, Key, Line, Mark, guide_key
from rice_dashboard.charts.ranges import Range, position_range
from rice_dashboard.models.time_dependence import HELD_CONSTANT
from rice_dashboard.notation.numbers import number, rounded
from rice_dashboard.records.advice import Advice
from rice_dashboard.records.analysis import Analysis, forecast_of
from rice_dashboard.records.fit import Fit
from rice_dashboard.records.rounding import rounded_level_text
from rice_dashboard.records.signal import Signal, Treatment
from rice_dashboard.records.verdicts import (
    cautions,
    extrapolation_caveat,
    fit_verdict,
    rice_verdict,
    sampling_verdict,
)
from rice_dashboard.tabs.data import charts, key_numbers
from rice_dashboard.tabs.data.formats import table_rows
from rice_dashboard.tabs.data.naming import Naming, time_axis
from rice_dashboard.tabs.data.settings import RecordSettings, changes_for
from rice_dashboard.tabs.data.trace import ZOOM_HINT, crossing_marks, spike_marks, trace
from rice_dashboard.tabs.data.work import Outcome
from rice_dashboard.tabs.shared.content import Suggestions, TabContent

_ON_THE_TWO_FORMULAS = (
    "Rice’s formula uses only σx and σy. "
    "A transformed Gaussian also uses the shape of the distribution."
)


def record_chart(analysis: Analysis, naming: Naming, window: Range | None) -> Chart:
    """Draw the signal with its crossings, within a window of time or else whole."""
    signal, level = analysis.signal, analysis.level
    # The unit of time suits the whole record, so that it does not change with the zoom.
    x_axis = time_axis("time from the first sample", (signal.t[0], signal.t[-1]))
    if window:
        x_axis = replace(x_axis, span=window)
    times, values = trace(analysis, x_axis.span)
    about_mean = signal.mean + signal.sigma_x * np.array([-0.2, 0.2])  # A window may be all gap.
    value_span = position_range([values[np.isfinite(values)], about_mean], [level])
    y_axis = naming.axis(naming.name, value_span)

    crossings, crossings_key = crossing_marks(analysis, x_axis.span)
    spikes, spikes_key = spike_marks(analysis, x_axis.span, y_axis.span)
    marks: list[Mark] = [
        Line(times, values, "ink", width=1, alpha=0.8),
        Line(x_axis.span, [level, level], colour=0, width=1.5),
        *crossings,
        *spikes,
    ]
    level_key: Key = {f"level {rounded_level_text(level, signal.sigma_x)}": guide_key(colour=0)}
    key = level_key | crossings_key | spikes_key
    handle = Handle("record.level", "level", float(level))
    return Chart("record", x_axis, y_axis, marks, key, handles=[handle])


def draw_part(outcome: Outcome, part: str) -> TabContent:
    """Give the part "rates", "sampling", "fit" or "table" of an outcome."""
    analysis, naming = outcome.analysis, outcome.naming
    if analysis is None:
        return TabContent([], [outcome.problem or "Reading…"])
    if part == "fit":
        return _fit_part(analysis, naming)
    if part == "sampling":
        content = _sampling_part(analysis, naming)
    elif part == "table":
        content = _table_part(analysis, naming)
    else:
        content = _rates_part(analysis, naming, outcome.settings)
    return _with_advice(content, analysis, outcome.advice)


def for_a_report(
    outcome: Outcome, analysis: Analysis, part: str, window: Range | None
) -> tuple[TabContent, Chart]:
    """Give a part and the record's chart for a picture, whose title names the file and treatment.

    A part that has no charts gives way to the first.
    """
    content = draw_part(outcome, part)
    if not content.charts:
        content = draw_part(outcome, "rates")
    file = outcome.settings.file
    subject = ", ".join(
        [file.name if file else "A simulated example", *_in_words(analysis.treatment)]
    )
    trace_chart = record_chart(analysis, outcome.naming, window)
    # A picture cannot be zoomed, so it does without the hint to do that.
    key = {text: mark for text, mark in trace_chart.key.items() if not text.startswith(ZOOM_HINT)}
    titled = replace(content, headline=f"{subject}: {content.headline}")
    return titled, replace(trace_chart, key=key)


def _in_words(treatment: Treatment) -> list[str]:
    """List what was done to a record. The stretch is left out, since the trace shows it."""
    words = []
    if treatment.drop_spikes:
        words.append("without spikes")
    if treatment.detrend:
        words.append("without its trend")
    if treatment.high_pass:
        words.append(f"high-pass {number(treatment.high_pass)} Hz")
    if treatment.low_pass:
        words.append(f"low-pass {number(treatment.low_pass)} Hz")
    if treatment.hysteresis:
        words.append(f"hysteresis {number(treatment.hysteresis)}")
    return words


def _with_advice(content: TabContent, analysis: Analysis, advice: tuple[Advice, ...]) -> TabContent:
    """Add a button for each piece of advice, and put the first reason before all remarks."""
    reasons = [f"{piece.action}: {piece.reason}" for piece in advice]
    if not advice and not analysis.steadiness.holds:
        reasons = ["No steady stretch with enough crossings was found."]
    return replace(
        content,
        remarks=[*reasons[:1], *content.remarks, *cautions(analysis), *reasons[1:]],
        suggestions={piece.action: changes_for(piece.settings) for piece in advice},
    )


def _rates_part(analysis: Analysis, naming: Naming, settings: RecordSettings) -> TabContent:
    signal = analysis.signal
    cards = [key_numbers.statistics_card(signal, naming)]
    remarks = [_ON_THE_TWO_FORMULAS]
    if extrapolation_caveat(analysis):
        remarks.insert(0, "Do not rely on these return levels.")
    else:
        try:
            forecast = forecast_of(analysis, settings.duration, settings.level)
            cards.append(key_numbers.forecast_card(forecast, signal, naming))
        except ValueError as error:
            remarks.insert(0, f"“Time ahead” is too short. {error}")
    return TabContent(
        charts=[charts.rate_chart(analysis, naming), charts.return_chart(analysis, naming)],
        remarks=remarks,
        headline=rice_verdict(analysis),
        beside=True,
        cards=cards,
    )


def _table_part(analysis: Analysis, naming: Naming) -> TabContent:
    return TabContent(
        charts=[],
        remarks=[_ON_THE_TWO_FORMULAS],
        headline=rice_verdict(analysis),
        rows=table_rows(analysis.rates, analysis.signal, naming),
    )


def _sampling_part(analysis: Analysis, naming: Naming) -> TabContent:
    explanation = (
        "A smooth signal’s count levels off as the step shrinks, "
        "and a rough one’s grows without end."
    )
    cards = [key_numbers.crossings_card(analysis), key_numbers.waves_card(analysis, naming)]
    return TabContent(
        charts=[charts.sampling_chart(analysis), charts.wave_chart(analysis, naming)],
        remarks=[explanation],
        headline=sampling_verdict(analysis),
        beside=True,
        cards=[card for card in cards if card],
    )


def _fit_part(analysis: Analysis, naming: Naming) -> TabContent:
    fit = analysis.fit
    if isinstance(fit, str):
        return TabContent(charts=[], remarks=[fit])
    explanation = "The errors are one deviation, and hold only if the model does."
    return TabContent(
        charts=[charts.spectrum_chart(fit, naming), charts.ratio_chart(fit)],
        remarks=[explanation, *cautions(analysis)],
        suggestions=_open_fitted_oscillator(fit, analysis.signal),
        headline=fit_verdict(analysis),
        beside=True,
        cards=[key_numbers.fit_card(fit)],
    )


def _open_fitted_oscillator(fit: Fit, signal: Signal) -> Suggestions:
    """Offer the fitted oscillator in other tabs.

    It is stationary about a mean of 0, and shown over ten periods with a level two deviations out.
    """
    beta, omega0, k = (rounded(value, 4) for value in fit.values)
    period = 1 / fit.corner.frequency if fit.corner else 2 * math.pi / omega0
    ten_periods = rounded(10 * period, 2)
    level = rounded(2 * signal.sigma_x, 2)
    oscillator = {
        "process": "damped",
        "beta": beta,
        "omega0": omega0,
        "k": k,
        "gamma": 0.0,
        "noise_time": 0.0,
        "reset_rate": 0.0,
        "x0": 0.0,
        "y0": 0.0,
    }
    shown = {
        "u": (level,),
        "t_min": 0.0,
        "t_max": ten_periods,
        "t": ten_periods / 4,
        "vary": "auto",
        "figure": 0,
        "method": "auto",
    }
    keys = oscillator | HELD_CONSTANT | shown | {"start": "stationary"}
    subject = "this oscillator"
    if fit.corner and not fit.is_determined.all():
        subject = "an oscillator with this corner"
    elif fit.objection:
        subject = "this poor fit"
    return {
        f"Open {subject} in Crossings": keys | {"view": "crossings", "plots": "all"},
        "Open it in Risk": keys | {"view": "risk"},
    }
