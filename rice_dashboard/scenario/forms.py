"""The ways in which the page lets things change with time. Each has a key, and is off when that is 0."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

from rice_dashboard.arguments import shown
from rice_dashboard.processes.process import Process, slowest_rate
from rice_dashboard.processes.tabulation import tabulated

FORMS = ("drive", "ageing", "burst", "drift")
STILL = dict.fromkeys(FORMS, 0.0)
MOST_PERIODS = 150  # as many as can be drawn


def _driven(gamma: float, amplitude: float, omega: float, t: float) -> float:
    return gamma - amplitude * math.sin(omega * t)


def _aged(beta: float, rate: float, t: float) -> float:
    """Damping that grows, or at a negative rate wears off."""
    return beta * (1 + rate * t) if rate > 0 else beta / (1 - rate * t)


def _bursting(k: float, peak: float, t: float) -> float:
    """An earthquake's envelope, after Saragoni and Hart (1974): a quick rise to k, and a slower decay."""
    return k * (t / peak) ** 2 * math.exp(2 - 2 * t / peak)


def _drifting(u: float, speed: float, t: float) -> float:
    return u + speed * t


@lru_cache(maxsize=256)
def _course(name: str, form: Callable[..., float], end: float, *numbers: float) -> Any:
    """Equal scenarios get the same table, and so share all that is computed from it."""
    return tabulated(name, partial(form, *numbers), end)


def changed(
    p: Process, end: float, drive: float, drive_omega: float, ageing: float, burst: float
) -> Process:
    if not (drive or ageing or burst):
        return p
    return replace(
        p,
        gamma=_course("gamma", _driven, end, p.gamma, drive, drive_omega) if drive else p.gamma,
        beta=_course("beta", _aged, end, p.beta, ageing) if ageing else p.beta,
        k=_course("k", _bursting, end, p.k, burst) if burst else p.k,
    )


def drifted(level: float | str, end: float, drift: float) -> Any:
    return (
        _course("level", _drifting, end, level, drift)
        if drift and not isinstance(level, str)
        else level
    )


def require_followable(
    p: Process, end: float, drive: float, drive_omega: float, ageing: float, burst: float
) -> None:
    """Beyond these limits the curves could not follow a slider."""
    low, high = sorted([p.beta, _aged(p.beta, ageing, end)])
    sizes = {
        "periods": (
            max(slowest_rate(low, p.omega0), drive_omega * bool(drive)) / (2 * math.pi),
            MOST_PERIODS,
        ),
        "times the ageing time": (abs(ageing), 1e6),
        "times the peak time of the burst": (1 / burst if burst else 0, 1e4),
        "times 1/β or the noise time": (max(high, 1 / p.noise_time if p.noise_time else 0), 1e12),
    }
    for name, (rate, most) in sizes.items():
        if rate * end > most:
            raise ValueError(
                f"With something that changes in time, the page follows up to {most:g} {name}, "
                f"but t_max = {shown(end)} is {rate * end:.3g}. Shorten the time range."
            )
    if burst > 1e6 * end:
        raise ValueError(
            f"burst may be up to 1e6 times t_max, but it is {shown(burst)}. Let it peak earlier."
        )
