"""The charts of a record's analysis, which stand below the record itself."""

import math
from dataclasses import replace

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import (
    Axis,
    Chart,
    Dots,
    Estimate,
    Key,
    Label,
    Line,
    Mark,
    Patch,
    line_key,
)
from rice_dashboard.charts.ranges import log_range, position_range, rounded_up
from rice_dashboard.records.analysis import Analysis
from rice_dashboard.records.fit import Fit
from rice_dashboard.records.marginal import standard_return_levels
from rice_dashboard.records.rates import rice_rates
from rice_dashboard.tabs.data.naming import Naming, rate_axis, time_axis

# These are colours, as numbers of series. Curves that never share a chart may share one.
_MEASURED = 0
_RICE = 1
_TRANSFORMED = 2
_FITTED = 1
_RANDOM_WALK = 1
_SMOOTH = 2

_MOST_WAVES = 1500
_FREQUENCY_MARGIN = 1.2  # a factor, on a log axis


def rate_chart(analysis: Analysis, naming: Naming) -> Chart:
    """Draw the rate of upcrossings against the level, as counted and as predicted."""
    rates = analysis.rates
    margin = (rates.level[-1] - rates.level[0]) / 20
    levels = np.linspace(rates.level[0] - margin, rates.level[-1] + margin, 200)
    single_crossing = 1 / analysis.signal.observed  # the rate that one crossing would give
    upper_limit = 3 * single_crossing  # at 95%, for a level that was never crossed

    counted = Estimate(
        rates.level,
        rates.rate,
        rates.error,
        upper_limit=np.where(rates.up > 0, np.nan, upper_limit),
        colour=_MEASURED,
        name="counted",
        joined=False,
    )
    marks: list[Mark] = [
        _rice_line(levels, rice_rates(analysis.signal, levels)),
        _transformed_line(levels, analysis.marginal.rates(levels)),
        counted,
    ]
    key: Key = {
        "counted": Dots([], [], _MEASURED),
        "Rice": line_key(_RICE),
        "transformed Gaussian": line_key(_TRANSFORMED, "dashed"),
    }

    highest = max(rates.rate.max(), rates.rice.max(), rates.transformed.max(), upper_limit)
    rate_span = (1 / rounded_up(3 / single_crossing), rounded_up(2 * highest))
    x_axis = naming.axis(f"level of {naming.name}", (levels[0], levels[-1]))
    y_axis = rate_axis(analysis.signal, rate_span)
    return Chart("rates", x_axis, y_axis, marks, key)


def return_chart(analysis: Analysis, naming: Naming) -> Chart:
    """Draw the level that is upcrossed once in a given time, out to beyond the record's length."""
    signal, rates, periods = analysis.signal, analysis.rates, analysis.periods
    transformed, low, high = analysis.returns
    rate_at_mean = rice_rates(signal, np.array(signal.mean))
    gaussian = signal.mean + signal.sigma_x * standard_return_levels(rate_at_mean, periods)
    was_reached = (rates.level > signal.mean) & (rates.up > 0)

    x_axis = time_axis("return period", (periods[0], periods[-1]), log=True)
    y_axis = naming.axis("return level", position_range([low, high, gaussian]))
    just_beyond = x_axis.at(x_axis.share(signal.observed) + 0.01)
    marks: list[Mark] = [
        Patch.between(periods, low, high, colour=_TRANSFORMED, alpha=0.18),
        Line([signal.observed, signal.observed], y_axis.span, "muted", dash="dotted"),
        Label(just_beyond, y_axis.at(0.02), "beyond the record", colour="muted", align="left"),
        _rice_line(periods, gaussian),
        _transformed_line(periods, transformed),
        Dots(1 / rates.rate[was_reached], rates.level[was_reached], _MEASURED, size=6),
    ]
    key: Key = {"95% interval, transformed": Patch([], [], _TRANSFORMED, alpha=0.3)}
    return Chart("returns", x_axis, y_axis, marks, key)


def _rice_line(x: Array, y: Array) -> Line:
    return Line(x, y, _RICE, name="Rice’s formula", width=2)


def _transformed_line(x: Array, y: Array) -> Line:
    return Line(x, y, _TRANSFORMED, name="transformed Gaussian", dash="dashed", width=2)


def sampling_chart(analysis: Analysis) -> Chart:
    """Draw the rate at the mean against the step, beside a smooth signal's and a random walk's."""
    steps = analysis.sampling.steps
    # A rate of 0 has no place on a log axis, so it is drawn as a fraction of one crossing.
    rates = np.maximum(analysis.sampling.rates, 0.3 / analysis.signal.observed)
    x_axis = time_axis("sampling step", (steps[0] / 1.3, steps[-1] * 1.3), log=True)
    y_axis = rate_axis(analysis.signal, log_range([rates]))

    ends = np.array(x_axis.span)
    marks: list[Mark] = [
        Line(ends, [rates[0], rates[0]], _SMOOTH, dash="dashed"),
        Line(ends, rates[0] * np.sqrt(steps[0] / ends), _RANDOM_WALK, dash="dashed"),
        Line(steps, rates, _MEASURED, name="counted", width=2),
        Dots(steps, rates, _MEASURED),
    ]
    key: Key = {
        "counted at the mean": line_key(_MEASURED),
        "if smooth": line_key(_SMOOTH, "dashed"),
        "if a random walk": line_key(_RANDOM_WALK, "dashed"),
    }
    return Chart("sampling", x_axis, y_axis, marks, key)


def wave_chart(analysis: Analysis, naming: Naming) -> Chart:
    """Draw the height of each wave against its period, or of some if they are too many."""
    counted, signal = analysis.counted, analysis.signal
    wave_count = counted.heights.size
    stride = max(math.ceil(wave_count / _MOST_WAVES), 1)
    periods = counted.periods[::stride]
    heights = counted.heights[::stride]

    x_axis = time_axis("wave period", (0.0, rounded_up(1.1 * periods.max(initial=signal.dt))))
    y_axis = naming.axis(
        "wave height", (0.0, rounded_up(1.1 * heights.max(initial=signal.sigma_x)))
    )
    marks: list[Mark] = [Dots(periods, heights, _MEASURED, size=4, alpha=0.45)]
    shown = f"{heights.size:,} of {wave_count:,}" if stride > 1 else f"{wave_count:,}"
    key: Key = {f"{shown} waves, from one upcrossing to the next": Dots([], [], _MEASURED)}
    return Chart("waves", x_axis, y_axis, marks, key)


def spectrum_chart(fit: Fit, naming: Naming) -> Chart:
    """Draw the fitted spectrum over the measured one, and shade what was not fitted."""
    x_axis = _frequency_axis(fit)
    top_decades = np.maximum(fit.measured, 1e-8 * fit.measured.max())
    y_axis = naming.density_axis(log_range([top_decades, fit.fitted[fit.in_band]]))

    bottom, top = y_axis.span
    marks: list[Mark] = [
        Patch.between([_band_end(fit), x_axis.span[1]], bottom, top, colour="muted", alpha=0.1),
        _spectral_points(fit.frequency, fit.measured, fit.scatter, name="measured"),
        Line(fit.frequency, fit.fitted, _FITTED, name="fitted", width=2),
    ]
    key: Key = {
        "measured": Dots([], [], _MEASURED),
        "fitted": line_key(_FITTED),
        "not fitted": Patch([], [], alpha=0.25),
    }
    band_start = fit.frequency[fit.in_band.argmax()]
    if band_start > fit.frequency[0]:  # There is a high-pass.
        below_band = [x_axis.span[0], band_start]
        marks.insert(0, Patch.between(below_band, bottom, top, colour="muted", alpha=0.1))
    if fit.corner:
        marks.append(Line([fit.corner.frequency] * 2, y_axis.span, "muted", dash="dotted"))
        key["corner"] = line_key("muted", "dotted")
    return Chart("spectrum", x_axis, y_axis, marks, key)


def ratio_chart(fit: Fit) -> Chart:
    """Draw the measured spectrum over the fitted one as a ratio, within the fitted band."""
    in_band = fit.in_band
    ratio = np.maximum(fit.measured / fit.fitted, 1e-3)[in_band]
    whole_axis = _frequency_axis(fit)
    x_axis = replace(whole_axis, span=(whole_axis.span[0], _band_end(fit) * _FREQUENCY_MARGIN))
    y_axis = Axis("measured / fitted", log_range([ratio, np.array([0.3, 3])]), log=True)
    marks: list[Mark] = [
        Line(whole_axis.span, [1, 1], _FITTED, width=2),
        _spectral_points(fit.frequency[in_band], ratio, fit.scatter[in_band], name="ratio"),
    ]
    return Chart("ratio", x_axis, y_axis, marks)


def _frequency_axis(fit: Fit) -> Axis:
    span = (fit.frequency[0] / _FREQUENCY_MARGIN, fit.frequency[-1] * _FREQUENCY_MARGIN)
    return Axis("frequency", span, log=True, unit="Hz")


def _band_end(fit: Fit) -> float:
    return fit.frequency[fit.in_band].max(initial=fit.frequency[0])


def _spectral_points(frequency: Array, values: Array, scatter: Array, name: str) -> Estimate:
    return Estimate(
        frequency,
        values,
        error=values * np.minimum(scatter, 0.9),  # On a log axis, a bar must end above 0.
        upper_limit=np.full(frequency.size, np.nan),
        colour=_MEASURED,
        name=name,
        joined=False,
    )
