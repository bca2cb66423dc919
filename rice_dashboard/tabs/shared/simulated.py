"""Simulations as marks: their estimates, and their residuals."""

from collections.abc import Sequence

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
from rice_dashboard.tabs.shared.comparison import ROWS, Comparison
from rice_dashboard.tabs.shared.content import Comparisons


def estimates(found: Comparisons, names: Sequence[str], directions: Sequence[str]) -> list[Mark]:
    return [
        estimate(c, level, direction, i, f"{names[i]} {SYMBOLS[direction]}")
        for i, c, level in _series(found)
        for direction in directions
    ]


def _series(found: Comparisons) -> list[tuple[int, Comparison, int]]:
    rows = [(c, level) for c in found for level in range(len(c.scenario.u))]
    return [(i, *row) for i, row in enumerate(rows)]


def estimate(
    c: Comparison,
    level: int,
    direction: str,
    colour: int,
    name: str,
    unit: float = 1,
    factor: Array | float = 1,
) -> Estimate:
    """With time in multiples of `unit`, and the intensity times `factor`."""
    y, error, limit = (
        factor * values[ROWS.index(direction), level]
        for values in (c.simulated, c.error, c.upper_limit)
    )
    return Estimate(c.scenario.centres / unit, y, error, limit, colour, name, MARKERS[direction])


def upper_limit_key(marks: Sequence[Mark], y: Axis) -> Key:
    """An entry for upper limits, if any stands clear of the axis."""
    seen = any(
        np.any(y.share(mark.upper_limit) > 0.02) for mark in marks if isinstance(mark, Estimate)
    )
    return {"upper limit": Dots([], [], marker="limit")} if seen else {}


def residual_chart(
    found: Comparisons,
    names: Sequence[str],
    directions: Sequence[str],
    x: Axis,
    height: float,
    units: Sequence[float] = (),
) -> Chart:
    marks: list[Mark] = [Patch.between(x.span, -2, 2, "muted", 0.13)]
    largest, judged, within = 0.0, 0, 0
    for i, c, level in _series(found):
        t, none = (
            c.scenario.centres / (units[i] if units else 1),
            np.full(c.scenario.centres.size, np.nan),
        )
        for direction in directions:
            z, name = c.residual[ROWS.index(direction), level], f"{names[i]} {SYMBOLS[direction]}"
            marks.append(Estimate(t, z, none, none, i, name, MARKERS[direction], joined=False))
            largest = np.nanmax(np.abs(z), initial=largest)
            judged, within = judged + np.isfinite(z).sum(), within + (np.abs(z) <= 2).sum()
    reach = 4.5 if largest < 4.4 else 1.1 * largest
    said = f"{within} of {judged} simulated points lie within two error bars of the theory."
    y = Axis("sim − exact,\nin errors", (-reach, reach))
    return Chart(
        "residual",
        x,
        y,
        marks,
        {},
        height,
        said if judged else "No simulated point is judged so far.",
    )
