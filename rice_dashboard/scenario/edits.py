"""What a control does to a scenario. Most set their own key, and a few bring others along."""

from dataclasses import replace
from typing import Any

from rice_dashboard.arguments import whole
from rice_dashboard.scenario.examples import with_example
from rice_dashboard.scenario.figures import FIGURES
from rice_dashboard.scenario.lessons import lesson_named, step_of
from rice_dashboard.scenario.particles import with_preset, with_process
from rice_dashboard.scenario.query import pin_of
from rice_dashboard.scenario.rules import LOOK
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.scenario.text import parse


def _in_lesson(
    s: Scenario, lesson: str | None = None, step: int = 0, reveal: str = "off"
) -> Scenario:
    """A step brings its whole scenario. Leaving a lesson keeps what is shown."""
    if lesson == "" or not (lesson or s.lesson):
        return replace(s, lesson="", step=1, reveal="off")
    steps = lesson_named(lesson or s.lesson).steps
    number = whole("step", 1 if lesson else step or s.step, 1, len(steps))
    return replace(steps[number - 1].scenario(reveal), **s.taken(LOOK))


def _origin(s: Scenario) -> Scenario | None:
    return (
        step.scenario(s.reveal)
        if (step := step_of(s))
        else FIGURES[s.figure].scenario
        if s.figure
        else None
    )


def is_changed(s: Scenario) -> bool:
    """Whether more than the precision, the look or a pin differs from the open step or figure."""
    origin = _origin(s) or s
    return replace(s, **origin.taken((*LOOK, "pin", "trajectories", "seed"))) != origin


def reset(s: Scenario, opened: Scenario) -> Scenario:
    """Back to the open step or figure. Otherwise to the link that was `opened`, and from there to the defaults."""
    if origin := _origin(s):
        return replace(origin, **s.taken(LOOK))
    place = s.taken((*LOOK, "view", "topic", "detail", "part"))
    first = Scenario(**place) if _origin(opened) else replace(opened, **place)
    return Scenario(**place) if first == s else first


def edited(s: Scenario, key: str, value: Any) -> Scenario:
    """`value` may be typed text. "preset" and "example" stand for all the keys of a ready-made particle or scenario.

    "answer" is the number of a step that is to be shown revealed.
    """
    if key in ("preset", "example"):
        return (with_preset if key == "preset" else with_example)(s, value) if value else s
    if key == "answer":
        return _in_lesson(s, step=int(value), reveal="on")
    if key == "pin":
        return replace(s, pin=pin_of(s) if value else None)
    if isinstance(value, str):
        value = parse(key, value, s.varied)
    if key == "figure" and value in FIGURES:
        return replace(FIGURES[value].scenario, **s.taken(LOOK))
    if key in ("lesson", "step", "reveal"):
        return _in_lesson(s, **{key: value})
    if (
        key == "process" and value == "duffing" != s.process
    ):  # at the usual values its wells would not show
        return with_example(s, "Double well")
    if key == "process":
        return with_process(s, value)
    along: dict[str, Any] = {"vary": {"values": ()}, "values": {"vary": s.varied}}.get(key, {})  # type: ignore[assignment]
    return replace(s, **along, **{key: value})
