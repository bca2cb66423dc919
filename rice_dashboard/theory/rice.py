"""Rice's formula: the density of X at the level, times the mean positive part of ±Y there."""

import math
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfcx

from ..processes.arguments import Array, real_array, require, times
from ..processes.levels import MOVING_MEAN, Crossings, Level, as_level, divergent_directions
from ..processes.process import Process, has_stationary_state
from ..processes.transition import Law, law, stationary_law
from .moments import Moments


@dataclass(frozen=True)
class Approach:
    """How a Gaussian process stands to a level, in the three unit-free terms of Rice's formula."""

    height: Array  # (m_x − u)/σx
    drift: Array  # the mean of Y given X = u, over its deviation Δ/σx; the paper's √2 η
    rate: Array  # Δ/σx², the only term with a unit


def approach(state: Law, level: Level | Array) -> Approach:
    (var_x, cov_xy), (_, var_y) = state.covariance
    height = np.zeros_like(var_x) if isinstance(level, str) else state.height_above(level)
    velocity = 0.0 if isinstance(level, str) and level == MOVING_MEAN else state.velocity
    slope = cov_xy / var_x
    sigma_x, spread = np.sqrt(var_x), np.sqrt(var_y - slope * cov_xy)
    return Approach(height / sigma_x, (velocity - slope * height) / spread, spread / sigma_x)


def rates(near: Approach) -> tuple[Array, Array]:
    """μ± = rate · φ(height) · [φ(drift) ± drift · Φ(±drift)], with φ and Φ the normal density and integral.

    Against the drift the two terms cancel, so that direction is computed with erfcx and the other by adding
    the net flux. The rate goes inside the exponential, so that a large one cannot meet an underflow.
    """
    drift = np.abs(near.drift)
    with np.errstate(over="ignore", divide="ignore"):
        exponent = np.log(near.rate / math.sqrt(2 * math.pi)) - near.height**2 / 2
        bracket = 1 / math.sqrt(2 * math.pi) - drift * erfcx(drift / math.sqrt(2)) / 2
        against = np.exp(exponent - drift**2 / 2) * np.maximum(bracket, 0.0)
        along = against + np.exp(exponent + np.log(drift))
    return np.where(near.drift > 0, along, against), np.where(near.drift > 0, against, along)


def crossings(up: Array, down: Array) -> Crossings:
    return Crossings(up[()], down[()], (up + down)[()])


def gaussian_intensity(moments: Moments, level: Level | ArrayLike) -> Crossings:
    """The crossing intensity of any differentiable Gaussian process with the given moments.

    The moments, and a numeric level, may be arrays that broadcast together.
    """
    given = {field.name: getattr(moments, field.name) for field in fields(Moments)}
    given["level"] = 0.0 if isinstance(level, str) else level
    arrays = np.broadcast_arrays(*(real_array(name, value) for name, value in given.items()))
    for name, values in zip(given, arrays, strict=True):
        require(np.isfinite(values), values, f"{name} must be finite", "Leave that entry out.")
    mean_x, mean_y, var_x, var_y, cov_xy, u = arrays
    for name, values in (("var_x", var_x), ("var_y", var_y)):
        require(values > 0, values, f"{name} must be positive", "Use a time after a fixed start.")
    require(var_y > cov_xy / var_x * cov_xy, cov_xy, "|cov_xy| must be below √(var_x · var_y)", "Lower it.")
    state = Law(mean_x, np.zeros_like(u), mean_y, np.array([[var_x, cov_xy], [cov_xy, var_y]]))
    return crossings(*rates(approach(state, as_level(level) if isinstance(level, str) else u)))


def _long_time_rates(p: Process, level: Level) -> tuple[Array, Array]:
    if has_stationary_state(p):
        return rates(approach(stationary_law(p), level))
    each = np.array(p.omega0 / (2 * math.pi))  # undamped, or 0 for a free particle, which spreads for ever
    return each, each


def intensity(p: Process, t: ArrayLike, level: Level) -> Crossings:
    """The mean number of crossings per unit time. At `t = 0` and `t = math.inf` it is the limit."""
    t, level = times("t", t), as_level(level)
    late = np.isinf(t)
    state = law(p, np.where(late, 0.0, t))
    unspread = state.covariance[0, 0] == 0
    with np.errstate(divide="ignore", invalid="ignore"):  # 0/0 at a fixed start
        during = rates(approach(state, level))
    up, down = (
        np.where(unspread, math.inf if diverges else 0.0, rate)
        for rate, diverges in zip(during, divergent_directions(p, level), strict=True)
    )
    if late.any():
        last_up, last_down = _long_time_rates(p, level)
        up, down = np.where(late, last_up, up), np.where(late, last_down, down)
    return crossings(up, down)
