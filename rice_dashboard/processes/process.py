"""The equation of motion and its start."""

import math
from dataclasses import dataclass

import numpy as np

from .arguments import finite, not_negative, positive, shown


@dataclass(frozen=True, kw_only=True)
class Process:
    """Ẍ + βẊ + ω₀²X + γ = k ξ(t), with ξ unit white noise, from X(0) = x₀ and Ẋ(0) = y₀.

    With `stationary=True` the start is drawn from the stationary law, and x₀ and y₀ play no part.
    """

    beta: float = 0.0
    omega0: float = 0.0
    k: float = 1.0
    gamma: float = 0.0
    x0: float = 0.0
    y0: float = 0.0
    noise_time: float = 0.0
    stationary: bool = False

    def __post_init__(self) -> None:
        rules = {"beta": not_negative, "omega0": not_negative, "k": positive, "noise_time": not_negative}
        for name in (*rules, "gamma", "x0", "y0"):
            object.__setattr__(self, name, rules.get(name, finite)(name, getattr(self, name)))
        if self.noise_time:
            raise ValueError(f"Only white noise is supported, but noise_time is {shown(self.noise_time)}. Set it to 0.")
        if not isinstance(self.stationary, bool | np.bool_):
            raise ValueError(f"stationary is a switch, but it is {shown(self.stationary)}. Give True or False.")
        if self.stationary:
            require_stationary_state(self, "A stationary start", "Raise them, or use a fixed start.")


def has_stationary_state(p: Process) -> bool:
    return p.beta > 0 and p.omega0 > 0


def require_stationary_state(p: Process, subject: str, remedy: str) -> None:
    if not has_stationary_state(p):
        raise ValueError(
            f"{subject} needs a stationary state (beta > 0 and omega0 > 0), "
            f"but beta = {shown(p.beta)} and omega0 = {shown(p.omega0)}. {remedy}"
        )


def initial_acceleration(p: Process) -> float:
    """The acceleration at the start from the spring and the constant force alone."""
    return -(p.omega0**2 * p.x0 + p.gamma)


def drifts(p: Process) -> bool:
    """Whether the mean moves at all."""
    return not p.stationary and bool(p.y0 or initial_acceleration(p))


def frequency(p: Process) -> float:
    """ω = √(ω₀² − β²/4), at which the process rings; 0 from critical damping on."""
    half = p.beta / 2
    return math.sqrt(p.omega0 - half) * math.sqrt(p.omega0 + half) if p.omega0 > half else 0.0


def period(p: Process) -> float:
    return 2 * math.pi / frequency(p) if frequency(p) else math.inf


def decay_rates(p: Process) -> tuple[float, float]:
    """The slow and the fast rate at which the start is forgotten. Both are β/2 up to critical damping."""
    half = p.beta / 2
    if half <= p.omega0:
        return half, half
    fast = half + math.sqrt(half - p.omega0) * math.sqrt(half + p.omega0)
    return p.omega0 * (p.omega0 / fast), fast
