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
Card = dict[str, str]  # numbers under their names, each of which is a `Term`
Comparisons = Sequence[Comparison]  # one for each experiment, or none yet
# An experiment is the `simulation_spec` of one process that a tab wants simulated.
Experiments = tuple[Scenario, ...]

AWAITED = "…"  # This stands in for a number that the slow work has yet to give.


@dataclass(frozen=True)
class TabContent:
    """What a section draws.

    Attributes
    ----------
    charts
        As a rule they are stacked over one horizontal axis.
    remarks
        The first says what the charts show, and the others how to read them.
    suggestions
        Changes to the scenario, which are offered as buttons.
    headline
        The main result, in a line.
    beside
        Whether the charts stand two to a row, each with its own horizontal axis.
    cards
        They take the place of the usual key numbers.
    rows
        A table in place of charts, with its headings first.
    frames
        If the content can be played, a caption for each moment along its axis.
    zoomable
        Whether the visitor may zoom and move the time axis. The section must then draw the
        scenario's time range.
    """

    charts: list[Chart]
    remarks: list[str]
    suggestions: Suggestions = field(default_factory=dict)
    headline: str = ""
    beside: bool = False
    cards: list[Card] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    frames: list[str] = field(default_factory=list)
    zoomable: bool = False


class NotApplicable(ValueError):
    """Says why there is nothing to draw, and suggests the nearest settings that work."""

    def __init__(self, reason: str, suggestions: Suggestions) -> None:
        super().__init__(reason)
        self.suggestions = suggestions


def example_suggestions(*names: str) -> Suggestions:
    return {f"Example: {name.lower()}": examples()[name] for name in names}


def require_time_independent(scenario: Scenario, rule: str) -> None:
    """Refuse a model in which something depends on time. The message begins with the rule."""
    if scenario.model.depends_on_time:
        raise NotApplicable(
            f"{rule}, but here something depends on time.",
            {
                "Hold everything constant": HELD_CONSTANT | {"vary": "auto"},
                "Back to Crossings": {"view": "crossings"},
            },
        )


def chosen_time(scenario: Scenario) -> Array:
    """Return the time `t` of a section that shows one instant, if the process is known then."""
    if scenario.model.depends_on_time and scenario.t > scenario.t_max:
        raise NotApplicable(
            "What changes with time is followed only to the end of the time range, and the chosen "
            "time is later.",
            {"Choose the middle of the range": {"t": max(scenario.t_max / 2, SMALLEST)}},
        )
    return np.array(scenario.t)


def with_time_range(scenario: Scenario, **changes: Any) -> Scenario:
    """Give a scenario a time range that the section has chosen, rather than the visitor.

    Extreme time scales may put that range out of bounds, and then the section does not apply.
    """
    try:
        return scenario.replace(**changes)
    except ValueError as error:
        times = "t_min", "t_max", "from_t", "to_t", "dt", "s_max", "t"
        usual_values = defaults_of("process", *model_parameters(), "vary", *times)
        raise NotApplicable(
            f"The time scales are too far apart to show. {error}",
            {"Use the usual values": usual_values},
        ) from error
