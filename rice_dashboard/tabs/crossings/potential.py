"""The Duffing oscillator: a path and its crossings in time, beside its potential and its stationary rates."""

from functools import lru_cache

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import (
    MARKERS,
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
)
from rice_dashboard.charts.ranges import position_range, rounded_up
from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.parameters.numbers import LARGEST, SMALLEST
from rice_dashboard.processes.duffing import HOPS, Duffing, overshoot, potential, temperature, well
from rice_dashboard.processes.levels import Level
from rice_dashboard.scenario.keys import MOST_CURVES
from rice_dashboard.scenario.processes import nonlinear_process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.comparison import settled_bins
from rice_dashboard.tabs.shared.content import Card, Comparisons, NotApplicable, TabContent
from rice_dashboard.tabs.shared.intensity import time_axis
from rice_dashboard.tabs.shared.intensity_range import intensity_range
from rice_dashboard.tabs.shared.level_names import level_name
from rice_dashboard.tabs.shared.paths import duffing_path, sign_changes
from rice_dashboard.tabs.shared.simulated import estimate
from rice_dashboard.theory.duffing import gaussian_rates, stationary_density, stationary_rates

_SCAN = (
    -0.95,
    -0.7,
    -0.45,
    -0.2,
    0.1,
    0.35,
    0.6,
    0.85,
)  # simulated levels, as shares of the usual reach


def _reach(p: Duffing, heat: float) -> float:
    return well(p) + overshoot(p, heat * temperature(p))


def _levels(s: Scenario) -> tuple[Level, ...]:
    """With two wells, the barrier and the hops come first. Either mean stands for 0, where the mean settles."""
    own = [0.0 if isinstance(level, str) else level for level in s.u]
    return tuple(dict.fromkeys([0.0, HOPS] * (s["alpha"] < 0) + own))[:MOST_CURVES]


def experiments(s: Scenario) -> tuple[Scenario, ...]:
    """One follows the levels in time. The other measures a range of levels in the last third."""
    if not s["beta"]:
        raise NotApplicable(
            "Without damping the noise heats it for ever, so no rate is exact.",
            {"Add damping": {"beta": 1.0}},
        )
    one = s.simulation_spec().replace(u=_levels(s))
    scan = (
        float(np.clip(_reach(nonlinear_process_of(s), 3), 10 * SMALLEST, LARGEST)) * share
        for share in _SCAN
    )
    return one, one.replace(
        u=tuple(scan), t_min=0.0, t_axis="linear", bins=3, seed=(s.seed + 1) % 2**64
    )


def _name(s: Scenario, level: Level) -> str:
    return (
        "hops between wells"
        if level == HOPS
        else "barrier top"
        if level == 0 > s["alpha"]
        else level_name(level)
    )


@lru_cache(maxsize=64)
def path_chart(s: Scenario) -> Chart:
    (t, x), bottom = duffing_path(s), well(nonlinear_process_of(s))
    marks: list[Mark] = [Line(t, x, "ink", "path", width=1.2)]
    key: Key = {}
    for i, level in enumerate(s.u):
        if level == HOPS:
            beyond = np.flatnonzero(np.abs(x) >= bottom)
            hops = beyond[1:][np.diff(np.sign(x[beyond])) != 0]
            marks += [
                Line(s.span, [side] * 2, i, dash="dotted", width=1) for side in (-bottom, bottom)
            ]
            marks += [Dots(t[hops], np.sign(x[hops]) * bottom, i, "diamond", 14)]
            key["a hop is complete"] = Dots([], [], i, "diamond")
            continue
        when, rising, _ = sign_changes(t, x[None] - level)
        marks += [Line(s.span, [level] * 2, i, width=1.2)]
        marks += [
            Dots(when[own], level, i, MARKERS[way], 7)
            for way, own in (("up", rising), ("down", ~rising))
        ]
    y = Axis.of("position X", "m", position_range([x], [level for level in s.u if level != HOPS]))
    return Chart("paths", time_axis(s), y, marks, {"a path": line_key(width=1.2)} | key)


def _time_chart(s: Scenario, found: Comparisons) -> Chart:
    marks, curves, key = list[Mark](), list[tuple[Array, Array]](), Key()
    for i, level in enumerate(s.u):
        key[name := _name(s, level)] = Dots([], [], i)
        if level != HOPS:
            curves += [
                (np.array(s.span), np.full(2, 2 * stationary_rates(nonlinear_process_of(s), level)))
            ]
            marks += [Line(*curves[-1], i, f"{name}, stationary", "dashed")]
        for c in found[:1]:
            marks += [estimate(c, i, "total", i, name)]
            curves += [(s.centres, np.nan_to_num(c.simulated[2, i]))]
    log = s.mu_axis == "log"
    y = time_axis(s).rate("total μ", intensity_range(s, curves) or (1e-6 * log, 1.0), log)
    return Chart(
        "intensity",
        time_axis(s),
        y,
        marks,
        key | {"stationary": line_key(dash="dashed", width=1.4)},
    )


def _across(p: Duffing, name: str) -> tuple[Axis, Array]:
    """An axis of position, and points along it that resolve a narrow well."""
    reach, near = _reach(p, 9), well(p) + overshoot(p, 9 * temperature(p)) * np.linspace(-1, 1, 101)
    return Axis.of(name, "m", (-reach, reach)), np.union1d(
        np.linspace(-reach, reach, 301), [-near, near]
    )


@lru_cache(maxsize=64)
def _potential_chart(p: Duffing) -> Chart:
    (x, at), theta = _across(p, "position X"), temperature(p)
    top = rounded_up(max(5 * theta, 1.6 * float(potential(p, 0.0))))
    density = stationary_density(p, at)
    marks: list[Mark] = [
        Patch.between(at, 0, 0.8 * top * density / density.max(), "muted", 0.2),
        Line(x.span, [theta] * 2, "muted", dash="dotted"),
        Label(well(p), theta, "θ = k²/2β"),
        Line(at, potential(p, at), "ink", "potential", width=2.2),
    ]
    key: Key = {"potential": line_key(), "stationary density, scaled": Patch([], [], alpha=0.3)}
    wells = (
        f"two wells, at ±{quantity(well(p), 'm', 3, always=True)}" if well(p) else "one well, at 0"
    )
    said = f"The potential has {wells}, where the stationary density is highest."
    return Chart(
        "potential", x, Axis("potential V", (0.0, top), unit="m²/s²"), marks, key, summary=said
    )


def _level_chart(s: Scenario, found: Comparisons) -> Chart:
    x, at = _across(nonlinear_process_of(s), "level u")
    exact, gaussian = (
        2 * stationary_rates(nonlinear_process_of(s), at),
        2 * gaussian_rates(nonlinear_process_of(s), at),
    )
    marks: list[Mark] = [
        Line(at, gaussian, "alert", "Gaussian estimate", "dashed", 1.8),
        Line(at, exact, "ink", "exact", width=2.2),
    ]
    for c in found[1:]:
        rate, error, limit = (values[2, :, -1] for values in (c.simulated, c.error, c.upper_limit))
        marks += [
            Estimate(np.array(c.scenario.u), rate, error, limit, 0, "simulated", joined=False)
        ]
        marks += [Dots(c.scenario.u, c.simulated[2, :, -1], 0, size=9)]
    top, log = rounded_up(1.15 * max(exact.max(), gaussian.max())), s.mu_axis == "log"
    key: Key = {
        "exact": line_key(),
        "Gaussian estimate": line_key("alert", "dashed"),
        "simulated, late": Dots([], [], 0),
    }
    return Chart(
        "levels", x, time_axis(s).rate("stationary μ", (1e-5 * top * log, top), log), marks, key
    )


def _card(s: Scenario, found: Comparisons) -> Card:
    p, level = nonlinear_process_of(s), s.u[0]
    card = {
        f"Exact rate, {_name(s, level)}": f"{number(2 * float(stationary_rates(p, level)), 6)} /s"
    }
    card["Gaussian estimate"] = f"{number(2 * float(gaussian_rates(p, level)))} /s"
    if HOPS in s.u:
        crossings, hops = (
            found[0].simulated[2, :2][:, settled_bins(s)].sum(axis=1) if found else (0, 0)
        )
        card["Barrier"] = f"{number(float(potential(p, 0.0)) / temperature(p), 3)} θ"
        card["Crossings per hop"] = (
            number(crossings / hops, 3) if hops > 0 else "–" if found else "…"
        )
    return card


def _content(s: Scenario, found: Comparisons, stationary_only: bool) -> TabContent:
    shown = experiments(s)[0].replace(mu_axis=s.mu_axis)
    top, bottom = (
        [path_chart(shown), _potential_chart(nonlinear_process_of(s))],
        [_time_chart(shown, found), _level_chart(shown, found)],
    )
    charts = {"paths": top, "intensity": bottom}.get(s.plots, top + bottom)
    story = (
        "A path often recrosses the barrier top before it settles in a well, so crossings outnumber true hops."
        if s["alpha"] < 0
        else "The cubic force cuts off the tails, so a Gaussian of the same width expects too many crossings far out."
    )
    remarks = [
        story
        if s["cubic"]
        else "Without the cubic force it is linear, and the Gaussian estimate is exact.",
        "No formula covers the transient: only the stationary rates are exact, and judge the last third of the run.",
    ]
    if (end := duffing_path(shown)[0][-1]) < s.t_max * (1 - 1e-9):
        remarks.append(f"The path takes too many steps to draw beyond t = {quantity(end, 's', 3)}.")
    if stationary_only:
        return TabContent([top[1], bottom[1]], remarks[:2], cards=[_card(shown, found)])
    return TabContent(charts, remarks, beside=True, cards=[_card(shown, found)])


def sheet(s: Scenario, found: Comparisons) -> TabContent:
    return _content(s, found, stationary_only=False)


def stationary_sheet(s: Scenario, found: Comparisons) -> TabContent:
    """Show only the potential and the stationary rates, for the Theory tab."""
    return _content(s, found, stationary_only=True)
