"""What a tab shows, and what it shows instead when a choice has no meaning."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import Chart
from rice_dashboard.scenario.examples import example_keys
from rice_dashboard.scenario.forms import STILL
from rice_dashboard.scenario.rules import NUMBERS, SMALLEST
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.comparison import Comparison

Suggestions = dict[str, dict[str, Any]]  # the label of a button, and the keys that it changes
Card = dict[str, str]  # numbers under their names
Comparisons = Sequence[Comparison]  # one for each experiment, or none yet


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


def examples(*names: str) -> Suggestions:
    return {f"Example: {name.lower()}": example_keys(name) for name in names}


def require_still(s: Scenario, rule: str) -> None:
    if s.changes:
        suggestions: Suggestions = {
            "Hold everything constant": STILL | {"vary": "auto"},
            "Back to Crossings": {"view": "crossings"},
        }
        raise NotApplicable(f"{rule}, but here something depends on time.", suggestions)


def chosen_time(s: Scenario) -> Array:
    if s.changes and s.t > s.t_max:
        reason = "What changes with time is followed only to the end of the time range, and the chosen time is later."
        raise NotApplicable(
            reason, {"Choose the middle of the range": {"t": max(s.t_max / 2, SMALLEST)}}
        )
    return np.array(s.t)


def derived(s: Scenario, **changes: Any) -> Scenario:
    """A scenario with a time range of the sheet's own choosing, which extreme time scales may put out of bounds."""
    try:
        return replace(s, **changes)
    except ValueError as error:
        usual = {key: getattr(Scenario, key) for key in ("process", "start", "vary", *NUMBERS)}
        raise NotApplicable(
            f"The time scales are too far apart to show. {error}", {"Use the usual values": usual}
        ) from error
