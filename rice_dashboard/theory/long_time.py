"""The paper's long-time formulas for the total intensity, corrected."""

import math

import numpy as np

from ..processes.arguments import Array
from ..processes.levels import MOVING_MEAN, Level
from ..processes.process import Process, has_stationary_state
from ..processes.transition import law
from .scaling import boost


def has_long_time_formula(p: Process) -> bool:
    """The paper has none for a free particle under a constant force."""
    return bool(p.omega0 or not p.gamma)


def _brownian(p: Process, t: Array, level: Level) -> Array:
    """The paper prints η with 4kt for 2kt."""
    gap = 0.0 if isinstance(level, str) else level - p.x0 - p.y0 / p.beta
    eta = math.sqrt(p.beta) * gap / (2 * p.k * t)
    return np.sqrt(p.beta / (2 * t)) / math.pi * np.exp(-((p.beta * gap / p.k) ** 2) / (2 * t)) * boost(eta)


def _undamped(p: Process, t: Array, level: Level) -> Array:
    """Right to first order in 1/t. The paper prints m_y² with the other sign, and leaves out the sine."""
    state = law(p, t)
    gap = 0.0 if isinstance(level, str) else state.height_above(level)
    velocity = 0.0 if level == MOVING_MEAN else state.velocity
    exponent = (velocity**2 - (p.omega0 * gap) ** 2) / (p.k * p.k * t) + np.sin(2 * p.omega0 * t) / (2 * p.omega0 * t)
    return p.omega0 / math.pi * np.exp(np.minimum(exponent, 100))


def long_time_intensity(p: Process, t: Array, level: Level) -> Array:
    if has_stationary_state(p):
        gap = 0.0 if isinstance(level, str) else level + p.gamma / p.omega0**2
        return np.full_like(t, p.omega0 / math.pi * math.exp(-p.beta * (p.omega0 * gap / p.k) ** 2))
    if p.omega0:
        return _undamped(p, t, level)
    return _brownian(p, t, level) if p.beta else math.sqrt(3) / (2 * math.pi * t)
