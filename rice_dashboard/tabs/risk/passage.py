"""The risk charts about the first exit: the survival probability, and the density of its time."""

from dataclasses import astuple
from functools import lru_cache

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import Axis, Chart, Dots, Estimate, Key, Line, Mark, line_key
from rice_dashboard.charts.ranges import rounded_up
from rice_dashboard.scenario.processes import process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.risk.assessment import Assessment, tally_edges, threshold_of
from rice_dashboard.tabs.risk.levels import method_lines
from rice_dashboard.tabs.shared.content import NotApplicable
from rice_dashboard.tabs.shared.intensity import time_axis
from rice_dashboard.tabs.shared.intensity_range import intensity_range
from rice_dashboard.tabs.shared.simulated import upper_limit_key
from rice_dashboard.theory.exceedance import Exceedance, estimates, expected_exits


@lru_cache(maxsize=64)
def _exits(s: Scenario) -> tuple[Array, Array]:
    """The edges of the bins, and the expected exits in each."""
    limit, t = threshold_of(s), tally_edges(s)
    if limit.passed_at_once:
        raise NotApplicable(
            "The start is on or beyond the level, so no path survives at all.",
            {"Show the overview": {"detail": "overview"}},
        )
    return t, expected_exits(limit, t[:-1], t[1:]).sum(axis=0)


def survival_chart(s: Scenario, found: Assessment) -> Chart:
    (t, exits), p, log = _exits(s), process_of(s), s.mu_axis == "log"
    passed = estimates(threshold_of(s), t, np.append(0, np.cumsum(exits)))
    marks, key = method_lines(t, Exceedance(*(1 - chance for chance in astuple(passed))))
    lowest = 1e-3
    if found.tally:
        n, alive = found.trajectories, np.maximum(1 - np.cumsum(found.tally.passages), 0).round(12)
        error, limit = (
            np.maximum(np.sqrt(alive * (1 - alive) / n), 1 / n),
            np.where(alive == 0, 3 / n, np.nan),
        )
        marks += [Estimate(t[1:], alive[1:], error[1:], limit[1:], 0, "survival")]
        lowest = max(alive[-1], 1 / n)
        if not (s.model.depends_on_time or p.omega0 or p.gamma or s.sides == "two") and alive[-1]:
            power, name = (0.5, "∝ t⁻¹ᐟ²") if p.beta else (0.25, "∝ t⁻¹ᐟ⁴")
            marks += [
                Line(
                    t[1:],
                    alive[-1] * (t[-1] / t[1:]) ** power,
                    "ink",
                    f"long-time law {name}",
                    "dotted",
                )
            ]
            key[name] = line_key(dash="dotted", width=1.4)
    y = Axis(
        "chance of no exit yet", (1 / rounded_up(3 / lowest), 1.3) if log else (0.0, 1.05), log
    )
    return Chart("survival", time_axis(s), y, marks, key | {"simulation": Dots([], [], 0)})


def passage_chart(s: Scenario, found: Assessment) -> Chart:
    (t, exits), x = _exits(s), time_axis(s)
    shown, centres = slice(t.size - 1 - s.bins, None), s.centres
    widths = np.diff(t)[shown]
    curves = [(centres, exits[shown] / widths)]
    marks: list[Mark] = [Line(*curves[0], 1, "all exits", width=2)]
    if found.tally:
        n, share = found.trajectories, found.tally.passages[1:][shown]
        error, limit = np.sqrt(share * (1 - share) / n), np.where(share == 0, 3 / n, np.nan)
        marks += [
            Estimate(centres, share / widths, error / widths, limit / widths, 0, "first exits")
        ]
        curves += [(centres, share / widths)]
    span = intensity_range(s, curves) or ((1e-6, 1.0) if s.mu_axis == "log" else (0.0, 1.0))
    y = x.rate("density of exits", span, s.mu_axis == "log")
    key: Key = {"all exits, exact": line_key(1), "first exits": Dots([], [], 0)}
    return Chart("passage", x, y, marks, key | upper_limit_key(marks, y))
