"""Whether a simulation agrees with the theory, in a line."""

from dataclasses import dataclass

import numpy as np

from rice_dashboard.models.model import Motion
from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.tabs.shared.comparison import ROW_DIRECTIONS, Comparison
from rice_dashboard.tabs.shared.content import Comparisons
from rice_dashboard.tabs.shared.level_names import level_name

# No point strays by so many error bars through chance alone.
_BEYOND_CHANCE = 6
# A bias of this multiple of the exact value, or more, is not given as a percentage.
_HUGE_BIAS = 10


@dataclass(frozen=True)
class Verdict:
    agrees: bool | None  # None when there is too little to go on
    headline: str
    detail: str


def _step_bias_verdict(comparison: Comparison) -> Verdict | None:
    """Report the bin where the bias of the method is the most error bars, if it is over one."""
    in_errors = np.where(comparison.judged, np.abs(comparison.bias) / comparison.fair_error, 0.0)
    worst = np.unravel_index(in_errors.argmax(), in_errors.shape)
    if in_errors[worst] <= 1:
        return None

    row, level_index, bin_index = worst
    level = level_name(comparison.scenario.u[level_index])
    time = quantity(comparison.scenario.centres[bin_index], "s", digits=3)
    bias = comparison.bias[worst]
    exact = comparison.exact[worst]
    if abs(bias) < _HUGE_BIAS * exact:
        how_much = f"{number(100 * abs(bias) / exact, digits=2)}%"
    else:
        how_much = "far too"
    direction = ROW_DIRECTIONS[row]
    high_or_low = "high" if bias > 0 else "low"
    return Verdict(
        agrees=False,
        headline="Step bias exceeds the error bar",
        detail=f"For {level} near t = {time}, the {direction} count is {how_much} {high_or_low}: "
        f"{number(in_errors[worst], digits=2)} error bars. Shorten dt, or use exact steps.",
    )


def _is_within_chance(comparison: Comparison) -> bool:
    distance = np.abs(comparison.simulated - comparison.exact)
    is_close = distance < _BEYOND_CHANCE * comparison.fair_error
    return bool(is_close[comparison.judged].all())


def verdict(comparisons: Comparisons) -> Verdict:
    """Judge the comparisons of one or more experiments.

    Bins share their trajectories and may stray together, so each is judged alone, against a wide
    margin.
    """
    residuals = np.concatenate(
        [comparison.residual[comparison.judged] for comparison in comparisons]
    )
    if not residuals.size:
        return Verdict(
            agrees=None,
            headline="Too few crossings to judge",
            detail="Add trajectories, or bring a level nearer to the paths.",
        )
    for comparison in comparisons:
        biased = _step_bias_verdict(comparison)
        if biased is not None:
            return biased

    share = np.mean(np.abs(residuals) < 2)
    scatter = f"{share:.0%} of points lie within two error bars; 95% is typical."
    if all(_is_within_chance(comparison) for comparison in comparisons):
        return Verdict(agrees=True, headline="Simulation agrees", detail=scatter)
    # The theory of a nonlinear process is only for its stationary state.
    if comparisons[0].scenario.model.motion is Motion.NONLINEAR:
        return Verdict(
            agrees=None,
            headline="Not stationary yet",
            detail="The start is still remembered. Lengthen the time range.",
        )
    return Verdict(
        agrees=False, headline="A point strays beyond chance", detail=f"{scatter} Try another seed."
    )
