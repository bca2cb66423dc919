"""The form in which results reach a plot."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..processes.levels import DIRECTIONS, Crossings

# Columns of equal length. In a table of curves each row is a level, and a cell is an array over time.
Table = dict[str, NDArray[Any]]
Range = tuple[float, float]


def curves(t: NDArray[Any], by_level: Iterable[Crossings]) -> Table:
    """A table of curves with the columns t, total, up and down."""
    rows = list(by_level)
    return {"t": np.tile(t, (len(rows), 1))} | {d: np.array([getattr(row, d) for row in rows]) for d in DIRECTIONS}
