"""The power laws through which the intensity μ_m of mean crossings passes, and when each holds.

The time scales are τ₁ = (y₀/k)² and τ₂ = 1/β, Eq. (61), and the correlation time τ of the noise.
The process has constant coefficients. The paper has only white noise, so whatever depends on τ is
not in it.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

from rice_dashboard.charts.ranges import Range
from rice_dashboard.processes.process import Process, constants, initial_acceleration
from rice_dashboard.theory.scaling import TimeScales, time_scales

# A regime between two others is named only if it lasts for more than this factor in time.
_LEAST_DURATION = 10
# A power law is plain to see at this factor from a time scale. A constant rate is reached sooner.
_MARGIN_FOR_POWER_LAW = 300
_MARGIN_FOR_CONSTANT_RATE = 10


class Regime(NamedTuple):
    """A time from `start` to `end` in which μ_m ≈ factor · t^power."""

    name: str
    factor: float
    power: float
    start: float
    end: float
    limit: str = ""  # the formula of a constant rate


def _confined_from(process: Process) -> float:
    """Return when the spring is felt: within a swing, or after creeping against heavy damping."""
    beta, omega0, _, _ = constants(process)
    if not omega0:
        return math.inf
    return max(1 / omega0, beta / (2 * omega0**2))


def _free_until(process: Process, scales: TimeScales) -> float:
    """Return when either the damping or the spring is first felt."""
    return min(scales.tau2, _confined_from(process))


def _pushed_from(process: Process) -> float:
    """Return when the initial acceleration a outweighs the noise.

    Then the speed a·t equals k√t/2, the deviation of the velocity of a path that is at the mean.
    """
    acceleration = initial_acceleration(process)
    if not acceleration:
        return math.inf
    return (constants(process).k / acceleration) ** 2 / 4


def _speed_kept_until(process: Process) -> float:
    """Return when the initial acceleration has changed the velocity by as much as y₀."""
    acceleration = initial_acceleration(process)
    if not acceleration:
        return math.inf
    return abs(process.y0 / acceleration)


def _colour_factor(process: Process) -> float:
    """Return √(1 + βτ), by which coloured noise lowers the diffusive and the stationary rate."""
    return math.sqrt(1 + constants(process).beta * process.noise_time)


def _noise_outruns_start(process: Process) -> float:
    """Return when, within τ, the velocity at the mean has a deviation k t^(3/2)/(√30 τ) of |y₀|."""
    speed = abs(process.y0) / constants(process).k
    return (speed * process.noise_time * math.sqrt(30)) ** (2 / 3)


def _coasting(process: Process, scales: TimeScales) -> Regime | None:
    """At first coloured noise is a constant force of random size, so that σx = k t²/√(8τ).

    While y₀ outruns the noise, that gives

        μ_m ≈ (2|y₀|/k) √(τ/π) t⁻²
    """
    tau = process.noise_time
    speed = abs(process.y0) / constants(process).k
    if not tau or not speed:
        return None
    end = min(
        _noise_outruns_start(process),
        tau,
        _free_until(process, scales),
        _speed_kept_until(process),
    )
    return Regime("coasting", 2 * speed * math.sqrt(tau / math.pi), power=-2, start=0, end=end)


def _smooth_noise(process: Process, scales: TimeScales) -> Regime | None:
    """From the end of coasting up to τ, the noise outweighs y₀ but is still smooth:

        μ_m ≈ 2/(π√(15τt))

    A force at the start hides this regime.
    """
    tau = process.noise_time
    start = _noise_outruns_start(process)
    end = min(tau, _free_until(process, scales))
    if end <= _LEAST_DURATION * start or initial_acceleration(process):
        return None
    factor = 2 / (math.pi * math.sqrt(15 * tau))
    return Regime("smooth noise", factor, power=-0.5, start=start, end=end)


def _ballistic(process: Process, scales: TimeScales) -> Regime | None:
    """Before τ₁ the initial velocity outweighs the noise, and Eq. (64) gives

        μ_m ≈ √(3τ₁/2π) t^(−3/2)

    Eq. (73) and the paper's text on the oscillator print √3/2π in place of √(3/2π).
    """
    start = process.noise_time
    end = min(scales.tau1, _free_until(process, scales), _speed_kept_until(process))
    if end <= _LEAST_DURATION * start:
        return None
    factor = math.sqrt(3 * scales.tau1 / (2 * math.pi))
    return Regime("ballistic", factor, power=-1.5, start=start, end=end)


def _random_acceleration(process: Process, scales: TimeScales) -> Regime | None:
    """Between τ₁ and τ₂ only the noise is felt, and Eqs. (64) and (67) both give

        μ_m ≈ √3/(2πt)

    A spring or a force at the start may end this regime sooner.
    """
    start = max(scales.tau1, process.noise_time)
    end = min(_free_until(process, scales), _pushed_from(process))
    if end <= _LEAST_DURATION * start:
        return None
    factor = math.sqrt(3) / (2 * math.pi)
    return Regime("random acceleration", factor, power=-1, start=start, end=end)


def _diffusive(process: Process, scales: TimeScales) -> Regime | None:
    """After τ₂ the velocity is forgotten. With the factor for coloured noise, Eq. (67) gives

        μ_m ≈ (1/π) √(β/2t) / √(1 + βτ)

    The line before Eq. (71) prints √3/(2π√t) for it.
    """
    start = max(scales.tau2, process.noise_time)
    end = _confined_from(process)
    if min(end, _pushed_from(process)) <= _LEAST_DURATION * start:
        return None
    factor = math.sqrt(constants(process).beta / 2) / math.pi / _colour_factor(process)
    return Regime("diffusive", factor, power=-0.5, start=start, end=end)


def _constant_rate(process: Process, scales: TimeScales) -> Regime | None:
    """With a spring the rate settles, Eq. (92), or Eq. (105) if there is no damping:

        μ_m → ω₀/(π√(1 + βτ))

    It does so once the initial swing is forgotten: when it is damped, or the noise outgrows it.
    """
    beta, omega0, k, _ = constants(process)
    if not omega0:
        return None
    tau = process.noise_time
    # White noise takes this long to supply the energy of the start. Coloured noise is weaker at ω₀.
    under_white_noise = scales.tau1 + (initial_acceleration(process) / omega0 / k) ** 2
    outgrown = under_white_noise * (1 + (omega0 * tau) ** 2) + tau
    colour_factor = _colour_factor(process)
    return Regime(
        "oscillating" if beta < 2 * omega0 else "confined",
        omega0 / math.pi / colour_factor,
        power=0,
        start=max(_confined_from(process), min(outgrown, scales.tau2)),
        end=math.inf,
        limit="ω₀/π√(1 + βτ)" if colour_factor > 1 else "ω₀/π",
    )


_IN_ORDER = (_coasting, _smooth_noise, _ballistic, _random_acceleration, _diffusive, _constant_rate)


def regimes(process: Process) -> list[Regime]:
    """Return the regimes that a process has, in the order in which it passes through them."""
    scales = time_scales(process)
    candidates = [find_regime(process, scales) for find_regime in _IN_ORDER]
    return [regime for regime in candidates if regime is not None]


def _span_of(process: Process) -> Range:
    scales = time_scales(process)
    times = [scales.tau1, scales.tau2, scales.period, _confined_from(process), process.noise_time]
    times = [t for t in times if 0 < t < math.inf]
    if not times:  # The process looks alike at all times, so any range will do.
        times = [1.0]
    start = min(*times, _pushed_from(process)) / _MARGIN_FOR_POWER_LAW
    margin = _MARGIN_FOR_CONSTANT_RATE if process.omega0 else _MARGIN_FOR_POWER_LAW
    return start, max(times) * margin


def covering_span(processes: Iterable[Process]) -> Range:
    """Return whole decades, from well before the shortest time scale to well after the longest."""
    spans = [_span_of(process) for process in processes]
    earliest = min(start for start, _ in spans)
    latest = max(end for _, end in spans)
    return 10.0 ** math.floor(math.log10(earliest)), 10.0 ** math.ceil(math.log10(latest))
