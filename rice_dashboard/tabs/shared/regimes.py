"""The power laws through which the intensity of mean crossings passes, and a time range that shows them all."""

import math
from collections.abc import Iterable
from dataclasses import astuple
from typing import NamedTuple

from rice_dashboard.charts.ranges import Range
from rice_dashboard.processes.process import Process, initial_acceleration
from rice_dashboard.theory.scaling import time_scales

_APART = 10  # a regime between two others needs a range of this factor


class Regime(NamedTuple):
    """μ_m ≈ factor · t^power from `start` to `end`."""

    name: str
    factor: float
    power: float
    start: float
    end: float
    limit: str = ""  # the formula of a constant rate


def _confined_from(p: Process) -> float:
    """When the spring is felt: within a swing, or after creeping against heavy damping."""
    return max(1 / p.omega0, p.beta / (2 * p.omega0**2)) if p.omega0 else math.inf


def _pushed_from(p: Process) -> float:
    """When a force at the start has given as much speed as the noise leaves on the mean."""
    return (p.k / initial_acceleration(p)) ** 2 / 4 if initial_acceleration(p) else math.inf


def _within_noise_time(p: Process, end: float, coasting: float) -> list[Regime]:
    """At first coloured noise is a constant force of random size, so σx = k t²/√(8τ)."""
    tau, speed = p.noise_time, abs(p.y0) / p.k
    outrun = (speed * tau * math.sqrt(30)) ** (2 / 3)
    found = [
        Regime("coasting", 2 * speed * math.sqrt(tau / math.pi), -2, 0, min(outrun, end, coasting))
    ] * bool(speed)
    if end > _APART * outrun and not initial_acceleration(p):
        found.append(Regime("smooth noise", 2 / (math.pi * math.sqrt(15 * tau)), -0.5, outrun, end))
    return found


def regimes(p: Process) -> list[Regime]:
    """The paper prints the ballistic factor as √3/(2π) in two places, and the diffusive law as √3/(2π√t) once."""
    tau1, tau2, _ = astuple(time_scales(p))
    confined = _confined_from(p)
    push, free = abs(initial_acceleration(p)), min(tau2, confined)
    coasting, unpushed = abs(p.y0) / push if push else math.inf, _pushed_from(p)
    tau, lag = p.noise_time, math.sqrt(1 + p.beta * p.noise_time)
    found = _within_noise_time(p, min(tau, free), coasting) if tau else []
    if tau1 and min(tau1, free, coasting) > _APART * tau:
        found.append(
            Regime(
                "ballistic",
                math.sqrt(3 * tau1 / (2 * math.pi)),
                -1.5,
                tau,
                min(tau1, free, coasting),
            )
        )
    if min(free, unpushed) > _APART * max(tau1, tau):
        start = max(tau1, tau)
        found.append(
            Regime(
                "random acceleration", math.sqrt(3) / (2 * math.pi), -1, start, min(free, unpushed)
            )
        )
    if min(confined, unpushed) > _APART * max(tau2, tau):
        found.append(
            Regime(
                "diffusive", math.sqrt(p.beta / 2) / math.pi / lag, -0.5, max(tau2, tau), confined
            )
        )
    if p.omega0:  # An initial swing is forgotten when it is damped, or when the noise outgrows it.
        swing = (tau1 + (push / p.omega0 / p.k) ** 2) * (1 + (p.omega0 * tau) ** 2) + tau
        name, limit = (
            "oscillating" if p.beta < 2 * p.omega0 else "confined",
            "ω₀/π" + "√(1 + βτ)" * (lag > 1),
        )
        found.append(
            Regime(
                name, p.omega0 / math.pi / lag, 0, max(confined, min(swing, tau2)), math.inf, limit
            )
        )
    return found


def covering_span(processes: Iterable[Process]) -> Range:
    """Whole decades, from well before the shortest time scale to well after the longest."""
    starts, ends = [], []
    for p in processes:
        scales = [
            t
            for t in (*astuple(time_scales(p)), _confined_from(p), p.noise_time)
            if 0 < t < math.inf
        ] or [1.0]
        starts.append(min(*scales, _pushed_from(p)) / 300)
        ends.append(max(scales) * (10 if p.omega0 else 300))
    return 10.0 ** math.floor(math.log10(min(starts))), 10.0 ** math.ceil(math.log10(max(ends)))
