"""Sample paths alone, large. The members of a family stand one above another."""

import numpy as np

from rice_dashboard.charts.chart import (
    Axis,
    Chart,
    Key,
    Label,
    Line,
    Mark,
    Patch,
    guide_key,
    line_key,
)
from rice_dashboard.charts.ranges import Range, position_range, round_step
from rice_dashboard.notation.numbers import quantity
from rice_dashboard.scenario.lessons import step_of
from rice_dashboard.scenario.processes import levels_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import Comparisons, TabContent
from rice_dashboard.tabs.shared.family import members
from rice_dashboard.tabs.shared.handles import level_handles, start_handles
from rice_dashboard.tabs.shared.intensity import time_axis
from rice_dashboard.tabs.shared.level_names import level_name
from rice_dashboard.tabs.shared.paths import DrawnPaths, drawn_paths, level_at, paths_end
from rice_dashboard.tabs.shared.summary import paths_end_remark

_PATHS_OF_ONE_PROCESS = 5
_PATHS_OF_A_MEMBER = 3
# The gap above a member is this fraction of its height.
_GAP = 1 / 8
# Paths that are all but flat count as being this fraction of their position in height.
_LEAST_HEIGHT = 1e-9

_MEAN_WIDTH = 2.6
_BAND_ALPHA = 0.13
_BAND_KEY: Key = {"mean ± σₓ": Patch([], [], alpha=0.25)}


def _extent(paths: DrawnPaths) -> Range:
    """Return the lowest and the highest point of the paths and of the band around their mean."""
    curves = np.vstack([paths.x, *paths.band])
    return curves.min(), curves.max()


def _position_axis(extents: list[Range]) -> Axis:
    return Axis.of("position X", "m", position_range(np.array(extents)))


def _single_chart(scenario: Scenario) -> Chart:
    """Draw one process, with a colour for each path."""
    ((name, member),) = members(scenario).items()
    paths = drawn_paths(member.replace(seed=scenario.seed), _PATHS_OF_ONE_PROCESS)
    marks: list[Mark] = [Patch.between(paths.t, *paths.band, colour="muted", alpha=_BAND_ALPHA)]
    for index, x in enumerate(paths.x):
        marks.append(Line(paths.t, x, colour=index, name=f"{name} path {index + 1}".strip()))
    marks.append(Line(paths.t, paths.mean, "ink", f"{name} mean".strip(), width=_MEAN_WIDTH))
    key = _BAND_KEY | {
        "mean": line_key("ink", width=_MEAN_WIDTH),
        **{f"path {index + 1}": line_key(index, width=1.4) for index in range(len(paths.x))},
    }
    y = _position_axis([_extent(paths)])
    return Chart("paths", time_axis(scenario), y, marks, key, handles=start_handles(scenario))


def _one_path_chart(scenario: Scenario) -> Chart:
    """Draw only the first of those paths, with the fixed levels, for a lesson on one path."""
    (member,) = members(scenario).values()
    paths = drawn_paths(member, _PATHS_OF_ONE_PROCESS)
    marks: list[Mark] = [Line(paths.t, paths.x[0], "ink", "path 1", width=1.8)]
    key: Key = {"one path": line_key(width=1.8)}
    for series, (written, level) in enumerate(zip(member.u, levels_of(member), strict=True)):
        if not isinstance(level, str):
            marks.append(Line(paths.t, level_at(level, paths.t), series, width=1.8))
            key[level_name(written)] = guide_key(series, width=1.8)
    y = _position_axis([_extent(paths)])
    return Chart("paths", time_axis(scenario), y, marks, key, handles=level_handles(scenario))


def _shift_above(floor: float, low: float, high: float) -> float:
    """Return a round distance that lifts the range from `low` to `high` above the floor."""
    step = round_step(max(high - low, _LEAST_HEIGHT * abs(high)) / 2)
    return step * np.ceil((floor - low) / step)


def _member_marks(paths: DrawnPaths, name: str, colour: int, shift: float) -> list[Mark]:
    t = paths.t
    below, above = paths.band
    marks: list[Mark] = [Patch.between(t, below + shift, above + shift, colour, _BAND_ALPHA)]
    for number, x in enumerate(paths.x, start=1):
        marks.append(Line(t, x + shift, "ink", f"{name} path {number}", width=0.8))
    marks.append(Line(t, paths.mean + shift, colour, f"{name} mean", width=_MEAN_WIDTH))
    return marks


def _family_chart(scenario: Scenario) -> Chart:
    """Draw a family, with a colour for each member. It is stacked from the last member upwards."""
    x = time_axis(scenario)
    family = list(members(scenario).items())
    marks: list[Mark] = []
    extents = []
    floor = 0.0  # The next member stands above this.
    for index in reversed(range(len(family))):
        name, member = family[index]
        paths = drawn_paths(member.replace(seed=scenario.seed), _PATHS_OF_A_MEMBER)
        low, high = _extent(paths)
        is_lowest = index == len(family) - 1
        shift = 0.0 if is_lowest else _shift_above(floor, low, high)
        floor = high + shift + _GAP * (high - low)
        extents.append((low + shift, floor))

        marks += _member_marks(paths, name, colour=index, shift=shift)
        text = f"{name}, shifted up by {quantity(shift, 'm', digits=3)}" if shift else name
        baseline = "top" if is_lowest else "bottom"
        marks.append(
            Label(x.at(share=0.01), high + shift, text, index, align="left", baseline=baseline)
        )
    key = _BAND_KEY | {
        "mean": line_key(colour=0, width=_MEAN_WIDTH),
        "sample paths": line_key("ink", width=1),
    }
    return Chart("paths", x, _position_axis(extents), marks, key)


def draw(scenario: Scenario, comparisons: Comparisons) -> TabContent:
    family = members(scenario).values()
    if len(family) == 1:
        step = step_of(scenario)
        chart = _one_path_chart(scenario) if step and step.one_path else _single_chart(scenario)
        remarks = ["Sample paths by exact steps."]
    else:
        chart = _family_chart(scenario)
        remarks = ["Sample paths by exact steps. All the processes are driven by the same noise."]
    end = min(paths_end(member) for member in family)
    if end < scenario.t_max:
        remarks.append(paths_end_remark(end))
    return TabContent([chart], remarks, zoomable=True)
