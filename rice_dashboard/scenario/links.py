"""A scenario to and from a link, whose keys are changes to a step, a figure or the defaults."""

from urllib.parse import urlencode

from rice_dashboard.scenario.lessons import lesson_named, step_of
from rice_dashboard.scenario.query import Objection, Query, query_of, read, written
from rice_dashboard.scenario.scenario import Scenario, link_keys


def to_query(scenario: Scenario) -> str:
    """Write a step or a figure, and what differs from it.

    Without either, write the main keys, and any other that is not at its default.
    """
    step = step_of(scenario)
    if step is not None:
        place = ["lesson", "step", "reveal"] if scenario.reveal == "on" else ["lesson", "step"]
        query = written(scenario, always=place, start=step.scenario(scenario.reveal))
    else:
        main_keys = [key for key in link_keys() if scenario.declaration(key).in_every_link]
        if scenario.lesson:  # Its file has gone, or has lost this step.
            scenario = scenario.replace(lesson="")
        query = written(scenario, always=["figure"] if scenario.figure else main_keys)
    return urlencode(query, safe=",:;")


def to_plain_query(scenario: Scenario) -> str:
    """Write the link for a file, which must keep its meaning where the lesson is not to be had."""
    return to_query(scenario.replace(lesson="", present="off"))


def _take_step(query: Query) -> tuple[Scenario | None, list[Objection]]:
    """Return the scenario of the step that a query names, and take its keys out of the query."""
    name = query.pop("lesson", "").strip().lower()
    if not name:
        return None, []
    place: Query = {key: query.pop(key) for key in ("step", "reveal") if key in query}
    try:
        steps = lesson_named(name).steps
    except ValueError as error:
        return None, [Objection(str(error), "No lesson is opened.")]
    asked, objections = read(place, Scenario(lesson=name))
    number = asked.step
    if number > len(steps):
        reason = f"step must be from 1 to {len(steps)} in this lesson, but it is {number}."
        objections.append(Objection(reason, "The first is shown."))
        number = 1
    if query.pop("figure", "0").strip() != "0":
        objections.append(Objection("figure is ignored: it does not apply to a lesson."))
    return steps[number - 1].scenario(asked.reveal), objections


def _read_link(query: Query) -> tuple[Scenario, list[Objection]]:
    query = {key.strip().lower(): text for key, text in query.items()}
    start, objections_to_step = _take_step(query)
    scenario, other_objections = read(query, start)
    return scenario, objections_to_step + other_objections


def from_query(query: Query) -> tuple[Scenario, list[str]]:
    """Read a link as the page does: any gives a scenario, and a message for each unusable part."""
    scenario, objections = _read_link(query)
    return scenario, [str(objection) for objection in objections]


def from_link(link: str, overrides: Query) -> Scenario:
    """Read a link for a program, and refuse a bad value: nobody may be there to read a message."""
    scenario, objections = _read_link(query_of(link) | overrides)
    if objections:
        raise ValueError("\n".join(objection.reason for objection in objections))
    return scenario
