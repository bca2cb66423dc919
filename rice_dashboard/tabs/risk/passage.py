"""The charts about the first exit: the survival probability, and the density of its time."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import Axis, Chart, Dots, Estimate, Key, Line, Mark, line_key
from rice_dashboard.charts.ranges import rounded_up
from rice_dashboard.scenario.processes import process_at_one_time
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.risk.approximations import approximation_lines
from rice_dashboard.tabs.risk.assessment import Assessment
from rice_dashboard.tabs.risk.question import threshold_of
from rice_dashboard.tabs.risk.tally import Tally, tally_edges
from rice_dashboard.tabs.shared.content import NotApplicable
from rice_dashboard.tabs.shared.intensity import time_axis
from rice_dashboard.tabs.shared.intensity_range import intensity_range
from rice_dashboard.tabs.shared.simulated import upper_limit_key
from rice_dashboard.theory.exceedance import Exceedance, approximations, expected_exits

_LOWEST_BEFORE_SIMULATION = 1e-3  # A log axis of survival shows this until there is a tally.

_SIMULATION_COLOUR = 0
_ALL_EXITS_COLOUR = 1


class _SurvivalLaw(NamedTuple):
    """At long times the survival probability falls as t^(−exponent)."""

    name: str
    exponent: float


@lru_cache(maxsize=64)
def _exits_in_bins(experiment: Scenario) -> Array:
    """Return the expected exits in each bin of the `tally_edges`, on both sides together."""
    threshold = threshold_of(experiment)
    if threshold.passed_at_once:
        raise NotApplicable(
            "The start is on or beyond the level, so no path survives at all.",
            {"Show the overview": {"detail": "overview"}},
        )
    t = tally_edges(experiment)
    return expected_exits(threshold, t[:-1], t[1:]).sum(axis=0)


def _binomial_error(share: Array, paths: int) -> Array:
    """Return √[p(1 − p)/n], the standard error of a share p of n independent paths."""
    return np.sqrt(share * (1 - share) / paths)


def _upper_limit(share: Array, paths: int) -> Array:
    """Return 3/n, the 95% upper limit, where none of n paths was seen. It is NaN elsewhere."""
    return np.where(share == 0, 3 / paths, np.nan)


def _approximate_survival(experiment: Scenario, t: Array) -> Exceedance:
    exits_so_far = np.append(0, np.cumsum(_exits_in_bins(experiment)))
    passed = approximations(threshold_of(experiment), t, exits_so_far)
    return Exceedance(1 - passed.bound, 1 - passed.poisson, 1 - passed.vanmarcke)


def _simulated_survival(tally: Tally, t: Array) -> Estimate:
    """Return the share of paths that have not passed by the end of each bin."""
    paths = tally.trajectories
    # Rounding makes the share exactly 0 once every path has passed.
    surviving = np.maximum(1 - np.cumsum(tally.passages), 0).round(12)[1:]
    return Estimate(
        x=t[1:],
        y=surviving,
        error=np.maximum(_binomial_error(surviving, paths), 1 / paths),
        upper_limit=_upper_limit(surviving, paths),
        colour=_SIMULATION_COLOUR,
        name="survival",
    )


def _survival_law(experiment: Scenario) -> _SurvivalLaw | None:
    """Return the long-time law of a free particle below a one-sided threshold.

    Its survival probability falls as t^(−1/2) if it diffuses, and as t^(−1/4) without damping.
    """
    if experiment.model.depends_on_time or experiment.sides == "two":
        return None
    process = process_at_one_time(experiment)
    if process.omega0 or process.gamma:
        return None
    if process.beta:
        return _SurvivalLaw("∝ t⁻¹ᐟ²", exponent=0.5)
    return _SurvivalLaw("∝ t⁻¹ᐟ⁴", exponent=0.25)


def _survival_axis(experiment: Scenario, lowest: float) -> Axis:
    name = "chance of no exit yet"
    if experiment.mu_axis == "log":
        return Axis(name, (1 / rounded_up(3 / lowest), 1.3), log=True)
    return Axis(name, (0.0, 1.05))


def survival_chart(experiment: Scenario, assessment: Assessment) -> Chart:
    t = tally_edges(experiment)
    marks, key = approximation_lines(t, _approximate_survival(experiment, t))
    lowest = _LOWEST_BEFORE_SIMULATION
    if assessment.tally:
        survival = _simulated_survival(assessment.tally, t)
        marks.append(survival)
        at_end = survival.y[-1]
        lowest = max(at_end, 1 / assessment.trajectories)

        law = _survival_law(experiment)
        if law and at_end:  # The law has no known factor, so it is drawn through the last point.
            heights = at_end * (t[-1] / survival.x) ** law.exponent
            marks.append(Line(survival.x, heights, name=f"long-time law {law.name}", dash="dotted"))
            key[law.name] = line_key(dash="dotted", width=1.4)
    key["simulation"] = Dots([], [], _SIMULATION_COLOUR)
    return Chart("survival", time_axis(experiment), _survival_axis(experiment, lowest), marks, key)


def _density_axis(experiment: Scenario, curves: list[tuple[Array, Array]], x: Axis) -> Axis:
    log = experiment.mu_axis == "log"
    span = intensity_range(experiment, curves)
    if span is None:  # Every curve is zero.
        span = (1e-6, 1.0) if log else (0.0, 1.0)
    return x.rate("density of exits", span, log)


def passage_chart(experiment: Scenario, assessment: Assessment) -> Chart:
    """Draw the simulated density of first exits, below the exact intensity of all exits."""
    shown = slice(-experiment.bins, None)  # The tally may have one more bin, from t = 0.
    widths = np.diff(tally_edges(experiment))[shown]
    t = experiment.centres
    all_exits = _exits_in_bins(experiment)[shown] / widths
    marks: list[Mark] = [Line(t, all_exits, _ALL_EXITS_COLOUR, "all exits", width=2)]
    curves = [(t, all_exits)]

    if assessment.tally:
        share = assessment.tally.first_exits[shown]
        first_exits = Estimate(
            x=t,
            y=share / widths,
            error=_binomial_error(share, assessment.trajectories) / widths,
            upper_limit=_upper_limit(share, assessment.trajectories) / widths,
            colour=_SIMULATION_COLOUR,
            name="first exits",
        )
        marks.append(first_exits)
        curves.append((t, first_exits.y))

    x = time_axis(experiment)
    y = _density_axis(experiment, curves, x)
    key: Key = {
        "all exits, exact": line_key(_ALL_EXITS_COLOUR),
        "first exits": Dots([], [], _SIMULATION_COLOUR),
    }
    return Chart("passage", x, y, marks, key | upper_limit_key(marks, y))
