"""The state of one visitor's page."""

from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn
import param

from ..scenario.scenario import Scenario
from ..scenario.text import parse


class Store(param.Parameterized):
    """Controls write here and views read from here; none of them knows another."""

    scenario = param.ClassSelector(class_=Scenario, doc="The last good one.")
    problems = param.Dict(default={}, doc="Why the latest change was refused, by key.")

    def change(self, key: str, value: Any) -> None:
        """Set one key from a value or from typed text. A bad one leaves the scenario as it was."""
        # The controls work a moment before the page has finished loading, and until then Panel drops updates.
        pn.state.onload(partial(self._apply, key, value))

    def _apply(self, key: str, value: Any) -> None:
        try:
            scenario = replace(self.scenario, **{key: parse(key, value) if isinstance(value, str) else value})
        except ValueError as error:
            self.problems = {**self.problems, key: str(error)}
            return
        with pn.io.hold():  # one message to the browser, so that it never shows half of a change
            self.param.update(scenario=scenario, problems={})
