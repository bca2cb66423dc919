"""The parts from which the sidebar is put together. The model's follow from its declarations."""

from rice_dashboard.charts.chart import SYMBOLS
from rice_dashboard.models.family import TIME
from rice_dashboard.models.menu import is_shared
from rice_dashboard.parameters.declaration import Group
from rice_dashboard.processes.levels import MEAN, MOVING_MEAN
from rice_dashboard.scenario.capacity import capacity
from rice_dashboard.scenario.examples import example_names, example_of
from rice_dashboard.scenario.family import varied
from rice_dashboard.scenario.figures import CREDIT
from rice_dashboard.scenario.scales import preset_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.controls import (
    Box,
    Button,
    Control,
    Equation,
    Fold,
    Heading,
    LevelSlider,
    Menu,
    Pair,
    Progress,
    Remark,
    Tick,
    Values,
)

SIMULATION: list[Control] = [Heading("Simulation"), Progress(), Pair("trajectories", "seed")]
DIRECTIONS: list[Control] = [
    Tick("show", direction, f"{direction} {symbol}") for direction, symbol in SYMBOLS.items()
]


def is_varied_by_values(scenario: Scenario, key: str) -> bool:
    """Return whether the values of a family take the place of a parameter."""
    return bool(scenario.values) and varied(scenario) == key


def _keys_in(scenario: Scenario, group: Group) -> list[str]:
    declarations = scenario.model.declarations()
    keys = [key for key, declaration in declarations.items() if declaration.group is group]
    if group is not Group.MAIN:  # A fold gathers its parameters from several classes.
        keys.sort(key=lambda key: declarations[key].precedence or 0)
    return keys


def _controls_for(scenario: Scenario, keys: list[str]) -> list[Control]:
    return [
        key
        for key in keys
        if scenario.model.has_effect(key) and not is_varied_by_values(scenario, key)
    ]


def _any_in_use(scenario: Scenario, keys: list[str]) -> bool:
    changed = scenario.model.changed_values()
    return any(key in changed and scenario.model.uses(key) for key in keys)


def _main_controls(scenario: Scenario) -> list[Control]:
    """What follows from the model's own parameters stands below the last of them."""
    model = scenario.model
    keys = _keys_in(scenario, Group.MAIN)
    own_places = [place for place, key in enumerate(keys) if not is_shared(key)]
    end_of_own = own_places[-1] + 1 if own_places else len(keys)

    controls: list[Control] = []
    if model.presets:
        choices = {name: name for name in model.presets} | {"": "Your own"}
        controls.append(
            Menu("preset", model.presets_label, choices=choices, chosen=preset_of(scenario))
        )
    controls += _controls_for(scenario, keys[:end_of_own])
    derived_values = model.derived_values()
    if derived_values:
        controls.append(Values(derived_values))
    if model.has_own_scale:
        controls.append(Button("Fit the time range and level", model.fitted_view()))
    return controls + _controls_for(scenario, keys[end_of_own:])


def _beyond_the_paper(scenario: Scenario) -> Fold:
    keys = _keys_in(scenario, Group.BEYOND_THE_PAPER)
    choices = {"": "Choose one"} | {name: name for name in example_names()}
    examples = Menu("example", "Example", choices=choices, chosen=example_of(scenario))
    return Fold(
        "Beyond the paper",
        [examples, *_controls_for(scenario, keys)],
        in_use=_any_in_use(scenario, keys) or bool(scenario.model.first_example),
    )


def model_controls(scenario: Scenario) -> list[Control]:
    return ["process", Equation(), *_main_controls(scenario), _beyond_the_paper(scenario)]


def more_settings(scenario: Scenario, of_the_section: list[Control]) -> Fold:
    keys = _keys_in(scenario, Group.MORE_SETTINGS)
    small_print = Remark((str(capacity()), CREDIT))
    return Fold(
        "More settings",
        [*_controls_for(scenario, keys), *of_the_section, small_print],
        in_use=_any_in_use(scenario, keys),
    )


def usual_settings(scenario: Scenario) -> list[Control]:
    return ["t_min", "bins"]


def method_controls(scenario: Scenario) -> list[Control]:
    return [key for key in ("method", "dt") if scenario.has(key)]


def level_controls(scenario: Scenario) -> list[Control]:
    """Return a list to type, a slider, and a tick box for each kind of mean."""
    controls: list[Control] = [Box("u", "Levels, separated by commas"), LevelSlider()]
    if scenario.model.gaussian:
        controls.append(Pair(Tick("u", MEAN, "mean"), Tick("u", MOVING_MEAN, "moving mean")))
    return controls


def levels_and_time_range(scenario: Scenario) -> list[Control]:
    return [*level_controls(scenario), "t_max"]


def time_range(scenario: Scenario) -> list[Control]:
    return ["t_max"]


def family_controls(scenario: Scenario) -> list[Control]:
    if not scenario.model.gaussian:
        return []
    labels = Scenario.param["vary"].choices
    offered = ["none", TIME, *scenario.model.numbers()]
    controls: list[Control] = [
        Menu("vary", choices={key: labels[key] for key in offered}, chosen=varied(scenario))
    ]
    if varied(scenario) != "none":
        controls.append(Box("values", placeholder="a tenth, once, ten times"))
    return controls
