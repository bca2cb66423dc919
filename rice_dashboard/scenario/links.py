"""A scenario to and from the query of a link."""

import contextlib
from dataclasses import replace
from typing import Any, NamedTuple
from urllib.parse import urlencode

from ..processes.arguments import one_of
from .figures import FIGURES
from .particles import with_process
from .scenario import BEYOND, KEYS, PROCESSES, Scenario
from .text import parse, spell

_ALWAYS = ("process", "beta", "omega0", "alpha", "cubic", "k", "x0", "y0", "u", "t_max", "trajectories", "seed", "view")


class Objection(NamedTuple):
    """To a part of a link."""

    reason: str
    outcome: str = ""  # what is done instead

    def __str__(self) -> str:
        return f"{self.reason} {self.outcome}".strip()


def _base(figure: Any, process: Any) -> Scenario:
    """What the keys of a link change: a figure or the defaults, brought to the scale of a particle if need be."""
    base = FIGURES[figure].scenario if figure in FIGURES else Scenario()
    return replace(with_process(base, process), figure=base.figure) if process == "particle" else base


def to_query(scenario: Scenario) -> str:
    """A figure and what differs from it. Without one, the main keys and any other that is not at its default."""
    base = _base(scenario.figure, scenario.process)
    if not scenario.has("vary") and scenario.vary != base.vary:  # or the link would bring back a figure's family
        scenario = replace(scenario, vary="auto")
    always = ("figure", *["process"] * scenario.has("radius")) if scenario.figure else _ALWAYS
    base = base if scenario.vary == base.vary else replace(base, values=())
    keys = (key for key in KEYS if key in always or getattr(scenario, key) != getattr(base, key))
    return urlencode({key: spell(getattr(scenario, key)) for key in keys if scenario.has(key)}, safe=",")


def _lacking(s: Scenario, key: str) -> str:
    if key == "vary":
        return _lacking(s, s.vary)
    start = f"a {s.start} start"
    reasons = {"dt": "the auto method", "x0": start, "y0": start, "values": "a link without vary"}
    reasons |= {key: start for key in BEYOND if key in PROCESSES[s.process]}
    reasons = {} if s.process == "duffing" else reasons
    return reasons.get(key, f"the {s.process} process")


def _most_of(base: Scenario, values: dict[str, Any]) -> tuple[Scenario, dict[str, ValueError]]:
    """The scenario with as many of the values as go together, and the objection to each of the others."""
    with contextlib.suppress(ValueError):
        return replace(base, **values), {}
    scenario = base
    refused: dict[str, ValueError] = {}
    for key in 2 * [key for key in KEYS if key in values]:  # twice, as a later value may clear the way
        try:
            scenario = replace(scenario, **{key: values[key]})
            refused.pop(key, None)
        except ValueError as error:
            refused[key] = error
    return scenario, refused


def read_query(query: dict[str, str]) -> tuple[Scenario, list[Objection]]:
    """The scenario of any query, and the objection to each part of it that could not be used."""
    values, unread, messages = {}, {}, []
    for name, text in query.items():
        key = name.strip().lower()
        try:
            values[key] = parse(one_of("A link key", key, KEYS), text)
        except ValueError as error:
            if key in KEYS:
                unread[key] = error
            else:
                messages.append(Objection(str(error), "It is ignored."))
    default = _base(values.get("figure"), values.get("process"))
    if values.get("vary", default.vary) != default.vary:  # a figure's values are for its own family
        default = replace(default, values=())
    scenario, refused = _most_of(default, values)
    for key in (key for key in KEYS if key in values or key in unread):
        if not scenario.has(key):
            messages.append(Objection(f"{key} is ignored: it does not apply to {_lacking(scenario, key)}."))
            scenario = replace(scenario, **{key: getattr(default, key)})
        elif objection := unread.get(key) or refused.get(key):
            fallback = f"The default, {key} = {spell(getattr(default, key)) or 'none'}, is used."
            messages.append(Objection(str(objection), fallback))
    return scenario, messages


def from_query(query: dict[str, str]) -> tuple[Scenario, list[str]]:
    """As the page reads it: with a message for each objection."""
    scenario, objections = read_query(query)
    return scenario, [*map(str, objections)]
