"""What a tab shows, and what it shows instead when a choice has no meaning."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import Chart
from rice_dashboard.models.menu import model_parameters
from rice_dashboard.models.time_dependence import HELD_CONSTANT
from rice_dashboard.parameters.numbers import SMALLEST
from rice_dashboard.scenario.examples import examples
from rice_dashboard.scenario.scenario import Scenario, defaults_of
from rice_dashboard.tabs.shared.comparison import Comparison

Suggestions = dict[str, dict[str, Any]]  # the label of a button, and the keys that it changes
Card = dict[str, str]  # numbers under their names
Comparisons = Sequence[Comparison]  # one for each experiment, or none yet
# An experiment is the `simulation_spec` of one process that a tab wants simulated.
Experiments = tuple[Scenario, ...]


@dataclass(frozen=True)
class TabContent:
    """Charts, as a rule stacked over one horizontal axis.

    The first remark says what they show, the others how to read them."""

    charts: list[Chart]
    remarks: list[str]
    suggestions: Suggestions = field(default_factory=dict)
    headline: str = ""
    beside: bool = False  # two to a row, each with its own horizontal axis
    cards: list[Card] = field(default_factory=list)  # in place of the usual key numbers
    rows: list[list[str]] = field(
        default_factory=list
    )  # a table in place of charts, with its headings first
    frames: list[str] = field(
        default_factory=list
    )  # if it can be played: a caption for each moment along its axis


class NotApplicable(ValueError):
    """Why there is nothing to draw, with the nearest settings that work."""

    def __init__(self, reason: str, suggestions: Suggestions) -> None:
        super().__init__(reason)
        self.suggestions = suggestions


def example_suggestions(*names: str) -> Suggestions:
    return {f"Example: {name.lower()}": examples()[name] for name in names}


def require_still(s: Scenario, rule: str) -> None:
    if s.model.depends_on_time:
        suggestions: Suggestions = {
            "Hold everything constant": HELD_CONSTANT | {"vary": "auto"},
            "Back to Crossings": {"view": "crossings"},
        }
        raise NotApplicable(f"{rule}, but here something depends on time.", suggestions)


def chosen_time(s: Scenario) -> Array:
    if s.model.depends_on_time and s.t > s.t_max:
        reason = "What changes with time is followed only to the end of the time range, and the chosen time is later."
        raise NotApplicable(
            reason, {"Choose the middle of the range": {"t": max(s.t_max / 2, SMALLEST)}}
        )
    return np.array(s.t)


def derived(s: Scenario, **changes: Any) -> Scenario:
    """A scenario with a time range of the sheet's own choosing, which extreme time scales may put out of bounds."""
    try:
        return s.replace(**changes)
    except ValueError as error:
        usual = defaults_of(
            "process", *model_parameters(), "vary", "t_min", "t_max", "dt", "s_max", "t"
        )
        raise NotApplicable(
            f"The time scales are too far apart to show. {error}", {"Use the usual values": usual}
        ) from error
