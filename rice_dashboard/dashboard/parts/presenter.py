"""The few controls of the presenter mode: those of the lesson's step, or else the main ones."""

from rice_dashboard.parameters.choices import Choice
from rice_dashboard.parameters.numbers import Number
from rice_dashboard.scenario.lesson_file import VIEW_CONTROLS
from rice_dashboard.scenario.lessons import step_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.controls import Box, Control, Equation, LevelSlider, Slider, Switch
from rice_dashboard.tabs.registry import section_of
from rice_dashboard.tabs.shared.sidebar import DIRECTIONS, is_varied_by_values


def _list_of_levels(scenario: Scenario) -> list[Control]:
    is_one_number = len(scenario.u) == 1 and not isinstance(scenario.u[0], str)
    return [] if is_one_number else [Box("u", "Levels")]


def _controls_for(scenario: Scenario, key: str) -> list[Control]:
    declaration = scenario.declaration(key)
    if key == "u":
        return [LevelSlider("u  level", reach=2), *_list_of_levels(scenario)]
    if key == "show":
        return DIRECTIONS
    if isinstance(declaration, Choice) and len(declaration.choices) == 2:
        return [Switch(key, prominent=key == "collapse")]
    if not isinstance(declaration, Number):
        return [key]
    label = f"{declaration.symbol}  {declaration.short_label}".strip()
    return [Slider(key, label) if declaration.slider else Box(key, label)]


class PresenterControls:
    """Lists the controls for one scenario after another."""

    def __init__(self) -> None:
        self._last_keys: list[str] = []

    def _wanted_keys(self, scenario: Scenario) -> list[str]:
        step = step_of(scenario)
        if step is not None and step.controls is not None:
            return list(step.controls)
        keys = ["process", *section_of(scenario).presenter_keys]
        for key, declaration in scenario.model.numbers().items():
            # A control must not vanish under the hand while its slider passes through 0.
            stays = declaration.optional and key in self._last_keys and not scenario.lesson
            if scenario.model.uses(key) or stays:
                keys.append(key)
        return keys

    def of(self, scenario: Scenario) -> list[Control]:
        wanted = self._wanted_keys(scenario)
        in_order = ["process", *scenario.model.numbers(), *VIEW_CONTROLS]
        in_order += [key for key in section_of(scenario).presenter_keys if key not in in_order]
        self._last_keys = [key for key in in_order if key in wanted]
        controls: list[Control] = [Equation()]
        for key in self._last_keys:
            if not is_varied_by_values(scenario, key):
                controls += _controls_for(scenario, key)
        return controls
