"""A chart of paths that are given as numbers, with the levels and their crossings."""

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import MARKERS, Axis, Chart, Dots, Key, Line, Mark, guide_key
from rice_dashboard.charts.ranges import position_range
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.directions import colour_of
from rice_dashboard.tabs.shared.family import series_names
from rice_dashboard.tabs.shared.handles import level_handles, start_handles
from rice_dashboard.tabs.shared.intensity import time_axis
from rice_dashboard.tabs.shared.paths import by_direction, sign_changes


def marked_path_chart(scenario: Scenario, t: Array, x: Array, name: str) -> Chart:
    """Draw one path, which NaN breaks where it jumps. Either mean stands for the level 0."""
    names = series_names(scenario)
    heights = [0.0 if isinstance(level, str) else level for level in scenario.u]
    marks: list[Mark] = [Line(t, x, "ink", width=1.3)]
    key: Key = {"a path": guide_key(width=1.3)}
    for series, height in enumerate(heights):
        marks.append(Line(scenario.span, [height, height], series, width=1.6))
        key[names[series]] = guide_key(series, width=1.6)
        crossings = sign_changes(t, np.atleast_2d(x - height))
        for direction, chosen in by_direction(crossings.rising).items():
            colour = colour_of(series, direction, len(names))
            marks.append(Dots(crossings.t[chosen], height, colour, MARKERS[direction], size=8))

    y = Axis.of(name, scenario.unit_of("u"), position_range([x[np.isfinite(x)]], heights))
    marked = sum(np.size(mark.x) for mark in marks if isinstance(mark, Dots))
    summary = f"A sample path against time, with {marked} crossings marked."
    handles = level_handles(scenario) + start_handles(scenario)
    return Chart("paths", time_axis(scenario), y, marks, key, summary=summary, handles=handles)
