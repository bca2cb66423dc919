"""What a control does to a scenario. Most set their own key, and a few bring others along."""

from typing import Any

from rice_dashboard.arguments import whole
from rice_dashboard.models.menu import models_by_key
from rice_dashboard.parameters.numbers import NumberList
from rice_dashboard.scenario.examples import with_example
from rice_dashboard.scenario.family import unit_of_values, varied
from rice_dashboard.scenario.figures import FIGURES
from rice_dashboard.scenario.lessons import lesson_named, step_of
from rice_dashboard.scenario.query import pin_of
from rice_dashboard.scenario.scales import with_preset, with_process
from rice_dashboard.scenario.scenario import Scenario, defaults_of

_PLACE_ON_THE_PAGE = ("view", "topic", "detail", "part")


def _at_step(scenario: Scenario, lesson: str, number: float, reveal: str = "off") -> Scenario:
    """A step brings its whole scenario. Without a lesson, what is shown stays."""
    if not lesson:
        return scenario.replace(**defaults_of("lesson", "step", "reveal"))
    steps = lesson_named(lesson).steps
    step = steps[whole("step", number, 1, len(steps)) - 1]
    return step.scenario(reveal).replace(**scenario.look())


def _with_model(scenario: Scenario, process: str) -> Scenario:
    model = models_by_key().get(process)
    if model and model.first_example and process != scenario.process:
        return with_example(scenario, model.first_example)
    return with_process(scenario, process)


def parsed(scenario: Scenario, key: str, text: str) -> Any:
    """Return the value that a text typed for a key stands for. It has yet to be checked."""
    declaration = scenario.declaration(key)
    if isinstance(declaration, NumberList):
        return declaration.parse(text, unit_of_values(scenario))
    return declaration.parse(text)


def edited(scenario: Scenario, key: str, value: Any) -> Scenario:
    """Return the scenario after a control has set a key, to a value or to typed text.

    Four keys stand for more than a value. "preset" and "example" take a name, and set all the keys
    that belong to it. "answer" takes the number of a step, and shows it revealed. "pin" takes
    whether the present process is to be pinned.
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
            return _with_model(scenario, value)
        case "vary":
            return scenario.replace(vary=value, values=())
        case "values":
            return scenario.replace(vary=varied(scenario), values=value)
    return scenario.replace(**{key: value})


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
    unimportant = origin.look() | origin.values_of(("pin", "trajectories", "seed"))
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
