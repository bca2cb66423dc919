"""How long a stationary process remembers, as far as the passing of a level is concerned."""

import math

from rice_dashboard.processes.correlation import double_integral, memory, square_beyond
from rice_dashboard.processes.normal import UNDERFLOW_DEVIATIONS
from rice_dashboard.processes.process import Process, as_number, decay_rates, frequency
from rice_dashboard.processes.spectral_integrals import mean_frequency, moment
from rice_dashboard.processes.spectral_shapes import Shape
from rice_dashboard.processes.spectrum import shape_of
from rice_dashboard.processes.thresholds import Threshold
from rice_dashboard.processes.transition import stationary_state

_PERIODS = 3  # Every memory is at least so many mean periods.
_SQUARE_SHARE = 0.01  # A spectrum has at most this share of its squared correlations beyond it.


def exit_memory(threshold: Threshold, duration: float, tolerance: float) -> float:
    """Return a time after which first exits come at a constant rate, up to the duration.

    The process is stationary, and the level a number. What it remembers for longer changes that
    rate by less than the relative tolerance.
    """
    if threshold.spectrum is None:
        return _oscillator_memory(threshold.process, decays=-math.log(tolerance))
    shape = shape_of(threshold.spectrum)
    r = as_number(threshold.level) / math.sqrt(moment(shape, 0))
    lag = max(memory(shape, _SQUARE_SHARE), _PERIODS / mean_frequency(shape))
    while lag < duration and _bias(shape, r, lag, duration) > tolerance:
        lag *= 1.5
    return lag


def _oscillator_memory(process: Process, decays: float) -> float:
    slow_rate, _ = decay_rates(process)
    if frequency(process):
        slow_rate *= 2  # Exits of a ringing process go with its energy, which decays twice as fast.
    root = stationary_state(process).root
    mean_period = 2 * math.pi * float(root[0, 0] / root[1, 1])
    return decays * (1 / slow_rate + process.noise_time) + _PERIODS * mean_period


def _bias(shape: Shape, r: float, lag: float, duration: float) -> float:
    """Estimate by what share the correlations beyond a lag change the rate of first exits.

    A weak but slow part of a spectrum raises and lowers the level for long spells. To first and
    second order in the correlation a, an exit then adds about μ(r²a + r⁴a²) to the rate of others.
    """
    r = min(abs(r), UNDERFLOW_DEVIATIONS)  # Farther out the rate μ has underflowed.
    rate = mean_frequency(shape) * math.exp(-r * r / 2)
    slope = (double_integral(shape, 2 * lag) - double_integral(shape, lag)) / lag
    extended = double_integral(shape, lag) + slope * (duration - lag)
    first_order = r * r * abs(double_integral(shape, duration) - extended) / duration
    second_order = (1 + r**4) * square_beyond(shape, lag)
    return rate * (first_order + second_order)
