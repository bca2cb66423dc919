"""The linear equation of motion, its start, and what follows directly from its coefficients."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, cast

import numpy as np

from rice_dashboard.arguments import Array, Indices, finite, not_negative, positive, shown, switch
from rice_dashboard.processes.duffing import Duffing
from rice_dashboard.processes.tabulation import (
    Function,
    TabulatedFunction,
    largest,
    tabulated,
    value_at,
)

# A coefficient is a number or a function of t. `prepared` tabulates the functions.
# Code that is sure of numbers says so with `constants(process)` or `as_number(process.beta)`.
Coefficient = float | Function

_NUMBER_CHECKS = {
    "beta": not_negative,
    "omega0": not_negative,
    "k": positive,
    "gamma": finite,
    "x0": finite,
    "y0": finite,
    "noise_time": not_negative,
}
# These parameters may be functions of time, whose values are checked when they are tabulated.
# Unlike a constant k, a function k may be 0.
_FUNCTION_CHECKS = {
    "beta": not_negative,
    "omega0": not_negative,
    "k": not_negative,
    "gamma": finite,
}


@dataclass(frozen=True, kw_only=True)
class Process:
    """The linear inertial process Ẍ + βẊ + ω₀²X + γ = k ξ(t).

    This is Eq. (34) of the paper, with ω₀² for its α. Random acceleration (β = ω₀ = 0), Brownian
    motion (ω₀ = 0) and the damped and undamped oscillators are choices of its parameters.

    Parameters
    ----------
    beta : float or callable, default 0
        The damping rate β, 0 or more. Like `omega0`, `k` and `gamma`, it may be a function that
        takes one time and returns one number.
    omega0 : float or callable, default 0
        The angular frequency ω₀ of the spring alone, 0 or more.
    k : float or callable, default 1
        The strength of the noise, above 0. A function may also be 0.
    gamma : float or callable, default 0
        The force γ per unit mass. A positive one pulls X down, like gravity.
    x0, y0 : float, default 0
        The position X and the velocity Y = Ẋ at t = 0.
    noise_time : float, default 0
        The correlation time τ of the noise. At 0, ξ is white, with ⟨ξ(t)ξ(t′)⟩ = δ(t − t′).
        Otherwise it is stationary, with `⟨ξ(t)ξ(t′)⟩ = exp(−|t − t′|/τ)/2τ`.
    stationary : bool, default False
        Whether the start is drawn from the stationary law, so that `x0` and `y0` play no part.
        That needs constant coefficients, with β and ω₀ above 0.

    Raises
    ------
    ValueError
        If a parameter is out of its range, or a stationary start has no stationary state.

    Examples
    --------
    >>> import rice_dashboard as rd
    >>> oscillator = rd.Process(beta=0.5, omega0=1)
    >>> print(f"{rd.moments(oscillator, 2).var_y:.4f}")
    0.5259

    A force that grows with time moves the mean of a free particle by −t³/6.

    >>> pushed = rd.Process(gamma=lambda t: t)
    >>> print(f"{rd.moments(pushed, 3).mean_x:.4f}")
    -4.5000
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
        for name, check in _NUMBER_CHECKS.items():
            value = getattr(self, name)
            if not (name in _FUNCTION_CHECKS and callable(value)):
                object.__setattr__(self, name, check(name, value))
        if switch("stationary", self.stationary):
            require_stationary_state(self, "A stationary start", "Use a fixed start.")

    @staticmethod
    def oscillator(*, frequency: float, damping_ratio: float, rms: float) -> "Process":
        """Return the stationary oscillator with a given frequency, damping ratio ζ and rms value.

        Its coefficients are ω₀ = 2π frequency, β = 2ζω₀ and k = rms · ω₀√(2β).

        Parameters
        ----------
        frequency : float
            The natural frequency in Hz, without damping.
        damping_ratio : float
            The damping as a fraction of the critical one, above 0. For 2%, give 0.02.
        rms : float
            The standard deviation σx of the position.

        Returns
        -------
        Process
            The oscillator under white noise, with a stationary start.

        Examples
        --------
        >>> import rice_dashboard as rd
        >>> mast = rd.Process.oscillator(frequency=2, damping_ratio=0.02, rms=0.01)
        >>> print(f"{mast.beta:.4f} {rd.moments(mast, 0).var_x ** 0.5:.4f}")
        0.5027 0.0100
        """
        omega0 = 2 * math.pi * positive("frequency", frequency)
        beta = 2 * positive("damping_ratio", damping_ratio) * omega0
        k = positive("rms", rms) * omega0 * math.sqrt(2 * beta)
        return Process(beta=beta, omega0=omega0, k=k, stationary=True)


class Coefficients(NamedTuple):
    """The coefficients of a process at some times. Each is a number, or an array over the times."""

    beta: Array | float
    omega0: Array | float
    k: Array | float
    gamma: Array | float
    noise_time: float

    def part(self, times: slice) -> "Coefficients":
        """Select some of the times."""
        return Coefficients(
            beta=_select(self.beta, times),
            omega0=_select(self.omega0, times),
            k=_select(self.k, times),
            gamma=_select(self.gamma, times),
            noise_time=self.noise_time,
        )


def _select(values: Array | float, index: slice | Indices) -> Array | float:
    """Index an array. A single number holds at every index."""
    if isinstance(values, np.ndarray) and values.ndim:
        return values[index]
    return values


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


def coefficients_at(process: Process, t: Array | float) -> Coefficients:
    """Evaluate the coefficients of a prepared process. Those that are constant stay numbers."""
    return Coefficients(
        value_at(process.beta, t),
        value_at(process.omega0, t),
        value_at(process.k, t),
        value_at(process.gamma, t),
        process.noise_time,
    )


def changing(process: Process) -> list[str]:
    """List the names of the coefficients that depend on time."""
    return [name for name in _FUNCTION_CHECKS if callable(getattr(process, name))]


def linear(process: Process | Duffing) -> Process:
    """Return the process if it is linear, and refuse anything else."""
    if not isinstance(process, Process):
        raise ValueError(
            f"This needs a linear Process, but got {shown(process)}. No formula covers the "
            "transient of a Duffing oscillator: use simulate, or intensity at t = math.inf."
        )
    return process


def prepared(process: Process, end: Array | float) -> Process:
    """Check that a process is linear, and tabulate its functions up to the latest finite `end`.

    A process whose tables already reach that far is returned as it is.
    """
    for name in changing(linear(process)):
        function = getattr(process, name)
        table = tabulated(name, function, latest(end), _FUNCTION_CHECKS[name])
        if table is not function:
            process = replace(process, **{name: table})  # type: ignore[arg-type]  # Any of four.
    return process


def latest(t: Array | float) -> float:
    """Return the latest of the finite times, or 0 if there is none."""
    return float(np.max(t, initial=0, where=np.isfinite(t)))


def require_constant(process: Process, subject: str, remedy: str) -> None:
    """Refuse coefficients that depend on time. The message begins with the subject."""
    names = changing(linear(process))
    if names:
        raise ValueError(
            f"{subject} needs constant coefficients, but {names[0]} depends on time. {remedy}"
        )


def has_stationary_state(process: Process) -> bool:
    """Tell whether the process settles, which takes constant coefficients, damping and a spring."""
    if changing(process):
        return False
    return as_number(process.beta) > 0 and as_number(process.omega0) > 0


def require_stationary_state(process: Process, subject: str, remedy: str) -> None:
    """Refuse a process that does not settle. The message begins with the subject."""
    require_constant(process, f"{subject} needs a stationary state, and so", remedy)
    if not has_stationary_state(process):
        raise ValueError(
            f"{subject} needs a stationary state (beta > 0 and omega0 > 0), "
            f"but beta = {shown(process.beta)} and omega0 = {shown(process.omega0)}. {remedy}"
        )


def initial_acceleration(process: Process) -> float:
    """Return −(ω₀²x₀ + γ), the acceleration at the start without damping and noise."""
    return -(value_at(process.omega0, 0.0) ** 2 * process.x0 + value_at(process.gamma, 0.0))


def mean_moves(process: Process) -> bool:
    """Tell whether the mean position ever moves."""
    if process.stationary:
        return False
    if process.y0 != 0:
        return True
    if callable(process.gamma) or callable(process.omega0):
        spring_pulls = process.x0 != 0 and largest(process.omega0) != 0
        return bool(spring_pulls or largest(process.gamma) != 0)
    return bool(initial_acceleration(process) != 0)


class Modes(NamedTuple):
    """How the motion without noise dies away. Each field is a number or an array."""

    slow: Array | float  # The slower of the two rates at which the start is forgotten.
    fast: Array | float  # The faster one.
    omega: Array | float  # The angular frequency of the ringing.

    def part(self, index: Indices) -> "Modes":
        """Select some elements of the arrays."""
        return Modes(
            _select(self.slow, index), _select(self.fast, index), _select(self.omega, index)
        )


def modes(beta: Array | float, omega0: Array | float) -> Modes:
    """Find the decay rates and the frequency of the motion without noise.

    Up to critical damping both rates are β/2, and the frequency is that of Eq. (80):

        ω = √(ω₀² − β²/4)

    Beyond it, where the paper stops, ω is 0 and the rates are β/2 ± √(β²/4 − ω₀²). The slow rate
    would cancel at heavy damping, so it is computed as ω₀²/fast. The difference of squares is
    factored, so that it neither cancels nor overflows.
    """
    half = beta / 2
    from_critical = cast("Array | float", abs(half - omega0))
    root = from_critical**0.5 * (half + omega0) ** 0.5
    overdamped = half > omega0
    if isinstance(overdamped, np.ndarray):
        fast = np.where(overdamped, half + root, np.inf)  # `inf` avoids 0/0 where it is not used.
        return Modes(
            slow=np.where(overdamped, omega0 * (omega0 / fast), half),
            fast=np.where(overdamped, fast, half),
            omega=np.where(overdamped, 0.0, root),
        )
    if overdamped:
        return Modes(slow=omega0 * (omega0 / (half + root)), fast=half + root, omega=0.0)
    return Modes(slow=half, fast=half, omega=root)


def slowest_rate(beta: Array | float, omega0: Array | float) -> Array:
    """Return ω₀ up to critical damping, and beyond it the slow decay rate."""
    slow, _, omega = modes(beta, omega0)
    return np.hypot(slow, omega)


def frequency(process: Process) -> float:
    """Return the angular frequency ω at which the process rings, or 0 if it does not.

    If β or ω₀ changes, this is about the most that it could be.
    """
    if isinstance(process.beta, TabulatedFunction):
        least_beta = float(process.beta.first.min())
    else:
        least_beta = as_number(process.beta)
    return float(modes(least_beta, largest(process.omega0)).omega)


def period(process: Process) -> float:
    """Return the period 2π/ω of the ringing, or `inf` if there is none."""
    omega = frequency(process)
    return 2 * math.pi / omega if omega else math.inf


def decay_rates(process: Process) -> tuple[float, float]:
    """Return the slow and the fast rate at which the start is forgotten, for constant β and ω₀."""
    slow, fast, _ = modes(as_number(process.beta), as_number(process.omega0))
    return float(slow), float(fast)
