"""The rate of crossings in the long run against the rate of resetting r, as fast as a slider moves.

With N(s) the expected count up to the age s without resetting, integration by parts gives

    μᵣ(∞) = r² ∫ exp(−rs) N(s) ds.

So one table of N serves for every r. On an even grid in ln s the trapezoid rule is very accurate if
N is smooth. Under a faint noise N has steps, so the result is checked against `intensity`, which is
asked for each r if they differ.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.processes.process import Process, period
from rice_dashboard.processes.resetting import Resetting
from rice_dashboard.processes.start import onset
from rice_dashboard.theory.counts import expected_crossings
from rice_dashboard.theory.resetting import MOST_PERIODS, BestRate, best_rate
from rice_dashboard.theory.rice import intensity

# The curve reaches from the first of these multiples of the usual rate to the second. That rate is
# one over the time in which paths first reach the level.
_REACH = (3e-3, 10.0)
_ROOM_BESIDE_THE_PRESENT_RATE = 2
_RATES = 200
_RATES_ONE_BY_ONE = 33
_AGES_PER_DECADE = 120
# The table has the ages from the first of these multiples of 1/r to the second.
_AGES = (1e-4, 40)
_TOLERANCE = 1e-4


class ResetCurve(NamedTuple):
    reset_rates: Array
    intensities: Array
    best: BestRate | None


@lru_cache(maxsize=256)
def settled_intensity(process: Process, level: float, direction: str, reset_rate: float) -> float:
    rates = intensity(Resetting(process, rate=reset_rate), math.inf, level)
    return float(getattr(rates, direction))


def _decades(resetting: Resetting, level: float) -> tuple[int, int]:
    """Return the powers of ten between which the curve is drawn."""
    process = resetting.process
    low, high = np.array(_REACH) / onset(process, level)
    if process.omega0:
        low = max(low, 1 / (MOST_PERIODS * period(process)))
    low = min(low, resetting.rate / _ROOM_BESIDE_THE_PRESENT_RATE)
    high = max(high, resetting.rate * _ROOM_BESIDE_THE_PRESENT_RATE)
    return math.floor(math.log10(low)), math.ceil(math.log10(high))


@lru_cache(maxsize=16)
def _from_one_table(
    process: Process, level: float, direction: str, decades: tuple[int, int]
) -> ResetCurve:
    reset_rates = np.logspace(*decades, _RATES)
    youngest, oldest = _AGES[0] / reset_rates[-1], _AGES[1] / reset_rates[0]
    ages = np.geomspace(youngest, oldest, round(_AGES_PER_DECADE * math.log10(oldest / youngest)))
    in_steps = expected_crossings(process, np.append(0, ages[:-1]), ages, level)
    weights = np.cumsum(getattr(in_steps, direction)) * ages * math.log(ages[1] / ages[0])

    def intensities_at(rates: Array) -> Array:
        return rates**2 * (np.exp(-np.outer(rates, ages)) @ weights)

    intensities = intensities_at(reset_rates)
    peak = int(intensities.argmax())
    without_resetting = getattr(intensity(process, math.inf, level), direction)
    if peak in (0, _RATES - 1) or intensities[peak] <= (1 + _TOLERANCE) * without_resetting:
        return ResetCurve(reset_rates, intensities, best=None)
    near_peak = np.geomspace(reset_rates[peak - 1], reset_rates[peak + 1], 2 * _RATES)
    finer = intensities_at(near_peak)
    best = BestRate(rate=float(near_peak[finer.argmax()]), intensity=float(finer.max()))
    return ResetCurve(reset_rates, intensities, best)


@lru_cache(maxsize=16)
def _curve(process: Process, level: float, direction: str, decades: tuple[int, int]) -> ResetCurve:
    curve = _from_one_table(process, level, direction, decades)
    peak = int(curve.intensities.argmax())
    exact = settled_intensity(process, level, direction, float(curve.reset_rates[peak]))
    at_an_end = peak in (0, _RATES - 1) and not process.omega0  # Its optimum lies farther out.
    if math.isclose(curve.intensities[peak], exact, rel_tol=_TOLERANCE) and not at_an_end:
        return curve
    best = best_rate(process, level, direction)
    reset_rates = np.union1d(np.logspace(*decades, _RATES_ONE_BY_ONE), [best.rate] if best else [])
    exact_rates = [settled_intensity(process, level, direction, r) for r in reset_rates.tolist()]
    return ResetCurve(reset_rates, np.array(exact_rates), best)


def reset_curve(resetting: Resetting, level: float, direction: str) -> ResetCurve:
    return _curve(resetting.process, level, direction, _decades(resetting, level))
