"""The paper's long-time formulas for the total intensity, corrected, and extended to coloured noise."""

import math

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.processes.levels import MOVING_MEAN, Level
from rice_dashboard.processes.process import Process, changing, has_stationary_state
from rice_dashboard.processes.transition import gaussian_state
from rice_dashboard.theory.rice import intensity
from rice_dashboard.theory.scaling import boost


def has_long_time_formula(p: Process) -> bool:
    """The paper has none for a free particle under a constant force, and none is known for changing coefficients."""
    return not changing(p) and bool(p.omega0 or not p.gamma)


def _brownian(p: Process, t: Array, level: Level) -> Array:
    """The paper prints η with 4kt for 2kt."""
    gap = 0.0 if isinstance(level, str) else level - p.x0 - p.y0 / p.beta
    lag = math.sqrt(1 + p.beta * p.noise_time)
    eta = math.sqrt(p.beta) * lag * gap / (2 * p.k * t)
    return (
        np.sqrt(p.beta / (2 * t))
        / lag
        / math.pi
        * np.exp(-((p.beta * gap / p.k) ** 2) / (2 * t))
        * boost(eta)
    )


def _undamped(p: Process, t: Array, level: Level) -> Array:
    """Right to first order in 1/t. The paper prints m_y² with the other sign, and leaves out the sine."""
    state = gaussian_state(p, t)
    gap = 0.0 if isinstance(level, str) else state.height_above(level)
    velocity = 0.0 if level == MOVING_MEAN else state.velocity
    phase, felt = p.omega0 * t, p.k * p.k / (1 + (p.omega0 * p.noise_time) ** 2)
    ripple = np.sin(2 * phase) / (2 * phase) - p.noise_time * np.cos(phase) ** 2 / t
    exponent = (velocity**2 - (p.omega0 * gap) ** 2) / (felt * t) + ripple
    return p.omega0 / math.pi * np.exp(np.minimum(exponent, 100))


def long_time_intensity(p: Process, t: Array, level: Level) -> Array:
    if has_stationary_state(p):
        return np.full_like(t, intensity(p, math.inf, level).total)
    if p.omega0:
        return _undamped(p, t, level)
    return _brownian(p, t, level) if p.beta else math.sqrt(3) / (2 * math.pi * t)
