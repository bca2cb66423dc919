"""The family of processes that a scenario shows."""

from rice_dashboard.models.family import TIME, family_of
from rice_dashboard.scenario.scenario import Scenario


def varied(scenario: Scenario) -> str:
    """Return what differs within the family that is shown: a key, "time" or "none".

    Crossings shows a family if one is chosen, and Scaling unless it is told not to.
    """
    if not scenario.model.is_linear:
        return "none"
    chosen = scenario.vary if scenario.has("vary") else "auto"
    if scenario.view == "scaling":
        return TIME if chosen == "auto" else chosen
    if scenario.view == "crossings" and scenario.plots not in ("extrema", "count"):
        return "none" if chosen == "auto" else chosen
    return "none"


def unit_of_values(scenario: Scenario) -> str:
    """Return the unit of the key `values`, which is that of the parameter that varies."""
    key = varied(scenario)
    return "" if key in ("none", TIME) else scenario.declaration(key).unit


def family(scenario: Scenario) -> dict[float, Scenario]:
    """Return the simulation spec of each member, by its value of what varies."""
    key = varied(scenario)
    if key == "none":
        return {1.0: scenario.simulation_spec()}
    values = scenario.values if scenario.has("values") else ()
    models = family_of(scenario.model, key, values, scenario.t_max)
    return {value: scenario.simulation_spec(model) for value, model in models.items()}
