"""Names the power laws that the intensity of a free particle follows, where they can be seen."""

import numpy as np

from rice_dashboard.charts.chart import Axis, Label, Mark
from rice_dashboard.scenario.processes import process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.curves import intensity_curves
from rice_dashboard.tabs.shared.family import members, series_names

_LAWS = {-1.0: "falls as 1/t", -0.5: "falls as 1/√t"}
# A law is named if the slope keeps within this of its power, over this fraction of the axis.
_TOLERANCE = 0.08
_SHORTEST_STRETCH = 0.12
_GAP = 0.04  # between the curve and the label, as a fraction of the vertical axis


def power_law_labels(scenario: Scenario, x: Axis, y: Axis) -> list[Mark]:
    """Read the slope off the exact curve, if that is the only one and both axes are log."""
    if not (x.log and y.log) or len(series_names(scenario)) > 1:
        return []
    (member,) = members(scenario).values()
    if member.model.depends_on_time or process_of(member).omega0:
        return []
    t, (rates,) = intensity_curves(member)
    in_view = rates.total > y.span[0]
    t, total = t[in_view], rates.total[in_view]
    log_steps = np.diff(np.log(t))
    slopes = np.diff(np.log(total)) / np.where(log_steps > 0, log_steps, np.nan)
    lengths = np.diff(x.share(t))

    labels: list[Mark] = []
    for power, text in _LAWS.items():
        steps = np.flatnonzero(np.abs(slopes - power) < _TOLERANCE)
        if lengths[steps].sum() > _SHORTEST_STRETCH:
            middle = steps[steps.size // 2]
            height = y.at(y.share(total[middle]) - _GAP)
            labels.append(Label(t[middle], height, text, align="right", baseline="top"))
    return labels
