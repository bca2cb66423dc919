"""The chart of the crossing intensity against time: exact, simulated, and the overlays."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from rice_dashboard.charts.chart import (
    DASHES,
    MARKERS,
    SYMBOLS,
    Axis,
    Chart,
    Dots,
    Key,
    Line,
    Mark,
    line_key,
)
from rice_dashboard.processes.levels import DIRECTIONS
from rice_dashboard.scenario.processes import process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import Comparisons, NotApplicable
from rice_dashboard.tabs.shared.curves import averaged_from, intensity_curves
from rice_dashboard.tabs.shared.family import members, series_names
from rice_dashboard.tabs.shared.intensity_range import intensity_range
from rice_dashboard.tabs.shared.simulated import estimates, upper_limit_key
from rice_dashboard.theory.long_time import has_long_time_formula, long_time_intensity
from rice_dashboard.theory.printed import is_printed, printed_intensity
from rice_dashboard.theory.rice import intensity

_OVERLAY_KEYS = {
    "limit": ("limit as t → ∞", line_key("muted", width=1)),
    "long-time": ("long-time formula", line_key("ink", "dashdot", 1.4)),
    "printed": ("as printed", line_key("alert", width=1.6)),
}


def time_axis(s: Scenario) -> Axis:
    return Axis.of("time t", "s", s.span, s.t_axis == "log")


def shown_directions(s: Scenario) -> list[str]:
    return [direction for direction in DIRECTIONS if direction in s.show]


def _overlays(s: Scenario, member: Scenario, names: Sequence[str]) -> Iterator[tuple[str, Line]]:
    p, t = process_of(member), intensity_curves(member)[0]
    if member.model.depends_on_time:
        return
    t = t[(t <= averaged_from(member)) & ((t > 0) | p.stationary)]
    for level, name in zip(s.u, names, strict=True):
        if "long-time" in s.overlay and has_long_time_formula(p):
            formula = long_time_intensity(p, t, level)
            yield "long-time", Line(t, formula, "ink", f"{name} long-time formula", "dashdot")
        printed = (
            printed_intensity(p, t, level) if "printed" in s.overlay and is_printed(p) else None
        )
        for direction in shown_directions(s):
            label, dash = f"{name} {SYMBOLS[direction]}", DASHES[direction]
            if "limit" in s.overlay and p.omega0:
                limit = np.full(2, getattr(intensity(p, math.inf, level), direction))
                yield "limit", Line(s.span, limit, "muted", f"{label} limit", width=1)
            if printed:
                yield (
                    "printed",
                    Line(t, getattr(printed, direction), "alert", f"{label} as printed", dash, 1.6),
                )


def overlay_remarks(s: Scenario) -> list[str]:
    """Why an overlay that was asked for is missing."""
    if s.overlay and any(member.model.depends_on_time for member in members(s).values()):
        return ["Limits and long-time formulas need constant coefficients and levels."]
    processes = [process_of(member) for member in members(s).values()]
    reasons = {
        "limit": (lambda p: p.omega0, "Without a spring the limit is 0."),
        "long-time": (
            has_long_time_formula,
            "There is no long-time formula under a constant force.",
        ),
        "printed": (is_printed, "The printed formula is for white noise and 0 < β < 2ω₀ only."),
    }
    return [reasons[name][1] for name in s.overlay if not all(map(reasons[name][0], processes))]


@lru_cache(maxsize=64)
def _exact(s: Scenario) -> tuple[Axis, list[Mark], Key]:
    names, directions = series_names(s), shown_directions(s)
    widths = {d: 2 if d == "total" or "total" not in directions else 1.4 for d in directions}
    lines: list[Line] = []
    overlays: list[tuple[str, Line]] = []
    for i, member in enumerate(members(s).values()):
        (t, rates), first = intensity_curves(member), i * len(s.u)
        overlays += _overlays(s, member, names[first : first + len(s.u)])
        for n, rate in enumerate(rates, first):
            lines += [
                Line(t, getattr(rate, d), n, f"{names[n]} {SYMBOLS[d]}", DASHES[d], widths[d])
                for d in directions
            ]
    fitted = lines + [line for name, line in overlays if name != "long-time"]
    span = intensity_range(s, [(np.asarray(line.x), np.nan_to_num(line.y)) for line in fitted])
    if span is None and s.mu_axis == "log":
        raise NotApplicable(
            "The intensity is zero throughout, to double precision, and a log axis cannot show zero.",
            {
                "Use a linear axis": {"mu_axis": "linear"},
                "Count crossings of the mean": {"u": ("mean",)},
            },
        )
    y = time_axis(s).rate("crossing intensity μ", span or (0.0, 1.0), s.mu_axis == "log")
    key: Key = {name: line_key(i) for i, name in enumerate(names)}
    named = {direction: f" {direction}" * (directions != ["total"]) for direction in directions}
    key |= {f"exact{name}": line_key(dash=DASHES[d], width=widths[d]) for d, name in named.items()}
    key |= {f"simulated{name}": Dots([], [], "muted", MARKERS[d]) for d, name in named.items()}
    key |= dict(_OVERLAY_KEYS[name] for name, _ in overlays)
    return y, [*(line for _, line in overlays), *lines], key


def exact_chart(s: Scenario) -> Chart:
    y, exact, key = _exact(s)
    return Chart(
        "intensity",
        time_axis(s),
        y,
        exact,
        {name: key[name] for name in key if "simulated" not in name},
    )


def intensity_chart(s: Scenario, found: Comparisons, height: float) -> Chart:
    y, exact, key = _exact(s)
    marks = estimates(found, series_names(s), shown_directions(s))
    return Chart(
        "intensity", time_axis(s), y, marks + exact, key | upper_limit_key(marks, y), height
    )
