"""A chart as plain data: two axes and a list of marks. Every renderer draws these same marks."""

import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from rice_dashboard.arguments import Array
from rice_dashboard.charts.ranges import Range
from rice_dashboard.notation.units import prefixed

# A colour is the number of a series, or one of "ink", "muted" and "alert". See `Palette`.
Colour = int | str

# A series and its upward and downward parts share a colour, and are told apart by these.
DASHES = {"total": "solid", "up": "dashed", "down": "dotted"}
MARKERS = {"total": "circle", "up": "triangle", "down": "inverted_triangle"}
SYMBOLS = {"total": "●", "up": "▲", "down": "▼"}

# Values are drawn at most five lengths of the axis beyond its ends. A longer line would have too
# many dashes to draw.
_DRAWN_FRACTIONS = (-5, 6)
_SMALLEST_POSITIVE = 1e-320  # It stands for zero on a log axis.
_LARGEST_EXPONENT = 700  # The exponential of much more overflows.


@dataclass(frozen=True)
class Axis:
    """One axis of a chart.

    Its `span` and all marks are in SI units. They are drawn divided by `scale`, which makes them
    read in `unit`.
    """

    name: str
    span: Range
    log: bool = False
    unit: str = ""
    scale: float = 1.0

    @classmethod
    def of(cls, name: str, unit: str, span: Range, log: bool = False) -> "Axis":
        """Make an axis in the multiple of the unit that suits its span, such as ms for s."""
        prefixed_unit, power = prefixed(_typical_size(span, log), unit)
        return cls(name, span, log, prefixed_unit, scale=10.0**power)

    def rate(self, name: str, span: Range, log: bool = False) -> "Axis":
        """Make an axis for a quantity per unit of this one."""
        return Axis(name, span, log, unit=f"1/{self.unit}", scale=1 / self.scale)

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def drawn_span(self) -> Range:
        """The two ends of the axis, in its own unit."""
        low, high = self.span
        return low / self.scale, high / self.scale

    def share(self, value: ArrayLike) -> Array:
        """Give the fraction of the axis at which a value lies: 0 at its start, 1 at its end."""
        low, high = self.span
        if not self.log:
            return (np.asarray(value) - low) / (high - low)
        log_value = np.log(np.maximum(value, _SMALLEST_POSITIVE))
        return (log_value - math.log(low)) / (math.log(high) - math.log(low))

    def at(self, share: ArrayLike) -> Array:
        """Give the value that lies at a fraction of the axis. This is the inverse of `share`."""
        low, high = self.span
        if not self.log:
            return low + np.asarray(share) * (high - low)
        log_value = math.log(low) + np.asarray(share) * (math.log(high) - math.log(low))
        return np.exp(np.clip(log_value, -_LARGEST_EXPONENT, _LARGEST_EXPONENT))

    def drawn(self, value: ArrayLike) -> Array:
        """Give values as they are drawn: in the axis's unit, and not too far beyond its ends."""
        lowest, highest = self.at(_DRAWN_FRACTIONS)
        return np.clip(np.asarray(value, float), lowest, highest) / self.scale


def _typical_size(span: Range, log: bool) -> float:
    """Choose the value on an axis that decides the prefix of its unit."""
    low, high = span
    largest = max(abs(low), abs(high))
    if not log:
        return largest
    if high < 0.01:
        return largest / 3
    return low**0.5 * high**0.5


@dataclass(frozen=True)
class Line:
    """A curve. One with a name can be read on hover and is exported; one without is a guide."""

    x: ArrayLike
    y: ArrayLike
    colour: Colour = "ink"
    name: str = ""
    dash: str = "solid"  # or "dashed", "dotted" or "dashdot"
    width: float = 1.4  # in pixels
    alpha: float = 1.0


@dataclass(frozen=True)
class Estimate:
    """Simulated points with error bars, which a faint line connects if they are `joined`.

    A point whose `upper_limit` is not NaN is only known to lie below that, and is drawn as an
    arrow. If each point is the average over a bin, `edges` are those of the bins, and `exact` is
    the theory's average over each.
    """

    x: Array
    y: Array
    error: Array
    upper_limit: Array
    colour: Colour
    name: str
    marker: str = "circle"
    joined: bool = True
    edges: ArrayLike = ()
    exact: ArrayLike = ()


@dataclass(frozen=True)
class Dots:
    """Points that are neither read on hover nor exported."""

    x: ArrayLike
    y: ArrayLike
    colour: Colour = "ink"
    # The others are "triangle", "inverted_triangle", "diamond" and, in a legend only, "limit".
    marker: str = "circle"
    size: ArrayLike = 7.0  # in pixels
    alpha: float = 1.0


@dataclass(frozen=True)
class Patch:
    """A filled area, given by its outline."""

    x: ArrayLike
    y: ArrayLike
    colour: Colour = "muted"
    alpha: float = 0.15

    @classmethod
    def between(
        cls, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: Colour, alpha: float
    ) -> "Patch":
        """Make the band between two curves."""
        x, low, high = np.broadcast_arrays(x, low, high)
        return cls(np.append(x, x[::-1]), np.append(low, high[::-1]), colour, alpha)

    @classmethod
    def bars(cls, edges: Array, heights: Array) -> "Patch":
        """Make a histogram, in the colour of the first series."""
        x, y = stairs(edges, heights)
        return cls.between(x, low=0, high=y, colour=0, alpha=0.3)


@dataclass(frozen=True)
class Label:
    """A text at one point. `align` and `baseline` say which part of the text lies there."""

    x: ArrayLike
    y: ArrayLike
    text: str
    colour: Colour = "ink"
    align: str = "center"  # or "left" or "right"
    baseline: str = "bottom"  # or "middle" or "top"


Mark = Line | Estimate | Dots | Patch | Label
# A legend shows a sample beside each text. Only the style of a sample counts, not its points.
LegendSample = Line | Dots | Patch
Key = dict[str, LegendSample]


@dataclass(frozen=True)
class Handle:
    """A place on a chart that the visitor can drag, to set a key of the page.

    Attributes
    ----------
    key, item
        The key that it sets and, if that holds a list, the place in the list.
    name
        The symbol that is written on it.
    position
        Where it stands on the axis `along` which it moves. That axis is linear.
    across
        Where it stands on the other axis. Without this it is a whole line.
    offset, factor
        The position is offset + factor · value.
    """

    key: str
    name: str
    position: float
    along: Literal["x", "y"] = "y"
    across: float | None = None
    item: int | None = None
    offset: float = 0.0
    factor: float = 1.0


@dataclass(frozen=True)
class Chart:
    """All that is needed to draw one plot.

    Attributes
    ----------
    name
        What scripts, tests and exported tables call the plot.
    x, y
        The horizontal and the vertical axis.
    marks
        What is drawn.
    key
        The legend.
    height
        The percentage of a stack of charts that this one takes.
    summary
        One sentence for a reader who cannot see the chart. It is needed only where the course of
        the leading curve would not tell what the chart shows.
    handles
        What can be dragged on the page.
    """

    name: str
    x: Axis
    y: Axis
    marks: list[Mark]
    key: Key = field(default_factory=dict)
    height: float = 100
    summary: str = ""
    handles: list[Handle] = field(default_factory=list)


def stairs(edges: Array, heights: Array) -> tuple[Array, Array]:
    """Give the corners of the upper outline of a histogram."""
    return np.repeat(edges, 2)[1:-1], np.repeat(heights, 2)


def line_key(colour: Colour = "ink", dash: str = "solid", width: float = 2) -> Line:
    """Make the sample of a named curve for a legend."""
    return Line([], [], colour, name="curve", dash=dash, width=width)


def guide_key(colour: Colour = "ink", dash: str = "solid", width: float = 2) -> Line:
    """Make the sample of a line without a name, whose colour is lighter than a curve's."""
    return Line([], [], colour, dash=dash, width=width)
