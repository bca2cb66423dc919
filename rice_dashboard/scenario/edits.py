"""What a control does to a scenario. Most set their own key, and a few bring others along."""

from dataclasses import replace
from typing import Any

from rice_dashboard.arguments import shown, whole
from rice_dashboard.models.menu import models_by_key
from rice_dashboard.models.model import Changes
from rice_dashboard.notation.numbers import rounded
from rice_dashboard.notation.typed import read_decimal
from rice_dashboard.notation.units import FRACTION
from rice_dashboard.parameters.numbers import Number, NumberList
from rice_dashboard.scenario.examples import with_example
from rice_dashboard.scenario.family import unit_of_values, varied
from rice_dashboard.scenario.figures import FIGURES
from rice_dashboard.scenario.lessons import lesson_named, step_of
from rice_dashboard.scenario.level_list import LevelList, with_last_number
from rice_dashboard.scenario.opening import opening_scenario, with_own_values
from rice_dashboard.scenario.own_values import NONE_YET, OwnValues, differing_keys
from rice_dashboard.scenario.query import pin_of
from rice_dashboard.scenario.scales import with_fitted_view, with_preset, with_process
from rice_dashboard.scenario.scenario import Scenario, defaults_of
from rice_dashboard.scenario.topics import with_suitable_topic, with_topic, without_example
from rice_dashboard.scenario.zoom import without_zoom, zoom_ended, zoomed

_PLACE_ON_THE_PAGE = ("view", "topic", "detail", "part")
# Each of these keys brings a whole scenario.
_READY_MADE = ("figure", "lesson", "step", "reveal", "answer", "example")


def _at_step(scenario: Scenario, lesson: str, number: float, reveal: str = "off") -> Scenario:
    """A step brings its whole scenario. Without a lesson, what is shown stays."""
    if not lesson:
        return scenario.replace(**defaults_of("lesson", "step", "reveal"))
    steps = lesson_named(lesson).steps
    step = steps[whole("step", number, 1, len(steps)) - 1]
    return step.scenario(reveal).replace(**scenario.look())


def _with_model(scenario: Scenario, process: str, own: OwnValues) -> Scenario:
    """A lesson's step keeps its values for any model, since it may ask for a comparison."""
    if scenario.lesson or process == scenario.process or process not in models_by_key():
        return with_process(scenario, process)
    return opening_scenario(scenario, process, own.for_model(process))


def _rescaled(scenario: Scenario, changes: Changes, own: OwnValues) -> Scenario:
    """Make some changes and fit the view to them, as far as the visitor has not set it herself."""
    fitted = with_fitted_view(scenario, changes)
    view_keys = fitted.model.fitted_view().keys()
    own_values = own.for_model(scenario.process)
    return with_own_values(fitted, {key: own_values[key] for key in view_keys & own_values.keys()})


def _damping_from_ratio(scenario: Scenario, text: str) -> float:
    """Return β = 2ζω₀ for a percentage of the critical damping."""
    if not scenario.has("omega0") or scenario["omega0"] == 0:
        raise ValueError(
            f"A damping ratio such as {shown(text)} needs a spring, but there is none. "
            "Give beta in 1/s, or set omega0 first."
        )
    ratio = float(read_decimal("The damping ratio", text, FRACTION))
    return rounded(2 * ratio * scenario["omega0"], 12)


def parsed(scenario: Scenario, key: str, text: str) -> Any:
    """Return the value that a text typed for a key stands for. It has yet to be checked."""
    declaration = scenario.declaration(key)
    if isinstance(declaration, NumberList):
        return declaration.parse(text, unit_of_values(scenario))
    if key == "beta" and text.strip().endswith("%"):
        return _damping_from_ratio(scenario, text)
    if isinstance(declaration, Number | LevelList):  # A signal need not be in metres.
        return declaration.parse(text, scenario.unit_of(key))
    return declaration.parse(text)


def edited(scenario: Scenario, key: str, value: Any, own: OwnValues = NONE_YET) -> Scenario:
    """Return the scenario after a control has set a key, to a value or to typed text.

    Six keys stand for more than a value. "preset" and "example" take a name, and set all the keys
    that belong to it. "answer" takes the number of a step, and shows it revealed. "pin" takes
    whether the present process is to be pinned. "zoom" takes the times to bring into view, or none
    to end the zoom. "level" takes the text for the last level that is a number.

    `own` are the values that the visitor has set herself. Another process or topic keeps them.
    """
    match key:
        case "preset":
            return with_preset(scenario, value) if value else scenario
        case "example":
            return with_example(scenario, value) if value else scenario
        case "answer":
            return _at_step(scenario, scenario.lesson, int(value), reveal="on")
        case "pin":
            return scenario.replace(pin=pin_of(scenario) if value else None)
        case "level":
            level = float(read_decimal("The level", value, scenario.unit_of("u")))
            return scenario.replace(u=with_last_number(scenario.u, level))
        case "zoom":
            return zoomed(scenario, *value) if value else zoom_ended(scenario)

    if isinstance(value, str):
        value = parsed(scenario, key, value)
    match key:
        case "figure" if value in FIGURES:
            return FIGURES[value].scenario.replace(**scenario.look())
        case "lesson":
            return _at_step(scenario, value, 1)
        case "step":
            return _at_step(scenario, scenario.lesson, value)
        case "reveal":
            return _at_step(scenario, scenario.lesson, scenario.step, reveal=value)
        case "process":
            return _with_model(scenario, value, own)
        case "topic":
            return with_topic(scenario, value, own)
        case "view" if value != scenario.view:
            return with_suitable_topic(without_zoom(scenario).replace(view=value))
        case "t_min" | "t_max":
            return without_zoom(scenario).replace(**{key: value})
        case "vary":
            return scenario.replace(vary=value, values=())
        case "values":
            return scenario.replace(vary=varied(scenario), values=value)
    rescaling = scenario.model.with_choice(key, value)
    if rescaling:
        return _rescaled(scenario, rescaling, own)
    return scenario.replace(**{key: value})


def own_after_edit(own: OwnValues, key: str, before: Scenario, after: Scenario) -> OwnValues:
    """Return which values are the visitor's own, after `edited` has taken her to `after`."""
    if key in _READY_MADE and differing_keys(before, after):
        return NONE_YET
    if key == "process":
        return replace(own, before_example=None)
    if key == "topic":
        own_scenario = without_example(before, own)
        has_other_values = bool(differing_keys(own_scenario, after))
        is_example = own_scenario.process != after.process or has_other_values
        return replace(own, before_example=own_scenario if is_example else None)
    if key in ("preset", "vary", "values", "level"):  # These set other keys too.
        return own.with_keys(after, differing_keys(before, after))
    keys = [key]
    if before.model.has(key):
        keys = [*before.model.with_choice(key, after[key]), key]
    return own.with_keys(after, keys)


def updated(scenario: Scenario, changes: Changes) -> Scenario:
    """Return the scenario after a button has set some keys."""
    if changes.keys() & {"view", "t_min", "t_max"}:
        scenario = without_zoom(scenario)
    return scenario.replace(**changes)


def _origin(scenario: Scenario) -> Scenario | None:
    """Return the scenario of the open step or figure, as it was written."""
    step = step_of(scenario)
    if step is not None:
        return step.scenario(scenario.reveal)
    if scenario.figure:
        return FIGURES[scenario.figure].scenario
    return None


def is_changed(scenario: Scenario) -> bool:
    """Return whether more than the precision, the look or a pin differs from the step or figure."""
    origin = _origin(scenario)
    if origin is None:
        return False
    unimportant = origin.look() | origin.values_of(("pin", "trajectories", "seed", "residuals"))
    return scenario.replace(**unimportant) != origin


def reset(scenario: Scenario, opened: Scenario) -> Scenario:
    """Go back to the open step or figure.

    Without one, go back to the link that was `opened`, and from there to the defaults.
    """
    origin = _origin(scenario)
    if origin is not None:
        return origin.replace(**scenario.look())
    kept = scenario.look() | scenario.values_of(_PLACE_ON_THE_PAGE)
    if _origin(opened) is None:
        as_opened = opened.replace(**kept)
        if as_opened != scenario:
            return as_opened
    return Scenario(**kept)
