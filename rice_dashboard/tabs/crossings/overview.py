"""The first section of the Crossings tab: paths, intensities and residuals over one time axis."""

from functools import lru_cache

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import (
    MARKERS,
    Axis,
    Chart,
    Dots,
    Key,
    Line,
    Mark,
    Patch,
    guide_key,
    line_key,
)
from rice_dashboard.charts.ranges import position_range
from rice_dashboard.notation.terms import Term
from rice_dashboard.processes.levels import Level
from rice_dashboard.scenario.processes import levels_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.crossings import question
from rice_dashboard.tabs.shared.content import Comparisons, TabContent
from rice_dashboard.tabs.shared.directions import colour_of, shown_directions
from rice_dashboard.tabs.shared.family import members, series_names
from rice_dashboard.tabs.shared.handles import level_handles, start_handles
from rice_dashboard.tabs.shared.intensity import (
    intensity_chart,
    overlay_remarks,
    time_axis,
)
from rice_dashboard.tabs.shared.key_numbers import middle_member
from rice_dashboard.tabs.shared.paths import DrawnPaths, by_direction, drawn_paths, level_at
from rice_dashboard.tabs.shared.rarity import nothing_crosses
from rice_dashboard.tabs.shared.simulated import residual_chart
from rice_dashboard.tabs.shared.summary import story_and_remarks

_PATHS_OF_ONE_PROCESS = 3  # The last is drawn in front.

# These are percentages of the whole height. The intensity takes the rest.
_PATHS_HEIGHT = 25
_RESIDUAL_HEIGHT = 16

_BAND = Term("mean ± σₓ", "At any time, about two thirds of all paths lie in this band.")
_PATHS = Term("sample paths", "Random paths of this process. μ is an average over all of them.")


def _background(paths: DrawnPaths) -> list[Mark]:
    """Draw the mean, the band of one σx around it, and all the paths but the last."""
    return [
        Patch.between(paths.t, *paths.band, colour="muted", alpha=0.17),
        Line(paths.t, paths.mean, "muted", "mean", "dashed", width=1),
        *(Line(paths.t, x, "muted", width=1, alpha=0.6) for x in paths.x[:-1]),
    ]


def _level_line(
    scenario: Scenario, paths: DrawnPaths, level: Level, series: int, alone: bool
) -> Line:
    """Draw a level. In a family only a mean has its member's colour, since the rest are shared."""
    width = 1.8 if alone else 1
    if isinstance(level, str):
        return Line(paths.t, paths.mean, colour=series, width=width)
    # A level moves at a constant velocity, so its two ends are enough unless the axis bends it.
    is_curved = callable(level) and scenario.t_axis == "log"
    t = paths.t if is_curved else np.array(scenario.span)
    return Line(t, level_at(level, t), colour=series if alone else "muted", width=width)


def _crossing_dots(paths: DrawnPaths, level: Level, series: int, series_count: int) -> Key:
    """Mark the up- and the downcrossings of a level, larger on the path that is in front."""
    crossings = paths.crossings(level)
    is_in_front = crossings.path == len(paths.fluctuations) - 1
    sizes = np.where(is_in_front, 10.0, 6.0)
    return {
        f"{direction}crossing": Dots(
            crossings.t[chosen],
            crossings.x[chosen],
            colour_of(series, direction, series_count),
            MARKERS[direction],
            sizes[chosen],
        )
        for direction, chosen in by_direction(crossings.rising).items()
    }


@lru_cache(maxsize=64)
def _paths_chart(scenario: Scenario) -> Chart:
    """Draw a few paths of one process or, for a family, one of each member under the same noise."""
    family = members(scenario)
    names = series_names(scenario)
    alone = len(family) == 1
    paths_each = _PATHS_OF_ONE_PROCESS if alone else 1
    marks: list[Mark] = []
    curves: list[Array] = []
    key: Key = {}
    series = 0
    for name, member in family.items():
        paths = drawn_paths(member.replace(seed=scenario.seed), paths_each)
        curves += [*paths.x, *paths.band]
        if alone:
            marks += _background(paths)
            key = {_BAND: Patch([], [], alpha=0.25), _PATHS: line_key(width=1.4)}
        marks.append(Line(paths.t, paths.x[-1], "ink" if alone else series, name or "path"))
        for level in levels_of(member):
            marks.append(_level_line(scenario, paths, level, series, alone))
            dots = _crossing_dots(paths, level, series, len(names))
            marks += dots.values()
            if len(names) == 1:
                key |= {names[0]: guide_key(colour=0, width=1.8), **dots}
            series += 1

    fixed_levels = [level for level in scenario.u if not isinstance(level, str)]
    y = Axis.of("position X", "m", position_range(curves, fixed_levels))
    marked = sum(np.size(mark.x) for mark in marks if isinstance(mark, Dots))
    summary = (
        f"{paths_each * len(family)} sample paths against time, with {marked} crossings marked."
    )
    handles = level_handles(scenario) + start_handles(scenario)
    return Chart("paths", time_axis(scenario), y, marks, key, _PATHS_HEIGHT, summary, handles)


def _remarks(scenario: Scenario, with_paths: bool) -> list[str]:
    _, member = middle_member(scenario)
    story, *notes = story_and_remarks(member, with_paths)
    if nothing_crosses(scenario):
        story = question.why_nothing_crosses(scenario)
    if scenario.t_axis == "log" and scenario.t_min == 0:
        notes.append("A log axis cannot start at 0, so it shows the last three decades.")
    return [story, *overlay_remarks(scenario), *notes]


def draw(scenario: Scenario, comparisons: Comparisons) -> TabContent:
    names = series_names(scenario)
    with_paths = scenario.plots == "all"
    above = [_paths_chart(scenario)] if with_paths else []
    below = residual_chart(
        comparisons, names, shown_directions(scenario), time_axis(scenario), _RESIDUAL_HEIGHT
    )
    height = 100 - sum(chart.height for chart in [*above, below])
    charts = [*above, intensity_chart(scenario, comparisons, height), below]
    remarks = _remarks(scenario, with_paths)
    return TabContent(charts, remarks, headline=question.headline(scenario), zoomable=True)
