"""The state of one visitor's page."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from rice_dashboard.charts.ranges import Range
from rice_dashboard.models.model import Changes
from rice_dashboard.parameters.declaration import Declaration
from rice_dashboard.parameters.tables import Points
from rice_dashboard.scenario import edits
from rice_dashboard.scenario.own_values import OwnValues
from rice_dashboard.scenario.page_names import in_page_names
from rice_dashboard.scenario.scales import with_fitted_view
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.scenario.topics import needs_an_example
from rice_dashboard.tabs.data.settings import PREFIX, RecordSettings

Settings = Scenario | RecordSettings

_FIRST_WINDOW_OF_THE_EXAMPLE = (0.0, 120.0)
# A button that sets only one of these keys brings along what the key's own control would.
_AS_BY_A_CONTROL = (["process"], ["view"], ["lesson"], ["zoom"])


class Problem(NamedTuple):
    """Why a change was refused. A box keeps the text that was `given`, to be corrected."""

    reason: str
    given: Any = None


class TableReading(NamedTuple):
    """The keys that a pasted or dropped table sets, and how it was read, or else the problem."""

    changes: Changes
    notes: tuple[str, ...] = ()
    problem: str = ""


class Snapshot(NamedTuple):
    """What Back and Forward bring back."""

    scenario: Scenario
    own: OwnValues
    record: RecordSettings
    window: Range | None


class Store:
    """Controls write here and the page is drawn from here, so no part of it knows another.

    A key is one of a link, or else it starts with "record." and names a setting of the record.

    Attributes
    ----------
    scenario
        All that a link holds.
    record
        The visitor's file, and how it is treated.
    window
        The times of the record that are in view, unless they all are.
    own
        Which values of the scenario she has set herself.
    problems
        The latest changes that were refused, by key.
    about_the_table
        How the last table of a spectrum was read, and that table.
    about_the_link
        What could not be used of the link. It goes when the visitor changes something.
    """

    def __init__(self, scenario: Scenario, about_the_link: list[str] | None = None) -> None:
        self.scenario = scenario
        self.record = RecordSettings()
        self.window: Range | None = _FIRST_WINDOW_OF_THE_EXAMPLE
        self.own = OwnValues.of_link(scenario)
        self.problems: dict[str, Problem] = {}
        self.about_the_link = about_the_link or []
        self.about_the_table: tuple[tuple[str, ...], Points | None] = (), None
        self._opened = scenario

    def declaration(self, key: str) -> Declaration:
        return self._holder(key).declaration(key.removeprefix(PREFIX))

    def unit(self, key: str) -> str:
        return self.declaration(key).unit if key.startswith(PREFIX) else self.scenario.unit_of(key)

    def caption(self, key: str) -> str:
        return self.declaration(key).caption_in(self.unit(key))

    def value(self, key: str) -> Any:
        return self._holder(key)[key.removeprefix(PREFIX)]

    def change(self, key: str, value: Any) -> None:
        """Set one key, to a value or to typed text. A bad one leaves the state as it was."""
        if key.startswith(PREFIX):
            self._edit(key, lambda: self.record.edited({key: value}), value)
        else:
            before = self.scenario
            if self._edit(key, lambda: edits.edited(before, key, value, self.own), value):
                self.own = edits.own_after_edit(self.own, key, before, self.scenario)

    def update(self, changes: Changes) -> None:
        """Set several keys at once, all of the link or all of the record, as a button does."""
        if any(key.startswith(PREFIX) for key in changes):
            self._edit("suggestion", lambda: self.record.edited(changes))
        elif list(changes) in _AS_BY_A_CONTROL:
            self.change(*next(iter(changes.items())))
        elif self._edit("suggestion", lambda: edits.updated(self.scenario, changes)):
            self.own = replace(self.own.without_keys(self.scenario, changes), before_example=None)

    def take_table(self, reading: TableReading, problem_key: str) -> None:
        """Show a spectrum in a view that fits it. A refusal goes under `problem_key`."""
        if reading.problem:
            self.problems[problem_key] = Problem(reading.problem)
            return
        before = self.scenario
        if self._edit(problem_key, lambda: with_fitted_view(before, reading.changes)):
            self.own = self.own.with_keys(self.scenario, reading.changes)
            self.about_the_table = reading.notes, self.scenario["table"]

    def reset(self) -> None:
        self._edit("reset", lambda: edits.reset(self.scenario, self._opened))
        self.own = OwnValues.of_link(self.scenario)
        if self.scenario.model == Scenario().model and needs_an_example(self.scenario, query={}):
            self.change("topic", self.scenario.topic)

    def snapshot(self) -> Snapshot:
        return Snapshot(self.scenario, self.own, self.record, self.window)

    def restore(self, snapshot: Snapshot) -> None:
        """Go back to an earlier state. The settings of a file that has been closed are gone."""
        self.scenario = snapshot.scenario
        self.own = snapshot.own
        self.problems = {}
        self.about_the_link = []
        if snapshot.record.file == self.record.file:
            self.record = snapshot.record
            self.window = snapshot.window

    def _holder(self, key: str) -> Settings:
        return self.record if key.startswith(PREFIX) else self.scenario

    def _edit(self, key: str, edit: Callable[[], Settings], given: Any = None) -> bool:
        """Take the state that an edit gives, and say whether it was accepted."""
        self.about_the_link = []
        try:
            state = edit()
        except ValueError as error:
            reason = str(error) if key.startswith(PREFIX) else in_page_names(str(error))
            self.problems[key] = Problem(reason, given)
            return False
        self.problems = {}
        if isinstance(state, Scenario):
            self.scenario = state
            return True
        if _what_sets_the_times(state) != _what_sets_the_times(self.record):
            self.window = None
        self.record = state
        return True


def _what_sets_the_times(record: RecordSettings) -> tuple[Any, ...]:
    return (
        record.file,
        record.dialect,
        record.time,
        record.time_unit,
        record.dt,
        record.start,
        record.end,
    )
