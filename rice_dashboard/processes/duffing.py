"""An oscillator with a cubic force: one well or two."""

import math
from dataclasses import dataclass

from rice_dashboard.arguments import Array, finite, not_negative, positive, shown

HOPS = "hops"  # as a level: passages from the bottom of one well to that of the other, upwards to the right


@dataclass(frozen=True, kw_only=True)
class Duffing:
    """Ẍ + βẊ + αX + cX³ = k ξ(t), with ξ unit white noise, from X(0) = x₀ and Ẋ(0) = y₀. For α < 0 it has two wells."""

    beta: float
    alpha: float
    cubic: float
    k: float
    x0: float = 0.0
    y0: float = 0.0

    def __post_init__(self) -> None:
        for name in "beta", "alpha", "cubic", "k", "x0", "y0":
            rule = {"beta": not_negative, "k": positive}.get(name, finite)
            object.__setattr__(self, name, rule(name, getattr(self, name)))
        if self.cubic < 0 or (not self.cubic and self.alpha <= 0):
            raise ValueError(
                "The force must confine the oscillator, which needs cubic > 0, or cubic = 0 and alpha > 0. With "
                f"cubic = {shown(self.cubic)} and alpha = {shown(self.alpha)} paths escape to infinity. Raise cubic."
            )


def well(p: Duffing) -> float:
    """Where the potential is lowest. With two wells, on the right."""
    return math.sqrt(-p.alpha / p.cubic) if p.alpha < 0 else 0.0


def potential(p: Duffing, x: Array | float, origin: float = 0.0) -> Array | float:
    """V = αx²/2 + cx⁴/4 above its lowest value, at x from the origin."""
    if p.alpha < 0:
        return p.cubic / 4 * ((x + (origin - well(p))) * (x + (origin + well(p)))) ** 2
    return (x + origin) ** 2 * (p.alpha / 2 + p.cubic / 4 * (x + origin) ** 2)


def overshoot(p: Duffing, energy: float) -> float:
    """How far beyond the well's bottom a path with this energy can get."""
    if p.alpha < 0:
        more = 2 * math.sqrt(energy / p.cubic)
        return more / (math.sqrt(well(p) ** 2 + more) + well(p))
    return math.sqrt(
        4 * energy / (p.alpha + math.hypot(p.alpha, 2 * math.sqrt(p.cubic) * math.sqrt(energy)))
    )


def temperature(p: Duffing) -> float:
    """θ = k²/2β, the stationary variance of the velocity."""
    return p.k * p.k / (2 * p.beta) if p.beta else math.inf


def require_two_wells(p: Duffing) -> None:
    if p.alpha >= 0:
        raise ValueError(f"Hops need two wells, but alpha is {shown(p.alpha)}. Make it negative.")
