"""A process given by its spectrum: a path, the spectrum, and the rates against time and level."""

import math
from dataclasses import replace
from functools import lru_cache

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
from rice_dashboard.charts.ranges import rounded_up
from rice_dashboard.models.spectrum import GivenSpectrum
from rice_dashboard.notation.numbers import number
from rice_dashboard.notation.terms import Term
from rice_dashboard.processes.spectrum import Spectrum, shape_of
from rice_dashboard.scenario.keys import LARGEST_SEED
from rice_dashboard.scenario.level_list import last_number
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.scenario.zoom import without_zoom
from rice_dashboard.simulation.sampling import sample_paths
from rice_dashboard.tabs.crossings.marked_paths import marked_path_chart
from rice_dashboard.tabs.crossings.question import VERBS, how_often, level_phrase
from rice_dashboard.tabs.shared.comparison import ROW_DIRECTIONS, Comparison
from rice_dashboard.tabs.shared.content import Card, Comparisons, Experiments, TabContent
from rice_dashboard.tabs.shared.directions import DIRECTION_COLOURS, NOUNS, leading_direction
from rice_dashboard.tabs.shared.handles import level_handles
from rice_dashboard.tabs.shared.intensity import chart_of_rates, time_axis
from rice_dashboard.tabs.shared.summary import paths_end_remark
from rice_dashboard.theory.rice import intensity

# The second experiment scans these levels, in multiples of σx.
_SCANNED_DEVIATIONS = (-3.0, -2.2, -1.4, -0.6, 0.2, 1.0, 1.8, 2.6)
_SHOWN_DEVIATIONS = 4
_LEVELS = 161
_LOG_DEPTH = 1e-4  # A log axis of rates starts at this fraction of its top.

_POINTS_OF_A_PATH = 1200
_MOST_PERIODS_DRAWN = 80

_FREQUENCIES = 400
_MOST_BREAKS = 1500
# The axis of frequency holds all that is at least this fraction of the highest density.
_LEAST_SHOWN_DENSITY = 1e-4
# If those frequencies span more than this factor, both axes are logarithmic.
_WIDEST_LINEAR_RANGE = 30

_NO_PATH = "A path of this spectrum would take too long to draw."
_MAXIMA = Term("Maxima", "How often the signal has a peak, at any height.")
_IRREGULARITY = Term("Irregularity factor", "Upcrossings of 0 per peak: 1 for a clean swing.")


def _model_of(scenario: Scenario) -> GivenSpectrum:
    assert isinstance(scenario.model, GivenSpectrum), "Ask scenario.model.motion first."
    return scenario.model


def experiments(scenario: Scenario) -> Experiments:
    """Return one experiment that follows the levels in time, and one that scans many levels."""
    in_time = scenario.simulation_spec()
    deviation = _model_of(scenario).deviation
    scan = in_time.replace(
        u=tuple(deviation * multiple for multiple in _SCANNED_DEVIATIONS),
        t_axis="linear",
        bins=2,
        seed=(scenario.seed + 1) % LARGEST_SEED,
    )
    return in_time, scan


def _path_end(scenario: Scenario) -> float:
    longest = _MOST_PERIODS_DRAWN * _model_of(scenario).mean_period
    return min(scenario.t_max, scenario.span[0] + longest)


@lru_cache(maxsize=16)
def _path(scenario: Scenario) -> tuple[Array, Array]:
    """A path depends on its first and last time alone, so a zoom keeps those from before it."""
    t = scenario.times(_POINTS_OF_A_PATH, _path_end(scenario))
    whole = without_zoom(scenario)
    first, last = whole.span[0], _path_end(whole)
    if not (first <= t[0] and t[-1] <= last):
        first, last = t[0], t[-1]
    times = np.concatenate([[first], np.clip(t, first, last), [last]])
    paths = sample_paths(_model_of(scenario).spectrum, times, seed=scenario.seed)
    return t, paths.x[0, 1:-1]


def _chart_without_path(scenario: Scenario) -> Chart:
    """Draw the levels alone, and say why there is nothing else."""
    # The axis is fitted to these points. The gap keeps them from being joined.
    x = np.array([-1, np.nan, 1]) * _model_of(scenario).deviation
    chart = marked_path_chart(scenario, np.zeros(3), x, "signal X")
    label = Label(chart.x.at(0.5), 0.0, _NO_PATH, "muted", baseline="middle")
    return replace(chart, marks=[*chart.marks, label], key={}, summary=_NO_PATH)


def path_chart(scenario: Scenario) -> Chart:
    try:
        t, x = _path(scenario.simulation_spec().replace(u=(0.0,)))
    except ValueError:  # Its memory is too long for a path to be made.
        return _chart_without_path(scenario)
    return marked_path_chart(scenario, t, x, "signal X")


def _frequencies(spectra: list[Spectrum]) -> Array:
    """Cover all that is worth seeing, with a point at each corner and each resonance."""
    breaks = np.unique(np.concatenate([shape_of(spectrum).breaks for spectrum in spectra]))
    breaks = breaks[np.isfinite(breaks)]
    breaks = breaks[:: math.ceil(breaks.size / _MOST_BREAKS)]
    lowest = breaks[breaks > 0][0]
    trials = np.union1d(breaks, np.geomspace(lowest / 10, 30 * breaks[-1], _FREQUENCIES))
    is_shown = np.zeros(trials.size, bool)
    for spectrum in spectra:
        density = spectrum.at(trials)
        is_shown |= density >= _LEAST_SHOWN_DENSITY * density.max()
    low, high = trials[is_shown][[0, -1]]
    even = np.geomspace(low, high, _FREQUENCIES) if low else np.linspace(0, high, _FREQUENCIES)
    return np.union1d(trials[(low <= trials) & (trials <= high)], even)


@lru_cache(maxsize=16)
def _spectrum_chart(model: GivenSpectrum) -> Chart:
    # The input can share the axis only if the oscillator leaves the unit as it is.
    has_input = model.response == "acceleration"
    f = _frequencies([model.spectrum, model.input_spectrum] if has_input else [model.spectrum])
    density = model.spectrum.at(f)
    has_breakpoints = model.shape == "table" and model.interpolation == "loglog"
    is_wide = f[0] > 0 and f[-1] > _WIDEST_LINEAR_RANGE * f[0]
    is_log = has_breakpoints or (model.response != "none" and is_wide)
    top = rounded_up(1.1 * density.max())

    unit = model.unit_of("u", "m")
    squared = f"({unit})²" if len(unit) > 1 else f"{unit}²"
    y_unit = f"{squared}/Hz" if unit else "per Hz"
    if is_log:
        x = Axis("frequency f", (f[0] / 1.3, 1.3 * f[-1]), log=True, unit="Hz")
        least = max(density.min(), _LEAST_SHOWN_DENSITY * top / 100)
        if has_input:  # An oscillator that isolates lies far below its input.
            top = max(top, rounded_up(model.input_spectrum.at(f).max()))
        y = Axis("density S", (1 / rounded_up(3 / least), 2 * top), log=True, unit=y_unit)
    else:
        x = Axis("frequency f", (0.0, rounded_up(1.05 * f[-1])), unit="Hz")
        y = Axis("density S", (0.0, top), unit=y_unit)

    marks: list[Mark] = [Patch.between(f, y.span[0], np.maximum(density, y.span[0]), 0, 0.15)]
    marks.append(Line(f, density, colour=0, name="spectrum", width=2))
    key: Key = {"spectrum of X": line_key(0)}
    if has_input:
        marks.append(Line(f, model.input_spectrum.at(f), "muted", "input", dash="dashed"))
        key["input"] = line_key("muted", "dashed")
    return Chart("spectrum", x, y, marks, key)


def _scanned_points(scan: Comparison, direction: str) -> Estimate:
    """A simulation has at least two time bins. They are alike here, and the last is drawn."""
    row = ROW_DIRECTIONS.index(direction)
    return Estimate(
        np.array(scan.scenario.u),
        scan.simulated[row, :, -1],
        error=scan.error[row, :, -1],
        upper_limit=scan.upper_limit[row, :, -1],
        colour=DIRECTION_COLOURS[direction],
        name=NOUNS[direction],
        joined=False,
    )


def _level_chart(scenario: Scenario, comparisons: Comparisons) -> Chart:
    model = _model_of(scenario)
    direction = leading_direction(scenario)
    colour = DIRECTION_COLOURS[direction]
    reach = _SHOWN_DEVIATIONS * model.deviation
    levels = np.linspace(-reach, reach, _LEVELS)
    rates = getattr(intensity(model.spectrum, 0.0, levels), direction)
    top = rounded_up(1.1 * rates.max())
    is_log = scenario.mu_axis == "log"
    x = Axis.of("level u", scenario.unit_of("u"), (-reach, reach))
    y = time_axis(scenario).rate("intensity μ", (_LOG_DEPTH * top if is_log else 0.0, top), is_log)

    handles = [replace(handle, along="x") for handle in level_handles(scenario)]
    marks: list[Mark] = [
        Line([each.position] * 2, y.span, "muted", dash="dotted") for each in handles
    ]
    marks.append(Line(levels, rates, colour, NOUNS[direction], width=2))
    if len(comparisons) > 1:
        marks.append(_scanned_points(comparisons[1], direction))
    key: Key = {f"exact {direction}": line_key(colour), "simulated": Dots([], [], colour)}
    return Chart("levels", x, y, marks, key, handles=handles)


def _time_chart(scenario: Scenario, comparisons: Comparisons) -> Chart:
    t = scenario.times(3)  # With only its two ends, a line would be taken for a guide.
    by_level = [intensity(_model_of(scenario).spectrum, t, level) for level in scenario.u]
    return chart_of_rates(scenario, t, by_level, comparisons[:1])


def _level_and_rate(scenario: Scenario) -> tuple[float | str, float]:
    number_level = last_number(scenario.u)
    level = scenario.u[0] if number_level is None else number_level
    rates = intensity(_model_of(scenario).spectrum, 0.0, level)
    return level, float(getattr(rates, leading_direction(scenario)))


def _headline(scenario: Scenario) -> str:
    if scenario.lesson:
        return ""
    level, rate = _level_and_rate(scenario)
    verb = VERBS[leading_direction(scenario)]
    crossed = level_phrase(level, scenario.unit_of("u"))
    return f"How often does this signal {verb} {crossed}? On average {how_often(rate)}."


def _card(scenario: Scenario) -> Card:
    model = _model_of(scenario)
    direction = leading_direction(scenario)
    _, rate = _level_and_rate(scenario)
    heading = Term(f"Rate, {direction}", f"The {NOUNS[direction]} of the level per second.")
    card: Card = {heading: f"{number(rate, digits=6)} /s"}
    maxima = math.sqrt(model.spectrum.moment(4) / model.spectrum.moment(2))
    if maxima == math.inf:
        return card | {_MAXIMA: "∞ without a cut-off"}
    irregularity = 1 / (model.mean_period * maxima)
    return card | {_MAXIMA: f"{number(maxima)} /s", _IRREGULARITY: number(irregularity)}


_STORY = "Only two numbers of the spectrum set the rates: its area, σₓ², and its mean period."


def draw(scenario: Scenario, comparisons: Comparisons) -> TabContent:
    charts = [
        path_chart(scenario),
        _spectrum_chart(_model_of(scenario)),
        _time_chart(scenario, comparisons),
        _level_chart(scenario, comparisons),
    ]
    remarks = [_STORY]
    if _path_end(scenario) < scenario.t_max:
        remarks.append(paths_end_remark(_path_end(scenario)))
    headline = _headline(scenario)
    return TabContent(
        charts, remarks, headline=headline, beside=True, cards=[_card(scenario)], zoomable=True
    )


def draw_stationary(scenario: Scenario, comparisons: Comparisons) -> TabContent:
    """Draw only the spectrum and the rate against the level, for the Theory tab."""
    charts = [_spectrum_chart(_model_of(scenario)), _level_chart(scenario, comparisons)]
    return TabContent(charts, [_STORY], cards=[_card(scenario)])
