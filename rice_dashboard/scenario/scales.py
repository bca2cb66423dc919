"""Changing the model or its preset, when lengths and times have to follow to another scale."""

from rice_dashboard.models.menu import is_shared, models_by_key
from rice_dashboard.models.model import Changes, Model, Motion
from rice_dashboard.scenario.scenario import Scenario, defaults_of


def has_own_scale(process: object) -> bool:
    """Return whether a value of the key `process` names a model with its own scale."""
    models = models_by_key()
    return isinstance(process, str) and process in models and models[process].has_own_scale


def _afresh(model: type[Model]) -> Changes:
    """Return the defaults of the values that mean nothing across a change of scale."""
    shared = [key for key in model.declarations() if is_shared(key)]
    with_unit = [key for key, declared in Scenario.declarations().items() if declared.unit]
    return defaults_of("figure", "vary", "values", *shared, *with_unit)


def _fitted(scenario: Scenario) -> Scenario:
    return scenario.replace(**scenario.model.fitted_view())


def with_process(scenario: Scenario, process: str) -> Scenario:
    """Choose another model. To or from one with its own scale, lengths and times start afresh."""
    if process == scenario.process:
        return scenario
    changes: Changes = {"process": process}
    if scenario.model.has_own_scale:
        changes |= _afresh(type(scenario.model))
    if not has_own_scale(process):
        return scenario.replace(**changes)
    model = models_by_key()[process]
    return _fitted(scenario.replace(**(changes | _afresh(model) | model.first_values)))


def with_fitted_view(scenario: Scenario, changes: Changes) -> Scenario:
    """Change a model that has its own scale, and fit the view to it.

    A level among the changes is kept, and so is the duration for which Risk asks of a spectrum.
    """
    changed = scenario.replace(**changes, zoomed_from=())
    view = changed.model.fitted_view()
    if changed.view == "risk" and changed.model.motion is Motion.SPECTRAL:
        del view["t_max"]
    if "u" in changes:
        del view["u"]
    return changed.replace(**view)


def with_preset(scenario: Scenario, name: str) -> Scenario:
    return with_fitted_view(scenario, scenario.model.with_preset(name))


def preset_of(scenario: Scenario) -> str:
    """Return the name of the preset whose values the scenario has, or else an empty text."""
    for name, values in scenario.model.presets.items():
        if scenario.values_of(values) == values:
            return name
    return ""
