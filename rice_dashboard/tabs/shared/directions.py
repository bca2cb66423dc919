"""The directions of crossing that are shown, and their colours."""

from rice_dashboard.processes.levels import DIRECTIONS
from rice_dashboard.scenario.scenario import Scenario

DIRECTION_COLOURS = {"total": 0, "up": 1, "down": 2}
NOUNS = {"total": "crossings", "up": "upcrossings", "down": "downcrossings"}


def shown_directions(scenario: Scenario) -> list[str]:
    return [direction for direction in DIRECTIONS if direction in scenario.show]


def leading_direction(scenario: Scenario) -> str:
    """Return the direction that the key numbers are for: the total, or else the first shown."""
    return "total" if "total" in scenario.show else shown_directions(scenario)[0]


def colour_of(series: int, direction: str, series_count: int) -> int:
    """Colour tells the directions of a single series apart, and otherwise the series."""
    return DIRECTION_COLOURS[direction] if series_count == 1 else series
