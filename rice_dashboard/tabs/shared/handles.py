"""What can be dragged on a chart of position against time: the levels, and the start."""

from rice_dashboard.charts.chart import Handle
from rice_dashboard.scenario.family import varied
from rice_dashboard.scenario.scenario import Scenario

# The handle of the first velocity stands on the tangent, after this fraction of the time range.
_TANGENT_FRACTION = 0.03
_TANGENT_FRACTION_IN_HALF_WIDTH = 0.07  # Any other than a linear process has narrower plots.


def level_handles(scenario: Scenario) -> list[Handle]:
    """Return a handle for each level that is a number. One that drifts is held at its middle."""
    across = None
    offset = 0.0
    if scenario.model.uses("drift"):
        across = float(scenario.times(3)[1])
        offset = scenario["drift"] * across
    return [
        Handle("u", "u", level + offset, across=across, item=item, offset=offset)
        for item, level in enumerate(scenario.u)
        if not isinstance(level, str)
    ]


def start_handles(scenario: Scenario) -> list[Handle]:
    """Return handles for x₀ and y₀, as far as those are in view and the same for all paths."""
    if scenario.span[0] > 0 or not scenario.has("x0") or varied(scenario) in ("x0", "time"):
        return []
    x0 = scenario["x0"]
    handles = [Handle("x0", "x₀", x0, across=0.0)]
    if scenario.has("y0") and varied(scenario) != "y0":
        fraction = (
            _TANGENT_FRACTION if scenario.model.is_linear else _TANGENT_FRACTION_IN_HALF_WIDTH
        )
        time = fraction * scenario.t_max
        position = x0 + scenario["y0"] * time
        handles.append(Handle("y0", "y₀", position, across=time, offset=x0, factor=time))
    return handles
