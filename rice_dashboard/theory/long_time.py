"""The paper's formulas for the total intensity at long times.

They are corrected where they are misprinted, and extended to coloured noise. The page draws them
beside the exact intensity.
"""

import math

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.processes.levels import MOVING_MEAN, Level
from rice_dashboard.processes.process import (
    Process,
    as_number,
    changing,
    constants,
    has_stationary_state,
)
from rice_dashboard.processes.transition import gaussian_state
from rice_dashboard.theory.rice import intensity
from rice_dashboard.theory.scaling import velocity_factor

_LARGEST_EXPONENT = 100  # It stops an overflow at early times, where the formula does not hold.


def has_long_time_formula(process: Process) -> bool:
    """Tell whether `long_time_intensity` applies.

    The paper has no formula for a free particle under a constant force, and none is known for
    coefficients that change.
    """
    if changing(process):
        return False
    return process.omega0 != 0 or process.gamma == 0


def long_time_intensity(process: Process, t: Array, level: Level) -> Array:
    """Return the form that the total intensity takes at long times."""
    if has_stationary_state(process):
        return np.full_like(t, intensity(process, math.inf, level).total)
    if process.omega0:
        return _undamped_oscillator(process, t, level)
    if process.beta:
        return _brownian_motion(process, t, level)
    return _random_acceleration(t)


def _random_acceleration(t: Array) -> Array:
    """Evaluate Eq. (59), μ ≈ √3/2πt, which holds at any level."""
    return math.sqrt(3) / (2 * math.pi * t)


def _brownian_motion(process: Process, t: Array, level: Level) -> Array:
    """Evaluate Eq. (46), for βt ≫ 1 and with m_x = x₀ + y₀/β:

        μ ≈ (1/π) √(β/2t) exp[−β²(u − m_x)²/2k²t] [exp(−η²) + √π η erf(η)],
        η = √β (u − m_x)/2kt.

    The paper prints η with 4kt for 2kt. Coloured noise narrows the law of the velocity by the
    factor √(1 + βτ), which divides the front and multiplies η.
    """
    beta, _, k, _ = constants(process)
    travel = process.y0 / beta  # The mean comes to rest so far from the start.
    distance = 0.0 if isinstance(level, str) else as_number(level) - process.x0 - travel
    narrowing = math.sqrt(1 + beta * process.noise_time)

    at_the_mean = np.sqrt(beta / (2 * t)) / narrowing / math.pi
    exponent = -((beta * distance / k) ** 2) / (2 * t)
    eta = math.sqrt(beta) * narrowing * distance / (2 * k * t)
    return at_the_mean * np.exp(exponent) * velocity_factor(eta)


def _undamped_oscillator(process: Process, t: Array, level: Level) -> Array:
    """Evaluate Eq. (104), corrected so that it is right to first order in 1/t:

        μ ≈ (ω₀/π) exp{[m_y² − ω₀²(u − m_x)²]/k²t + sin(2ω₀t)/2ω₀t}

    The paper prints m_y² with the other sign, and leaves out the sine, which is of the same order.
    Under coloured noise, k² becomes the power of the noise at the resonance, k²/(1 + ω₀²τ²), and
    the exponent gains −τ cos²(ω₀t)/t.
    """
    _, omega0, k, _ = constants(process)
    tau = process.noise_time
    state = gaussian_state(process, t)
    height = 0.0 if isinstance(level, str) else state.height_above(level)
    velocity = 0.0 if level == MOVING_MEAN else state.velocity

    phase = omega0 * t
    noise_power = k * k / (1 + (omega0 * tau) ** 2)
    ripple = np.sin(2 * phase) / (2 * phase) - tau * np.cos(phase) ** 2 / t
    exponent = (velocity**2 - (omega0 * height) ** 2) / (noise_power * t) + ripple
    return omega0 / math.pi * np.exp(np.minimum(exponent, _LARGEST_EXPONENT))
