"""A scenario to and from a link. Its keys are changes to a lesson's step, a figure or the defaults."""

from dataclasses import replace
from urllib.parse import urlencode

from rice_dashboard.scenario.lessons import lesson_named, step_of
from rice_dashboard.scenario.query import Objection, query_of, read, written
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.scenario.text import parse

_ALWAYS = (
    "process",
    "beta",
    "omega0",
    "alpha",
    "cubic",
    "k",
    "x0",
    "y0",
    "u",
    "t_max",
    "trajectories",
    "seed",
    "view",
)


def to_query(s: Scenario) -> str:
    """A step or a figure, and what differs from it. Otherwise the main keys, and any other not at its default."""
    if step := step_of(s):
        keys = written(
            s, step.scenario(s.reveal), ["lesson", "step", *["reveal"] * (s.reveal == "on")]
        )
    else:
        keys = written(replace(s, lesson=""), always=["figure"] if s.figure else _ALWAYS)
    return urlencode(keys, safe=",:;")


def to_plain_query(s: Scenario) -> str:
    """For a file, which must keep its meaning where the lesson is not to be had."""
    return to_query(replace(s, lesson="", present="off"))


def _start(query: dict[str, str]) -> tuple[Scenario | None, list[Objection]]:
    """The step that a query names. Its keys are taken out of the query."""
    if not (name := parse("lesson", query.pop("lesson", ""))):
        return None, []
    place: dict[str, str] = {key: query.pop(key) for key in ("step", "reveal") if key in query}
    try:
        lesson = lesson_named(name)
    except ValueError as error:
        return None, [Objection(str(error), "No lesson is opened.")]
    asked, objections = read(place, Scenario(lesson=name))
    if asked.step > len(lesson.steps):
        reason = (
            f"step must be from 1 to {len(lesson.steps)} in this lesson, but it is {asked.step}."
        )
        asked, objections = (
            replace(asked, step=1),
            [*objections, Objection(reason, "The first is shown.")],
        )
    if query.pop("figure", "0").strip() != "0":
        objections.append(Objection("figure is ignored: it does not apply to a lesson."))
    return lesson.steps[asked.step - 1].scenario(asked.reveal), objections


def _read(query: dict[str, str]) -> tuple[Scenario, list[Objection]]:
    query = {key.strip().lower(): text for key, text in query.items()}
    start, objections = _start(query)
    s, more = read(query, start)
    return s, objections + more


def from_query(query: dict[str, str]) -> tuple[Scenario, list[str]]:
    """As the page reads it: any query gives a scenario, and a message for each part that could not be used."""
    s, objections = _read(query)
    return s, [*map(str, objections)]


def from_link(link: str, keys: dict[str, str]) -> Scenario:
    """For a program, which takes no default in place of a bad value: nobody may be there to read the message."""
    s, objections = _read(query_of(link) | keys)
    if objections:
        raise ValueError("\n".join(objection.reason for objection in objections))
    return s
