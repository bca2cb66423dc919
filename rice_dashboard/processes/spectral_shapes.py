"""The forms that a spectral density may have.

A shape is a one-sided density S(f) per hertz, together with what is needed to integrate it: where
it is smooth, and how it ends. Everything else works on that alone, so a new form of spectrum is one
class here and one constructor of `Spectrum`. Shapes take their arguments already checked.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from rice_dashboard.arguments import Array, Integers
from rice_dashboard.processes.normal import UNDERFLOW_DEVIATIONS, density
from rice_dashboard.processes.process import modes

LINEAR = "linear"
LOGLOG = "loglog"
INTERPOLATIONS = (LINEAR, LOGLOG)

_MOST_LOG_CHANGE = 4  # Between two breaks of a log-log table, ln S changes by at most this.

# These are the widths of JONSWAP's peak below and above its frequency, relative to that.
_WIDTH_BELOW = 0.07
_WIDTH_ABOVE = 0.09
# Its breaks are these multiples of the peak frequency. Below the first, the density underflows.
_JONSWAP_BREAKS = 2.0 ** (np.arange(-38, 33) / 16)


class Shape(Protocol):
    """A spectral density. It is frozen, so that it can be the key of a cache."""

    def at(self, f: Array) -> Array:
        """Return the density at finite frequencies from 0 up."""

    @property
    def breaks(self) -> Array:
        """These rising frequencies have the density smooth between them, and 0 below the first.

        Smooth means that a polynomial of low degree follows it over any octave without a break.
        """

    @property
    def low_power(self) -> float:
        """Towards f = 0 the density goes as this power of f. It is `inf` if S is 0 there."""

    @property
    def tail_power(self) -> float:
        """Far beyond the last break it goes as this power. It is `-inf` if S ends at that break."""

    def __hash__(self) -> int: ...


def cut_evenly(edges: Array, parts: Integers) -> Array:
    """Cut the interval between each two edges into its number of equal parts."""
    places = np.append(0, np.cumsum(parts))
    return np.interp(np.arange(places[-1] + 1), places, edges)


@dataclass(frozen=True, repr=False)
class Table:
    """Straight lines between points, on linear or on logarithmic axes, and 0 outside them."""

    frequency: tuple[float, ...]
    density: tuple[float, ...]
    interpolation: str

    tail_power = -math.inf

    def __repr__(self) -> str:
        span = f"from {self.frequency[0]:g} to {self.frequency[-1]:g} Hz"
        return f"Table({len(self.frequency)} points {span}, {self.interpolation})"

    @cached_property
    def _points(self) -> Array:
        return np.array([self.frequency, self.density])

    def at(self, f: Array) -> Array:
        frequencies, densities = self._points
        if self.interpolation == LINEAR:
            return np.interp(f, frequencies, densities, left=0.0, right=0.0)
        inside = np.clip(f, frequencies[0], frequencies[-1])
        logarithm = np.interp(np.log(inside), np.log(frequencies), np.log(densities))
        return np.where(f == inside, np.exp(logarithm), 0.0)

    @property
    def breaks(self) -> Array:
        frequencies, densities = self._points
        if self.interpolation == LINEAR:
            return frequencies
        parts = np.abs(np.diff(np.log(densities))) // _MOST_LOG_CHANGE + 1
        return cut_evenly(frequencies, parts.astype(np.int64))

    @property
    def low_power(self) -> float:
        if self.frequency[0] > 0 or self.density[:2] == (0, 0):
            return math.inf
        return 0 if self.density[0] else 1


@dataclass(frozen=True)
class Jonswap:
    """The spectrum of a wind sea. With x = f tp, and s = 0.07 up to x = 1 and 0.09 beyond,

        S = scale · x⁻⁵ exp(−1.25/x⁴) γ^exp[−(x − 1)²/2s²].

    It is 0 above the cut-off, which may be `inf`.
    """

    tp: float
    gamma: float
    cutoff: float
    scale: float

    low_power = math.inf

    def at(self, f: Array) -> Array:
        x = np.maximum(f * self.tp, _JONSWAP_BREAKS[0])
        width = np.where(x <= 1, _WIDTH_BELOW, _WIDTH_ABOVE)
        peak = self.gamma ** (math.sqrt(2 * math.pi) * density((x - 1) / width))
        uncut = self.scale * x**-5 * np.exp(-1.25 * x**-4) * peak
        return np.where(f <= self.cutoff, uncut, 0.0)

    @property
    def breaks(self) -> Array:
        breaks = _JONSWAP_BREAKS / self.tp
        if self.cutoff == math.inf:
            return breaks
        return np.append(breaks[breaks < self.cutoff], self.cutoff)

    @property
    def tail_power(self) -> float:
        return -5 if self.cutoff == math.inf else -math.inf


@dataclass(frozen=True)
class GaussianCovariance:
    """The spectrum of the covariance rms² exp(−t²/2 time²): S = 4π rms² time φ(2π time f)."""

    time: float
    rms: float

    low_power = 0
    tail_power = -math.inf

    def at(self, f: Array) -> Array:
        scale = 2 * math.pi * self.time
        return 2 * self.rms * self.rms * scale * density(scale * f)

    @property
    def breaks(self) -> Array:
        return np.arange(0, UNDERFLOW_DEVIATIONS, 0.5) / (2 * math.pi * self.time)


@dataclass(frozen=True)
class Response:
    """Another spectrum as it comes out of an oscillator.

    With ω = 2πf and D = (ω₀² − ω²)² + β²ω², the density is multiplied by 1/D for the displacement,
    and by (ω₀⁴ + β²ω²)/D for the absolute acceleration.
    """

    force: Shape
    beta: float
    omega0: float
    acceleration: bool

    def at(self, f: Array) -> Array:
        omega = 2 * math.pi * f
        friction = self.beta * omega
        # The difference of squares is factored, so that it does not cancel at the resonance.
        root_of_d = np.hypot((self.omega0 - omega) * (self.omega0 + omega), friction)
        numerator = np.hypot(self.omega0 * self.omega0, friction) if self.acceleration else 1.0
        return self.force.at(f) * (numerator / root_of_d) ** 2

    @property
    def breaks(self) -> Array:
        slow, fast, _ = modes(self.beta, self.omega0)
        # Away from the resonance, the distance of the breaks doubles from a quarter of its width.
        doublings = max(math.ceil(math.log2(self.omega0 / self.beta)) + 2, 0)
        detunings = self.beta / 4 * 2.0 ** np.arange(doublings)
        omegas = np.concatenate(
            [self.omega0 - detunings, self.omega0 + detunings, [slow, self.omega0, fast]]
        )
        added = omegas / (2 * math.pi)

        of_force = self.force.breaks
        highest = of_force[-1] if self.force.tail_power == -math.inf else math.inf
        return np.union1d(of_force, added[(added > of_force[0]) & (added < highest)])

    @property
    def low_power(self) -> float:
        return self.force.low_power

    @property
    def tail_power(self) -> float:
        return self.force.tail_power - (2 if self.acceleration else 4)


@dataclass(frozen=True)
class Velocity:
    """The spectrum (2πf)² S of the velocity, whose crossings of 0 are the extrema."""

    position: Shape

    def at(self, f: Array) -> Array:
        return (2 * math.pi * f) ** 2 * self.position.at(f)

    @property
    def breaks(self) -> Array:
        return self.position.breaks

    @property
    def low_power(self) -> float:
        return self.position.low_power + 2

    @property
    def tail_power(self) -> float:
        return self.position.tail_power + 2
