"""The Scaling tab: the mean crossings of a family of processes, raw or collapsed onto one curve."""

import math
from functools import lru_cache

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import Axis, Chart, Dots, Estimate, Key, Line, Mark, line_key
from rice_dashboard.charts.ranges import log_range, rounded_up
from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.processes.process import Process, initial_acceleration
from rice_dashboard.scenario.processes import constant_process_of, process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.scaling import guides
from rice_dashboard.tabs.scaling.collapse import SYMBOLS, Frame, frame, scales_of
from rice_dashboard.tabs.shared import key_numbers
from rice_dashboard.tabs.shared.comparison import Comparison
from rice_dashboard.tabs.shared.content import Comparisons, Suggestions, TabContent
from rice_dashboard.tabs.shared.curves import averaged_from, intensity_curves
from rice_dashboard.tabs.shared.regimes import regimes
from rice_dashboard.tabs.shared.simulated import estimate, residual_chart, upper_limit_key
from rice_dashboard.tabs.shared.summary import averaging_remark
from rice_dashboard.theory.rice import intensity
from rice_dashboard.theory.scaling import time_scales

_THREE_REGIMES = {
    "process": "brownian",
    "beta": 0.02,
    "k": 1.0,
    "noise_time": 0.0,
    "y0": 0.1,
    "vary": "auto",
    "t_min": 0.0,
    "s_axis": "log",
}


def experiments(s: Scenario) -> tuple[Scenario, ...]:
    return tuple(frame(s).members.values())


def _names(f: Frame) -> list[str]:
    """Each member's own name, with the time scale in which it is measured."""
    names = []
    for name, member in f.members.items():
        tau = (
            f"{SYMBOLS[f.tau]} = {quantity(scales_of(process_of(member))[f.tau], 's', 3, always=True)}"
            if f.tau
            else ""
        )
        names.append(
            (tau if name.startswith("time") and tau else ", ".join(filter(None, (name, tau))))
            or "mean"
        )
    return names


def _master(f: Frame, p: Process) -> str:
    """The paper's name for the curve onto which the family collapses."""
    scales, front = time_scales(p), {0: "", 0.5: "√s ", 1: "s "}[f.power]
    if p.omega0 or p.gamma or p.noise_time or f.tau != ("tau2" if p.beta else "tau1"):
        return "one curve"
    return front + (
        "f(s)"
        if not p.beta
        else f"h(s, {number(scales.tau2 / scales.tau1, 4)})"
        if p.y0
        else "g(s)"
    )


def _axes(s: Scenario, f: Frame, curves: list[tuple[Array, Array]]) -> tuple[Axis, Axis]:
    log, spans = (
        s.s_axis == "log",
        np.array([member.span for member in f.members.values()]) / np.c_[f.units],
    )
    span = (spans.min(), spans.max()) if log else tuple(spans[len(spans) // 2])
    if log:
        low, high = log_range([y for _, y in curves])
        room = high**0.05 / low**0.05  # for the names of the regimes and time scales
        heights = low / room, high * room**2
    else:  # the middle curve, without its first twentieth, where it diverges
        along, middle = curves[len(curves) // 2]
        heights = 0.0, rounded_up(1.25 * middle[along > span[1] / 20].max())
    if s.collapse == "on" and f.tau:
        tau = SYMBOLS[f.tau]
        name = {0: f"{tau} μₘ", 0.5: f"√(t {tau}) μₘ", 1: "t μₘ"}[f.power]
        return Axis(f"s = t / {tau}", span, log), Axis(name, heights, log)
    x = Axis.of("time t", "s", span, log)
    if not f.power:
        return x, x.rate("mean-crossing intensity μₘ", heights, log)
    return x, Axis("t μₘ", heights, log) if f.power == 1 else Axis(
        "√t μₘ", heights, log, f"1/√{x.unit}", x.scale**-0.5
    )


@lru_cache(maxsize=64)
def _exact(s: Scenario) -> tuple[Axis, Axis, list[Mark], Key]:
    f, names = frame(s), _names(frame(s))
    curves, processes = [], [process_of(member) for member in f.members.values()]
    for i, member in enumerate(f.members.values()):
        t, (rates,) = intensity_curves(member)
        curves.append((t / f.units[i], rates.total * f.factor(i, t)))
    (x, y), lead = _axes(s, f, curves), len(curves) // 2
    merged = s.collapse == "on" and f.similar
    marks = guides.shading(processes[lead], x, y, f.units[lead]) + guides.asymptotes(f, lead, x)
    for i, (p, curve) in enumerate(zip(processes, curves, strict=True)):
        marks += [Line(*curve, "ink" if merged else i, names[i], width=1.6 if merged else 2)]
        if f.tau and not merged:
            tau = np.array([scales_of(p)[f.tau]])
            marks += [
                Dots(
                    tau / f.units[i],
                    intensity(p, tau, "mean").total * f.factor(i, tau),
                    i,
                    "diamond",
                    15,
                )
            ]
    key: Key = {name: Dots([], [], i) for i, name in enumerate(names)}
    key |= {_master(f, processes[lead]) if merged else "exact": line_key()}
    key |= (
        {f"t = {SYMBOLS[f.tau]}": Dots([], [], "muted", "diamond")} if f.tau and not merged else {}
    )
    key |= {"asymptotes": line_key(dash="dashed", width=1.1)}
    return x, y, marks + guides.names(processes[lead], x, y, f.units[lead], f.power), key


def _bin_factor(f: Frame, member: int, edges: Array) -> Array:
    """The factor for a bin's average, as one over the average of 1/factor. That is exact for a level curve."""
    with np.errstate(divide="ignore"):
        integral = np.diff(
            np.log(edges) if f.power == 1 else edges ** (1 - f.power) / (1 - f.power)
        )
    return np.diff(edges) / integral * f.units[member] ** (1 - f.power)


def local_exponent(p: Process, t: Array) -> Array:
    """d ln μ_m / d ln t, over a step that is short against both t and the period."""
    step = 1e-4 / (1 + p.omega0 * np.minimum(t, 1e4 * time_scales(p).period))
    before, after = intensity(p, t * np.exp([-step, step]), "mean").total
    return np.log(after / before) / (2 * step)


def _steady_until(p: Process) -> float:
    """Once the intensity oscillates its exponent swings widely, and is drawn faintly."""
    return 1 / p.omega0 if p.beta < p.omega0 else math.inf


@lru_cache(maxsize=64)
def _exact_exponents(s: Scenario) -> list[Line]:
    f, lines = frame(s), []
    for i, (name, member) in enumerate(zip(_names(f), f.members.values(), strict=True)):
        t = intensity_curves(member)[0]
        t = t[t <= averaged_from(member)]
        colour: int | str = "ink" if s.collapse == "on" and f.similar else i
        x, exponent, steady = (
            t / f.units[i],
            local_exponent(process_of(member), t),
            t <= _steady_until(process_of(member)),
        )
        lines += [
            Line(x[steady], exponent[steady], colour, name),
            Line(x[~steady], exponent[~steady], colour, alpha=0.2),
        ]
    return lines


def _simulated_exponent(c: Comparison, colour: int, name: str, unit: float) -> Estimate:
    """Between bins a twentieth of the axis apart. Their errors are not independent, so these points have none."""
    lag, t = max(c.scenario.centres.size // 20, 1), c.scenario.centres
    rate = np.log(np.where(c.judged[2, 0] & (c.simulated[2, 0] > 0), c.simulated[2, 0], np.nan))
    slope, none = (
        (rate[lag:] - rate[:-lag]) / np.log(t[lag:] / t[:-lag]),
        np.full(t.size - lag, np.nan),
    )
    return Estimate(
        np.sqrt(t[lag:] * t[:-lag]) / unit, slope, none, none, colour, name, joined=False
    )


def _exponent_chart(s: Scenario, found: Comparisons, x: Axis) -> Chart:
    lowest = min(np.min(line.y, initial=0) for line in _exact_exponents(s) if line.name)
    f, y = (
        frame(s),
        Axis("d ln μ / d ln t", (math.floor(2 * np.clip(lowest, -8, -1.6)) / 2 - 0.1, 0.45)),
    )
    lead = len(f.members) // 2
    marks = guides.shading(process_of(list(f.members.values())[lead]), x, y, f.units[lead])
    marks += [_simulated_exponent(c, i, _names(f)[i], f.units[i]) for i, c in enumerate(found)]
    return Chart("exponent", x, y, [*marks, *_exact_exponents(s)], height=33)


def _remarks(s: Scenario, f: Frame) -> tuple[list[str], Suggestions]:
    family, tau, suggestions = list(f.members.values()), SYMBOLS.get(f.tau or "", ""), Suggestions()
    lead = process_of(family[len(family) // 2])
    if len(family) == 1:
        said = [
            "Between its time scales the intensity follows power laws. Choose a family to see a collapse."
        ]
    elif not any(scales_of(process_of(member)) for member in family):
        said = ["From rest, random acceleration has no time scale: it looks alike at all times."]
    elif (
        f.tau
        and f.similar
        and len({f"{scales_of(process_of(member))[f.tau]:.6g}" for member in family}) == 1
    ):
        said = ["These curves coincide: what varies changes none of the time scales."]
    elif s.collapse == "off":
        said = [
            f"{len(family)} processes, {len(family)} curves. Collapse measures each in its own time scale."
        ]
    elif f.similar:
        said = [
            f"In units of {tau}, the {len(family)} processes are one: only the ratios of their time scales matter."
        ]
    else:
        said = [
            "These curves do not fully collapse, because the ratios of their time scales differ."
        ]
        suggestions = {"Stretch all time scales together": {"vary": "time", "values": ()}}
    if len(family) > 1 and not (s.collapse == "on" and f.similar):
        said.append(f"Regimes and asymptotes are those of {_names(f)[len(family) // 2]}.")
    if initial_acceleration(lead):
        said.append(
            "A force at the start adds a time scale of its own, which cuts the regimes short."
        )
        suggestions |= {"Start without a force": {"gamma": 0.0, "x0": 0.0}}
    if len(regimes(lead)) < 3 and not (
        s.figure or suggestions or s.model.has_own_scale or s["noise_time"]
    ):
        suggestions = {"Show all three regimes": _THREE_REGIMES}
    if any(averaged_from(member) < math.inf for member in family):
        said += averaging_remark(min(family, key=averaged_from))
    return said, suggestions


def time_scales_card(scenario: Scenario) -> dict[str, key_numbers.Reading]:
    """Add the ratio of τ₂ to τ₁, on which alone the collapsed curve depends."""
    card = key_numbers.time_scales_card(scenario, undamped_period=True)
    _, member = key_numbers.middle_member(scenario)
    process = constant_process_of(member)
    scales = time_scales(process)
    if process.beta and scales.tau1:
        card["τ₂/τ₁"] = key_numbers.Reading(number(scales.tau2 / scales.tau1))
    return card


def sheet(s: Scenario, found: Comparisons) -> TabContent:
    f, (x, y, exact, key) = frame(s), _exact(s)
    marks: list[Mark] = [
        estimate(c, 0, "total", i, _names(f)[i], f.units[i], _bin_factor(f, i, c.scenario.edges))
        for i, c in enumerate(found)
    ]
    main = Chart("intensity", x, y, marks + exact, key | upper_limit_key(marks, y), 78)
    if s.strip == "exponent":
        return TabContent([main, _exponent_chart(s, found, x)], *_remarks(s, f))
    return TabContent(
        [main, residual_chart(found, _names(f), ["total"], x, 22, f.units)], *_remarks(s, f)
    )
