"""The Crossings tab: paths, intensities and residuals over one time axis."""

from functools import lru_cache

import numpy as np

from rice_dashboard.charts.chart import MARKERS, Axis, Chart, Dots, Key, Line, Mark, Patch, line_key
from rice_dashboard.charts.ranges import position_range
from rice_dashboard.processes.tabulation import value_at
from rice_dashboard.scenario.processes import levels_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import Comparisons, TabContent
from rice_dashboard.tabs.shared.family import members, series_names
from rice_dashboard.tabs.shared.intensity import (
    intensity_chart,
    overlay_remarks,
    shown_directions,
    time_axis,
)
from rice_dashboard.tabs.shared.paths import sample_paths
from rice_dashboard.tabs.shared.simulated import residual_chart
from rice_dashboard.tabs.shared.summary import sentences

_PATHS = 3  # the last is drawn in front


@lru_cache(maxsize=64)
def _paths_chart(s: Scenario) -> Chart:
    """One process has three paths and its spread. In a family, each has one path, and all have the same noise."""
    family, marks, drawn = members(s), list[Mark](), []
    single, crossed = len(family) == 1, 0
    for i, (name, member) in enumerate(family.items()):
        paths, first = (
            sample_paths(member.replace(seed=s.seed), _PATHS if single else 1),
            i * len(s.u),
        )
        t, band = paths.t, (paths.mean - paths.sigma, paths.mean + paths.sigma)
        drawn += [*paths.x, *band]
        if single:
            marks += [
                Patch.between(t, *band, "muted", 0.17),
                Line(t, paths.mean, "muted", "mean", "dashed", 1),
            ]
            marks += [Line(t, x, "muted", width=1, alpha=0.6) for x in paths.x[:-1]]
        marks += [Line(t, paths.x[-1], "ink" if single else first, name or "path")]
        for n, level in enumerate(levels_of(member), first):
            ends = t if s.t_axis == "log" and callable(level) else np.array(s.span)
            x, course = (
                (t, paths.mean)
                if isinstance(level, str)
                else (ends, 0 * ends + value_at(level, ends))
            )
            marks += [
                Line(
                    x,
                    course,
                    n if single or isinstance(level, str) else "muted",
                    width=1.8 if single else 1,
                )
            ]
            when, where, rising, path = paths.crossings(level)
            crossed += when.size
            size = np.where(path == len(paths.x) - 1, 10.0, 6.0)
            for direction, own in ("up", rising), ("down", ~rising):
                marks += [Dots(when[own], where[own], n, MARKERS[direction], size[own])]
    key: Key = (
        {"mean ± σₓ": Patch([], [], alpha=0.25), "sample paths": line_key(width=1.4)}
        if single
        else {}
    )
    y = Axis.of(
        "position X",
        "m",
        position_range(drawn, [level for level in s.u if not isinstance(level, str)]),
    )
    said = f"{_PATHS if single else len(family)} sample paths against time, with {crossed} crossings marked."
    return Chart("paths", time_axis(s), y, marks, key, 28, said)


def sheet(s: Scenario, found: Comparisons) -> TabContent:
    residuals = residual_chart(found, series_names(s), shown_directions(s), time_axis(s), 16)
    family = list(members(s).values())
    story, *notes = sentences(family[len(family) // 2], with_paths=s.plots == "all")
    if s.t_axis == "log" and not s.t_min:
        notes.append("A log axis cannot start at 0, so it shows the last three decades.")
    charts = (
        [_paths_chart(s), intensity_chart(s, found, 56)]
        if s.plots == "all"
        else [intensity_chart(s, found, 84)]
    )
    return TabContent([*charts, residuals], [story, *overlay_remarks(s), *notes])
