"""Chooses the time scale in which a family is measured, and tells whether it collapses in it."""

import math
from dataclasses import asdict, dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.ranges import Range
from rice_dashboard.models.model import Changes
from rice_dashboard.notation.numbers import quantity
from rice_dashboard.processes.levels import MEAN
from rice_dashboard.processes.process import Process, constants, initial_acceleration
from rice_dashboard.scenario.family import varied
from rice_dashboard.scenario.processes import process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import (
    NotApplicable,
    Suggestions,
    require_time_independent,
    with_time_range,
)
from rice_dashboard.tabs.shared.family import members
from rice_dashboard.tabs.shared.regimes import covering_span
from rice_dashboard.theory.scaling import time_scales

# The time scales, in the order in which they are preferred as a unit. Eq. (61) has τ₁ and τ₂.
SYMBOLS = {"tau2": "τ₂", "tau1": "τ₁", "period": "T₀", "noise": "τ"}

# The key `compensate` multiplies the intensity by one of these powers of t.
_POWERS = {"none": 0.0, "sqrt-t": 0.5, "t": 1.0}
_FEWEST_BINS = 2
# If only one end of a log axis is given, the other is at least this factor away.
_LEAST_AUTOMATIC_RATIO = 10


class _MissingScale(NamedTuple):
    """Why a process lacks a time scale, and the suggestion that would give it one."""

    reason: str
    label: str
    change: Changes


_MISSING_SCALES = {
    "tau1": _MissingScale("τ₁ = (y₀/k)² is 0 when y₀ = 0", "Set y₀ = 1", {"y0": 1.0}),
    "tau2": _MissingScale(
        "τ₂ = 1/β is infinite without damping", "Add damping, β = 1", {"beta": 1.0}
    ),
    "period": _MissingScale(
        "The period T₀ = 2π/ω₀ is infinite without a spring",
        "Add a spring, ω₀ = 1",
        {"omega0": 1.0},
    ),
    "noise": _MissingScale(
        "White noise has no correlation time τ", "Colour it, τ = 1", {"noise_time": 1.0}
    ),
}


def scales_of(process: Process) -> dict[str, float]:
    """Return the time scales that a process has, under the keys of `SYMBOLS`."""
    scales = asdict(time_scales(process)) | {"noise": process.noise_time}
    return {name: scales[name] for name in SYMBOLS if 0 < scales[name] < math.inf}


@dataclass(frozen=True)
class Member:
    """One process of a family. Its intensity μ is drawn as t^power unit^(1−power) μ over t/unit."""

    name: str
    scenario: Scenario  # It has the level "mean", and the time range that is drawn.
    time_scale: float  # This is its value of the family's time scale, or 1 if there is none.
    unit: float  # This is `time_scale` on collapsed axes, and 1 on raw ones.
    power: float

    @property
    def process(self) -> Process:
        return process_of(self.scenario)

    def factor(self, t: Array) -> Array:
        """Return what the intensity at the times t is multiplied by."""
        return t**self.power * self.unit ** (1 - self.power)

    def bin_factor(self, edges: Array) -> Array:
        """Return what the average intensity in each bin is multiplied by.

        It is one over the bin's average of 1/factor, which is exact where the drawn curve is flat:

            unit^(1−power) Δt / ∫ t^(−power) dt
        """
        with np.errstate(divide="ignore"):  # The first edge may be 0.
            if self.power == 1:
                antiderivative = np.log(edges)
            else:
                antiderivative = edges ** (1 - self.power) / (1 - self.power)
        return np.diff(edges) / np.diff(antiderivative) * self.unit ** (1 - self.power)


@dataclass(frozen=True)
class ScaledFamily:
    """A family of processes, as it is seen on the axes of the Scaling tab."""

    members: list[Member]
    scale_name: str | None  # This key of `SYMBOLS` is a time scale that every member has.
    collapsed_axes: bool  # Each member is then measured in its own value of that time scale.

    @property
    def middle_index(self) -> int:
        return len(self.members) // 2

    @property
    def middle(self) -> Member:
        """The member whose regimes and asymptotes are drawn."""
        return self.members[self.middle_index]

    @property
    def symbol(self) -> str:
        """The symbol of the shared time scale, or nothing if there is none."""
        return SYMBOLS[self.scale_name] if self.scale_name else ""

    @property
    def similar(self) -> bool:
        """Whether the members differ only in their units of time and length."""
        groups = [_dimensionless_groups(member) for member in self.members]
        return np.allclose(groups, groups[0], rtol=1e-6, atol=0)

    @property
    def merged(self) -> bool:
        """Whether all members are drawn on one curve."""
        return self.collapsed_axes and self.similar

    def label(self, member: Member) -> str:
        """Return a member's name in the legend, with the time scale in which it is measured."""
        if not self.scale_name:
            return member.name or "mean"
        scale = f"{self.symbol} = {quantity(member.time_scale, 's', digits=3, always=True)}"
        # A name such as "time × 2" would add nothing to the time scale.
        if not member.name or member.name.startswith("time"):
            return scale
        return f"{member.name}, {scale}"


def _dimensionless_groups(member: Member) -> list[float]:
    """Return the numbers on which a collapsed curve depends.

    With the member's time scale T and its acceleration a at the start, they are

        βT,   ω₀T,   (y₀/k)²/T,   τ/T,   a√T/k.

    A mirrored process crosses its mean as often, so a counts as positive in the direction in which
    the process sets off.
    """
    process = member.process
    beta, omega0, k, _ = constants(process)
    acceleration = initial_acceleration(process)
    direction = math.copysign(1, process.y0 or acceleration)
    return [
        beta * member.time_scale,
        omega0 * member.time_scale,
        (process.y0 / k) ** 2 / member.time_scale,
        process.noise_time / member.time_scale,
        acceleration * direction / k * math.sqrt(member.time_scale),
    ]


def _require_scaling(scenario: Scenario) -> None:
    for member in members(scenario).values():
        require_time_independent(member, "Scaling needs time scales that stay as they are")
    if process_of(scenario).stationary:
        raise NotApplicable(
            "After a stationary start the intensity is constant, so there is nothing to scale.",
            {"Use a fixed start": {"start": "fixed"}},
        )


def _choose_scale(scenario: Scenario, processes: list[Process]) -> str | None:
    """Return the name of the time scale that is asked for, if every process has it.

    Only raw log axes can do without one.
    """
    scales = [scales_of(process) for process in processes]
    shared = [name for name in SYMBOLS if all(name in of_process for of_process in scales)]
    for name in shared:
        if scenario.tau in ("auto", name):
            return name
    if scenario.collapse == "on" or scenario.s_axis == "linear":
        raise _no_unit(scenario, processes, shared)
    return None


def _no_unit(scenario: Scenario, processes: list[Process], shared: list[str]) -> NotApplicable:
    """Say why the time axis has no unit. `shared` names the time scales that would serve."""
    suggestions: Suggestions = {}
    if shared:
        suggestions[f"Use {SYMBOLS[shared[0]]} instead"] = {"tau": shared[0]}

    some_have_a_scale = any(scales_of(process) for process in processes)
    if scenario.tau == "auto" and len(processes) > 1 and some_have_a_scale:
        reason = "These processes have no time scale in common"
        suggestions["Stretch one process in time"] = {"vary": "time", "values": ()}
    else:
        missing = _MISSING_SCALES["tau1" if scenario.tau == "auto" else scenario.tau]
        reason = missing.reason
        if varied(scenario) in missing.change:
            nonzero_values = tuple(value for value in scenario.values if value)
            suggestions["Leave out the value 0"] = {"values": nonzero_values}
        elif scenario.has(*missing.change):
            suggestions[missing.label] = missing.change

    suggestions["Show raw log axes"] = {"collapse": "off", "s_axis": "log"}
    return NotApplicable(f"{reason}, so there is no unit for the time axis.", suggestions)


def _log_span(scenario: Scenario, processes: list[Process]) -> Range:
    """Return the range from `from_t` to `to_t`. An end that is not given shows every regime.

    A link or a figure may give the range as `t_min` and `t_max` too, if `t_min` is above 0.
    """
    if scenario.t_min:
        start, end = scenario.t_min, scenario.t_max
    else:
        start, end = covering_span(processes)
        end = max(end, float(scenario.t_max))
    if scenario.to_t and not scenario.from_t:
        return min(start, scenario.to_t / _LEAST_AUTOMATIC_RATIO), scenario.to_t
    if scenario.from_t and not scenario.to_t:
        return scenario.from_t, max(end, scenario.from_t * _LEAST_AUTOMATIC_RATIO)
    return scenario.from_t or start, scenario.to_t or end


@lru_cache(maxsize=64)
def scaled_family(scenario: Scenario) -> ScaledFamily:
    """Give each member of the scenario's family its unit of time and its time range.

    On a log axis all members cover the same times. On a linear one, each covers `s_max` of its own
    time scale.
    """
    _require_scaling(scenario)
    processes = [process_of(member) for member in members(scenario).values()]
    scale_name = _choose_scale(scenario, processes)
    collapsed_axes = scenario.collapse == "on"

    scaled_members = []
    for index, (name, member) in enumerate(members(scenario).items()):
        time_scale = scales_of(processes[index])[scale_name] if scale_name else 1.0
        if scenario.s_axis == "log":
            t_min, t_max = _log_span(scenario, processes)
        else:
            t_min, t_max = 0.0, scenario.s_max * time_scale
        # With the same bins, the points of one member would hide those of the others.
        bins = max(scenario.bins - index, _FEWEST_BINS)
        experiment = with_time_range(
            member, u=(MEAN,), t_axis=scenario.s_axis, t_min=t_min, t_max=t_max, bins=bins
        )
        unit = time_scale if collapsed_axes else 1.0
        scaled_members.append(
            Member(name, experiment, time_scale, unit, power=_POWERS[scenario.compensate])
        )
    return ScaledFamily(scaled_members, scale_name, collapsed_axes)
