"""The chart of the crossing intensity against time: exact, simulated, and the overlays."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import (
    DASHES,
    MARKERS,
    SYMBOLS,
    Axis,
    Chart,
    Dots,
    Key,
    Label,
    Line,
    Mark,
    line_key,
)
from rice_dashboard.charts.ranges import rounded_up
from rice_dashboard.notation.terms import Term
from rice_dashboard.processes.levels import Crossings, Level
from rice_dashboard.scenario.processes import process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import Comparisons, NotApplicable
from rice_dashboard.tabs.shared.curves import averaged_from, intensity_curves
from rice_dashboard.tabs.shared.directions import DIRECTION_COLOURS, colour_of, shown_directions
from rice_dashboard.tabs.shared.family import members, series_names
from rice_dashboard.tabs.shared.intensity_range import intensity_range
from rice_dashboard.tabs.shared.power_law_labels import power_law_labels
from rice_dashboard.tabs.shared.rarity import NEGLIGIBLE_CROSSINGS, nothing_crosses
from rice_dashboard.tabs.shared.simulated import estimates, upper_limit_key
from rice_dashboard.theory.long_time import has_long_time_formula, long_time_intensity
from rice_dashboard.theory.printed import is_printed, printed_intensity
from rice_dashboard.theory.rice import intensity

TIME_AXIS = "time t"

_NAME = "crossing intensity μ"
_OVERLAY_NAMES = {
    "limit": "final rate, t → ∞",
    "long-time": "long-time formula",
    "printed": "as printed",
}
_OVERLAY_SAMPLES = {
    "limit": line_key("muted", width=1),
    "long-time": line_key("ink", "dashdot", width=1.4),
    "printed": line_key("alert", width=1.6),
}
_SOURCES = {
    "exact": "From Rice’s formula, with no randomness in it.",
    "simulated": "Counted on random paths. A point is the average over one bin of time.",
}
_SIMULATED = Term("simulated", _SOURCES["simulated"])
_WHY_MISSING = {
    "limit": "Without a spring the limit is 0.",
    "long-time": "There is no long-time formula under a constant force.",
    "printed": "The printed formula is for white noise and 0 < β < 2ω₀ only.",
}


class _Overlay(NamedTuple):
    kind: str  # as in a scenario's `overlay`
    line: Line


class _Theory(NamedTuple):
    """The part of the chart that stays the same while the results of a simulation arrive."""

    y: Axis
    marks: list[Mark]
    overlay_key: Key


def time_axis(scenario: Scenario) -> Axis:
    return Axis.of(TIME_AXIS, "s", scenario.span, log=scenario.t_axis == "log")


def _line_width(scenario: Scenario, direction: str) -> float:
    """Up- and downcrossings are drawn thinner where their total is drawn too."""
    if direction != "total" and "total" in scenario.show:
        return 1.4
    return 2


def _exact_lines(scenario: Scenario, series: int, t: Array, rates: Crossings) -> list[Line]:
    names = series_names(scenario)
    return [
        Line(
            t,
            getattr(rates, direction),
            colour=colour_of(series, direction, series_count=len(names)),
            name=f"{names[series]} {SYMBOLS[direction]}",
            dash=DASHES[direction],
            width=_line_width(scenario, direction),
        )
        for direction in shown_directions(scenario)
    ]


def _has_overlay(member: Scenario, kind: str) -> bool:
    """Tell whether an overlay exists for a process with constant coefficients."""
    process = process_of(member)
    if kind == "limit":
        return bool(process.omega0)
    if kind == "long-time":
        return has_long_time_formula(process)
    return is_printed(process)


def _overlays(scenario: Scenario, member: Scenario, level: Level, name: str) -> Iterator[_Overlay]:
    """Yield the overlays that are asked for and exist, for one level of one member."""
    if not scenario.overlay or member.model.depends_on_time:
        return
    kinds = [kind for kind in scenario.overlay if _has_overlay(member, kind)]
    process = process_of(member)
    t = intensity_curves(member).t
    t = t[t <= averaged_from(member)]
    if not process.stationary:
        t = t[t > 0]

    if "long-time" in kinds:
        formula = long_time_intensity(process, t, level)
        yield _Overlay("long-time", Line(t, formula, "ink", f"{name} long-time formula", "dashdot"))
    limit = intensity(process, math.inf, level) if "limit" in kinds else None
    printed = printed_intensity(process, t, level) if "printed" in kinds else None
    for direction in shown_directions(scenario):
        label = f"{name} {SYMBOLS[direction]}"
        if limit is not None:
            rate = np.full(2, getattr(limit, direction))
            yield _Overlay("limit", Line(scenario.span, rate, "muted", f"{label} limit", width=1))
        if printed is not None:
            rate = getattr(printed, direction)
            line = Line(t, rate, "alert", f"{label} as printed", DASHES[direction], width=1.6)
            yield _Overlay("printed", line)


def overlay_remarks(scenario: Scenario) -> list[str]:
    """Say why an overlay that was asked for is missing."""
    family = members(scenario).values()
    if scenario.overlay and any(member.model.depends_on_time for member in family):
        return ["Limits and long-time formulas need constant coefficients and levels."]
    remarks = []
    for kind in scenario.overlay:
        if not all(_has_overlay(member, kind) for member in family):
            remarks.append(_WHY_MISSING[kind])
    return remarks


def _intensity_axis(scenario: Scenario, lines: Sequence[Line]) -> Axis:
    log = scenario.mu_axis == "log"
    curves = [(np.asarray(line.x), np.nan_to_num(np.asarray(line.y))) for line in lines]
    span = intensity_range(scenario, curves)
    if span is None and log:
        raise NotApplicable(
            "The intensity is zero throughout, to double precision, and a log axis cannot show "
            "zero.",
            {
                "Use a linear axis": {"mu_axis": "linear"},
                "Count crossings of the mean": {"u": ("mean",)},
            },
        )
    return time_axis(scenario).rate(_NAME, span or (0.0, 1.0), log)


def _flat_axis(scenario: Scenario) -> Axis:
    """Reach the rate of one crossing in the whole time, on which a negligible curve lies flat."""
    return time_axis(scenario).rate(_NAME, (0.0, rounded_up(1 / scenario.t_max)))


def _nothing_label(scenario: Scenario) -> Label:
    middle = time_axis(scenario).at(0.5), _flat_axis(scenario).at(0.5)
    return Label(*middle, "Practically nothing crosses.", "muted", baseline="middle")


@lru_cache(maxsize=64)
def _theory(scenario: Scenario) -> _Theory:
    names = series_names(scenario)
    exact: list[Line] = []
    overlays: list[_Overlay] = []
    series = 0
    for member in members(scenario).values():
        t, by_level = intensity_curves(member)
        for level, rates in zip(scenario.u, by_level, strict=True):
            overlays += _overlays(scenario, member, level, names[series])
            exact += _exact_lines(scenario, series, t, rates)
            series += 1

    # A long-time formula may be far off at early times, so the axis is not fitted to it.
    fitted = exact + [overlay.line for overlay in overlays if overlay.kind != "long-time"]
    overlay_key: Key = {}
    for overlay in overlays:
        meaning = scenario.declaration("overlay").help_for(overlay.kind)
        overlay_key[Term(_OVERLAY_NAMES[overlay.kind], meaning)] = _OVERLAY_SAMPLES[overlay.kind]
    marks: list[Mark] = [*(overlay.line for overlay in overlays), *exact]
    if scenario.mu_axis == "linear" and nothing_crosses(scenario):
        return _Theory(_flat_axis(scenario), [*marks, _nothing_label(scenario)], overlay_key)
    y = _intensity_axis(scenario, fitted)
    return _Theory(y, marks + power_law_labels(scenario, time_axis(scenario), y), overlay_key)


def _key_label(scenario: Scenario, source: str, direction: str, prefix: str = "") -> Term:
    """The direction goes without saying if the total alone is shown."""
    name = source if shown_directions(scenario) == ["total"] else f"{source} {direction}"
    meaning = scenario.declaration("show").help_for(direction)
    return Term(prefix + name, f"{_SOURCES[source]} {meaning}")


def _exact_key(scenario: Scenario) -> Key:
    """One series has a colour for each direction. Several have one each, and share the dashes."""
    names = series_names(scenario)
    is_alone = len(names) == 1
    key: Key = {} if is_alone else {name: line_key(series) for series, name in enumerate(names)}
    for direction in shown_directions(scenario):
        colour = DIRECTION_COLOURS[direction] if is_alone else "ink"
        prefix = "" if key else f"{names[0]}: "
        sample = line_key(colour, DASHES[direction], _line_width(scenario, direction))
        key[_key_label(scenario, "exact", direction, prefix)] = sample
    return key


def _simulated_key(scenario: Scenario) -> Key:
    is_alone = len(series_names(scenario)) == 1
    key: Key = {}
    for direction in shown_directions(scenario):
        colour = DIRECTION_COLOURS[direction] if is_alone else "muted"
        key[_key_label(scenario, "simulated", direction)] = Dots([], [], colour, MARKERS[direction])
    return key


def exact_chart(scenario: Scenario) -> Chart:
    """Draw the intensities where nothing will be simulated."""
    theory = _theory(scenario)
    key = _exact_key(scenario) | theory.overlay_key
    return Chart("intensity", time_axis(scenario), theory.y, list(theory.marks), key)


def intensity_chart(scenario: Scenario, comparisons: Comparisons, height: float) -> Chart:
    """Draw the exact intensities over what has been simulated so far."""
    theory = _theory(scenario)
    simulated = estimates(comparisons, series_names(scenario), shown_directions(scenario))
    key = _exact_key(scenario) | _simulated_key(scenario) | theory.overlay_key
    key |= upper_limit_key(simulated, theory.y)
    marks = [*simulated, *theory.marks]
    return Chart("intensity", time_axis(scenario), theory.y, marks, key, height)


def chart_of_rates(
    scenario: Scenario, t: Array, by_level: Sequence[Crossings], comparisons: Comparisons
) -> Chart:
    """Draw intensities that the caller has worked out, for a process that has no overlays."""
    lines: list[Line] = []
    for series, rates in enumerate(by_level):
        lines += _exact_lines(scenario, series, t, rates)
    highest = max(np.asarray(line.y).max() for line in lines)
    is_flat = scenario.mu_axis == "linear" and highest * scenario.t_max < NEGLIGIBLE_CROSSINGS
    y = _flat_axis(scenario) if is_flat else _intensity_axis(scenario, lines)
    labels = [_nothing_label(scenario)] if is_flat else []
    simulated = estimates(comparisons, series_names(scenario), shown_directions(scenario))
    marker = MARKERS[shown_directions(scenario)[0]]
    key = _exact_key(scenario) | {_SIMULATED: Dots([], [], lines[0].colour, marker)}
    key |= upper_limit_key(simulated, y)
    return Chart("intensity", time_axis(scenario), y, [*simulated, *lines, *labels], key)
