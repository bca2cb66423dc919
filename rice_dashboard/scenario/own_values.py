"""The values that a visitor has set herself, as against those that a menu has brought along."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from rice_dashboard.models.model import Changes
from rice_dashboard.scenario.examples import example_of
from rice_dashboard.scenario.first_pictures import first_picture, picture_keys
from rice_dashboard.scenario.scales import has_own_scale
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.scenario.zoom import without_zoom


def _scale_of(process: str) -> str:
    """Name the models that can share a length or a time. All near 1 have the name ""."""
    return process if has_own_scale(process) else ""


def differing_keys(first: Scenario, second: Scenario) -> list[str]:
    """Return the keys of the picture in which two scenarios differ."""
    return [key for key in picture_keys() if first[key] != second[key]]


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
        """Take for hers what differs from both the defaults and the model's first picture.

        Nothing is hers in a figure, a lesson or an example.
        """
        if scenario.figure or scenario.lesson or example_of(scenario):
            return cls()
        scenario = without_zoom(scenario)
        first = first_picture(scenario, scenario.process, own={})
        keys = [key for key in differing_keys(scenario, first) if key in scenario.changed_values()]
        return cls().with_keys(scenario, keys)

    def for_model(self, process: str) -> Changes:
        return self.by_scale.get(_scale_of(process), {})

    def with_keys(self, scenario: Scenario, keys: Iterable[str]) -> "OwnValues":
        """Note that she has given these keys the values that they have in a scenario."""
        noted = scenario.values_of(key for key in keys if key in picture_keys())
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
