"""The keys of a query, as changes to a base scenario."""

import contextlib
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, urlsplit

from rice_dashboard.arguments import one_of, shown, suggestion
from rice_dashboard.scenario.figures import FIGURES
from rice_dashboard.scenario.particles import with_process
from rice_dashboard.scenario.rules import BEYOND, PINNED, PROCESSES
from rice_dashboard.scenario.scenario import KEYS, Scenario
from rice_dashboard.scenario.text import parse, spell


class Objection(NamedTuple):
    """To a part of a link."""

    reason: str
    outcome: str = ""  # what is done instead

    def __str__(self) -> str:
        return f"{self.reason} {self.outcome}".strip()


def query_of(link: str) -> dict[str, str]:
    """Of the page's address, or of just what follows its question mark."""
    address, mark, query = link.strip().partition("#")[0].partition("?")
    if not mark and "=" in address:
        query = address
    elif not mark and address and not urlsplit(address).path.rstrip("/").endswith("/app"):
        raise ValueError(
            f"A link must be the page's address or its query, but it is {shown(link)}. Try 'figure=12'."
        )
    return {key.strip().lower(): value for key, value in parse_qsl(query, keep_blank_values=True)}


def _base(start: Scenario | None, figure: Any, process: Any) -> Scenario:
    """What the keys change: the start, a figure or the defaults, brought to the scale of a particle if need be."""
    base = start or (FIGURES[figure].scenario if figure in FIGURES else Scenario())
    return (
        replace(with_process(base, process), figure=base.figure) if process == "particle" else base
    )


def pin_of(s: Scenario) -> Scenario:
    """Its process and levels, with a time range that they are known to go with."""
    kept = {key: value for key, value in s.taken(PINNED).items() if s.has(key)}
    return replace(_base(None, 0, s.process), **kept, t_max=s.t_max)


def _read(key: str, text: str) -> Any:
    """A pin is a query of its own, written like beta:0.5;u:1."""
    if key != "pin":
        return parse(key, text)
    pairs = [pair.partition(":")[::2] for pair in text.split(";") if pair.strip()]
    keys = {
        one_of("A key of pin", name.strip().lower(), (*PINNED, "t_max")): value
        for name, value in pairs
    }
    pinned, objections = read(keys)
    if objections:
        raise ValueError(f"In pin: {objections[0].reason}")
    return pin_of(pinned) if keys else None


def _spelled(value: Any) -> str:
    if isinstance(value, Scenario):
        return ";".join(map(":".join, written(value, always=["process"]).items()))
    return spell(value)


def written(
    s: Scenario, start: Scenario | None = None, always: Iterable[str] = ()
) -> dict[str, str]:
    """The keys that `read` needs to give it back, and those that are `always` wanted."""
    base, always = _base(start, s.figure, s.process), {*always, *["process"] * s.has("radius")}
    if not s.has("vary") and s.vary != base.vary:  # or the link would bring back a figure's family
        s = replace(s, vary="auto")
    base = base if s.vary == base.vary else replace(base, values=())
    keys = (key for key in KEYS if key in always or getattr(s, key) != getattr(base, key))
    return {key: _spelled(getattr(s, key)) for key in keys if s.has(key)}


def _lacking(s: Scenario, key: str) -> str:
    if key == "vary":
        return _lacking(s, s.vary)
    start = f"a {s.start} start"
    reasons = {"dt": "the auto method", "x0": start, "y0": start, "values": "a link without vary"}
    reasons |= {key: start for key in BEYOND if key in PROCESSES[s.process]}
    reasons = {} if s.process == "duffing" else reasons
    reasons |= dict.fromkeys(("step", "reveal"), "a link without a lesson")
    return reasons.get(key, f"the {s.process} process")


def _most_of(base: Scenario, values: dict[str, Any]) -> tuple[Scenario, dict[str, ValueError]]:
    """The scenario with as many of the values as go together, and the objection to each of the others."""
    with contextlib.suppress(ValueError):
        return replace(base, **values), {}
    scenario = base
    refused: dict[str, ValueError] = {}
    for key in 2 * [
        key for key in KEYS if key in values
    ]:  # twice, as a later value may clear the way
        try:
            scenario = replace(scenario, **{key: values[key]})
            refused.pop(key, None)
        except ValueError as error:
            refused[key] = error
    return scenario, refused


def read(query: dict[str, str], start: Scenario | None = None) -> tuple[Scenario, list[Objection]]:
    """The scenario of any query, and the objection to each part of it that could not be used."""
    values, unread, messages = {}, {}, []
    for name, text in query.items():
        key = name.strip().lower()
        if key not in KEYS:
            remedy = suggestion(key, KEYS) or "See “Links” in the manual."
            messages.append(
                Objection(f"{shown(key)} is not a key of a link. {remedy}", "It is ignored.")
            )
            continue
        try:
            values[key] = _read(key, text)
        except ValueError as error:
            unread[key] = error
    default = _base(start, values.get("figure"), values.get("process"))
    if values.get("vary", default.vary) != default.vary:  # a figure's values are for its own family
        default = replace(default, values=())
    scenario, refused = _most_of(default, values)
    for key in (key for key in KEYS if key in values or key in unread):
        if not scenario.has(key):
            messages.append(
                Objection(f"{key} is ignored: it does not apply to {_lacking(scenario, key)}.")
            )
            scenario = replace(scenario, **{key: getattr(default, key)})
        elif objection := unread.get(key) or refused.get(key):
            fallback = f"The default, {key} = {_spelled(getattr(default, key)) or 'none'}, is used."
            messages.append(Objection(str(objection), fallback))
    return scenario, messages
