"""What the "Your data" tab shows: the record at the top, and one part of its analysis below.

Nothing here is cached, since a record belongs to whoever brought it.
"""

import math
from dataclasses import replace

import numpy as np

from rice_dashboard.charts.chart import Axis, Chart, Key, Line, Mark, line_key
from rice_dashboard.charts.ranges import Range, position_range
from rice_dashboard.models.time_dependence import HELD_CONSTANT
from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.records.analysis import Analysis
from rice_dashboard.records.counting import Counted
from rice_dashboard.records.fit import Fit
from rice_dashboard.records.signal import Signal
from rice_dashboard.tabs.data import charts
from rice_dashboard.tabs.data.formats import table_rows
from rice_dashboard.tabs.data.report import (
    can_extrapolate,
    cautions,
    fit_verdict,
    fitted_values,
    level_text,
    rice_verdict,
    sampling_verdict,
)
from rice_dashboard.tabs.data.trace import crossing_marks, spike_marks, trace
from rice_dashboard.tabs.shared.content import Card, Suggestions, TabContent


def record_chart(analysis: Analysis, name: str, window: Range | None) -> Chart:
    """Draw the signal of that name with its crossings, within a window of time or else whole."""
    signal, level = analysis.signal, analysis.level
    # The unit of time suits the whole record, so that it does not change with the zoom.
    x_axis = Axis.of("time from the first sample", "s", (signal.t[0], signal.t[-1]))
    if window:
        x_axis = replace(x_axis, span=window)
    times, values = trace(analysis, x_axis.span)
    about_mean = signal.mean + signal.sigma_x * np.array([-0.2, 0.2])  # A window may be all gap.
    y_axis = Axis(name, position_range([values[np.isfinite(values)], about_mean], [level]))

    crossings, crossings_key = crossing_marks(analysis, x_axis.span)
    spikes, spikes_key = spike_marks(analysis, x_axis.span, y_axis.span)
    marks: list[Mark] = [
        Line(times, values, "ink", width=1, alpha=0.8),
        Line(x_axis.span, [level, level], colour=0, width=1.5),
        *crossings,
        *spikes,
    ]
    level_key: Key = {f"level {level_text(level, signal.sigma_x)}": line_key(colour=0)}
    return Chart("record", x_axis, y_axis, marks, level_key | crossings_key | spikes_key)


def draw_part(analysis: Analysis, part: str, name: str) -> TabContent:
    """Give the part "rates", "sampling", "fit" or "table", for the signal of that name."""
    if part == "sampling":
        return _sampling_part(analysis)
    if part == "fit":
        return _fit_part(analysis)
    if part == "table":
        return _table_part(analysis)
    return _rates_part(analysis, name)


def _rates_part(analysis: Analysis, signal_name: str) -> TabContent:
    cards = [_statistics_card(analysis.signal)]
    if can_extrapolate(analysis):
        cards.append(_return_level_card(analysis))
    return TabContent(
        charts=[charts.rate_chart(analysis, signal_name), charts.return_chart(analysis)],
        remarks=_remarks_on_rates(analysis),
        headline=rice_verdict(analysis),
        beside=True,
        cards=cards,
    )


def _table_part(analysis: Analysis) -> TabContent:
    return TabContent(
        charts=[],
        remarks=_remarks_on_rates(analysis),
        headline=rice_verdict(analysis),
        rows=table_rows(analysis.rates),
    )


def _sampling_part(analysis: Analysis) -> TabContent:
    explanation = (
        "A smooth signal’s count levels off as the step shrinks, "
        "and a rough one’s grows without end."
    )
    return TabContent(
        charts=[charts.sampling_chart(analysis), charts.wave_chart(analysis)],
        remarks=[explanation, *cautions(analysis)],
        headline=sampling_verdict(analysis),
        beside=True,
        cards=[_waves_card(analysis.counted)],
    )


def _fit_part(analysis: Analysis) -> TabContent:
    fit = analysis.fit
    if isinstance(fit, str):
        return TabContent(charts=[], remarks=[fit])
    explanation = "The errors are one deviation, and hold only if the model does."
    return TabContent(
        charts=[charts.spectrum_chart(fit), charts.ratio_chart(fit)],
        remarks=[explanation, *cautions(analysis)],
        suggestions=_open_fitted_oscillator(fit, analysis.signal),
        headline=fit_verdict(analysis),
        beside=True,
        cards=[fitted_values(analysis)],
    )


def _remarks_on_rates(analysis: Analysis) -> list[str]:
    remarks = [
        "Rice’s formula uses only σx and σy. "
        "A transformed Gaussian also uses the shape of the distribution."
    ]
    if not can_extrapolate(analysis):
        remarks.append("Do not rely on these return levels.")
    return remarks + cautions(analysis)


def _statistics_card(signal: Signal) -> Card:
    return {
        "Mean": level_text(signal.mean, signal.sigma_x),
        "σx": number(signal.sigma_x),
        "σy, of the velocity": f"{number(signal.sigma_y)} /s",
    }


def _return_level_card(analysis: Analysis) -> Card:
    """Give the return level of the period that is nearest to ten times the observed time."""
    signal = analysis.signal
    nearest = np.abs(np.log(analysis.periods / (10 * signal.observed))).argmin()
    period = quantity(float(analysis.periods[nearest]), "s", digits=2, always=True)
    level, _, high = analysis.returns[:, nearest]
    text = f"{level_text(level, signal.sigma_x)} ± {number(high - level, 2)}"
    return {f"Crossed once in {period}, if transformed": text}


def _waves_card(counted: Counted) -> Card:
    card = {"Upcrossings": f"{counted.up:,}", "Downcrossings": f"{counted.down:,}"}
    if counted.heights.size:
        lower_count = 2 * counted.heights.size // 3
        highest_third = np.partition(counted.heights, lower_count)[lower_count:]
        card["Mean period"] = quantity(float(counted.periods.mean()), "s", always=True)
        card["Significant height"] = number(float(highest_third.mean()))
        card["Largest"] = number(float(highest_third.max()))
    return card


def _open_fitted_oscillator(fit: Fit, signal: Signal) -> Suggestions:
    """Offer the fitted oscillator in other tabs.

    It is stationary about a mean of 0, and shown over ten periods with a level two deviations out.
    """
    beta, omega0, k = (float(f"{value:.4g}") for value in fit.values)
    ten_periods = float(f"{20 * math.pi / omega0:.2g}")
    level = float(f"{2 * signal.sigma_x:.2g}")
    oscillator = {
        "process": "damped",
        "beta": beta,
        "omega0": omega0,
        "k": k,
        "gamma": 0.0,
        "noise_time": 0.0,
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
    subject = "this poor fit" if fit.objection else "this oscillator"
    return {
        f"Open {subject} in Crossings": keys | {"view": "crossings", "plots": "all"},
        "Open it in Risk": keys | {"view": "risk"},
    }
