"""A scenario to and from the query of a link."""

import contextlib
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from ..processes.arguments import one_of
from .scenario import KEYS, Scenario
from .text import parse, spell

_ALWAYS = ("process", "beta", "omega0", "k", "x0", "y0", "u", "t_max", "trajectories", "seed", "view")
_LACKS = {"dt": "the auto method", "x0": "a stationary start", "y0": "a stationary start"}


def to_query(scenario: Scenario) -> str:
    """The main keys, and any other that is not at its default."""
    default = Scenario()
    keys = (key for key in KEYS if key in _ALWAYS or getattr(scenario, key) != getattr(default, key))
    return urlencode({key: spell(getattr(scenario, key)) for key in keys if scenario.has(key)}, safe=",")


def _most_of(values: dict[str, Any]) -> tuple[Scenario, dict[str, ValueError]]:
    """The scenario with as many of the values as go together, and the objection to each of the others."""
    with contextlib.suppress(ValueError):
        return Scenario(**values), {}
    scenario = Scenario()
    refused: dict[str, ValueError] = {}
    for key in 2 * [key for key in KEYS if key in values]:  # twice, as a later value may clear the way
        try:
            scenario = replace(scenario, **{key: values[key]})
            refused.pop(key, None)
        except ValueError as error:
            refused[key] = error
    return scenario, refused


def from_query(query: dict[str, str]) -> tuple[Scenario, list[str]]:
    """The scenario of any query, and a message for each part of it that could not be used."""
    values, unread, messages = {}, {}, []
    for name, text in query.items():
        key = name.strip().lower()
        try:
            values[key] = parse(one_of("A link key", key, KEYS), text)
        except ValueError as error:
            if key in KEYS:
                unread[key] = error
            else:
                messages.append(f"{error} It is ignored.")
    scenario, refused = _most_of(values)
    default = Scenario()
    for key in (key for key in KEYS if key in values or key in unread):
        if not scenario.has(key):
            lacking = _LACKS.get(key, f"the {scenario.process} process")
            messages.append(f"{key} is ignored: it does not apply to {lacking}.")
            scenario = replace(scenario, **{key: getattr(default, key)})
        elif objection := unread.get(key) or refused.get(key):
            messages.append(f"{objection} The default, {key} = {spell(getattr(default, key)) or 'none'}, is used.")
    return scenario, messages
