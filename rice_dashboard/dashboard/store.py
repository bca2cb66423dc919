"""The state of one visitor's page."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import param

from rice_dashboard.dashboard.serving.turns import urgently
from rice_dashboard.models.model import Changes
from rice_dashboard.parameters.declaration import Declaration
from rice_dashboard.scenario import edits
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.data.settings import PREFIX, RecordSettings

# Watchers hear of a change in the order of these precedences, after the slow work at 0.
CONTROLS = 3
PLOTS = 9

State = Scenario | RecordSettings


class Store(param.Parameterized):
    """Controls write here and views read from here, so none of them knows another.

    A key is one of a link, or else it starts with "record." and names a setting of the record.
    """

    scenario = param.Parameter[Scenario](doc="All that a link holds.")
    record = param.Parameter[RecordSettings](doc="The visitor's file, and how it is treated.")
    problems = param.Dict(doc="Why the latest changes were refused, by key.")

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario=scenario, record=RecordSettings(), problems={})
        self._opened = scenario

    def declaration(self, key: str) -> Declaration:
        return self._holder(key).declaration(key.removeprefix(PREFIX))

    def value(self, key: str) -> Any:
        return self._holder(key)[key.removeprefix(PREFIX)]

    def parsed(self, key: str, text: str) -> Any:
        """Return the value that a typed text stands for, or raise a `ValueError`."""
        if key.startswith(PREFIX):
            return self.declaration(key).parse(text)
        return edits.parsed(self.scenario, key, text)

    def change(self, key: str, value: Any) -> None:
        """Set one key, to a value or to typed text. A bad one leaves the state as it was."""
        if key.startswith(PREFIX):
            self._edit(key, lambda: self.record.edited({key: value}))
        else:
            self._edit(key, lambda: edits.edited(self.scenario, key, value))

    def update(self, changes: Changes) -> None:
        """Set several keys at once, all of the link or all of the record, as a button does."""
        if any(key.startswith(PREFIX) for key in changes):
            self._edit("suggestion", lambda: self.record.edited(changes))
        else:
            self._edit("suggestion", lambda: self.scenario.replace(**changes))

    def reset(self) -> None:
        self._edit("reset", lambda: edits.reset(self.scenario, self._opened))

    def on_change(self, redraw: Callable[[], None], precedence: int = CONTROLS) -> None:
        """Call a function after every change, and after every refusal of one."""
        self.param.watch(
            lambda *events: redraw(), ["scenario", "record", "problems"], precedence=precedence
        )

    def _holder(self, key: str) -> State:
        return self.record if key.startswith(PREFIX) else self.scenario

    def _edit(self, key: str, edit: Callable[[], State]) -> None:
        # The controls work a moment before the page has finished loading. Until it has, Panel
        # would drop the updates that follow from a change.
        pn.state.onload(partial(self._apply, key, edit))

    def _apply(self, key: str, edit: Callable[[], State]) -> None:
        try:
            state = edit()
        except ValueError as error:
            self.problems = {**self.problems, key: str(error)}
            return
        name = "scenario" if isinstance(state, Scenario) else "record"
        # All goes to the browser in one message, so that it never shows half of a change.
        with urgently(), pn.io.hold():
            self.param.update({name: state, "problems": {}})
