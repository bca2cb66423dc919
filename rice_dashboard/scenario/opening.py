"""The scenario on which a model opens. It owes nothing to the model that was shown before."""

from rice_dashboard.models.menu import model_parameters, models_by_key
from rice_dashboard.models.model import Changes
from rice_dashboard.scenario.query import with_most_of
from rice_dashboard.scenario.scenario import Scenario, defaults_of

# Beside a model's parameters, these keys belong to the view of one process.
_VIEW_KEYS = (
    "vary",
    "values",
    "u",
    "t_min",
    "t_max",
    "t",
    "from_t",
    "to_t",
    "bins",
    "method",
    "dt",
    "show",
    "t_axis",
    "mu_axis",
    "overlay",
    "plots",
)


def keys_that_start_afresh() -> list[str]:
    """Return the keys that start afresh with another model, unless the visitor has set them."""
    return [*model_parameters(), *_VIEW_KEYS]


def started_afresh(scenario: Scenario, changes: Changes) -> Scenario:
    """Make some changes to the default process and view. The tab and the look stay."""
    defaults = defaults_of("figure", "zoomed_from", *keys_that_start_afresh())
    return scenario.replace(**(defaults | changes))


def with_own_values(scenario: Scenario, own: Changes) -> Scenario:
    """Apply those of the visitor's values that go with the rest."""
    applied, _ = with_most_of(scenario, own)
    return applied


def opening_scenario(scenario: Scenario, process: str, own: Changes) -> Scenario:
    """Open a model as it declares, but with the values that the visitor has set herself."""
    model = models_by_key()[process]
    declared = model.first_values | model.opening_changes | {"process": process}
    first = with_own_values(started_afresh(scenario, declared), own)
    if model.has_own_scale:  # The view is fitted to her values, unless she has set that too.
        return with_own_values(first.replace(**first.model.fitted_view()), own)
    return first
