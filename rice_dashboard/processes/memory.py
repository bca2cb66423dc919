"""How long a stationary process remembers, as far as the passing of a level is concerned.

These estimates only choose how long a simulated path must be. None of them enters its result.
"""

import math

import numpy as np

from rice_dashboard.processes.correlation import (
    double_integral,
    memory,
    position_correlation,
    square_beyond,
)
from rice_dashboard.processes.normal import UNDERFLOW_DEVIATIONS
from rice_dashboard.processes.process import Process, as_number, decay_rates, frequency
from rice_dashboard.processes.spectral_integrals import mean_frequency, spectral_width
from rice_dashboard.processes.spectral_shapes import Shape
from rice_dashboard.processes.spectrum import shape_of
from rice_dashboard.processes.thresholds import Threshold
from rice_dashboard.processes.transition import stationary_state

_PERIODS = 3  # Every memory is at least so many mean periods.
_SQUARE_SHARE = 0.01  # A spectrum has at most this share of its squared correlations beyond it.

# Beyond a lag, the correlation is sampled at these multiples of it, which follow no period.
_SAMPLED_LAGS = np.geomspace(1, 16, 48)


def exit_memory(threshold: Threshold, duration: float, tolerance: float) -> float:
    """Return a time after which first exits come at a constant rate, up to the duration.

    The process is stationary, and the level a number. What it remembers for longer changes that
    rate by less than the relative tolerance.
    """
    state = stationary_state(threshold.process)
    mean = float(state.anchor)
    height = as_number(threshold.level) - (abs(mean) if threshold.two_sided else mean)
    r = min(max(height / float(state.sigma), 0.0), UNDERFLOW_DEVIATIONS)
    shortest = _PERIODS * 2 * math.pi * float(state.sigma / state.root[1, 1])
    if threshold.spectrum is None:
        return shortest + _oscillator_memory(threshold.process, r, decays=-math.log(tolerance))

    shape = shape_of(threshold.spectrum)
    lag = max(memory(shape, _SQUARE_SHARE), shortest)
    while lag < duration and _is_remembered(shape, r, lag, duration, tolerance):
        lag *= 1.5
    return lag


def _oscillator_memory(process: Process, r: float, decays: float) -> float:
    """Return the time in which the effect of an exit, at r deviations, falls by exp(−decays).

    With the slow decay rate s, the chance of being back at the level after a time τ is about
    exp[−(r²/2) tanh(sτ/2)]. So a high level is forgotten sooner than the state is.
    """
    slow_rate, _ = decay_rates(process)
    time = decays / slow_rate
    if frequency(process):
        time /= 2  # Exits of a ringing process go with its energy, which decays twice as fast.
    if r * r / 2 > decays:
        time = min(time, 2 * math.atanh(2 * decays / (r * r)) / slow_rate)
    return time + decays * process.noise_time


def _is_remembered(shape: Shape, r: float, lag: float, duration: float, tolerance: float) -> bool:
    """Tell whether the correlations beyond a lag change the rate of first exits too much.

    A weak but slow part of a spectrum raises and lowers the level for long spells. To first and
    second order in the correlation a, an exit then raises the rate of others by about r²a + r⁴a².
    """
    allowed = tolerance / max(_most_clumps(shape, r), 1e-300)
    slope = (double_integral(shape, 2 * lag) - double_integral(shape, lag)) / lag
    extended = double_integral(shape, lag) + slope * (duration - lag)
    allowed -= r * r * abs(double_integral(shape, duration) - extended) / duration

    allowed_square = allowed / (1 + r**4)
    if square_beyond(shape, lag) <= allowed_square:
        return False
    # That estimate is quick, but far too high for a resonance, whose correlation dies fast.
    lags = lag * _SAMPLED_LAGS
    far_square = square_beyond(shape, lags[-1])
    if far_square > allowed_square:
        return True
    squares = [position_correlation(shape, sampled) ** 2 for sampled in lags]
    return bool(np.trapezoid(squares, lags) + far_square > allowed_square)


def _most_clumps(shape: Shape, r: float) -> float:
    """Return the rate at which X crosses r deviations upwards, or its envelope if that is lower."""
    envelope_share = min(math.sqrt(2 * math.pi) * spectral_width(shape) * max(r, 1), 1)
    return envelope_share * mean_frequency(shape) * math.exp(-r * r / 2)
