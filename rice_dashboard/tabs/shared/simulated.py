"""Simulations as marks: their estimates, and their residuals."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import (
    MARKERS,
    SYMBOLS,
    Axis,
    Chart,
    Dots,
    Estimate,
    Key,
    Mark,
    Patch,
)
from rice_dashboard.notation.terms import Term
from rice_dashboard.tabs.shared.comparison import ROW_DIRECTIONS, Comparison
from rice_dashboard.tabs.shared.content import Comparisons
from rice_dashboard.tabs.shared.directions import colour_of

# An upper limit can be seen if it stands above this fraction of the axis.
_LEAST_VISIBLE_SHARE = 0.02

# These three are in error bars. The axis of the residuals keeps its usual reach while they fit.
_SHADED_BAND = 2
_USUAL_REACH = 4.5
_LARGEST_THAT_FITS = 4.4
_ROOM_BEYOND_LARGEST = 1.1

_UPPER_LIMIT = Term(
    "upper limit", "No simulated path crossed in this bin, so the rate is below this."
)


class _Part(NamedTuple):
    """One direction of one level of one comparison."""

    comparison: Comparison
    level: int
    direction: str
    series: int  # its place among the levels of all the comparisons
    colour: int
    name: str


def _parts(
    comparisons: Comparisons, names: Sequence[str], directions: Sequence[str]
) -> Iterator[_Part]:
    series = 0
    for comparison in comparisons:
        for level in range(len(comparison.scenario.u)):
            for direction in directions:
                name = f"{names[series]} {SYMBOLS[direction]}"
                colour = colour_of(series, direction, series_count=len(names))
                yield _Part(comparison, level, direction, series, colour, name)
            series += 1


def estimate_mark(
    comparison: Comparison,
    level: int,
    direction: str,
    colour: int,
    name: str,
    unit: float = 1,
    factor: Array | float = 1,
) -> Estimate:
    """Draw the simulated intensity of the level with this index.

    Time is drawn in multiples of `unit`, and the intensity is multiplied by `factor`.
    """
    row = ROW_DIRECTIONS.index(direction)
    exact = comparison.exact[row, level]
    return Estimate(
        x=comparison.scenario.centres / unit,
        y=factor * comparison.simulated[row, level],
        error=factor * comparison.error[row, level],
        upper_limit=factor * comparison.upper_limit[row, level],
        colour=colour,
        name=name,
        marker=MARKERS[direction],
        edges=comparison.scenario.edges / unit,
        exact=factor * np.where(np.isinf(exact), np.nan, exact),
    )


def estimates(
    comparisons: Comparisons, names: Sequence[str], directions: Sequence[str]
) -> list[Mark]:
    """Draw every simulated intensity. `names` has one for each level of each comparison."""
    return [
        estimate_mark(
            part.comparison, part.level, part.direction, colour=part.colour, name=part.name
        )
        for part in _parts(comparisons, names, directions)
    ]


def upper_limit_key(marks: Sequence[Mark], y: Axis) -> Key:
    """Return an entry of the legend for upper limits, if any stands clear of the axis."""
    for mark in marks:
        if isinstance(mark, Estimate) and np.any(y.share(mark.upper_limit) > _LEAST_VISIBLE_SHARE):
            return {_UPPER_LIMIT: Dots([], [], mark.colour, marker="limit")}
    return {}


def _residual_points(part: _Part, unit: float) -> Estimate:
    t = part.comparison.scenario.centres / unit
    absent = np.full(t.size, np.nan)
    return Estimate(
        x=t,
        y=part.comparison.residual[ROW_DIRECTIONS.index(part.direction), part.level],
        error=absent,
        upper_limit=absent,
        colour=part.colour,
        name=part.name,
        marker=MARKERS[part.direction],
        joined=False,
    )


def _residual_summary(sizes: Array) -> str:
    judged = np.isfinite(sizes).sum()
    if not judged:
        return "No simulated point is judged so far."
    within = (sizes <= _SHADED_BAND).sum()
    return f"{within} of {judged} simulated points lie within two error bars of the theory."


def residual_chart(
    comparisons: Comparisons,
    names: Sequence[str],
    directions: Sequence[str],
    x: Axis,
    height: float,
    units: Sequence[float] = (),
) -> Chart:
    """Draw how far each simulated point lies from the theory, in error bars.

    With `units`, the time of each series is drawn in multiples of its own unit.
    """
    marks: list[Mark] = [Patch.between(x.span, -_SHADED_BAND, _SHADED_BAND, "muted", alpha=0.13)]
    sizes = np.empty(0)
    for part in _parts(comparisons, names, directions):
        points = _residual_points(part, unit=units[part.series] if units else 1)
        marks.append(points)
        sizes = np.append(sizes, np.abs(points.y))

    largest = np.nanmax(sizes, initial=0.0)
    reach = _USUAL_REACH if largest < _LARGEST_THAT_FITS else _ROOM_BEYOND_LARGEST * largest
    y = Axis("sim − exact,\nin errors", (-reach, reach))
    return Chart("residual", x, y, marks, height=height, summary=_residual_summary(sizes))
