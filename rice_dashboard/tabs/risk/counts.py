"""The risk charts about the number of upcrossings: its growth, its distribution, and the intervals between them."""

import math
from functools import lru_cache

import numpy as np
from scipy.special import gammaincc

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
    stairs,
)
from rice_dashboard.charts.ranges import rounded_up
from rice_dashboard.notation.numbers import number
from rice_dashboard.processes.process import frequency, period
from rice_dashboard.scenario.processes import process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.risk.assessment import Assessment, tally_edges
from rice_dashboard.tabs.shared.content import Card
from rice_dashboard.tabs.shared.intensity import time_axis
from rice_dashboard.theory.counts import expected_crossings
from rice_dashboard.theory.rice import intensity

_BARS = 50


@lru_cache(maxsize=64)
def mean_count(s: Scenario) -> tuple[Array, Array]:
    """The edges of the tally's bins, and the expected upcrossings from t = 0 to each."""
    t = tally_edges(s)
    return t, np.append(0, np.cumsum(expected_crossings(process_of(s), t[:-1], t[1:], s.u[0]).up))


def numbers(s: Scenario, found: Assessment) -> Card:
    mean, card = mean_count(s)[1][-1], {}
    card["Upcrossings"] = number(mean, 5)
    if 0 < mean < math.inf:
        card |= dict.fromkeys(["Deviation", "Fano factor"], "–" if found.refusals else "…")
        if found.band:
            variance = found.band[1][-1]
            card |= {
                "Deviation": number(math.sqrt(variance)),
                "Fano factor": number(variance / mean),
            }
        elif found.refusals and found.tally and (count := found.tally.count)[0][-1]:
            own, variance = count[0][-1], count[1][-1]
            card = {
                "Upcrossings": card["Upcrossings"],
                "Simulated deviation": number(math.sqrt(variance), 3),
            }
            card["Simulated Fano factor"] = number(variance / own, 3)
    return card


def _growth_law(s: Scenario, t: Array) -> tuple[str, Array] | None:
    """The long-time count, up to a constant."""
    p = process_of(s)
    if s.model.depends_on_time:
        return None
    if p.omega0:
        return "∝ t", intensity(p, math.inf, s.u[0]).up * t
    if p.gamma:
        return None
    return (
        ("∝ √t", np.sqrt(p.beta * t / 2 / (1 + p.beta * p.noise_time)) / math.pi)
        if p.beta
        else ("∝ ln t", math.sqrt(3) / (4 * math.pi) * np.log(t))
    )


def growth_chart(s: Scenario, found: Assessment) -> Chart | None:
    (t, mean), x, marks = mean_count(s), time_axis(s), list[Mark]()
    if mean[-1] == math.inf:
        return None
    key: Key = {
        "mean": line_key(0),
        "± deviation": Patch([], [], 0, 0.25),
        "simulation": Dots([], [], "ink"),
    }
    if found.refusals and not found.band:
        del key["± deviation"]
    top = mean[-1] + math.sqrt(mean[-1])
    if found.band:
        from scipy.interpolate import PchipInterpolator  # slow to import

        late = t >= found.band[0][0]
        sigma = np.sqrt(np.maximum(PchipInterpolator(*found.band)(t[late]), 0))
        marks += [
            Patch.between(t[late], np.maximum(mean[late] - sigma, 0), mean[late] + sigma, 0, 0.16)
        ]
        top = max(top, (mean[late] + sigma).max())
    if law := _growth_law(s, t[1:]):
        marks += [
            Line(t[1:], law[1] - law[1][-1] + mean[-1], 1, f"long-time law {law[0]}", "dashed")
        ]
        key[law[0]] = line_key(1, "dashed", 1.4)
    marks += [Line(t, mean, 0, "mean", width=2.2)]
    if found.tally:
        some = slice(-1, None, -max(t.size // 15, 1))
        when, (count, variance) = t[1:][some], (column[some] for column in found.tally.count)
        error, sigma = np.sqrt(variance / found.trajectories), np.sqrt(variance)
        marks += [Estimate(when, count, error, count * np.nan, "ink", "mean", joined=False)]
        bars = np.maximum(count[:, None] + sigma[:, None] * np.array([-1, 1, np.nan]), 0)
        marks += [Line(np.repeat(when, 3), bars.ravel(), "ink", width=1, alpha=0.5)]
    return Chart(
        "growth",
        x,
        Axis("upcrossings N(t)", (0.0, rounded_up(1.1 * top) if top > 1e-280 else 1.0)),
        marks,
        key,
    )


def _bars(edges: Array, heights: Array) -> list[Mark]:
    return [Patch.bars(edges, heights), Line(*stairs(edges, heights), 0, "simulation", width=1.2)]


def distribution_chart(s: Scenario, found: Assessment) -> Chart:
    mean = min(mean_count(s)[1][-1], 1e12)
    shares, width = (
        (found.tally.totals, found.tally.plan.count_width) if found.tally else (np.zeros(1), 1)
    )
    seen = (
        np.searchsorted(np.cumsum(shares), [1e-3, 1 - 1e-3]) * width
        if found.tally
        else [mean, mean]
    )
    low, high = (
        max(min(seen[0], mean - 3.5 * mean**0.5), 0),
        max(seen[1], mean + 3.5 * mean**0.5, 5),
    )
    group = math.ceil((high - low) / width / _BARS)
    places = np.arange(low // width, high // width + 2 * group, group).astype(int)
    edges, below = (
        places * width - 0.5,
        np.append(0, np.cumsum(shares))[np.minimum(places, shares.size)],
    )
    simulated = np.diff(below) / np.diff(edges)
    poisson = np.diff(
        np.where(places > 0, gammaincc(np.maximum(edges + 0.5, 1), mean), 0)
    ) / np.diff(edges)
    middles = (edges[:-1] + edges[1:]) / 2
    marks = _bars(edges, simulated) if found.tally else []
    marks += [
        Line(middles, poisson, 2, "Poisson", "dashed", 1.2),
        Dots(middles, poisson, 2, "diamond", 9),
    ]
    top = max(simulated.max(), poisson.max(), 1e-12)
    x, y = (
        Axis("upcrossings in the duration", (edges[0], edges[-1])),
        Axis("probability", (0.0, rounded_up(1.15 * top))),
    )
    if found.tally and (count := found.tally.count)[0][-1]:
        marks += [
            Label(
                x.at(0.98),
                y.at(0.98),
                f"simulated Fano factor {number(count[1][-1] / count[0][-1], 3)}",
                0,
                "right",
                "top",
            )
        ]
    key: Key = {
        "simulation": Patch([], [], 0, 0.4),
        "Poisson, of the same mean": Dots([], [], 2, "diamond"),
    }
    return Chart("distribution", x, y, marks, key)


def interval_chart(s: Scenario, found: Assessment) -> Chart:
    span, marks, top = (s.t_max / 1000, s.t_max), list[Mark](), 1.0
    if found.tally and (counts := found.tally.intervals).any():
        edges = found.tally.plan.interval_edges
        heights = counts / counts.sum() / np.diff(np.log10(edges))
        first = edges[np.searchsorted(np.cumsum(counts), 0.002 * counts.sum())]
        span, marks, top = (
            (min(first, edges[-1] / 150), edges[-1]),
            _bars(edges, heights),
            heights.max(),
        )
    x, y = (
        Axis.of("interval between upcrossings", "s", span, True),
        Axis("share per decade", (0.0, rounded_up(1.15 * top))),
    )
    if frequency(process_of(s)) and 0 < x.share(length := period(process_of(s))) < 1:
        marks += [
            Line([length] * 2, y.span, "muted", dash="dotted"),
            Label(x.at(x.share(length) - 0.02), y.at(0.98), "period", "ink", "right", "top"),
        ]
    return Chart(
        "intervals", x, y, marks, {"simulated, within the duration": Patch([], [], 0, 0.4)}
    )
