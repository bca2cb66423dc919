"""Shortens a time range to as many oscillations as can be drawn."""

from typing import NamedTuple

from rice_dashboard.arguments import Array
from rice_dashboard.notation.numbers import quantity
from rice_dashboard.processes.levels import MEAN
from rice_dashboard.processes.process import period
from rice_dashboard.scenario.processes import process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import with_time_range
from rice_dashboard.tabs.shared.curves import sample_times
from rice_dashboard.theory.counts import ringing_time

MOST_PERIODS = 100


class DrawableRange(NamedTuple):
    scenario: Scenario  # Its time range is the one that is drawn.
    times: Array  # They resolve each oscillation.
    remarks: list[str]  # There is one if the range was shortened.


def drawable_range(scenario: Scenario) -> DrawableRange:
    """End the time range after `MOST_PERIODS`, if the process still rings then."""
    process = process_of(scenario)
    start, _ = scenario.span
    end = start + MOST_PERIODS * period(process)
    remarks = []
    if not scenario.model.depends_on_time:
        ringing_until = min(float(scenario.t_max), ringing_time(process))
        if end * (1 + 1e-6) < ringing_until:  # A mere rounding error cuts nothing short.
            # After a late start, the periods alone might be too short to make a valid range.
            scenario = with_time_range(scenario, t_min=start, t_max=max(end, start * (1 + 1e-8)))
            end_text = quantity(end, "s", digits=3)
            remarks.append(f"Only {MOST_PERIODS} periods are drawn, up to t = {end_text}.")
    # A fixed level would add times around the spikes of its intensity, which is not drawn here.
    times = sample_times(scenario.replace(u=(MEAN,)), scenario.t_max)
    return DrawableRange(scenario, times, remarks)
