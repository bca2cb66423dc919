"""The power laws through which the mean squared displacement ⟨(X − X(0))²⟩ passes.

In them τ is the correlation time of the noise, and a is the acceleration at the start.
"""

import math
from typing import NamedTuple

from rice_dashboard.processes.process import Process, constants, initial_acceleration
from rice_dashboard.theory.moments import moments
from rice_dashboard.theory.scaling import time_scales

BALLISTIC = "ballistic, t²"
DIFFUSIVE = "diffusive, t"

# A law between two others is shown only if it holds over this factor in time.
_LEAST_RANGE = 10
# A swing has time to grow only if ω₀/β is above this.
_LEAST_QUALITY_FACTOR = 20


class PowerLaw(NamedTuple):
    """The mean squared displacement is about factor · t^power from `start` to `end`."""

    name: str
    factor: float
    power: float
    start: float
    end: float


def power_laws(process: Process) -> list[PowerLaw]:
    """Return the laws of a process with constant coefficients, from early times to late."""
    return _early_laws(process) + _late_laws(process)


def _early_laws(process: Process) -> list[PowerLaw]:
    """Return the laws that hold until the damping or the spring is felt.

        ballistic              v² t²                v is y₀, or σy after a stationary start
        steady push            (k²/8τ + a²/4) t⁴    coloured noise is still a constant force
        random acceleration    k² t³/3              Eq. (54)

    The ballistic law ends when it has been overtaken by both k²t³/3 and k²t⁴/8τ.
    """
    _, _, k, _ = constants(process)
    tau = process.noise_time
    scales = time_scales(process)
    speed = math.sqrt(moments(process, 0).var_y) if process.stationary else process.y0
    free_until = min(scales.tau2, scales.period / (2 * math.pi))
    noisy_from = max(3 * (speed / k) ** 2, math.sqrt(8 * tau) * abs(speed) / k)

    laws = []
    if speed:
        end = min(noisy_from, free_until)
        laws.append(PowerLaw(BALLISTIC, speed**2, power=2.0, start=0.0, end=end))

    end = min(tau, free_until)
    if end > _LEAST_RANGE * noisy_from and not process.stationary:
        factor = k**2 / (8 * tau) + initial_acceleration(process) ** 2 / 4
        laws.append(PowerLaw("steady push, t⁴", factor, power=4.0, start=noisy_from, end=end))

    start = max(noisy_from, tau)
    if free_until > _LEAST_RANGE * start:
        name = "random acceleration, t³"
        laws.append(PowerLaw(name, k**2 / 3, power=3.0, start=start, end=free_until))
    return laws


def _late_laws(process: Process) -> list[PowerLaw]:
    """Return the laws that hold once the damping or the spring is felt.

        diffusive        (k/β)² t                   the long-time form of Eq. (41)
        growing swing    k² t / 2ω₀²(1 + ω₀²τ²)     for τ = 0, the long-time form of Eq. (99)
        confined         a constant

    Diffusion starts when both the velocity and the noise are forgotten, and a spring ends it.
    """
    beta, omega0, k, _ = constants(process)
    tau = process.noise_time
    scales = time_scales(process)
    forgotten_from = max(scales.tau2, tau)
    held_from = beta / omega0**2 if omega0 else math.inf

    laws = []
    if held_from > _LEAST_RANGE * forgotten_from:
        factor = (k / beta) ** 2
        laws.append(PowerLaw(DIFFUSIVE, factor, power=1.0, start=forgotten_from, end=held_from))

    lightly_damped = beta < omega0 / _LEAST_QUALITY_FACTOR
    if lightly_damped and not process.stationary and tau < scales.tau2:
        factor = (k / omega0) ** 2 / 2 / (1 + (omega0 * tau) ** 2)
        start = max(scales.period, tau)
        laws.append(PowerLaw("growing swing, t", factor, power=1.0, start=start, end=scales.tau2))

    if omega0 and beta:
        start = max(held_from, forgotten_from)
        laws.append(PowerLaw("confined", _plateau(process), power=0.0, start=start, end=math.inf))
    return laws


def _plateau(process: Process) -> float:
    """Return the value at which a damped oscillator's mean squared displacement settles.

        σx² + (a/ω₀²)²    from a fixed start, which is a/ω₀² away from the equilibrium
        2σx²              from a stationary start, since X(0) is as random as X(t)

    Here σx² is the stationary variance, which for white noise is that of Eq. (89).
    """
    variance = float(moments(process, math.inf).var_x)
    if process.stationary:
        return 2 * variance
    _, omega0, _, _ = constants(process)
    return variance + (initial_acceleration(process) / omega0**2) ** 2
