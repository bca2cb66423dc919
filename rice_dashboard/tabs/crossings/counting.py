"""A few paths whose crossings are counted one by one, in bars that build up the intensity."""

from dataclasses import dataclass, replace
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
    guide_key,
    line_key,
)
from rice_dashboard.charts.ranges import position_range, rounded_up
from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.processes.levels import MEAN, MOVING_MEAN, Level
from rice_dashboard.scenario.processes import levels_of, process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import Comparisons, TabContent, with_time_range
from rice_dashboard.tabs.shared.curves import intensity_curves
from rice_dashboard.tabs.shared.directions import DIRECTION_COLOURS, NOUNS
from rice_dashboard.tabs.shared.handles import level_handles, start_handles
from rice_dashboard.tabs.shared.intensity import time_axis
from rice_dashboard.tabs.shared.intensity_range import intensity_range
from rice_dashboard.tabs.shared.level_names import level_name
from rice_dashboard.tabs.shared.paths import (
    DrawnPaths,
    by_direction,
    drawn_paths,
    level_at,
    paths_are_rough,
    paths_end,
)
from rice_dashboard.tabs.shared.rarity import is_negligible
from rice_dashboard.tabs.shared.summary import paths_end_remark
from rice_dashboard.theory.counts import expected_crossings

_SUGGESTED_PATHS = (1, 5, 20, 100, 500)
_MOST_PATHS_DRAWN = 20
_FEW_PATHS = 5  # More are drawn fainter.
_MOST_BINS = 40
_MOST_BLOCKS_OUTLINED = 25  # in one bar
_FRAMES = 301
# A time range must end at least this factor after its start.
_SHORTEST_RANGE = 1 + 1e-8


@dataclass(frozen=True)
class _Count:
    """The crossings of one level in one direction, on some paths."""

    scenario: Scenario
    level: Level
    direction: str
    paths: DrawnPaths
    times: Array  # of the crossings, in order
    in_bins: Integers

    @property
    def path_count(self) -> int:
        return len(self.paths.fluctuations)

    @property
    def colour(self) -> int:
        return DIRECTION_COLOURS[self.direction]

    @property
    def noun(self) -> str:
        return NOUNS[self.direction]


def counted_scenario(scenario: Scenario) -> Scenario:
    """Keep only the last level, and only the times at which paths can be drawn.

    A mean that is held still has no count on a single path, so the moving mean takes its place.
    """
    level = MOVING_MEAN if scenario.u[-1] == MEAN else scenario.u[-1]
    one_level = scenario.simulation_spec().replace(u=(level,), bins=min(scenario.bins, _MOST_BINS))
    start, _ = scenario.span
    end = max(paths_end(one_level), start * _SHORTEST_RANGE)
    if end < scenario.t_max:
        return with_time_range(one_level, t_min=start, t_max=end)
    return one_level


def direction_of(scenario: Scenario) -> str:
    """Return the direction that is counted, which is the total if several are shown."""
    return scenario.show[0] if len(scenario.show) == 1 else "total"


def _count(scenario: Scenario, path_count: int, direction: str) -> _Count:
    (level,) = levels_of(scenario)
    paths = drawn_paths(scenario, path_count)
    crossings = paths.crossings(level)
    times = crossings.t
    if direction != "total":
        times = times[by_direction(crossings.rising)[direction]]
    in_bins, _ = np.histogram(times, scenario.edges)
    return _Count(scenario, level, direction, paths, np.sort(times), in_bins)


def _paths_text(path_count: int) -> str:
    return "1 path" if path_count == 1 else f"{path_count} paths"


def _crossing_dots(count: _Count) -> dict[str, Dots]:
    """Mark the counted crossings of each direction on the drawn paths, larger on the first."""
    crossings = count.paths.crossings(count.level)
    dots = {}
    for direction, in_direction in by_direction(crossings.rising).items():
        if count.direction in (direction, "total"):
            marked = in_direction & (crossings.path < _MOST_PATHS_DRAWN)
            dots[direction] = Dots(
                crossings.t[marked],
                crossings.x[marked],
                colour=DIRECTION_COLOURS[direction],
                marker=MARKERS[direction],
                size=np.where(crossings.path[marked] == 0, 12.0, 8.0),
            )
    return dots


def _paths_chart(count: _Count) -> Chart:
    t = count.paths.t
    drawn = count.paths.mean + count.paths.fluctuations[:_MOST_PATHS_DRAWN]
    (chosen_level,) = count.scenario.u
    name = level_name(chosen_level)
    if isinstance(chosen_level, str):
        level_curve = count.paths.mean
        span = position_range(drawn)
    else:
        level_curve = level_at(count.level, t)
        span = position_range(drawn, levels=[chosen_level])

    alpha = 0.8 if count.path_count <= _FEW_PATHS else 0.4
    marks: list[Mark] = [Line(t, x, "muted", width=1, alpha=alpha) for x in drawn[1:]]
    marks.append(Line(t, drawn[0], "ink", width=1.6))
    marks.append(Line(t, level_curve, colour=0, name=name, width=1.6))
    all_drawn = len(drawn) == count.path_count
    label = "paths" if all_drawn else f"{len(drawn)} of {count.path_count} paths"
    key: Key = {
        label: guide_key("muted" if len(drawn) > 1 else "ink", width=1),
        name: line_key(colour=0),
    }
    for direction, dots in _crossing_dots(count).items():
        marks.append(dots)
        key[f"{direction}crossing"] = Dots([], [], dots.colour, dots.marker)

    summary = f"{_paths_text(count.path_count)} against time, with the {count.noun} of {name}."
    y = Axis.of("position X", "m", span)
    return Chart("paths", time_axis(count.scenario), y, marks, key, height=48, summary=summary)


def _outlines(count: _Count, block_heights: Array) -> Line:
    """Outline each block of the bars while the blocks are few, and otherwise each whole bar."""
    edges = count.scenario.edges
    counts = count.in_bins
    each_block = counts.max() <= _MOST_BLOCKS_OUTLINED
    x: list[float] = []
    y: list[float] = []
    for index in np.flatnonzero(counts):
        left, right = edges[index : index + 2]
        stacks = range(counts[index], 0, -1) if each_block else [counts[index]]
        for blocks in stacks:
            top = blocks * block_heights[index]
            x += [left, left, right, right, np.nan]  # NaN lifts the pen.
            y += [0, top, top, 0, np.nan]
    return Line(np.array(x), np.array(y), count.colour, width=0.8)


def _bar_chart(count: _Count) -> Chart:
    scenario = count.scenario
    # One crossing adds this much to the intensity in each bin.
    block_heights = 1 / count.path_count / np.diff(scenario.edges)
    heights = count.in_bins * block_heights
    t, (rates,) = intensity_curves(scenario)
    exact = getattr(rates, count.direction)

    marks: list[Mark] = [
        replace(Patch.bars(scenario.edges, heights), colour=count.colour),
        _outlines(count, block_heights),
        # This line cannot be seen. It lets the bars be read on hover, and in a table.
        Line(scenario.centres, heights, count.colour, name="counted", width=0, alpha=0),
        Line(t, exact, "ink", f"exact {SYMBOLS[count.direction]}", width=2.2),
    ]
    key: Key = {
        f"{count.noun} counted, per path and time": Patch([], [], count.colour, alpha=0.4),
        "exact": line_key(),
    }
    span = intensity_range(scenario, [(t, exact), (scenario.centres, heights)])
    if span is None or is_negligible(scenario, 0, count.direction):
        span = 0.0, rounded_up(block_heights.min())
    _, top = span
    x = time_axis(scenario)
    return Chart("count", x, x.rate("intensity μ", (0.0, top)), marks, key, height=52)


def _frames(count: _Count) -> list[str]:
    """Return a caption for each moment of the playing, with the count up to then.

    Only the last one tells what was to be expected, so that no total is given away.
    """
    moments = count.scenario.times(_FRAMES)
    counts_so_far = np.searchsorted(count.times, moments, side="right")
    frames = [
        f"t = {quantity(t, 's', digits=3, always=True)}: {so_far:,} {count.noun}, "
        f"{number(so_far / count.path_count, digits=3)} per path"
        for t, so_far in zip(moments, counts_so_far, strict=True)
    ]
    expected = expected_crossings(process_of(count.scenario), *count.scenario.span, count.level)
    frames[-1] += f"; theory {number(float(getattr(expected, count.direction)), digits=3)}"
    return frames


@lru_cache(maxsize=16)
def _content(scenario: Scenario, path_count: int, direction: str) -> TabContent:
    count = _count(scenario, path_count, direction)
    remarks = [
        "Each crossing adds a block to its bar. With more paths, the bars close in on the exact "
        "intensity."
    ]
    if paths_are_rough(scenario):
        remarks.append("Crossings too close together to draw are missed, so the bars fall short.")
    return TabContent(
        [_paths_chart(count), _bar_chart(count)],
        remarks,
        suggestions={_paths_text(paths): {"paths": paths} for paths in _SUGGESTED_PATHS},
        frames=_frames(count),
        zoomable=True,
    )


def draw(scenario: Scenario, comparisons: Comparisons) -> TabContent:
    shown = counted_scenario(scenario)
    content = _content(shown, scenario.paths, direction_of(scenario))
    remarks = list(content.remarks)
    if shown.u != scenario.u:
        remarks.append(f"The last level is counted: {level_name(shown.u[0])}.")
    if shown.t_max < scenario.t_max:
        remarks.append(paths_end_remark(shown.t_max))
    paths, bars = content.charts
    last_level = [
        handle for handle in level_handles(scenario) if handle.item == len(scenario.u) - 1
    ]
    paths = replace(paths, handles=last_level + start_handles(shown))
    return replace(content, charts=[paths, bars], remarks=remarks)
