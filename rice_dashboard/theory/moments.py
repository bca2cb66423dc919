"""Means, variances and covariance of position X and velocity Y."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rice_dashboard.arguments import Array, times
from rice_dashboard.processes.process import Process, prepared, require_stationary_state
from rice_dashboard.processes.transition import GaussianState, gaussian_state, stationary_state


@dataclass(frozen=True, kw_only=True)
class Moments:
    """The joint normal law of position X and velocity Y."""

    mean_x: Array
    mean_y: Array
    var_x: Array
    var_y: Array
    cov_xy: Array


def _listed(state: GaussianState) -> dict[str, Array]:
    (var_x, cov_xy), (_, var_y) = state.covariance
    mean_x = state.height_above(0.0)
    return {
        "mean_x": mean_x,
        "mean_y": state.velocity,
        "var_x": var_x,
        "var_y": var_y,
        "cov_xy": cov_xy,
    }


def moments(p: Process, t: ArrayLike) -> Moments:
    """The moments at the times t. `t = math.inf` gives the stationary ones."""
    t = times("t", t)
    if (late := np.isinf(t)).any():
        require_stationary_state(p, "A moment at t = inf", "Give a finite time.")
    values = _listed(gaussian_state(prepared(p, t), np.where(late, 0.0, t)))
    if late.any():
        limits = _listed(stationary_state(p))
        values = {name: np.where(late, limits[name], value) for name, value in values.items()}
    return Moments(**{name: value[()] for name, value in values.items()})
