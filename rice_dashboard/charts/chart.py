"""A chart as data. The page and the exported figures draw the same few kinds of mark."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from rice_dashboard.arguments import Array
from rice_dashboard.charts.ranges import Range
from rice_dashboard.notation.units import prefixed

Colour = int | str  # the number of a series, or "ink", "muted" or "alert"
DASHES = {"total": "solid", "up": "dashed", "down": "dotted"}
MARKERS = {"total": "circle", "up": "triangle", "down": "inverted_triangle"}
SYMBOLS = {"total": "●", "up": "▲", "down": "▼"}


@dataclass(frozen=True)
class Axis:
    """Marks are in SI units. They are drawn divided by `scale`, which makes them read in `unit`."""

    name: str
    span: Range
    log: bool = False
    unit: str = ""
    scale: float = 1.0

    @classmethod
    def of(cls, name: str, unit: str, span: Range, log: bool = False) -> "Axis":
        """An axis in the multiple of the unit that suits its span."""
        size = span[0] ** 0.5 * span[1] ** 0.5 if log and span[1] >= 0.01 else max(map(abs, span))
        unit, power = prefixed(size / (3 if log and span[1] < 0.01 else 1), unit)
        return cls(name, span, log, unit, 10.0**power)

    def rate(self, name: str, span: Range, log: bool = False) -> "Axis":
        """An axis for a quantity per unit of this one."""
        return Axis(name, span, log, f"1/{self.unit}", 1 / self.scale)

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    def share(self, value: ArrayLike) -> Array:
        """How far along the axis a value lies, from 0 to 1."""
        low, high = self.span
        if not self.log:
            return (np.asarray(value) - low) / (high - low)
        return (np.log(np.maximum(value, 1e-320)) - math.log(low)) / (
            math.log(high) - math.log(low)
        )

    def at(self, share: ArrayLike) -> Array:
        low, high = self.span
        if not self.log:
            return low + np.asarray(share) * (high - low)
        return np.exp(
            np.clip(math.log(low) + np.asarray(share) * (math.log(high) - math.log(low)), -700, 700)
        )

    def drawn(self, value: ArrayLike) -> Array:
        """Values in the axis's unit, and not so far off it that a line would be too long for its dashes."""
        return np.clip(np.asarray(value, float), *self.at([-5, 6])) / self.scale


@dataclass(frozen=True)
class Line:
    """With a name, it can be read on hover and is exported."""

    x: ArrayLike
    y: ArrayLike
    colour: Colour = "ink"
    name: str = ""
    dash: str = "solid"
    width: float = 1.4
    alpha: float = 1.0


@dataclass(frozen=True)
class Estimate:
    """Simulated points. One with an `upper_limit` other than NaN is only known to lie below it."""

    x: Array
    y: Array
    error: Array
    upper_limit: Array
    colour: Colour
    name: str
    marker: str = "circle"
    joined: bool = True


@dataclass(frozen=True)
class Dots:
    x: ArrayLike
    y: ArrayLike
    colour: Colour = "ink"
    marker: str = "circle"
    size: ArrayLike = 7.0
    alpha: float = 1.0


@dataclass(frozen=True)
class Patch:
    x: ArrayLike
    y: ArrayLike
    colour: Colour = "muted"
    alpha: float = 0.15

    @classmethod
    def between(
        cls, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: Colour, alpha: float
    ) -> "Patch":
        x, low, high = np.broadcast_arrays(x, low, high)
        return cls(np.append(x, x[::-1]), np.append(low, high[::-1]), colour, alpha)

    @classmethod
    def bars(cls, edges: Array, heights: Array) -> "Patch":
        x, y = stairs(edges, heights)
        return cls.between(x, 0, y, 0, 0.3)


@dataclass(frozen=True)
class Label:
    x: ArrayLike
    y: ArrayLike
    text: str
    colour: Colour = "ink"
    align: str = "center"
    baseline: str = "bottom"


Mark = Line | Estimate | Dots | Patch | Label
Key = dict[str, Line | Dots | Patch]  # the legend: only the style of these marks counts


@dataclass(frozen=True)
class Chart:
    name: str
    x: Axis
    y: Axis
    marks: list[Mark]
    key: Key = field(default_factory=dict)
    height: float = 100  # as a percentage of its sheet
    summary: str = ""  # one sentence, where the course of a curve would not tell what it shows


def stairs(edges: Array, heights: Array) -> tuple[Array, Array]:
    return np.repeat(edges, 2)[1:-1], np.repeat(heights, 2)


def line_key(colour: Colour = "ink", dash: str = "solid", width: float = 2) -> Line:
    return Line([], [], colour, dash=dash, width=width)
