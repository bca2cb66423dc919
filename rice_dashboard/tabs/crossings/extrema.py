"""Maxima and minima: on a path, as rates, and against the upcrossings of the mean."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import (
    MARKERS,
    Axis,
    Chart,
    Dots,
    Estimate,
    Key,
    Line,
    Mark,
    line_key,
)
from rice_dashboard.charts.ranges import position_range
from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.notation.terms import Term
from rice_dashboard.processes.levels import EXTREMA, MOVING_MEAN, require_smooth
from rice_dashboard.processes.process import has_stationary_state
from rice_dashboard.scenario.processes import process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.comparison import ROW_DIRECTIONS, Comparison
from rice_dashboard.tabs.shared.content import (
    Card,
    Comparisons,
    Experiments,
    NotApplicable,
    TabContent,
)
from rice_dashboard.tabs.shared.curves import intensity_curves
from rice_dashboard.tabs.shared.intensity import time_axis
from rice_dashboard.tabs.shared.intensity_range import intensity_range
from rice_dashboard.tabs.shared.paths import drawn_paths
from rice_dashboard.tabs.shared.simulated import estimate_mark
from rice_dashboard.tabs.shared.summary import averaging_remark, typical_noise_time
from rice_dashboard.theory.rice import intensity

_LEVELS = (EXTREMA, MOVING_MEAN)

_EMPTY_SPAN = (1e-6, 1.0)  # for rates that are zero throughout
# The curve of the irregularity factor is capped, and is 0 where both of its rates vanish.
_LARGEST_FACTOR = 1000
_TINY_RATE = 1e-280
# With fewer maxima than this, the card gives no irregularity factor.
_LEAST_RATE_OF_MAXIMA = 1e-200
# A drawn path misses ripples if the time range is longer than so many correlation times.
_MOST_NOISE_TIMES_RESOLVED = 300

_UPCROSSING_RATE = Term("Upcrossings of the mean", "How often a path rises through the mean.")
_IRREGULARITY = Term(
    "Irregularity factor", "Upcrossings of the mean per peak: 1 for a clean swing."
)


class _Series(NamedTuple):
    """One of the three things that are counted, and how it is drawn."""

    name: str
    level: str
    direction: str
    colour: int
    marker: str
    dash: str

    @property
    def level_index(self) -> int:
        return _LEVELS.index(self.level)

    @property
    def place(self) -> tuple[int, int]:
        """Its index in the arrays of a `Comparison`."""
        return ROW_DIRECTIONS.index(self.direction), self.level_index


# At a maximum the velocity crosses zero downwards, but the marker points up like the peak.
_MAXIMA = _Series("maxima", EXTREMA, "down", colour=1, marker=MARKERS["up"], dash="solid")
_MINIMA = _Series("minima", EXTREMA, "up", colour=0, marker=MARKERS["down"], dash="dashed")
_UPCROSSINGS = _Series(
    "upcrossings of the mean", MOVING_MEAN, "up", colour=2, marker="circle", dash="dotted"
)


def _require_smooth(scenario: Scenario) -> None:
    try:
        require_smooth(process_of(scenario))
    except ValueError as error:
        if scenario["noise_time"]:
            reason = str(error)
        else:
            reason = (
                "Under white noise the rate of maxima and minima is infinite: the velocity is so "
                "rough that wherever it passes zero, it does so infinitely often. Noise with a "
                "correlation time is smooth enough to count them."
            )
        tau = typical_noise_time(scenario)
        label = f"Use a correlation time of {quantity(tau, 's', always=True)}"
        raise NotApplicable(reason, {label: {"noise_time": tau}}) from error


def experiments(scenario: Scenario) -> Experiments:
    """Return the one experiment, which counts the extrema and the crossings of the mean."""
    _require_smooth(scenario)
    return (scenario.simulation_spec().replace(u=_LEVELS, drift=0.0, method="auto", dt=None),)


def _exact_rate(scenario: Scenario, series: _Series) -> Array:
    return getattr(intensity_curves(scenario).by_level[series.level_index], series.direction)


def _dots(series: _Series, t: Array, x: Array) -> Dots:
    return Dots(t, x, series.colour, series.marker, size=9)


@lru_cache(maxsize=64)
def _path_chart(scenario: Scenario) -> Chart:
    paths = drawn_paths(scenario, count=1)
    t = paths.t
    (x,) = paths.x
    # The sign of the slope falls at a maximum and rises at a minimum. The two ends are neither.
    turns = np.diff(np.sign(np.diff(x)), prepend=np.nan, append=np.nan)
    crossings = paths.crossings(MOVING_MEAN)
    rising = crossings.rising
    dots: Key = {
        _MAXIMA.name: _dots(_MAXIMA, t[turns < 0], x[turns < 0]),
        _MINIMA.name: _dots(_MINIMA, t[turns > 0], x[turns > 0]),
        _UPCROSSINGS.name: _dots(_UPCROSSINGS, crossings.t[rising], crossings.x[rising]),
    }
    marks: list[Mark] = [
        Line(t, paths.mean, "muted", "mean", "dashed", width=1),
        Line(t, x, "ink", "path"),
        *dots.values(),
    ]
    y = Axis.of("position X", "m", position_range([x, paths.mean]))
    return Chart("paths", time_axis(scenario), y, marks, key=dots, height=32)


def _rate_chart(scenario: Scenario, comparisons: Comparisons) -> Chart:
    t = intensity_curves(scenario).t
    marks: list[Mark] = []
    key: Key = {}
    curves = []
    for series in _MAXIMA, _MINIMA, _UPCROSSINGS:
        for comparison in comparisons:
            simulated = estimate_mark(
                comparison, series.level_index, series.direction, series.colour, series.name
            )
            marks.append(replace(simulated, marker=series.marker))
        exact = _exact_rate(scenario, series)
        curves.append((t, exact))
        marks.append(Line(t, exact, series.colour, series.name, series.dash, width=1.8))
        key[f"{series.name}, exact"] = line_key(series.colour, series.dash)
    key["simulated"] = Dots([], [], "muted")

    x = time_axis(scenario)
    span = intensity_range(scenario, curves) or _EMPTY_SPAN
    y = x.rate("rate", span, log=scenario.mu_axis == "log")
    return Chart("intensity", x, y, marks, key, height=44)


def _simulated_irregularity(comparison: Comparison) -> Estimate:
    """The two counts come from different steps, so their errors are not added up here."""
    upcrossings = comparison.simulated[_UPCROSSINGS.place]
    maxima = comparison.simulated[_MAXIMA.place]
    enough_maxima = comparison.judged[_MAXIMA.place] & (maxima > 0)
    absent = np.full(maxima.size, np.nan)
    return Estimate(
        x=comparison.scenario.centres,
        y=upcrossings / np.where(enough_maxima, maxima, np.nan),
        error=absent,
        upper_limit=absent,
        colour="muted",
        name="simulated",
        joined=False,
    )


def _irregularity_chart(scenario: Scenario, comparisons: Comparisons) -> Chart:
    """Draw the irregularity factor, which is the upcrossings of the mean per maximum."""
    t = intensity_curves(scenario).t
    upcrossings = _exact_rate(scenario, _UPCROSSINGS)
    maxima = _exact_rate(scenario, _MAXIMA)
    factor = upcrossings / np.maximum(maxima, upcrossings / _LARGEST_FACTOR + _TINY_RATE)
    marks: list[Mark] = [_simulated_irregularity(comparison) for comparison in comparisons]
    marks.append(Line(t, factor, "ink", "irregularity factor", width=1.8))
    y = Axis("irregularity\nfactor", span=(0.0, 1.3))
    return Chart("irregularity", time_axis(scenario), y, marks, height=24)


def _average_rate(scenario: Scenario, series: _Series) -> float:
    t = intensity_curves(scenario).t
    return float(np.trapezoid(_exact_rate(scenario, series), t)) / (t[-1] - t[0])


def _card(scenario: Scenario) -> Card:
    """Give the stationary rates or, if there is no stationary state, the averages of the curves."""
    process = process_of(scenario)
    if has_stationary_state(process):
        label = Term("Maxima, in the long run", "How often a path has a peak, once it has settled.")
        digits = 6
        maxima = float(intensity(process, math.inf, EXTREMA).down)
        upcrossings = float(intensity(process, math.inf, MOVING_MEAN).up)
    else:
        label = Term("Maxima, on average", "How often a path has a peak, over this time range.")
        digits = 2
        maxima = _average_rate(scenario, _MAXIMA)
        upcrossings = _average_rate(scenario, _UPCROSSINGS)
    factor = "–"
    if maxima > _LEAST_RATE_OF_MAXIMA:
        factor = number(upcrossings / maxima, digits=min(digits, 4))
    return {
        label: f"{number(maxima, digits)} /s",
        _UPCROSSING_RATE: f"{number(upcrossings, digits)} /s",
        _IRREGULARITY: factor,
    }


def draw(scenario: Scenario, comparisons: Comparisons) -> TabContent:
    (experiment,) = experiments(scenario)
    shown = experiment.replace(mu_axis=scenario.mu_axis)
    charts = [
        _path_chart(shown),
        _rate_chart(shown, comparisons),
        _irregularity_chart(shown, comparisons),
    ]
    remarks = [
        "The irregularity factor is the upcrossings of the mean per maximum: near 1 for a clean "
        "swing, near 0 for a path full of ripples.",
        "In a transient or under a drive the two rates peak at different times, so their ratio may "
        "pass 1.",
    ]
    if scenario["noise_time"] < scenario.t_max / _MOST_NOISE_TIMES_RESOLVED:
        remarks.append("Ripples shorter than the drawn points are counted, but not marked.")
    remarks += averaging_remark(shown)
    return TabContent(charts, remarks, cards=[_card(shown)], zoomable=True)
