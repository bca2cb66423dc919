"""The state of one visitor's page."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn
import param

from rice_dashboard.dashboard.serving.turns import urgently
from rice_dashboard.scenario.edits import edited, reset
from rice_dashboard.scenario.scenario import Scenario


class Store(param.Parameterized):
    """Controls write here and views read from here; none of them knows another."""

    scenario = param.ClassSelector(class_=Scenario, doc="The last good one.")
    problems = param.Dict(default={}, doc="Why the latest change was refused, by key.")

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario=scenario)
        self._opened = scenario

    def change(self, key: str, value: Any) -> None:
        """Set one key from a value or from typed text. A bad one leaves the scenario as it was."""
        self._later(key, lambda s: edited(s, key, value))

    def update(self, changes: dict[str, Any]) -> None:
        """Take an offer: set several keys at once."""
        self._later("offer", lambda s: replace(s, **changes))

    def reset(self) -> None:
        self._later("reset", partial(reset, opened=self._opened))

    def _later(self, key: str, edit: Callable[[Scenario], Scenario]) -> None:
        # The controls work a moment before the page has finished loading, and until then Panel drops updates.
        pn.state.onload(partial(self._apply, key, edit))

    def _apply(self, key: str, edit: Callable[[Scenario], Scenario]) -> None:
        try:
            scenario = edit(self.scenario)
        except ValueError as error:
            self.problems = {**self.problems, key: str(error)}
            return
        with (
            urgently(),
            pn.io.hold(),
        ):  # one message, so that the browser never shows half of a change
            self.param.update(scenario=scenario, problems={})
