"""A process that is reset: a path with its jumps, the intensity, and the rate against r."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import (
    Axis,
    Chart,
    Dots,
    Key,
    Label,
    Line,
    Mark,
    guide_key,
    line_key,
)
from rice_dashboard.charts.ranges import rounded_up
from rice_dashboard.notation.numbers import number, rounded
from rice_dashboard.notation.terms import Term
from rice_dashboard.processes.levels import Crossings
from rice_dashboard.processes.process import period
from rice_dashboard.processes.resetting import Resetting
from rice_dashboard.scenario.level_list import last_number
from rice_dashboard.scenario.processes import any_process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.scenario.zoom import without_zoom
from rice_dashboard.simulation.paths import reset_paths
from rice_dashboard.tabs.crossings.marked_paths import marked_path_chart
from rice_dashboard.tabs.crossings.question import SMALLEST_RATE, VERBS, how_often, level_phrase
from rice_dashboard.tabs.crossings.reset_curve import (
    ResetCurve,
    reset_curve,
    settled_intensity,
)
from rice_dashboard.tabs.shared.content import (
    Card,
    Comparisons,
    Experiments,
    NotApplicable,
    Suggestions,
    TabContent,
)
from rice_dashboard.tabs.shared.directions import DIRECTION_COLOURS, NOUNS, leading_direction
from rice_dashboard.tabs.shared.intensity import chart_of_rates
from rice_dashboard.tabs.shared.key_numbers import long_time_heading
from rice_dashboard.theory.resetting import MOST_PERIODS
from rice_dashboard.theory.rice import intensity

_POINTS_OF_A_PATH = 1500
_FEWEST_POINTS_IN_VIEW = 60  # A deeper zoom gets a path of its own.
_MOST_JUMPS_DRAWN = 200
_TIMES = 100
_TIMES_PER_PERIOD = 12
_MOST_TIMES = 1200

_BEST_RATE = Term("Best r", "The rate of resetting at which the level is crossed most often.")
_AT_BEST = Term("Rate at the best r", "How often the level is then crossed, in the long run.")
_STORY = (
    "A reset brings back a path that has strayed, but cuts short one that was on its way. "
    "A jump is no crossing, so up and down differ even in the long run."
)


def _resetting_of(scenario: Scenario) -> Resetting:
    process = any_process_of(scenario)
    assert isinstance(process, Resetting), "Ask scenario.model.motion first."
    return process


def _level_of(scenario: Scenario) -> float:
    level = last_number(scenario.u)
    assert level is not None
    return level


def experiments(scenario: Scenario) -> Experiments:
    """Return the one experiment, unless there is nothing finite to count, or too much."""
    resetting = _resetting_of(scenario)
    process = resetting.process
    stop = {"Stop resetting": {"reset_rate": 0.0}}
    away = {"Use another level": {"u": (process.x0 + scenario.model.typical_size("u", 1),)}}
    if any(isinstance(level, str) for level in scenario.u):
        raise NotApplicable("Under resetting a level must be a number.", away | stop)
    if process.x0 in scenario.u and not process.y0 and not process.noise_time:
        raise NotApplicable(
            "Each reset puts the path at rest on this level, which it then crosses without end.",
            away | stop,
        )
    if process.omega0 and max(1 / resetting.rate, scenario.t_max) > MOST_PERIODS * period(process):
        raise NotApplicable(
            f"Under resetting the page follows up to {MOST_PERIODS} periods, both in the time "
            "range and between two resets, but here there are more.",
            stop,
        )
    return (scenario.simulation_spec(),)


def _path_times(scenario: Scenario) -> Array:
    """A zoom shows a part of the same path, where that has enough points."""
    whole = without_zoom(scenario).times(_POINTS_OF_A_PATH)
    start, end = scenario.span
    in_view = np.count_nonzero((start <= whole) & (whole <= end))
    if whole[0] <= start and end <= whole[-1] and in_view >= _FEWEST_POINTS_IN_VIEW:
        return whole
    return scenario.times(_POINTS_OF_A_PATH)


def path_chart(scenario: Scenario) -> Chart:
    """Draw a path, broken at each reset, with a dotted line for the jump."""
    resetting = _resetting_of(scenario)
    t = _path_times(scenario)
    (x,), _, (latest_reset,) = reset_paths(resetting, t, 1, np.random.default_rng(scenario.seed))
    after = np.flatnonzero(np.diff(latest_reset)) + 1  # These are the first points after resets.
    resets = latest_reset[after]
    start = np.full(after.size, resetting.process.x0)
    gap = np.full(after.size, np.nan)

    # At each reset the line is broken, and starts again from x₀.
    places = np.repeat(after, 2)
    broken_t = np.insert(t, places, np.column_stack([resets, resets]).ravel())
    broken_x = np.insert(x, places, np.column_stack([gap, start]).ravel())
    chart = marked_path_chart(scenario, broken_t, broken_x, "position X")
    if not 0 < after.size <= _MOST_JUMPS_DRAWN:
        return chart
    jump_t = np.column_stack([t[after - 1], resets, gap]).ravel()
    jump_x = np.column_stack([x[after - 1], start, gap]).ravel()
    jumps = Line(jump_t, jump_x, "alert", dash="dotted")
    key = chart.key | {"a reset": guide_key("alert", "dotted", width=1.4)}
    return replace(chart, marks=[jumps, *chart.marks], key=key)


@lru_cache(maxsize=16)
def _rates_in_time(experiment: Scenario) -> tuple[Array, list[Crossings]]:
    resetting = _resetting_of(experiment)
    count = _TIMES + _TIMES_PER_PERIOD * experiment.t_max / period(resetting.process)
    t = experiment.times(int(min(count, _MOST_TIMES)))
    if t[0] == 0:  # The first crossings may come much sooner than the first step.
        t = np.union1d(t[1:], t[1] * np.geomspace(0.01, 4, 24))
    return t, [intensity(resetting, t, level) for level in experiment.u]


def _present_rate(scenario: Scenario) -> float:
    resetting = _resetting_of(scenario)
    direction = leading_direction(scenario)
    return settled_intensity(resetting.process, _level_of(scenario), direction, resetting.rate)


def _curve_of(scenario: Scenario) -> ResetCurve:
    return reset_curve(_resetting_of(scenario), _level_of(scenario), leading_direction(scenario))


def _rate_chart(scenario: Scenario) -> Chart:
    resetting = _resetting_of(scenario)
    direction = leading_direction(scenario)
    colour = DIRECTION_COLOURS[direction]
    reset_rates, intensities, best = _curve_of(scenario)

    x = Axis("rate of resetting r", (reset_rates[0], reset_rates[-1]), log=True, unit="1/s")
    top = rounded_up(1.2 * intensities.max()) if intensities.max() > SMALLEST_RATE else 1.0
    y = Axis("μ in the long run", (0.0, top), unit="1/s")
    marks: list[Mark] = [
        Line(reset_rates, intensities, colour, NOUNS[direction], width=2),
        Dots([resetting.rate], [_present_rate(scenario)], "ink", size=10),
    ]
    key: Key = {f"exact {direction}": line_key(colour), "present r": Dots([], [])}
    if best:
        marks += [
            Line([best.rate] * 2, [0, best.intensity], "muted", dash="dotted"),
            Label(best.rate, best.intensity + 0.03 * top, f"best: r = {number(best.rate, 3)}"),
        ]
    return Chart("resetting", x, y, marks, key)


def _card(scenario: Scenario) -> Card:
    heading = long_time_heading(leading_direction(scenario))
    card: Card = {heading: f"{number(_present_rate(scenario), digits=6)} /s"}
    best = _curve_of(scenario).best
    if best is None:
        return card | {_BEST_RATE: "none"}
    return card | {
        _BEST_RATE: f"{number(best.rate, 3)} /s",
        _AT_BEST: f"{number(best.intensity)} /s",
    }


def _suggestions(scenario: Scenario) -> Suggestions:
    best = _curve_of(scenario).best
    return {"Use the best r": {"reset_rate": rounded(best.rate, 3)}} if best else {}


def _time_chart(scenario: Scenario, comparisons: Comparisons) -> Chart:
    (experiment,) = experiments(scenario)
    return chart_of_rates(scenario, *_rates_in_time(experiment), comparisons)


def draw(scenario: Scenario, comparisons: Comparisons) -> TabContent:
    in_time = _time_chart(scenario, comparisons)
    verb = VERBS[leading_direction(scenario)]
    headline = (
        f"How often does a path that is reset {verb} {level_phrase(_level_of(scenario))}? "
        f"In the long run {how_often(_present_rate(scenario))}."
    )
    return TabContent(
        [path_chart(scenario), in_time, _rate_chart(scenario)],
        [_STORY],
        _suggestions(scenario),
        headline="" if scenario.lesson else headline,
        beside=True,
        cards=[_card(scenario)],
        zoomable=True,
    )


def draw_without_paths(scenario: Scenario, comparisons: Comparisons) -> TabContent:
    """Draw only the two charts of rates, for the Theory tab."""
    charts = [_time_chart(scenario, comparisons), _rate_chart(scenario)]
    return TabContent(charts, [_STORY], _suggestions(scenario), cards=[_card(scenario)])
