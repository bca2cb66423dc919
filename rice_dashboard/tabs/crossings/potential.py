"""The Duffing oscillator: a path and its crossings, beside its potential and its stationary rates.

Energies are given in units of θ = k²/2β, the temperature of the stationary state.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import (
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
from rice_dashboard.charts.ranges import rounded_up
from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.notation.terms import Term
from rice_dashboard.parameters.numbers import LARGEST, SMALLEST
from rice_dashboard.processes.duffing import HOPS, Duffing, overshoot, potential, temperature, well
from rice_dashboard.processes.process import as_number
from rice_dashboard.scenario.keys import LARGEST_SEED, MOST_CURVES
from rice_dashboard.scenario.processes import nonlinear_process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.crossings.potential_path import duffing_path, path_chart
from rice_dashboard.tabs.crossings.question import how_often, level_phrase
from rice_dashboard.tabs.shared.comparison import TOTAL, Comparison, settled_bins
from rice_dashboard.tabs.shared.content import (
    AWAITED,
    Card,
    Comparisons,
    Experiments,
    NotApplicable,
    TabContent,
)
from rice_dashboard.tabs.shared.handles import level_handles, start_handles
from rice_dashboard.tabs.shared.intensity import time_axis
from rice_dashboard.tabs.shared.intensity_range import Curve, intensity_range
from rice_dashboard.tabs.shared.level_names import level_name
from rice_dashboard.tabs.shared.simulated import estimate_mark
from rice_dashboard.theory.duffing import gaussian_rates, stationary_density, stationary_rates

_BARRIER = 0.0  # the level between two wells

# These are the places of the two experiments, and of their comparisons.
_IN_TIME, _SCAN = range(2)
# The scan simulates levels at these fractions of the distance that a path with this energy reaches.
_SCANNED_FRACTIONS = (-0.95, -0.7, -0.45, -0.2, 0.1, 0.35, 0.6, 0.85)
_SCANNED_ENERGY = 3
_SCAN_BINS = 3  # Only the last is used, when the start is forgotten.

# An axis of position reaches as far as a path with this energy.
_SHOWN_ENERGY = 9
_POINTS_ACROSS = 301
_POINTS_IN_A_WELL = 101
# The axis of the potential reaches at least this energy, and this multiple of the barrier.
_LEAST_TOP_ENERGY = 5
_ROOM_ABOVE_BARRIER = 1.6
_DENSITY_HEIGHT = 0.8  # as a fraction of that axis

_ROOM_ABOVE_RATES = 1.15
_LOG_DEPTH = 1e-5  # A log axis of stationary rates starts at this fraction of its top.
_ROUNDING = 1e-9  # A path that ends within this fraction of the time range is complete.

_GAUSSIAN = Term("Gaussian estimate", "The total rate if X were Gaussian, with the same width.")
_BARRIER_ENERGY = Term(
    "Barrier", "The height of the hill between the wells, in the energy θ = k²/2β."
)
_PER_HOP = Term(
    "Crossings per hop", "How often a path crosses the top for each true change of well."
)


def _has_two_wells(scenario: Scenario) -> bool:
    return scenario["alpha"] < 0


def _reach(process: Duffing, energy: float) -> float:
    """Return the farthest position of a path whose energy is this multiple of θ."""
    return well(process) + overshoot(process, energy * temperature(process))


def _levels(scenario: Scenario) -> tuple[float | str, ...]:
    """Return the levels that are followed in time.

    With two wells, the barrier and the hops come first. Either mean stands for 0, where the mean
    settles.
    """
    levels: list[float | str] = [_BARRIER, HOPS] if _has_two_wells(scenario) else []
    for chosen in scenario.u:
        level = 0.0 if isinstance(chosen, str) else chosen
        if level not in levels:
            levels.append(level)
    return tuple(levels[:MOST_CURVES])


def experiments(scenario: Scenario) -> Experiments:
    """Return one experiment that follows the levels in time, and one that scans many levels."""
    if not scenario["beta"]:
        raise NotApplicable(
            "Without damping the noise heats it for ever, so no rate is exact.",
            {"Add damping": {"beta": 1.0}},
        )
    in_time = scenario.simulation_spec().replace(u=_levels(scenario))
    reach = _reach(nonlinear_process_of(scenario), _SCANNED_ENERGY)
    reach = float(np.clip(reach, 10 * SMALLEST, LARGEST))  # Even a tenth must be a valid level.
    scan = in_time.replace(
        u=tuple(reach * fraction for fraction in _SCANNED_FRACTIONS),
        t_min=0.0,
        t_axis="linear",
        bins=_SCAN_BINS,
        seed=(scenario.seed + 1) % LARGEST_SEED,
    )
    return in_time, scan


def _name(scenario: Scenario, level: float | str) -> str:
    if level == HOPS:
        return "hops between wells"
    if level == _BARRIER and _has_two_wells(scenario):
        return "barrier top"
    return level_name(level)


def _exact_total(process: Duffing, level: Array | float) -> Array:
    """Return the stationary rate of up- and downcrossings together, which are equally many."""
    return 2 * stationary_rates(process, level)


def _gaussian_total(process: Duffing, level: Array | float) -> Array:
    """Return what Rice's formula makes of that rate, if X is taken to be normal."""
    return 2 * gaussian_rates(process, level)


def _time_chart(scenario: Scenario, comparisons: Comparisons) -> Chart:
    """Draw the simulated intensities against time, with the stationary rates that they approach."""
    process = nonlinear_process_of(scenario)
    marks: list[Mark] = []
    curves: list[Curve] = []
    key: Key = {}
    for index, level in enumerate(scenario.u):
        name = _name(scenario, level)
        key[name] = Dots([], [], colour=index)
        if level != HOPS:
            ends = np.array(scenario.span)
            rate = np.full(2, _exact_total(process, as_number(level)))
            marks.append(Line(ends, rate, colour=index, name=f"{name}, stationary", dash="dashed"))
            curves.append((ends, rate))
        if comparisons:
            simulated = estimate_mark(
                comparisons[_IN_TIME], index, "total", colour=index, name=name
            )
            marks.append(simulated)
            curves.append((scenario.centres, np.nan_to_num(simulated.y)))
    key["stationary"] = line_key(dash="dashed", width=1.4)

    x = time_axis(scenario)
    log = scenario.mu_axis == "log"
    empty_span = (1e-6, 1.0) if log else (0.0, 1.0)
    y = x.rate("total μ", intensity_range(scenario, curves) or empty_span, log)
    return Chart("intensity", x, y, marks, key)


def _position_axis(process: Duffing, name: str) -> Axis:
    reach = _reach(process, _SHOWN_ENERGY)
    return Axis.of(name, "m", (-reach, reach))


def _positions(process: Duffing) -> Array:
    """Return points along an axis of position, with enough of them to resolve a narrow well."""
    reach = _reach(process, _SHOWN_ENERGY)
    half_width = overshoot(process, _SHOWN_ENERGY * temperature(process))
    in_well = well(process) + half_width * np.linspace(-1, 1, _POINTS_IN_A_WELL)
    return np.union1d(np.linspace(-reach, reach, _POINTS_ACROSS), [-in_well, in_well])


@lru_cache(maxsize=64)
def _potential_chart(process: Duffing) -> Chart:
    x = _position_axis(process, "position X")
    positions = _positions(process)
    theta = temperature(process)
    barrier_height = float(potential(process, _BARRIER))
    top = rounded_up(max(_LEAST_TOP_ENERGY * theta, _ROOM_ABOVE_BARRIER * barrier_height))
    density = stationary_density(process, positions)
    scaled_density = _DENSITY_HEIGHT * top * density / density.max()
    marks: list[Mark] = [
        Patch.between(positions, low=0, high=scaled_density, colour="muted", alpha=0.2),
        Line(x.span, [theta, theta], "muted", dash="dotted"),
        Label(well(process), theta, "θ = k²/2β"),
        Line(positions, potential(process, positions), "ink", "potential", width=2.2),
    ]
    key: Key = {"potential": line_key(), "stationary density, scaled": Patch([], [], alpha=0.3)}
    if well(process):
        wells = f"two wells, at ±{quantity(well(process), 'm', digits=3, always=True)}"
    else:
        wells = "one well, at 0"
    summary = f"The potential has {wells}, where the stationary density is highest."
    y = Axis("potential V", (0.0, top), unit="m²/s²")
    return Chart("potential", x, y, marks, key, summary=summary)


def _scan_marks(scan: Comparison) -> list[Mark]:
    """Draw the total rate of each scanned level in the last bin."""
    levels = np.array(scan.scenario.u)
    rates = scan.simulated[TOTAL, :, -1]
    with_errors = Estimate(
        levels,
        rates,
        error=scan.error[TOTAL, :, -1],
        upper_limit=scan.upper_limit[TOTAL, :, -1],
        colour=0,
        name="simulated",
        joined=False,
    )
    return [with_errors, Dots(levels, rates, colour=0, size=9)]


def _level_chart(scenario: Scenario, comparisons: Comparisons) -> Chart:
    """Draw the stationary rate against the level."""
    process = nonlinear_process_of(scenario)
    levels = _positions(process)
    exact = _exact_total(process, levels)
    gaussian = _gaussian_total(process, levels)
    marks: list[Mark] = [
        Line(levels, gaussian, "alert", "Gaussian estimate", "dashed", width=1.8),
        Line(levels, exact, "ink", "exact", width=2.2),
    ]
    if len(comparisons) > _SCAN:
        marks += _scan_marks(comparisons[_SCAN])
    key: Key = {
        "exact": line_key(),
        _GAUSSIAN: line_key("alert", "dashed"),
        "simulated, late": Dots([], [], colour=0),
    }
    log = scenario.mu_axis == "log"
    top = rounded_up(_ROOM_ABOVE_RATES * max(exact.max(), gaussian.max()))
    bottom = _LOG_DEPTH * top if log else 0.0
    y = time_axis(scenario).rate("stationary μ", (bottom, top), log)
    return Chart("levels", _position_axis(process, "level u"), y, marks, key)


def _crossings_per_hop(scenario: Scenario, comparisons: Comparisons) -> str:
    """Say how often the barrier is crossed for each hop, once the start is forgotten."""
    if not comparisons:
        return AWAITED
    settled = comparisons[_IN_TIME].simulated[TOTAL][:, settled_bins(scenario)]
    crossings = settled[scenario.u.index(_BARRIER)].sum()
    hops = settled[scenario.u.index(HOPS)].sum()
    return number(crossings / hops, digits=3) if hops > 0 else "–"


def _card(scenario: Scenario, comparisons: Comparisons) -> Card:
    process = nonlinear_process_of(scenario)
    level = as_number(scenario.u[0])
    exact = float(_exact_total(process, level))
    exact_rate = Term(
        f"Exact total rate, {_name(scenario, level)}",
        "Crossings per second in either direction, once the start is forgotten.",
    )
    card: Card = {
        exact_rate: f"{number(exact, digits=6)} /s",
        _GAUSSIAN: f"{number(float(_gaussian_total(process, level)))} /s",
    }
    if HOPS in scenario.u:
        barrier_energy = float(potential(process, _BARRIER)) / temperature(process)
        card[_BARRIER_ENERGY] = f"{number(barrier_energy, digits=3)} θ"
        card[_PER_HOP] = _crossings_per_hop(scenario, comparisons)
    return card


def _headline(scenario: Scenario) -> str:
    level = as_number(scenario.u[0])
    rate = float(_exact_total(nonlinear_process_of(scenario), level))
    crossed = "the barrier top" if _name(scenario, level) == "barrier top" else level_phrase(level)
    return f"How often does a random path cross {crossed}? In the long run {how_often(rate)}."


def _remarks(scenario: Scenario) -> list[str]:
    if not scenario["cubic"]:
        story = "Without the cubic force it is linear, and the Gaussian estimate is exact."
    elif _has_two_wells(scenario):
        story = (
            "A path often recrosses the barrier top before it settles in a well, so crossings "
            "outnumber true hops."
        )
    else:
        story = (
            "The cubic force cuts off the tails, so a Gaussian of the same width expects too many "
            "crossings far out."
        )
    return [
        story,
        "Only the long-time rates are exact, so the simulation is compared with them in the last "
        "third of the time.",
    ]


def _shown(scenario: Scenario) -> Scenario:
    """Return the experiment that follows the levels in time, with the visitor's choice of axis."""
    return experiments(scenario)[_IN_TIME].replace(mu_axis=scenario.mu_axis)


def draw(scenario: Scenario, comparisons: Comparisons) -> TabContent:
    shown = _shown(scenario)
    charts = []
    if scenario.plots != "intensity":
        path = replace(path_chart(shown), handles=level_handles(scenario) + start_handles(scenario))
        charts += [path, _potential_chart(nonlinear_process_of(scenario))]
    if scenario.plots != "paths":
        charts += [_time_chart(shown, comparisons), _level_chart(shown, comparisons)]
    remarks = _remarks(scenario)
    end = duffing_path(shown).t[-1]
    if end < scenario.t_max * (1 - _ROUNDING):
        remarks.append(
            f"The path takes too many steps to draw beyond t = {quantity(end, 's', digits=3)}."
        )
    return TabContent(
        charts,
        remarks,
        headline="" if scenario.lesson else _headline(shown),
        beside=True,
        cards=[_card(shown, comparisons)],
        zoomable=True,
    )


def draw_stationary(scenario: Scenario, comparisons: Comparisons) -> TabContent:
    """Draw only the potential and the stationary rates, for the Theory tab."""
    shown = _shown(scenario)
    charts = [_potential_chart(nonlinear_process_of(scenario)), _level_chart(shown, comparisons)]
    return TabContent(charts, _remarks(scenario), cards=[_card(shown, comparisons)])
