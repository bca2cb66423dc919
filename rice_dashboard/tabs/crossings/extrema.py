"""Maxima and minima: on a path, as rates, and against the upcrossings of the mean."""

import math
from dataclasses import replace
from functools import lru_cache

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
from rice_dashboard.processes.levels import EXTREMA, MOVING_MEAN, require_smooth
from rice_dashboard.processes.process import has_stationary_state
from rice_dashboard.scenario.processes import process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.comparison import Comparison
from rice_dashboard.tabs.shared.content import Card, Comparisons, NotApplicable, TabContent
from rice_dashboard.tabs.shared.curves import intensity_curves
from rice_dashboard.tabs.shared.intensity import time_axis
from rice_dashboard.tabs.shared.intensity_range import intensity_range
from rice_dashboard.tabs.shared.paths import sample_paths
from rice_dashboard.tabs.shared.simulated import estimate
from rice_dashboard.tabs.shared.summary import averaging_remark, typical_noise_time
from rice_dashboard.theory.rice import intensity

# Of each series: its level, its direction there, its colour, its marker and its dashes.
_SERIES = {
    "maxima": (0, "down", 1, MARKERS["up"], "solid"),
    "minima": (0, "up", 0, MARKERS["down"], "dashed"),
    "upcrossings of the mean": (1, "up", 2, "circle", "dotted"),
}


def experiments(s: Scenario) -> tuple[Scenario, ...]:
    try:
        require_smooth(process_of(s))
    except ValueError as error:
        tau = typical_noise_time(s)
        endless = (
            "Under white noise the rate of maxima and minima is infinite: the velocity is so rough that wherever it "
            "passes zero, it does so infinitely often. Noise with a correlation time is smooth enough to count them."
        )
        offer = {
            f"Use a correlation time of {quantity(tau, 's', always=True)}": {"noise_time": tau}
        }
        raise NotApplicable(str(error) if s["noise_time"] else endless, offer) from error
    return (
        s.simulation_spec().replace(u=(EXTREMA, MOVING_MEAN), drift=0.0, method="auto", dt=None),
    )


@lru_cache(maxsize=64)
def _path_chart(s: Scenario) -> Chart:
    paths = sample_paths(s, 1)
    t, x, (when, where, rising, _) = paths.t, paths.x[0], paths.crossings(MOVING_MEAN)
    turns = np.diff(np.sign(np.diff(x)), prepend=np.nan, append=np.nan)
    places = [
        (t[turns < 0], x[turns < 0]),
        (t[turns > 0], x[turns > 0]),
        (when[rising], where[rising]),
    ]
    marks: list[Mark] = [
        Line(t, paths.mean, "muted", "mean", "dashed", 1),
        Line(t, x, "ink", "path"),
    ]
    dots = {
        name: Dots(*at, *style[2:4], 9)
        for at, (name, style) in zip(places, _SERIES.items(), strict=True)
    }
    y = Axis.of("position X", "m", position_range([x, paths.mean]))
    return Chart("paths", time_axis(s), y, marks + list(dots.values()), {**dots}, 32)


def _simulated_ratio(c: Comparison) -> Estimate:
    """The two counts come from different steps, so their errors are not added up here."""
    ups, maxima = (
        c.simulated[0, 1],
        np.where(c.judged[1, 0] & (c.simulated[1, 0] > 0), c.simulated[1, 0], np.nan),
    )
    return Estimate(
        c.scenario.centres,
        ups / maxima,
        ups * np.nan,
        ups * np.nan,
        "muted",
        "simulated",
        joined=False,
    )


def _card(s: Scenario, t: Array, maxima: Array, ups: Array) -> Card:
    """In the long run, or without a stationary state, on average over the curves."""
    if has_stationary_state(process_of(s)):
        when, digits = "in the long run", 6
        peaks, swings = (
            float(intensity(process_of(s), math.inf, EXTREMA).down),
            float(intensity(process_of(s), math.inf, MOVING_MEAN).up),
        )
    else:
        when, digits = "on average", 2
        peaks, swings = (float(np.trapezoid(curve, t)) / (t[-1] - t[0]) for curve in (maxima, ups))
    card = {
        f"Maxima, {when}": f"{number(peaks, digits)} /s",
        "Upcrossings of the mean": f"{number(swings, digits)} /s",
    }
    return card | {
        "Irregularity factor": number(swings / peaks, min(digits, 4)) if peaks > 1e-200 else "–"
    }


def sheet(s: Scenario, found: Comparisons) -> TabContent:
    shown = experiments(s)[0].replace(mu_axis=s.mu_axis)
    (t, rates), x, marks, curves = intensity_curves(shown), time_axis(s), list[Mark](), {}
    for name, (level, direction, colour, marker, dash) in _SERIES.items():
        curves[name] = getattr(rates[level], direction)
        marks += [
            replace(estimate(c, level, direction, colour, name), marker=marker) for c in found
        ]
        marks += [Line(t, curves[name], colour, name, dash, 1.8)]
    span = intensity_range(shown, [(t, curve) for curve in curves.values()]) or (1e-6, 1.0)
    key: Key = {f"{name}, exact": line_key(style[2], style[4]) for name, style in _SERIES.items()}
    key |= {"simulated": Dots([], [], "muted")}
    rate_chart = Chart("intensity", x, x.rate("rate", span, s.mu_axis == "log"), marks, key, 44)

    maxima, _, ups = curves.values()
    ratio = ups / np.maximum(maxima, ups / 1000 + 1e-280)
    ratios: list[Mark] = [
        *map(_simulated_ratio, found),
        Line(t, ratio, "ink", "irregularity factor", width=1.8),
    ]
    ratio_chart = Chart(
        "irregularity", x, Axis("irregularity\nfactor", (0.0, 1.3)), ratios, height=24
    )
    remarks = [
        "The irregularity factor is the upcrossings of the mean per maximum: near 1 for a clean swing, "
        "near 0 for a path full of ripples.",
        "In a transient or under a drive the two rates peak at different times, so their ratio may pass 1.",
        *["Ripples shorter than the drawn points are counted, but not marked."]
        * (s["noise_time"] < s.t_max / 300),
        *averaging_remark(shown),
    ]
    return TabContent(
        [_path_chart(shown), rate_chart, ratio_chart], remarks, cards=[_card(shown, t, maxima, ups)]
    )
