"""The name of a level in a legend or a sentence."""

from rice_dashboard.notation.numbers import quantity
from rice_dashboard.processes.levels import MEAN, MOVING_MEAN, Level
from rice_dashboard.processes.process import as_number

# A name has as many digits as were typed, so that close values get different names.
ALL_DIGITS = 12

_NAMES_OF_MEANS = {MEAN: "mean", MOVING_MEAN: "moving mean"}


def level_name(level: Level, unit: str = "m") -> str:
    """Name one of the levels of a scenario's `u`, which is a number or one of the means."""
    if isinstance(level, str):
        return _NAMES_OF_MEANS[level]
    return f"u = {quantity(as_number(level), unit, ALL_DIGITS)}"
