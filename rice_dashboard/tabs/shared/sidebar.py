"""The parts from which the sidebar is put together. The model's follow from its declarations."""

from rice_dashboard.charts.chart import SYMBOLS
from rice_dashboard.models.family import TIME
from rice_dashboard.parameters.declaration import Group
from rice_dashboard.processes.levels import MEAN, MOVING_MEAN
from rice_dashboard.scenario.capacity import capacity
from rice_dashboard.scenario.examples import example_names, example_of
from rice_dashboard.scenario.family import varied
from rice_dashboard.scenario.figures import PAPER
from rice_dashboard.scenario.scales import preset_of
from rice_dashboard.scenario.scenario import Scenario, defaults_of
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

_OF_THE_START = ("start", "y0", "x0")
_ABOUT_FITTING = "Choose a time range and a level that suit these values."

CREDIT = Remark((f"“The paper” is {PAPER}.",))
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
    model = scenario.model
    usual = defaults_of(*keys) | model.first_values
    return any(model[key] != usual[key] and model.uses(key) for key in keys)


def _main_controls(scenario: Scenario) -> list[Control]:
    """What follows from the model's own parameters stands between them and the start."""
    model = scenario.model
    keys = _keys_in(scenario, Group.MAIN)
    own_keys = [key for key in keys if key not in _OF_THE_START]

    controls: list[Control] = []
    if model.presets:
        choices = {name: name for name in model.presets} | {"": "Your own"}
        hint = "Ready-made values for the sliders below."
        chosen = preset_of(scenario)
        controls.append(
            Menu("preset", model.presets_label, choices=choices, chosen=chosen, hint=hint)
        )
    controls += _controls_for(scenario, own_keys)
    derived_values = model.derived_values()
    if derived_values:
        controls.append(Values(derived_values))
    if model.has_own_scale:
        controls.append(
            Button("Fit the time range and level", model.fitted_view(), hint=_ABOUT_FITTING)
        )
    return controls + _controls_for(scenario, [key for key in keys if key in _OF_THE_START])


def beyond_the_paper(scenario: Scenario) -> Fold:
    keys = _keys_in(scenario, Group.BEYOND_THE_PAPER)
    choices = {"": "Choose one"} | {name: name for name in example_names()}
    hint = "Ready-made settings, each of which shows one thing."
    examples = Menu("example", "Example", choices=choices, chosen=example_of(scenario), hint=hint)
    return Fold(
        "Beyond the paper",
        [examples, *_controls_for(scenario, keys)],
        in_use=_any_in_use(scenario, keys),
        hint="Coloured noise, a drive, and more that Masoliver and Palassini do not treat.",
    )


def model_controls(scenario: Scenario) -> list[Control]:
    return ["process", Equation(), *_main_controls(scenario)]


def more_settings(scenario: Scenario, of_the_section: list[Control]) -> Fold:
    keys = _keys_in(scenario, Group.MORE_SETTINGS)
    small_print = Remark((str(capacity()),))
    return Fold(
        "More settings",
        [*_controls_for(scenario, keys), *of_the_section, small_print],
        # A lesson says itself how its paths start.
        in_use=_any_in_use(
            scenario, [key for key in keys if key != "start" or not scenario.lesson]
        ),
        hint="The kind of start, a constant force, and what is rarely needed.",
    )


def simulation(scenario: Scenario, of_the_section: list[Control]) -> list[Control]:
    """Return the progress bar, and a fold with the settings of the simulation."""
    settings = Fold(
        "Simulation settings",
        [Pair("trajectories", "seed"), *of_the_section],
        in_use="dt" in of_the_section,
        hint="How many paths are simulated, from which seed, and by which method.",
    )
    return [Heading("Simulation"), Progress(), settings]


def usual_settings(scenario: Scenario) -> list[Control]:
    return ["t_min", "bins"]


def method_controls(scenario: Scenario) -> list[Control]:
    return [key for key in ("method", "dt") if scenario.has(key)]


def level_controls(scenario: Scenario) -> list[Control]:
    """Return a slider, and a fold with a list to type and a tick box for each kind of mean."""
    controls: list[Control] = [Box("u", "Levels, separated by commas")]
    if scenario.model.is_linear:
        controls.append(Pair(Tick("u", MEAN, "mean"), Tick("u", MOVING_MEAN, "moving mean")))
    more_levels = Fold(
        "More levels",
        controls,
        in_use=len(scenario.u) > 1 or isinstance(scenario.u[0], str),
        hint="Count at several levels at once, or at the mean.",
    )
    return [LevelSlider(), more_levels]


def levels_and_time_range(scenario: Scenario) -> list[Control]:
    return ["t_max", *level_controls(scenario)]


def time_range(scenario: Scenario) -> list[Control]:
    return ["t_max"]


def family_controls(scenario: Scenario) -> list[Control]:
    if not scenario.model.is_linear:
        return []
    labels = Scenario.param["vary"].choices
    offered = ["none", TIME, *(key for key in scenario.model.numbers() if key in labels)]
    controls: list[Control] = [
        Menu("vary", choices={key: labels[key] for key in offered}, chosen=varied(scenario))
    ]
    if varied(scenario) != "none":
        controls.append(Box("values", placeholder="a tenth, once, ten times"))
    return controls
