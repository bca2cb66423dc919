"""The name of a level in a legend or a sentence."""

from rice_dashboard.notation.numbers import quantity
from rice_dashboard.processes.levels import MEAN, MOVING_MEAN, Level


def level_name(level: Level) -> str:
    if isinstance(level, str):
        return {MEAN: "mean", MOVING_MEAN: "moving mean"}[level]
    return f"u = {quantity(level, 'm', 12)}"
