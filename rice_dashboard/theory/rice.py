"""Rice's formula: the density of X at the level, times the mean positive part of ±Y there."""

import math
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfcx

from rice_dashboard.arguments import Array, real_array, require, times
from rice_dashboard.processes.duffing import Duffing
from rice_dashboard.processes.levels import (
    EXTREMA,
    MEAN,
    Crossings,
    Level,
    as_level,
    require_fixed,
    validate,
)
from rice_dashboard.processes.matrices import cholesky
from rice_dashboard.processes.process import Process, has_stationary_state, linear, require_constant
from rice_dashboard.processes.start import noise_start, singular_directions
from rice_dashboard.processes.transition import GaussianState, gaussian_state, stationary_state
from rice_dashboard.theory.duffing import duffing_rate
from rice_dashboard.theory.moments import Moments


@dataclass(frozen=True)
class Extrema:
    """Per unit time."""

    minima: Array
    maxima: Array


@dataclass(frozen=True)
class RiceTerms:
    """How a Gaussian process stands to a level, in the three unit-free terms of Rice's formula."""

    height: Array  # (m_x − u)/σx
    drift: Array  # the mean of Y given X = u, over its deviation Δ/σx; the paper's √2 η
    rate: Array  # Δ/σx², the only term with a unit


def rice_terms(state: GaussianState, level: Level | Array) -> RiceTerms:
    height, velocity, root = state.against(level)
    sigma, tilt, spread = root[0, 0], root[1, 0], root[1, 1]
    noisy = sigma != 0  # before any noise all paths are one, and Rice's rate is 0
    if not np.all(sigma * spread):  # long after the last noise, the spread may be lost in rounding
        sigma, spread = (
            np.where(noisy, sigma, 1e-130),
            np.where(spread == 0, 1e-9 * np.abs(tilt) + 1e-130, spread),
        )
    with np.errstate(over="ignore"):
        return RiceTerms(
            height / sigma, (velocity - tilt * (height / sigma)) / spread, spread / sigma * noisy
        )


def rates(near: RiceTerms) -> tuple[Array, Array]:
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
    require(
        var_y > cov_xy / var_x * cov_xy,
        cov_xy,
        "|cov_xy| must be below √(var_x · var_y)",
        "Lower it.",
    )
    root, zeros = cholesky(np.array([[var_x, cov_xy], [cov_xy, var_y]])), np.zeros_like(u)
    state = GaussianState(Process(), zeros, mean_x, zeros, mean_y, root)
    return crossings(*rates(rice_terms(state, as_level(level) if isinstance(level, str) else u)))


def _long_time_rates(p: Process, level: Level) -> tuple[Array, Array]:
    if has_stationary_state(p):
        return rates(rice_terms(stationary_state(p), level))
    each = p.omega0 / (2 * math.pi)  # undamped, or 0 for a free particle, which spreads for ever
    if level == EXTREMA and p.beta:  # but its velocity settles, at −γ/β
        drift = p.gamma / p.k * math.sqrt((1 + p.beta * p.noise_time) / p.beta)
        each = math.sqrt(p.beta / p.noise_time) / (2 * math.pi) * math.exp(-drift * drift)
    return np.array(each), np.array(each)


def intensity(p: Process | Duffing, t: ArrayLike, level: Level) -> Crossings:
    """The mean number of crossings per unit time. At `t = 0` and `t = math.inf` it is the limit."""
    t = times("t", t)
    if (late := np.isinf(t)).any():
        require_fixed(level, "The intensity at t = inf", "Give a finite time.")
        if isinstance(p, Duffing) and late.all():
            return crossings(*np.full((2, *t.shape), duffing_rate(p, level)))
        require_constant(linear(p), "The intensity at t = inf", "Give a finite time.")
    p, level = validate(linear(p), level, t)
    state = gaussian_state(p, np.where(late, 0.0, t))
    up, down = rates(rice_terms(state, level))
    if (unspread := (state.sigma == 0) & ~late).any():  # 0/0 at a fixed start
        begun, moving = t >= noise_start(p), (level == MEAN) * state.velocity
        up, down = (
            np.where(
                unspread,
                np.where((singular & begun) | (sign * moving > 0) & (t > 0), math.inf, 0.0),
                rate,
            )
            for rate, singular, sign in zip(
                (up, down), singular_directions(p, level), (1, -1), strict=True
            )
        )
    if late.any():
        last_up, last_down = _long_time_rates(p, level)
        up, down = np.where(late, last_up, up), np.where(late, last_down, down)
    return crossings(up, down)


def extrema(p: Process, t: ArrayLike) -> Extrema:
    """The mean number of minima and of maxima per unit time. Under white noise both are `inf`."""
    if linear(p).noise_time:
        turns = intensity(p, t, EXTREMA)
        return Extrema(turns.up, turns.down)
    endless = np.full(times("t", t).shape, math.inf)[()]
    return Extrema(endless, endless)
