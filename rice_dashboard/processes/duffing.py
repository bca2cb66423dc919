"""An oscillator with a cubic force, which has one well or two. It is not in the paper."""

import math
from dataclasses import dataclass
from typing import overload

from rice_dashboard.arguments import Array, finite, not_negative, positive, shown

# As a level, this counts passages from the bottom of one well to that of the other.
# A passage to the right is an upcrossing.
HOPS = "hops"

_CHECKS = {
    "beta": not_negative,
    "alpha": finite,
    "cubic": finite,
    "k": positive,
    "x0": finite,
    "y0": finite,
}


@dataclass(frozen=True, kw_only=True)
class Duffing:
    """The Duffing oscillator Ẍ + βẊ + αX + cX³ = k ξ(t), driven by unit white noise ξ.

    It is not Gaussian, and no formula covers its transient. `intensity` gives its exact
    stationary rate at ``t = math.inf``, and `simulate` covers all times.

    Parameters
    ----------
    beta : float
        The damping rate β, 0 or more.
    alpha : float
        The linear stiffness α. If it is negative, there are two wells, at ±√(−α/c).
    cubic : float
        The cubic stiffness c, 0 or more. It may be 0 only if α is positive.
    k : float
        The strength of the noise, above 0.
    x0, y0 : float, default 0
        The position and the velocity at t = 0.

    Raises
    ------
    ValueError
        If a parameter is out of its range, or the force does not confine the oscillator.

    Examples
    --------
    With two wells, the barrier at 0 is crossed less often than the bottom of a well at 1.

    >>> import math
    >>> import rice_dashboard as rd
    >>> wells = rd.Duffing(beta=0.5, alpha=-1, cubic=1, k=0.5)
    >>> for level in (0, 1):
    ...     print(f"{rd.intensity(wells, math.inf, level).up:.4f}")
    0.0372
    0.1011
    """

    beta: float
    alpha: float
    cubic: float
    k: float
    x0: float = 0.0
    y0: float = 0.0

    def __post_init__(self) -> None:
        for name, check in _CHECKS.items():
            object.__setattr__(self, name, check(name, getattr(self, name)))
        confined = self.cubic > 0 or (self.cubic == 0 and self.alpha > 0)
        if not confined:
            raise ValueError(
                "The force must confine the oscillator, which needs cubic > 0, or cubic = 0 and "
                f"alpha > 0. With cubic = {shown(self.cubic)} and alpha = {shown(self.alpha)} "
                "paths escape to infinity. Raise cubic."
            )


def well(process: Duffing) -> float:
    """Return the position of the lowest potential. Of two wells, it is the one on the right."""
    return math.sqrt(-process.alpha / process.cubic) if process.alpha < 0 else 0.0


@overload
def potential(process: Duffing, x: float, origin: float = 0.0) -> float: ...
@overload
def potential(process: Duffing, x: Array, origin: float = 0.0) -> Array: ...
def potential(process: Duffing, x: Array | float, origin: float = 0.0) -> Array | float:
    """Return V = αX²/2 + cX⁴/4, less its lowest value, at the position X = origin + x.

    With two wells at ±w that is (c/4) [(X − w)(X + w)]², in which nothing cancels. An origin at
    the bottom of a well keeps a small distance x from it precise.
    """
    if process.alpha < 0:
        bottom = well(process)
        from_right_well = x + (origin - bottom)
        from_left_well = x + (origin + bottom)
        return process.cubic / 4 * (from_right_well * from_left_well) ** 2
    square = (x + origin) ** 2
    return square * (process.alpha / 2 + process.cubic / 4 * square)


def overshoot(process: Duffing, energy: float) -> float:
    """Return how far outwards from the bottom of the well a path with this energy can get.

    This solves V = energy, a quadratic equation in X², in the form that has no subtraction.
    """
    alpha, cubic = process.alpha, process.cubic
    if alpha < 0:
        bottom = well(process)
        rise_of_square = 2 * math.sqrt(energy / cubic)  # X² − w²
        return rise_of_square / (math.sqrt(bottom**2 + rise_of_square) + bottom)
    discriminant_root = math.hypot(alpha, 2 * math.sqrt(cubic) * math.sqrt(energy))
    return math.sqrt(4 * energy / (alpha + discriminant_root))


def temperature(process: Duffing) -> float:
    """Return θ = k²/2β, the stationary variance of the velocity. Without damping it is `inf`."""
    return process.k * process.k / (2 * process.beta) if process.beta else math.inf


def require_two_wells(process: Duffing) -> None:
    """Refuse to count hops if there is only one well."""
    if process.alpha >= 0:
        raise ValueError(
            f"Hops need two wells, but alpha is {shown(process.alpha)}. Make it negative."
        )
