"""The means, the variances and the covariance of the position X and the velocity Y."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rice_dashboard.arguments import Array, times
from rice_dashboard.processes.kinds import Gaussian, at_one_time
from rice_dashboard.processes.process import prepared, require_stationary_state
from rice_dashboard.processes.transition import GaussianState, gaussian_state, stationary_state


@dataclass(frozen=True, kw_only=True)
class Moments:
    """The joint normal law of the position X and the velocity Y, Eqs. (17) to (19).

    `moments` returns one. To use `gaussian_intensity` for any other Gaussian process, build one
    with these fields as keywords.

    Attributes
    ----------
    mean_x, mean_y : float or ndarray
        The means m_x and m_y.
    var_x, var_y : float or ndarray
        The variances σx² and σy².
    cov_xy : float or ndarray
        The covariance σxy.

    Examples
    --------
    >>> import rice_dashboard as rd
    >>> sea = rd.Moments(mean_x=0, mean_y=0, var_x=1, var_y=0.4, cov_xy=0)
    >>> print(f"{rd.gaussian_intensity(sea, level=2).up:.4f}")
    0.0136
    """

    mean_x: Array
    mean_y: Array
    var_x: Array
    var_y: Array
    cov_xy: Array


def _moments_by_name(state: GaussianState) -> dict[str, Array]:
    return {
        "mean_x": state.height_above(0.0),
        "mean_y": state.velocity,
        "var_x": state.covariance[0, 0],
        "var_y": state.covariance[1, 1],
        "cov_xy": state.covariance[0, 1],
    }


def moments(p: Gaussian, t: ArrayLike) -> Moments:
    """Return the means, the variances and the covariance of X and Y, Eqs. (18) and (19).

    With constant coefficients and white noise, they follow from the impulse response G:

        m_x = x₀ + y₀G − (γ + ω₀²x₀) ∫G,     m_y = y₀G′ − (γ + ω₀²x₀) G,
        σx² = k² ∫G²,     σy² = k² ∫G′²,     σxy = k²G²/2.

    The paper's closed forms are Eqs. (40) to (43), (53), (54), (82) to (85), (98) and (99). They
    cancel at short times, so `processes.constant` takes the integrals numerically instead. The
    results agree with all of them but Eqs. (84) and (85), which are wrong as printed.

    Parameters
    ----------
    p : Process or Spectrum
        The process.
    t : float or array_like
        The times, 0 or later. ``math.inf`` gives the stationary moments.

    Returns
    -------
    Moments
        Each field has the shape of `t`.

    Raises
    ------
    ValueError
        If a time is negative, or is infinite for a process with no stationary state.

    Examples
    --------
    Random acceleration has σx² = k²t³/3, σy² = k²t and σxy = k²t²/2, Eq. (54).

    >>> import rice_dashboard as rd
    >>> law = rd.moments(rd.Process(k=1), t=3)
    >>> print(f"{law.var_x:.3f} {law.var_y:.3f} {law.cov_xy:.3f}")
    9.000 3.000 4.500
    """
    p = at_one_time(p)
    t = times("t", t)
    at_infinity = np.isinf(t)
    if at_infinity.any():
        require_stationary_state(p, "A moment at t = inf", "Give a finite time.")

    state = gaussian_state(prepared(p, t), np.where(at_infinity, 0.0, t))
    values = _moments_by_name(state)
    if at_infinity.any():
        for name, stationary_value in _moments_by_name(stationary_state(p)).items():
            values[name] = np.where(at_infinity, stationary_value, values[name])
    # Indexing with () turns an array of no dimensions into a number, and leaves any other alone.
    return Moments(**{name: value[()] for name, value in values.items()})
