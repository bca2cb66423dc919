"""A few paths whose crossings are counted one by one, so that the bars of the count build up the intensity."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from rice_dashboard.arguments import Array, Integers
from rice_dashboard.charts.chart import (
    MARKERS,
    SYMBOLS,
    Axis,
    Chart,
    Dots,
    Key,
    Line,
    Mark,
    Patch,
    line_key,
)
from rice_dashboard.charts.ranges import position_range, rounded_up
from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.processes.levels import MEAN, MOVING_MEAN
from rice_dashboard.processes.tabulation import value_at
from rice_dashboard.scenario.processes import levels_of, process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import Comparisons, TabContent, derived
from rice_dashboard.tabs.shared.curves import intensity_curves
from rice_dashboard.tabs.shared.intensity import time_axis
from rice_dashboard.tabs.shared.intensity_range import intensity_range
from rice_dashboard.tabs.shared.level_names import level_name
from rice_dashboard.tabs.shared.paths import paths_are_rough, paths_end, sample_paths
from rice_dashboard.theory.counts import expected_crossings

_CHOICES = (1, 5, 20, 100, 500)
_DRAWN, _BINS, _MOST_BLOCKS, _FRAMES = 20, 40, 25, 301


def counted(s: Scenario) -> Scenario:
    """The last level, for as long as paths can be drawn."""
    level = MOVING_MEAN if s.u[-1] == MEAN else s.u[-1]
    one = s.simulation_spec().replace(u=(level,), bins=min(s.bins, _BINS))
    end = max(paths_end(one), s.span[0] * (1 + 1e-8))
    return derived(one, t_min=s.span[0], t_max=end) if end < s.t_max else one


def direction_of(s: Scenario) -> str:
    return s.show[0] if len(s.show) == 1 else "total"


def _bars(edges: Array, counts: Integers, block: Array) -> list[Mark]:
    """`block` is the height that one crossing adds to each bar. While they are few, each is outlined."""
    rungs = counts if counts.max() <= _MOST_BLOCKS else np.minimum(counts, 1)
    bins = np.repeat(np.arange(counts.size), rungs)
    tops = (counts[bins] - (np.arange(bins.size) - (np.cumsum(rungs) - rungs)[bins])) * block[bins]
    across = np.column_stack(
        [edges[bins], edges[bins], edges[bins + 1], edges[bins + 1], tops * np.nan]
    )
    outline = Line(across.ravel(), np.outer(tops, [0, 1, 1, 0, np.nan]).ravel(), 0, width=0.8)
    return [Patch.bars(edges, counts * block), outline]


@lru_cache(maxsize=16)
def _sheet(one: Scenario, paths: int, direction: str) -> TabContent:
    sample, x, (level,) = sample_paths(one, paths), time_axis(one), levels_of(one)
    when, where, rising, path = sample.crossings(level)
    ways = {
        way: own for way, own in (("up", rising), ("down", ~rising)) if direction in (way, "total")
    }
    noun = {"up": "upcrossings", "down": "downcrossings", "total": "crossings"}[direction]

    t, drawn = sample.t, sample.mean + sample.away[:_DRAWN]
    course = sample.mean if isinstance(level, str) else 0 * t + value_at(level, t)
    marks: list[Mark] = [
        Line(t, other, "muted", width=1, alpha=0.8 if paths <= 5 else 0.4) for other in drawn[1:]
    ]
    marks += [
        Line(t, drawn[0], "ink", width=1.6),
        Line(t, course, 0, level_name(one.u[0]), width=1.6),
    ]
    for way, own in ways.items():
        own = own & (path < _DRAWN)
        marks += [Dots(when[own], where[own], 0, MARKERS[way], np.where(path[own] == 0, 12.0, 8.0))]
    key: Key = {
        f"{len(drawn)} of {paths} paths" if paths > _DRAWN else "paths": line_key("muted", width=1)
    }
    key |= {f"{way}crossing": Dots([], [], 0, MARKERS[way]) for way in ways}
    y = Axis.of(
        "position X",
        "m",
        position_range(drawn, [level for level in one.u if not isinstance(level, str)]),
    )

    edges, (times, (rates,)) = one.edges, intensity_curves(one)
    counts = sum(np.histogram(when[own], edges)[0] for own in ways.values()) + np.zeros(
        one.bins, int
    )
    block, exact = 1 / paths / np.diff(edges), getattr(rates, direction)
    top = (
        intensity_range(one, [(times, exact), (one.centres, counts * block)])
        or (0.0, rounded_up(block.min()))
    )[1]
    readable = Line(
        one.centres, counts * block, 0, "counted", width=0, alpha=0
    )  # on hover, and in a table
    bars = [
        *_bars(edges, counts, block),
        readable,
        Line(times, exact, "ink", f"exact {SYMBOLS[direction]}", width=2.2),
    ]
    total, expected = (
        int(counts.sum()),
        float(getattr(expected_crossings(process_of(one), *one.span, level), direction)),
    )
    bar_key: Key = {
        f"{noun} counted, per path and time": Patch([], [], 0, 0.4),
        "exact": line_key(),
    }
    said = f"{paths} path{'s' * (paths > 1)} made {total} {noun}"
    charts = [
        Chart("paths", x, y, marks, key, 48, f"{said} of {level_name(one.u[0])}."),
        Chart("count", x, x.rate("intensity μ", (0.0, top)), bars, bar_key, 52),
    ]
    card = {
        "Paths": str(paths),
        f"{noun.capitalize()} in all": f"{total:,}",
        "Per path": number(total / paths, 3),
    }
    remarks = [
        "Each crossing adds a block to its bar. With more paths, the bars close in on the exact intensity."
    ]
    remarks += [
        "Crossings too close together to draw are missed, so the bars fall short."
    ] * paths_are_rough(one)
    suggestions = {f"{n} path{'s' * (n > 1)}": {"paths": n} for n in _CHOICES}
    moments = one.times(_FRAMES)
    so_far = (
        sum(np.searchsorted(np.sort(when[own]), moments, "right") for own in ways.values())
        + 0 * moments
    )
    frames = [
        f"t = {quantity(t, 's', 3, always=True)}: {n:,.0f} {noun}"
        for t, n in zip(moments, so_far, strict=True)
    ]
    return TabContent(
        charts,
        remarks,
        suggestions,
        cards=[card | {"Expected": number(expected, 3)}],
        frames=frames,
    )


def sheet(s: Scenario, _: Comparisons) -> TabContent:
    one = counted(s)
    shown = _sheet(one, s.paths, direction_of(s))
    notes = [f"The last level is counted: {level_name(one.u[0])}."] * (one.u != s.u)
    notes += [f"Paths oscillate too densely to draw beyond t = {quantity(one.t_max, 's', 3)}."] * (
        one.t_max < s.t_max
    )
    return replace(shown, remarks=[*shown.remarks, *notes])
