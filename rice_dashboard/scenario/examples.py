"""The ready-made scenarios of the Example menu, which the models declare."""

from rice_dashboard.models.menu import MODELS
from rice_dashboard.models.model import Changes
from rice_dashboard.parameters.declaration import Role
from rice_dashboard.scenario.scenario import Scenario, defaults_of, keys_with_role, link_keys

# An example leaves the visitor where she is, with her pin and her precision.
_KEPT = ("lesson", "step", "reveal", "view", "topic", "pin", "trajectories", "seed", "residuals")


def example_names() -> list[str]:
    return [name for model in MODELS for name in model.examples]


def examples() -> dict[str, Changes]:
    """Return each example by its name, as values for all the keys that it sets."""
    kept = [*_KEPT, *keys_with_role(Role.LOOK)]
    defaults = defaults_of(*(key for key in link_keys() if key not in kept))
    return {
        name: defaults | {"process": model.key} | changes
        for model in MODELS
        for name, changes in model.examples.items()
    }


def with_example(scenario: Scenario, name: str) -> Scenario:
    return scenario.replace(**examples()[name])


def example_of(scenario: Scenario) -> str:
    """Return the name of the example that the scenario shows, or else an empty text."""
    for name, changes in scenario.model.examples.items():
        # The first comparison is quick, and nearly always settles it.
        if scenario.values_of(changes) == changes and with_example(scenario, name) == scenario:
            return name
    return ""
