"""Rice's formula: the density of X at the level, times the mean positive part of ±Y there.

With p(x, y, t) the joint density of the position and the velocity, Eqs. (4), (6) and (7) are

    μ = ∫ |y| p(u, y, t) dy,     μ⁺ = ∫₀^∞ y p(u, y, t) dy,     μ⁻ = ∫₀^∞ y p(u, −y, t) dy.

For a Gaussian process, `rice_terms` reduces the moments and the level to three terms, and `rates`
gives the integrals from those. The paper's formulas for particular processes, such as Eqs. (55)
to (58), are special cases, and have no code of their own.
"""

import math
from dataclasses import dataclass, fields
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfcx

from rice_dashboard.arguments import Array, broadcast, described, real_array, require, times
from rice_dashboard.processes.duffing import Duffing
from rice_dashboard.processes.kinds import AnyProcess, Gaussian, require_kind, with_same_rates
from rice_dashboard.processes.levels import (
    EXTREMA,
    MEAN,
    Crossings,
    Level,
    Levels,
    as_level,
    as_level_array,
    for_each_level,
    is_single,
    require_fixed,
    validate,
)
from rice_dashboard.processes.matrices import cholesky
from rice_dashboard.processes.process import (
    Process,
    constants,
    has_stationary_state,
    prepared,
    require_constant,
)
from rice_dashboard.processes.resetting import Resetting, require_numeric
from rice_dashboard.processes.spectrum import Spectrum
from rice_dashboard.processes.start import noise_start, singular_directions
from rice_dashboard.processes.transition import GaussianState, gaussian_state, stationary_state
from rice_dashboard.theory.duffing import duffing_rate
from rice_dashboard.theory.moments import Moments

_NEARLY_ZERO = 1e-130  # It stands in for a deviation of 0, by which the terms divide.
# The deviation of Y at a given X is lost in rounding below about this fraction of σy.
LEAST_RELATIVE_DEVIATION = 1e-9


@dataclass(frozen=True)
class Extrema:
    """The mean numbers of local minima and maxima of X per unit time.

    Attributes
    ----------
    minima : float or ndarray
        The rate at which the velocity rises through 0.
    maxima : float or ndarray
        The rate at which it falls through 0.

    Examples
    --------
    A mass that is thrown upwards is likely to pass a maximum at about t = y₀/γ.

    >>> import rice_dashboard as rd
    >>> thrown = rd.Process(gamma=2, y0=2, noise_time=1)
    >>> turns = rd.extrema(thrown, t=1)
    >>> print(f"{turns.minima:.3f} {turns.maxima:.3f}")
    0.000 1.315
    """

    minima: Array
    maxima: Array


@dataclass(frozen=True)
class RiceTerms:
    """The three terms through which the moments and the level enter Rice's formula.

    Attributes
    ----------
    height : array
        (m_x − u)/σx, the height of the mean above the level, in deviations.
    velocity : array
        The mean of Y given X = u, over its deviation Δ/σx. It is √2 times the paper's η.
    rate : array
        Δ/σx², the only term with a unit.
    """

    height: Array
    velocity: Array
    rate: Array


def rice_terms(state: GaussianState, level: Level | Array) -> RiceTerms:
    """Find the terms of Rice's formula. With Δ² = σx²σy² − σxy², Eq. (20), the paper's Eq. (23) is

        η = m_y σx/(√2 Δ) + σxy (u − m_x)/(√2 Δ σx).

    Δ is not formed by that subtraction, which cancels where X and Y are closely tied. The root of
    the covariance holds Δ/σx already. For a level that moves, m_y is relative to the level.
    """
    mean_height, mean_velocity, root = state.against(level)
    sigma_x = root[0, 0]
    coupling = root[1, 0]  # σxy/σx
    velocity_deviation = root[1, 1]  # Δ/σx

    # Before any noise all paths are one, and the rate is 0.
    # Long after the last noise, the deviation of the velocity may be lost in rounding.
    noisy = sigma_x != 0
    if not np.all(sigma_x * velocity_deviation):
        sigma_x = np.where(noisy, sigma_x, _NEARLY_ZERO)
        least_deviation = LEAST_RELATIVE_DEVIATION * np.abs(coupling) + _NEARLY_ZERO
        velocity_deviation = np.where(velocity_deviation == 0, least_deviation, velocity_deviation)

    with np.errstate(over="ignore"):
        height = mean_height / sigma_x
        return RiceTerms(
            height=height,
            velocity=(mean_velocity - coupling * height) / velocity_deviation,
            rate=np.where(noisy, velocity_deviation / sigma_x, 0.0),
        )


def rates(terms: RiceTerms) -> tuple[Array, Array]:
    """Return μ⁺ and μ⁻ of a Gaussian process, Eqs. (22) and (25):

        μ± = (Δ/2πσx²) exp[−(u − m_x)²/2σx²] [exp(−η²) ± √π η erfc(∓η)]

    In the direction against η the two terms in the bracket cancel. So with v = √2 |η|, that
    direction is computed as

        rate · φ(height) · exp(−v²/2) [1/√(2π) − v erfcx(v/√2)/2],

    and the other by adding the net flux, rate · φ(height) · v. The rate goes inside the
    exponential, so that a large one does not multiply a density that has underflowed.
    """
    v = np.abs(terms.velocity)
    with np.errstate(over="ignore", divide="ignore"):
        log_prefactor = np.log(terms.rate / math.sqrt(2 * math.pi)) - terms.height**2 / 2
        bracket = 1 / math.sqrt(2 * math.pi) - v * erfcx(v / math.sqrt(2)) / 2
        rarer = np.exp(log_prefactor - v**2 / 2) * np.maximum(bracket, 0.0)
        commoner = rarer + np.exp(log_prefactor + np.log(v))
    rising = terms.velocity > 0
    return np.where(rising, commoner, rarer), np.where(rising, rarer, commoner)


def with_total(up: Array, down: Array) -> Crossings:
    """Add the total μ = μ⁺ + μ⁻, Eq. (8). An array of no dimensions becomes a number."""
    return Crossings(up[()], down[()], (up + down)[()])


def gaussian_intensity(moments: Moments, level: Levels) -> Crossings:
    """Return the crossing intensity of any differentiable Gaussian process, from its moments.

    The two directions are Eqs. (22) and (25), and their sum is Eq. (26):

        μ = (Δ/πσx²) exp[−(u − m_x)²/2σx²] [exp(−η²) + √π η erf(η)],

    with Δ² = σx²σy² − σxy² and η = [m_y σx + σxy (u − m_x)/σx]/(√2 Δ). For m_y = σxy = 0 it is
    Rice's classical formula, Eq. (15).

    Parameters
    ----------
    moments : Moments
        The moments, which may be arrays. They must be finite, with positive variances and
        σxy² < σx²σy².
    level : float, array_like or {"mean", "moving-mean"}
        The level u, as in `intensity`. An array broadcasts with the moments.

    Returns
    -------
    Crossings
        The mean numbers of crossings per unit time.

    Raises
    ------
    ValueError
        If the moments are not those of a normal law with a density.

    Examples
    --------
    >>> import rice_dashboard as rd
    >>> sea = rd.Moments(mean_x=0, mean_y=0, var_x=1, var_y=0.4, cov_xy=0)
    >>> print(rd.gaussian_intensity(sea, level=[0, 2]).up.round(4))
    [0.1007 0.0136]
    """
    if not all(hasattr(moments, field.name) for field in fields(Moments)):
        raise ValueError(
            f"moments must be a Moments, but it is {described(moments)}. "
            "Give moments(p, t), or for a process use intensity(p, t, level)."
        )
    arguments = {field.name: getattr(moments, field.name) for field in fields(Moments)}
    arguments["level"] = 0.0 if isinstance(level, str) else level
    arrays = broadcast(**{name: real_array(name, value) for name, value in arguments.items()})
    for name, values in zip(arguments, arrays, strict=True):
        require(np.isfinite(values), values, f"{name} must be finite", "Leave that entry out.")
    mean_x, mean_y, var_x, var_y, cov_xy, u = arrays

    zeros = np.zeros_like(u)
    state = GaussianState(
        process=Process(),  # The process and the time play no part for these kinds of level.
        t=zeros,
        anchor=mean_x,
        shift=zeros,
        velocity=mean_y,
        root=_checked_root(var_x, var_y, cov_xy),
    )
    terms = rice_terms(state, as_level(level) if isinstance(level, str) else u)
    return with_total(*rates(terms))


def _checked_root(var_x: Array, var_y: Array, cov_xy: Array) -> Array:
    """Return the root of a user's covariance matrix, which must be positive definite."""
    require(var_x > 0, var_x, "var_x must be positive", "Use a time after a fixed start.")
    require(var_y > 0, var_y, "var_y must be positive", "Use a time after a fixed start.")
    require(
        var_y > cov_xy / var_x * cov_xy,
        cov_xy,
        rule="|cov_xy| must be below √(var_x · var_y)",
        remedy="Lower it.",
    )
    return cholesky(np.array([[var_x, cov_xy], [cov_xy, var_y]]))


def intensity(p: AnyProcess, t: ArrayLike, level: Levels) -> Crossings:
    """Return the mean number of crossings per unit time.

    For a linear process this is Eqs. (22), (25) and (26), which `gaussian_intensity` gives, with
    the `moments` at each time.

    Parameters
    ----------
    p : Process, Spectrum, Resetting or Duffing
        The process. A Duffing oscillator has a formula only at ``t = math.inf``.
    t : float or array_like
        The times, 0 or later. At 0 and at ``math.inf`` the result is the limit, which at 0 may
        be `inf`.
    level : float, array_like, callable or {"mean", "moving-mean", "extrema"}
        What is crossed. A `Resetting` takes only numbers.

        - A number is a fixed level u. An array of them broadcasts with `t`.
        - A function of t is a level that moves.
        - "mean" is held still at m_x at each instant. It gives the paper's μ_m, Eq. (29).
        - "moving-mean" is the curve m_x(t). Its total is Δ/πσx², which is Eq. (31) for any m_y.
        - "extrema" is the level 0 of the velocity, and needs coloured noise, or a spectrum with
          a finite m₄.

    Returns
    -------
    Crossings
        The intensities μ⁺, μ⁻ and μ, each with the shape of `t` and the levels together.

    Raises
    ------
    ValueError
        If a time is negative, or is infinite while a coefficient or the level depends on time.

    Examples
    --------
    Random acceleration from rest crosses its mean at the rate √3/2πt, Eq. (58).

    >>> import math
    >>> import rice_dashboard as rd
    >>> print(rd.intensity(rd.Process(), t=[1, 10], level="mean").total.round(4))
    [0.2757 0.0276]

    A damped oscillator settles to μ± = (ω₀/2π) exp(−βω₀²u²/k²) in both directions.

    >>> settled = rd.intensity(rd.Process(beta=0.5, omega0=1), t=math.inf, level=1)
    >>> print(f"{settled.up:.5f} {settled.down:.5f}")
    0.09653 0.09653
    """
    require_kind(p, Process, Spectrum, Resetting, Duffing)
    t = times("t", t)
    if isinstance(p, Resetting):
        # That module builds on this one.
        from rice_dashboard.theory.resetting import reset_intensity

        require_numeric(level)
        return with_total(*for_each_level(partial(reset_intensity, p), 2, level, t=t))
    if np.isinf(t).any():
        require_fixed(level, "The intensity at t = inf", "Give a finite time.")
    if isinstance(p, Duffing):
        return _duffing_intensity(p, t, level)

    process, level = with_same_rates(p, level)
    if np.isinf(t).any():
        require_constant(process, "The intensity at t = inf", "Give a finite time.")
    if is_single(level):
        process, checked_level = validate(process, level, t)
        return _linear_intensity(process, t, checked_level)
    levels = as_level_array(level)
    broadcast(t=t, level=levels)  # This only checks them, so that no time is worked out twice.
    return _linear_intensity(prepared(process, t), t, levels)


def _duffing_intensity(process: Duffing, t: Array, level: Levels) -> Crossings:
    require(
        np.isinf(t),
        t,
        rule="No formula covers the transient of a Duffing oscillator, so t must be math.inf",
        remedy="For a finite time, use simulate.",
    )
    _, each_way = broadcast(t=t, level=np.asarray(duffing_rate(process, level)))
    return with_total(each_way.copy(), each_way.copy())


def _linear_intensity(process: Process, t: Array, level: Level | Array) -> Crossings:
    """Do what `intensity` does, for a prepared process and levels that are checked."""
    at_infinity = np.isinf(t)
    state = gaussian_state(process, np.where(at_infinity, 0.0, t))
    up, down = rates(rice_terms(state, level))

    before_noise = (state.sigma == 0) & ~at_infinity
    if before_noise.any():
        first_up, first_down = _rates_before_noise(process, state, level)
        up = np.where(before_noise, first_up, up)
        down = np.where(before_noise, first_down, down)
    if at_infinity.any():
        last_up, last_down = _long_time_rates(process, level)
        up = np.where(at_infinity, last_up, up)
        down = np.where(at_infinity, last_down, down)
    return with_total(up, down)


def _rates_before_noise(
    process: Process, state: GaussianState, level: Level | Array
) -> tuple[Array, Array]:
    """Return the limits of μ⁺ and μ⁻ where σx = 0 and the formula is 0/0. Each is 0 or `inf`."""
    if isinstance(level, np.ndarray):
        singular_up, singular_down = np.vectorize(singular_directions, "??")(process, level)
    else:
        singular_up, singular_down = singular_directions(process, level)
    noise_has_started = state.t >= noise_start(process)
    infinite_up = noise_has_started & singular_up
    infinite_down = noise_has_started & singular_down
    if isinstance(level, str) and level == MEAN:
        # While k is still 0, all paths pass a level at their mean together.
        infinite_up = infinite_up | ((state.t > 0) & (state.velocity > 0))
        infinite_down = infinite_down | ((state.t > 0) & (state.velocity < 0))
    return np.where(infinite_up, math.inf, 0.0), np.where(infinite_down, math.inf, 0.0)


def _long_time_rates(process: Process, level: Level | Array) -> tuple[Array, Array]:
    """Return the limits of μ⁺ and μ⁻ as t → ∞, for constant coefficients.

    A damped oscillator has the rates of its stationary state. Under white noise and for γ = 0,

        μ± = (ω₀/2π) exp(−βω₀²u²/k²).

    Eqs. (91) and (93) print a further factor, which is wrong: see `printed`. An undamped oscillator
    tends to μ± = ω₀/2π at any level, Eq. (105). A free particle spreads for ever, so its rates
    tend to 0, Eqs. (48) and (59).
    """
    if has_stationary_state(process):
        return rates(rice_terms(stationary_state(process), level))

    beta, omega0, k, gamma = constants(process)
    if isinstance(level, str) and level == EXTREMA and beta:
        # The velocity of a damped free particle does settle, with m_y = −γ/β and
        # σy² = k²/2β(1 + βτ). It passes 0 each way at the rate (√(β/τ)/2π) exp(−m_y²/2σy²).
        tau = process.noise_time
        offset = gamma / k * math.sqrt((1 + beta * tau) / beta)  # −m_y/(√2 σy)
        each_way = math.sqrt(beta / tau) / (2 * math.pi) * math.exp(-offset * offset)
    else:
        each_way = omega0 / (2 * math.pi)
    return np.array(each_way), np.array(each_way)


def extrema(p: Gaussian, t: ArrayLike) -> Extrema:
    """Return the mean numbers of local minima and maxima per unit time.

    They are the up- and downcrossings of 0 by the velocity, so Rice's formula gives them from the
    law of (Y, Ẏ). This is not in the paper. In the stationary state each is √(ω₀² + β/τ)/2π,
    and for a spectrum √(m₄/m₂).

    Parameters
    ----------
    p : Process or Spectrum
        The process. Under white noise, or if m₄ diverges, its velocity has no derivative, and both
        rates are `inf`.
    t : float or array_like
        The times, 0 or later. At 0 and at ``math.inf`` the result is the limit.

    Returns
    -------
    Extrema
        The two rates, each with the shape of `t`.

    Examples
    --------
    >>> import math
    >>> import rice_dashboard as rd
    >>> smooth = rd.Process(beta=1, omega0=1, noise_time=0.125)
    >>> print(f"{2 * math.pi * rd.extrema(smooth, t=math.inf).maxima:.4f}")
    3.0000
    """
    require_kind(p, Process, Spectrum)
    is_smooth = p.moment(4) < math.inf if isinstance(p, Spectrum) else p.noise_time > 0
    if is_smooth:
        turns = intensity(p, t, EXTREMA)
        return Extrema(minima=turns.up, maxima=turns.down)
    infinite = np.full(times("t", t).shape, math.inf)[()]
    return Extrema(minima=infinite, maxima=infinite)
