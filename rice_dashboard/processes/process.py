"""The equation of motion and its start."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from rice_dashboard.arguments import Array, finite, not_negative, positive, shown
from rice_dashboard.processes.duffing import Duffing
from rice_dashboard.processes.tabulation import Function, largest, tabulated, value_at

# A coefficient is a number or a function of t. `prepared` tabulates the functions.
# Code that is sure of numbers says so with `constants(process)` or `as_number(process.beta)`.
Coefficient = float | Function
_OVER_TIME = {"beta": not_negative, "omega0": not_negative, "k": not_negative, "gamma": finite}


@dataclass(frozen=True, kw_only=True)
class Process:
    """Ẍ + βẊ + ω₀²X + γ = k ξ(t), from X(0) = x₀ and Ẋ(0) = y₀. β, ω₀, k and γ may be functions of t.

    ξ is unit white noise, or with a `noise_time` τ, stationary with the correlation e^(−|t − t′|/τ)/2τ.
    With `stationary=True` the start is drawn from the stationary law, and x₀ and y₀ play no part.
    """

    beta: Coefficient = 0.0
    omega0: Coefficient = 0.0
    k: Coefficient = 1.0
    gamma: Coefficient = 0.0
    x0: float = 0.0
    y0: float = 0.0
    noise_time: float = 0.0
    stationary: bool = False

    def __post_init__(self) -> None:
        for name, rule in (
            _OVER_TIME | {"k": positive, "x0": finite, "y0": finite, "noise_time": not_negative}
        ).items():
            if not (name in _OVER_TIME and callable(getattr(self, name))):
                object.__setattr__(self, name, rule(name, getattr(self, name)))
        if not isinstance(self.stationary, bool | np.bool_):
            raise ValueError(
                f"stationary is a switch, but it is {shown(self.stationary)}. Give True or False."
            )
        if self.stationary:
            require_stationary_state(self, "A stationary start", "Use a fixed start.")


class Coefficients(NamedTuple):
    """Those of a process as numbers, or as arrays with one for each of some times."""

    beta: Any
    omega0: Any
    k: Any
    gamma: Any
    noise_time: float

    def part(self, times: slice) -> "Coefficients":
        beta, omega0, k, gamma = (value[times] if np.ndim(value) else value for value in self[:4])
        return Coefficients(beta, omega0, k, gamma, self.noise_time)


class Constants(NamedTuple):
    """The coefficients of a process in which none depends on time."""

    beta: float
    omega0: float
    k: float
    gamma: float


def as_number(value: float | str | Function) -> float:
    """Narrow the type of a coefficient or a level that the caller knows to be a number."""
    if isinstance(value, str) or callable(value):
        raise TypeError(f"A number was expected, but got {shown(value)}.")
    return value


def constants(process: Process) -> Constants:
    """Return β, ω₀, k and γ of a process that the caller knows to have constant coefficients."""
    return Constants(
        as_number(process.beta),
        as_number(process.omega0),
        as_number(process.k),
        as_number(process.gamma),
    )


def coefficients_at(p: Process, t: Array | float) -> Coefficients:
    return Coefficients(
        value_at(p.beta, t),
        value_at(p.omega0, t),
        value_at(p.k, t),
        value_at(p.gamma, t),
        p.noise_time,
    )


def changing(p: Process) -> list[str]:
    """The names of the coefficients that depend on time."""
    return [name for name in _OVER_TIME if callable(getattr(p, name))]


def linear(p: Process | Duffing) -> Process:
    if not isinstance(p, Process):
        raise ValueError(
            f"This needs a linear Process, but got {shown(p)}. No formula covers the transient of a Duffing "
            "oscillator: use simulate, or intensity at t = math.inf."
        )
    return p


def prepared(p: Process, end: Array | float) -> Process:
    """A linear process, with its functions tabulated up to the latest finite time of `end`."""
    if not (names := changing(linear(p))):
        return p
    tables = {
        name: tabulated(name, getattr(p, name), latest(end), _OVER_TIME[name]) for name in names
    }
    return p if all(tables[name] is getattr(p, name) for name in names) else replace(p, **tables)


def latest(t: Array | float) -> float:
    return float(np.max(t, initial=0, where=np.isfinite(t)))


def require_constant(p: Process, subject: str, remedy: str) -> None:
    if names := changing(linear(p)):
        raise ValueError(
            f"{subject} needs constant coefficients, but {names[0]} depends on time. {remedy}"
        )


def has_stationary_state(p: Process) -> bool:
    return not changing(p) and p.beta > 0 and p.omega0 > 0


def require_stationary_state(p: Process, subject: str, remedy: str) -> None:
    require_constant(p, f"{subject} needs a stationary state, and so", remedy)
    if not has_stationary_state(p):
        raise ValueError(
            f"{subject} needs a stationary state (beta > 0 and omega0 > 0), "
            f"but beta = {shown(p.beta)} and omega0 = {shown(p.omega0)}. {remedy}"
        )


def initial_acceleration(p: Process) -> float:
    """The acceleration at the start from the spring and the constant force alone."""
    return -(value_at(p.omega0, 0.0) ** 2 * p.x0 + value_at(p.gamma, 0.0))


def mean_moves(p: Process) -> bool:
    """Whether the mean moves at all."""
    if callable(p.gamma) or callable(p.omega0):
        return bool(p.y0 or largest(p.gamma) or (p.x0 and largest(p.omega0)))
    return not p.stationary and bool(p.y0 or initial_acceleration(p))


def modes(beta: Any, omega0: Any) -> tuple[Any, Any, Any]:
    """The slow and the fast rate at which the start is forgotten, and ω = √(ω₀² − β²/4), at which it rings.

    Both rates are β/2 up to critical damping, and from there on ω is 0.
    """
    half = beta / 2
    creeps, gap = half > omega0, abs(half - omega0) ** 0.5 * (half + omega0) ** 0.5
    fast = half + gap * creeps
    return (
        omega0 * (omega0 * creeps / (fast + (fast == 0))) + half * (1 - creeps),
        fast,
        gap * (1 - creeps),
    )


def slowest_rate(beta: Any, omega0: Any) -> Any:
    """ω₀, or past critical damping the rate of creeping."""
    slow, _, omega = modes(beta, omega0)
    return np.hypot(slow, omega)


def frequency(p: Process) -> float:
    """At which the process rings. If β or ω₀ changes, about the most that it could be."""
    return modes(float(p.beta.first.min()) if callable(p.beta) else p.beta, largest(p.omega0))[2]


def period(p: Process) -> float:
    return 2 * math.pi / omega if (omega := frequency(p)) else math.inf


def decay_rates(p: Process) -> tuple[float, float]:
    return modes(p.beta, p.omega0)[:2]
