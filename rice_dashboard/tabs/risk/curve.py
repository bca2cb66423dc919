"""The chance of passing as a function of the level: exactly, and roughly but fast."""

import math
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from rice_dashboard.arguments import Array
from rice_dashboard.processes.process import period
from rice_dashboard.processes.tabulation import largest
from rice_dashboard.processes.transition import GaussianState, gaussian_state
from rice_dashboard.scenario.processes import process_at_one_time
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.risk.level_range import level_span
from rice_dashboard.tabs.risk.question import level_of, threshold_of
from rice_dashboard.theory.exceedance import Exceedance, approximations
from rice_dashboard.theory.reach import lowest_level
from rice_dashboard.theory.rice import rates, rice_terms

_LEVELS = 60
_SIMULATED_LEVELS = slice(3, None, 6)  # These ten of them are simulated as well.
# The curve ends at the first of these deviations that takes in the threshold, with a margin of a
# twentieth of the axis. At the very first, the chance is about 1e-6.
_DEVIATIONS_AT_END = (5.4, 7.6, 11, 20, 35)
# Over more periods than this, the first would leave out the small chances.
_MANY_PERIODS = 1000

# The rough curve is a sum over even times, and over more at the start, where σx grows fastest.
_MOST_ROUGH_PERIODS = 60
_LEAST_EVEN_TIMES = 200
_TIMES_PER_PERIOD = 24
_EARLY_FRACTIONS = np.geomspace(1e-6, 0.01, 30)


def curve_levels(experiment: Scenario) -> Array:
    threshold = threshold_of(experiment)
    is_long = largest(threshold.process.omega0) * experiment.t_max > math.tau * _MANY_PERIODS
    for deviations in _DEVIATIONS_AT_END[1:] if is_long else _DEVIATIONS_AT_END:
        low, high = level_span(threshold.process, experiment.t_max, threshold.two_sided, deviations)
        if level_of(experiment) < high - (high - low) / 20:
            break
    # After a strong push the paths are sure to get far, and the threshold may lie below all that.
    lowest = lowest_level(threshold.process, threshold.two_sided)
    if lowest < level_of(experiment) < low:
        low = max(lowest, level_of(experiment) - (high - level_of(experiment)) / 20)
    return np.linspace(low, high, _LEVELS + 1)[1:]


def simulated_levels(experiment: Scenario) -> list[float]:
    return curve_levels(experiment)[_SIMULATED_LEVELS].tolist()


def exact_curve(experiment: Scenario) -> Exceedance:
    """Return the three approximations at `curve_levels`, from the exact expected exits."""
    threshold = threshold_of(experiment)
    duration = np.array(experiment.t_max)
    chances = [
        approximations(replace(threshold, level=level), duration)
        for level in curve_levels(experiment)
    ]
    return Exceedance(
        bound=np.array([chance.bound for chance in chances]),
        poisson=np.array([chance.poisson for chance in chances]),
        vanmarcke=np.array([chance.vanmarcke for chance in chances]),
    )


def _mean_is_unresolved(state: GaussianState, duration: float) -> bool:
    """Tell whether, at the even times, the mean bends by more than σx/8 from one to the next."""
    mean = state.height_above(0.0)[state.t > duration / 100]
    return np.abs(np.diff(mean, n=2)).max() > state.sigma[-1] / 8


def _rough_upcrossings(state: GaussianState, levels: Array) -> Array:
    """Return the expected upcrossings of each level, Eq. (5), over the times of the state.

    A sum over μ⁺ would miss a spike between two times. But μ⁺ − μ⁻ = dP/dt for P = P(X > u), so

        ⟨N⁺⟩ = ∫ max(dP/dt, 0) dt + ∫ min(μ⁺, μ⁻) dt.

    The first term is the sum of the rises of P, which catches any spike.
    """
    terms = rice_terms(state, levels[:, None])
    chance_above = ndtr(terms.height)
    rises = np.maximum(np.diff(chance_above, prepend=0), 0)
    up, down = rates(terms)
    return rises.sum(axis=1) + np.trapezoid(np.minimum(up, down), state.t)


def rough_exits(experiment: Scenario) -> Array | None:
    """Return the expected exits at `curve_levels`, to a few percent and as fast as a slider moves.

    The result is None where that cannot be had.
    """
    duration = experiment.t_max
    periods = duration / period(process_at_one_time(experiment))
    if periods > _MOST_ROUGH_PERIODS:
        return None
    even_fractions = np.linspace(0, 1, _LEAST_EVEN_TIMES + int(_TIMES_PER_PERIOD * periods))[1:]
    t = np.union1d(even_fractions, _EARLY_FRACTIONS) * duration

    exits = np.zeros(_LEVELS)
    for side in threshold_of(experiment).sides:
        state = gaussian_state(side, t)
        if _mean_is_unresolved(state, duration):
            return None
        exits += _rough_upcrossings(state, curve_levels(experiment))
    return exits
