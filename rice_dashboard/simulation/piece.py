"""What a kernel can tell of a piece of path from its ends, and how it draws the midpoint.

These functions read one row of the table that `bridge` makes, which describes the method.
"""

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.simulation.bridge import HULL_COLUMNS, MIDPOINT_COLUMNS
from rice_dashboard.simulation.jit import inlined
from rice_dashboard.simulation.plan import Colour

Ends = tuple[float, float, float, float]  # These are x and y at the start, and then at the end.
Hull = tuple[float, float, float, float]  # See `hull_of`.
Factors = tuple[float, ...]  # These give one variable at the midpoint; see `midpoint`.

_ROUNDING = 1e-14  # A motion below this share of the height is lost in rounding.


@inlined
def hull_of(row: Array) -> Hull:
    """Return the lever, 1/(length − 2 · lever), and the margins for the noise in x and in y."""
    return row[0], row[1], row[2], row[3]


@inlined
def extent(ends: Ends, hull: Hull) -> tuple[float, float, float]:
    """Return the least and the greatest x that a piece can reach, and its least speed.

    That speed is positive only if the piece is sure to keep one direction.
    """
    x0, y0, x1, y1 = ends
    lever, inverse_middle_time, margin_x, margin_y = hull
    control0 = x0 + lever * y0
    control1 = x1 - lever * y1
    y_middle = (control1 - control0) * inverse_middle_time
    lowest = min(min(x0, x1), min(control0, control1) - margin_x)
    highest = max(max(x0, x1), max(control0, control1) + margin_x)
    least_speed = max(min(min(y0, y_middle), y1), -max(max(y0, y_middle), y1)) - margin_y
    return lowest, highest, least_speed


@inlined
def is_resolved(ends: Ends, hull: Hull) -> bool:
    """Tell whether the ends of a piece give its count of crossings of x = 0.

    They do if it stays above, or stays below, or keeps its direction.
    """
    lowest, highest, least_speed = extent(ends, hull)
    return max(max(lowest, -highest), least_speed) > 0


@inlined
def is_lost_in_rounding(ends: Ends, hull: Hull) -> bool:
    """Tell whether a piece moves too little, beside its height, for halving to show more."""
    x0, y0, _, y1 = ends
    lever, _, margin_x, _ = hull
    return lever * (abs(y0) + abs(y1)) + margin_x < _ROUNDING * abs(x0)


@inlined
def _factors_from(row: Array, first: int) -> Factors:
    return (
        row[first],
        row[first + 1],
        row[first + 2],
        row[first + 3],
        row[first + 4],
        row[first + 5],
        row[first + 6],
        row[first + 7],
        row[first + 8],
        row[first + 9],
    )


@inlined
def midpoint_factors(row: Array) -> tuple[Factors, Factors, Factors]:
    """Return the factors for x, y and z.

    They are tuples because the compiler knows that those, unlike arrays, do not change in a loop.
    """
    return (
        _factors_from(row, np.int64(HULL_COLUMNS)),
        _factors_from(row, np.int64(HULL_COLUMNS + MIDPOINT_COLUMNS)),
        _factors_from(row, np.int64(HULL_COLUMNS + 2 * MIDPOINT_COLUMNS)),
    )


@inlined
def midpoint(
    colour: Colour,
    factors: tuple[Factors, Factors, Factors],
    ends: Ends,
    z0: float,
    z1: float,
    force: float,
    g0: float,
    g1: float,
    g2: float,
) -> tuple[float, float, float]:
    """Draw the state at the middle of a piece. Under white noise, z and g2 play no part.

    Each variable is a sum of ten terms, whose factors are a for x, b for y and c for z:

        index  0   1   2   3   4   5   6      7   8   9
        term   x0  y0  z0  x1  y1  z1  force  g0  g1  g2
    """
    x0, y0, x1, y1 = ends
    a, b, c = factors
    x = a[0] * x0 + a[1] * y0 + a[3] * x1 + a[4] * y1 + a[6] * force
    y = b[0] * x0 + b[1] * y0 + b[3] * x1 + b[4] * y1 + b[6] * force
    z = 0.0
    if colour is not None:
        x = x + a[2] * z0 + a[5] * z1
        y = y + b[2] * z0 + b[5] * z1
        z = c[0] * x0 + c[1] * y0 + c[2] * z0 + c[3] * x1 + c[4] * y1 + c[5] * z1 + c[6] * force
        z += c[7] * g0 + c[8] * g1 + c[9] * g2
    return x + a[7] * g0, y + b[7] * g0 + b[8] * g1, z
