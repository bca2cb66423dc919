"""Whether a simulation agrees with the theory, in a line."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.tabs.shared.comparison import ROWS, Comparison
from rice_dashboard.tabs.shared.level_names import level_name

_BEYOND_CHANCE = 6  # error bars


@dataclass(frozen=True)
class Verdict:
    agrees: bool | None  # None when there is too little to go on
    headline: str
    detail: str


def _step_bias(c: Comparison) -> Verdict | None:
    """Where the bias of the method is the most error bars, if that is more than one."""
    s = c.scenario
    ratio = np.where(c.judged, np.abs(c.bias) / c.fair_error, 0.0)
    worst = direction, level, bin_ = np.unravel_index(ratio.argmax(), ratio.shape)
    if ratio[worst] <= 1:
        return None
    bias, exact = c.bias[worst], c.exact[worst]
    when = quantity(s.centres[bin_], "s", 3)
    size = f"{number(100 * abs(bias) / exact, 2)}%" if abs(bias) < 10 * exact else "far too"
    return Verdict(
        False,
        "Step bias exceeds the error bar",
        f"For {level_name(s.u[level])} near t = {when}, the {ROWS[direction]} count "
        f"is {size} {'high' if bias > 0 else 'low'}: {number(ratio[worst], 2)} error bars. "
        "Shorten dt, or use exact steps.",
    )


def verdict(found: Sequence[Comparison]) -> Verdict:
    """Bins share their trajectories and may stray together, so each is judged alone, against a wide margin."""
    residuals = np.concatenate([c.residual[c.judged] for c in found])
    if not residuals.size:
        return Verdict(
            None,
            "Too few crossings to judge",
            "Add trajectories, or bring a level nearer to the paths.",
        )
    if biased := next(filter(None, map(_step_bias, found)), None):
        return biased
    within = (
        f"{np.mean(np.abs(residuals) < 2):.0%} of points lie within two error bars; 95% is typical."
    )
    if all(
        (np.abs(c.simulated - c.exact) < _BEYOND_CHANCE * c.fair_error)[c.judged].all()
        for c in found
    ):
        return Verdict(True, "Simulation agrees", within)
    if not found[0].scenario.model.gaussian:
        return Verdict(
            None, "Not stationary yet", "The start is still remembered. Lengthen the time range."
        )
    return Verdict(False, "A point strays beyond chance", f"{within} Try another seed.")
