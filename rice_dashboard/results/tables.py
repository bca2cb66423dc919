"""The form in which results reach a plot."""

from collections.abc import Iterable
from typing import Any

from numpy.typing import NDArray

from ..processes.levels import DIRECTIONS, Crossings

Table = dict[str, NDArray[Any]]  # columns of equal length
Range = tuple[float, float]


def columns(by_level: Iterable[Crossings], suffix: str = "") -> Table:
    """Columns named by direction and the level's position: total0, up0, down0, total1, …"""
    return {
        f"{direction}{i}{suffix}": getattr(values, direction)
        for i, values in enumerate(by_level)
        for direction in DIRECTIONS
    }
