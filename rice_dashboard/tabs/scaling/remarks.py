"""What the Scaling tab says about a family, and what it suggests."""

import math

from rice_dashboard.processes.process import initial_acceleration
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.scaling.collapse import ScaledFamily, scales_of
from rice_dashboard.tabs.shared.content import Suggestions
from rice_dashboard.tabs.shared.curves import averaged_from
from rice_dashboard.tabs.shared.regimes import regimes
from rice_dashboard.tabs.shared.summary import averaging_remark

# This Brownian motion has τ₂/τ₁ = 5000, which leaves room for each regime of Eq. (73).
_THREE_REGIMES = {
    "process": "brownian",
    "beta": 0.02,
    "k": 1.0,
    "noise_time": 0.0,
    "y0": 0.1,
    "vary": "auto",
    "t_min": 0.0,
    "from_t": None,
    "to_t": None,
    "s_axis": "log",
}
_NO_FULL_COLLAPSE = (
    "These curves do not fully collapse, because the ratios of their time scales differ."
)


def _curves_coincide(family: ScaledFamily) -> bool:
    """Tell whether the members have one curve even on raw axes."""
    if not (family.scale_name and family.similar):
        return False
    distinct_scales = {f"{member.time_scale:.6g}" for member in family.members}
    return len(distinct_scales) == 1


def _main_remark(family: ScaledFamily) -> str:
    count = len(family.members)
    if count == 1:
        return (
            "Between its time scales the intensity follows power laws. "
            "Choose a family to see a collapse."
        )
    if not any(scales_of(member.process) for member in family.members):
        return "From rest, random acceleration has no time scale: it looks alike at all times."
    if _curves_coincide(family):
        return "These curves coincide: what varies changes none of the time scales."
    if not family.collapsed_axes:
        return f"{count} processes, {count} curves. Collapse measures each in its own time scale."
    if family.similar:
        return (
            f"In units of {family.symbol}, the {count} processes are one: "
            "only the ratios of their time scales matter."
        )
    return _NO_FULL_COLLAPSE


def remarks_on(family: ScaledFamily) -> list[str]:
    remarks = [_main_remark(family)]
    if len(family.members) > 1 and not family.merged:
        remarks.append(f"Regimes and asymptotes are those of {family.label(family.middle)}.")
    if initial_acceleration(family.middle.process):
        remarks.append(
            "A force at the start adds a time scale of its own, which cuts the regimes short."
        )
    first_averaged = min((member.scenario for member in family.members), key=averaged_from)
    if averaged_from(first_averaged) < math.inf:
        remarks += averaging_remark(first_averaged)
    return remarks


def suggestions_for(scenario: Scenario, family: ScaledFamily) -> Suggestions:
    """Offer to remove what spoils the collapse, or else to show more regimes."""
    process = family.middle.process
    suggestions: Suggestions = {}
    if _main_remark(family) == _NO_FULL_COLLAPSE:
        suggestions["Stretch all time scales together"] = {"vary": "time", "values": ()}
    if initial_acceleration(process):
        suggestions["Start without a force"] = {"gamma": 0.0, "x0": 0.0}
    if suggestions:
        return suggestions

    # The example would replace a figure of the paper, a model in real units or a coloured noise.
    worth_keeping = scenario.figure or scenario.model.has_own_scale or scenario["noise_time"]
    if len(regimes(process)) < 3 and not worth_keeping:
        return {"Show all three regimes": _THREE_REGIMES}
    return {}
