"""The values that a visitor has set herself, as against those that a menu has brought along."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from rice_dashboard.models.model import Changes
from rice_dashboard.scenario.examples import example_of
from rice_dashboard.scenario.opening import keys_that_start_afresh, opening_scenario
from rice_dashboard.scenario.scales import has_own_scale
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.scenario.zoom import without_zoom


def _scale_of(process: str) -> str:
    """Name the models that can share a length or a time. All near 1 have the name ""."""
    return process if has_own_scale(process) else ""


def differing_keys(first: Scenario, second: Scenario) -> list[str]:
    """Return those of `keys_that_start_afresh` in which two scenarios differ."""
    return [key for key in keys_that_start_afresh() if first[key] != second[key]]


@dataclass(frozen=True)
class OwnValues:
    """They are kept when she chooses another process or another topic.

    Attributes
    ----------
    by_scale
        Her values, with the latest last. Those for a model with its own scale are kept apart,
        since a level of 5 nm means nothing to the other models.
    before_example
        While a topic of Theory shows an example, what she had before.
    """

    by_scale: dict[str, Changes] = field(default_factory=dict)
    before_example: Scenario | None = None

    @classmethod
    def of_link(cls, scenario: Scenario) -> "OwnValues":
        """Take for her own what differs from both the defaults and the model's opening scenario.

        In a figure, a lesson or an example, no value is her own.
        """
        if scenario.figure or scenario.lesson or example_of(scenario):
            return cls()
        scenario = without_zoom(scenario)
        first = opening_scenario(scenario, scenario.process, own={})
        keys = [key for key in differing_keys(scenario, first) if key in scenario.changed_values()]
        return cls().with_keys(scenario, keys)

    def for_model(self, process: str) -> Changes:
        return self.by_scale.get(_scale_of(process), {})

    def with_keys(self, scenario: Scenario, keys: Iterable[str]) -> "OwnValues":
        """Note that she has given these keys the values that they have in a scenario."""
        noted = scenario.values_of(key for key in keys if key in keys_that_start_afresh())
        earlier = self.without_keys(scenario, noted).for_model(scenario.process)
        return self._with_values(scenario, earlier | noted)

    def without_keys(self, scenario: Scenario, keys: Iterable[str]) -> "OwnValues":
        """Forget the values that a button has replaced."""
        values = dict(self.for_model(scenario.process))
        for key in keys:
            values.pop(key, None)
        return self._with_values(scenario, values)

    def _with_values(self, scenario: Scenario, values: Changes) -> "OwnValues":
        return replace(self, by_scale=self.by_scale | {_scale_of(scenario.process): values})


NONE_YET = OwnValues()
