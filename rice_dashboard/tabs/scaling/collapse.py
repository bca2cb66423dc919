"""The axes of the Scaling tab: which time scale is the unit, and whether the family collapses in it."""

import math
from dataclasses import asdict, dataclass
from functools import lru_cache

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.processes.process import Process, initial_acceleration
from rice_dashboard.scenario.family import varied
from rice_dashboard.scenario.processes import process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import NotApplicable, Suggestions, derived, require_still
from rice_dashboard.tabs.shared.family import members
from rice_dashboard.tabs.shared.regimes import covering_span
from rice_dashboard.theory.scaling import time_scales

SYMBOLS = {
    "tau2": "τ₂",
    "tau1": "τ₁",
    "period": "T₀",
    "noise": "τ",
}  # in the order of preference as a unit
_POWERS = {"none": 0.0, "sqrt-t": 0.5, "t": 1.0}
_MISSING = {
    "tau1": ("τ₁ = (y₀/k)² is 0 when y₀ = 0", "Set y₀ = 1", {"y0": 1.0}),
    "tau2": ("τ₂ = 1/β is infinite without damping", "Add damping, β = 1", {"beta": 1.0}),
    "period": (
        "The period T₀ = 2π/ω₀ is infinite without a spring",
        "Add a spring, ω₀ = 1",
        {"omega0": 1.0},
    ),
    "noise": ("White noise has no correlation time τ", "Colour it, τ = 1", {"noise_time": 1.0}),
}


def scales_of(p: Process) -> dict[str, float]:
    """The time scales that the process has."""
    scales = asdict(time_scales(p)) | {"noise": p.noise_time}
    return {name: scales[name] for name in SYMBOLS if 0 < scales[name] < math.inf}


@dataclass(frozen=True)
class Frame:
    """A family, followed over a time range and seen on axes t/unit and t^power unit^(1 − power) μ."""

    members: dict[str, Scenario]
    tau: str | None  # the time scale that all members have
    units: list[float]  # 1 on raw axes
    power: float

    def factor(self, member: int, t: Array) -> Array:
        return t**self.power * self.units[member] ** (1 - self.power)

    @property
    def similar(self) -> bool:
        """Whether the members differ only in their units of time and length."""
        groups = []
        for member in self.members.values():
            p = process_of(member)
            tau = scales_of(p)[self.tau] if self.tau else 1.0
            push = initial_acceleration(p) * math.copysign(1, p.y0 or initial_acceleration(p)) / p.k
            scales = np.array([(p.y0 / p.k) ** 2, p.noise_time]) / tau
            groups.append([p.beta * tau, p.omega0 * tau, *scales, push * math.sqrt(tau)])
        return np.allclose(groups, groups[0], rtol=1e-6, atol=0)


def _no_unit(s: Scenario, shared: list[str]) -> NotApplicable:
    suggestions: Suggestions = {
        f"Use {SYMBOLS[name]} instead": {"tau": name} for name in shared[:1]
    }
    if (
        s.tau == "auto"
        and len(members(s)) > 1
        and any(scales_of(process_of(member)) for member in members(s).values())
    ):
        reason = "These processes have no time scale in common"
        suggestions |= {"Stretch one process in time": {"vary": "time", "values": ()}}
    else:
        reason, label, change = _MISSING["tau1" if s.tau == "auto" else s.tau]
        if varied(s) in change:
            suggestions |= {"Leave out the value 0": {"values": tuple(filter(None, s.values))}}
        elif s.has(*change):
            suggestions |= {label: change}
    suggestions |= {"Show raw log axes": {"collapse": "off", "s_axis": "log"}}
    return NotApplicable(f"{reason}, so there is no unit for the time axis.", suggestions)


@lru_cache(maxsize=64)
def frame(s: Scenario) -> Frame:
    """On a log axis all members cover the same times. On a linear one, each covers `s_max` of its own unit."""
    family = members(s)
    for member in family.values():
        require_still(member, "Scaling needs time scales that stay as they are")
    if process_of(s).stationary:
        reason = "After a stationary start the intensity is constant, so there is nothing to scale."
        raise NotApplicable(reason, {"Use a fixed start": {"start": "fixed"}})
    scales = [scales_of(process_of(member)) for member in family.values()]
    shared = [name for name in SYMBOLS if all(name in own for own in scales)]
    tau = next((name for name in shared if s.tau in ("auto", name)), None)
    if tau is None and (s.collapse == "on" or s.s_axis == "linear"):
        raise _no_unit(s, shared)
    taus = [own[tau] if tau else 1.0 for own in scales]
    start, end = covering_span(process_of(member) for member in family.values())
    span = (s.t_min, s.t_max) if s.t_min else (start, max(end, s.t_max))
    followed = {}
    for i, ((name, member), unit) in enumerate(zip(family.items(), taus, strict=True)):
        first, last = span if s.s_axis == "log" else (0.0, s.s_max * unit)
        bins = max(s.bins - i, 2)  # or the points of one member would hide those of the others
        followed[name] = derived(
            member, u=("mean",), t_axis=s.s_axis, t_min=first, t_max=last, bins=bins
        )
    return Frame(
        followed, tau, taus if s.collapse == "on" else [1.0] * len(taus), _POWERS[s.compensate]
    )
