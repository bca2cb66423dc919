"""Zooming and moving along the time axis.

A zoom sets the time range itself, so the theory and the simulation are both worked out for what is
in view. The range that it started from is kept in `zoomed_from`. Scaling has its own two keys.
"""

import math

from rice_dashboard.arguments import finite
from rice_dashboard.scenario.scenario import Scenario, defaults_of

# An end of the range is rounded to this digit of its width, which is about a pixel.
_DIGITS_OF_THE_WIDTH = 3
_NARROWEST = 1e-6  # as a fraction of the end


def _rounded(time: float, width: float) -> float:
    return round(time, _DIGITS_OF_THE_WIDTH - 1 - math.floor(math.log10(width)))


def zoomed(scenario: Scenario, start: float, end: float) -> Scenario:
    """Bring the times from `start` to `end` into view, rounded so that the link stays short."""
    start = max(finite("The start of the range", start), 0.0)
    end = finite("The end of the range", end)
    if not end - start > _NARROWEST * abs(end):
        raise ValueError("The plots cannot be zoomed in further than a millionth of the time.")
    width = end - start
    if start:  # On a log axis, a start near 0 needs digits of its own.
        start = _rounded(start, min(width, start))
    end = _rounded(end, width)

    if scenario.view == "scaling":
        return scenario.replace(from_t=start, to_t=end)
    whole = scenario.zoomed_from or (scenario.t_min, scenario.t_max)
    is_whole_again = (start, end) == whole
    return scenario.replace(t_min=start, t_max=end, zoomed_from=() if is_whole_again else whole)


def without_zoom(scenario: Scenario) -> Scenario:
    """Bring back the range from before the zoom, so that a zoom never reaches another tab."""
    if not scenario.zoomed_from:
        return scenario
    start, end = scenario.zoomed_from
    return scenario.replace(t_min=start, t_max=end, zoomed_from=())


def zoom_ended(scenario: Scenario) -> Scenario:
    """Show the whole range of the open tab."""
    if scenario.view == "scaling":
        return scenario.replace(**defaults_of("from_t", "to_t"))
    return without_zoom(scenario)
