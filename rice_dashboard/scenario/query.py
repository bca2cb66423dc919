"""The keys of a query, read as changes to a base scenario, and written as its differences."""

from typing import Any, NamedTuple
from urllib.parse import parse_qsl, urlsplit

from rice_dashboard.arguments import one_of, shown, suggestion
from rice_dashboard.models.menu import model_parameters
from rice_dashboard.models.model import Changes
from rice_dashboard.notation.typed import spell
from rice_dashboard.scenario.figures import FIGURES
from rice_dashboard.scenario.scales import has_own_scale, with_process
from rice_dashboard.scenario.scenario import Scenario, link_keys

Query = dict[str, str]  # These are keys, each with the text of its value.


class Objection(NamedTuple):
    """Why a part of a link cannot be used, and what is done instead."""

    reason: str
    outcome: str = ""

    def __str__(self) -> str:
        return f"{self.reason} {self.outcome}".strip()


def query_of(link: str) -> Query:
    """Split the page's address, or just what follows its question mark, into keys."""
    without_fragment = link.strip().partition("#")[0]
    address, question_mark, query = without_fragment.partition("?")
    if not question_mark and address:
        if "=" in address:
            query = address
        elif not urlsplit(address).path.rstrip("/").endswith("/app"):
            raise ValueError(
                f"A link must be the page's address or its query, but it is {shown(link)}. "
                "Try 'figure=12'."
            )
    return {key.strip().lower(): text for key, text in parse_qsl(query, keep_blank_values=True)}


def _base(start: Scenario | None, figure: Any, process: Any) -> Scenario:
    """Return what the keys of a query change: the start, or else a figure or the defaults.

    It is brought to the scale of a model that has its own.
    """
    if start is not None:
        base = start
    elif figure in FIGURES:
        base = FIGURES[figure].scenario
    else:
        base = Scenario()
    if has_own_scale(process):
        return with_process(base, process).replace(figure=base.figure)
    return base


def pinned_keys() -> list[str]:
    """Return the keys that a pin keeps. All others follow the page."""
    return ["process", *model_parameters(), "u", "vary", "values"]


def pin_of(scenario: Scenario) -> Scenario:
    """Return a scenario's process and levels, with a time range that they are known to go with."""
    kept = scenario.values_of(key for key in pinned_keys() if scenario.has(key))
    return _base(None, 0, scenario.process).replace(**kept, t_max=scenario.t_max)


def _read_pin(text: str) -> Scenario | None:
    """A pin is a query of its own, written like beta:0.5;u:1."""
    query = {}
    for pair in text.split(";"):
        if pair.strip():
            name, _, value = pair.partition(":")
            query[one_of("A key of pin", name.strip().lower(), [*pinned_keys(), "t_max"])] = value
    if not query:
        return None
    pinned, objections = read(query)
    if objections:
        raise ValueError(f"In pin: {objections[0].reason}")
    return pin_of(pinned)


def _text_of(value: object) -> str:
    if isinstance(value, Scenario):
        query = written(value, always=["process"])
        return ";".join(f"{key}:{text}" for key, text in query.items())
    return spell(value)


def written(scenario: Scenario, always: list[str], start: Scenario | None = None) -> Query:
    """Return the keys that `read` needs to give a scenario back, and those `always` wanted."""
    base = _base(start, scenario.figure, scenario.process)
    # A model with its own scale decides what the other keys are changes to.
    if scenario.model.has_own_scale and (start is None or start.process != scenario.process):
        always = [*always, "process"]
    if not scenario.has("vary") and scenario.vary != base.vary:
        scenario = scenario.replace(vary="auto")  # Or the link would bring back a figure's family.
    if scenario.vary != base.vary:
        base = base.replace(values=())
    return {
        key: _text_of(scenario[key])
        for key in link_keys()
        if (key in always or scenario[key] != base[key]) and scenario.has(key)
    }


def with_most_of(base: Scenario, values: Changes) -> tuple[Scenario, dict[str, ValueError]]:
    """Apply as many of the values as go together. Also return why each other one was refused."""
    try:
        return base.replace(**values), {}
    except ValueError:
        pass
    scenario = base
    refused: dict[str, ValueError] = {}
    keys = [key for key in link_keys() if key in values]
    for _ in range(2):  # A later value may clear the way for an earlier one.
        for key in keys:
            try:
                scenario = scenario.replace(**{key: values[key]})
                refused.pop(key, None)
            except ValueError as error:
                refused[key] = error
    return scenario, refused


def read(query: Query, start: Scenario | None = None) -> tuple[Scenario, list[Objection]]:
    """Return the scenario of any query, and an objection to each part that could not be used."""
    keys = link_keys()
    values: Changes = {}
    unreadable: dict[str, ValueError] = {}
    objections = []
    for name, text in query.items():
        key = name.strip().lower()
        if key not in keys:
            remedy = suggestion(key, keys) or "See “Links” in the manual."
            reason = f"{shown(key)} is not a key of a link. {remedy}"
            objections.append(Objection(reason, "It is ignored."))
            continue
        try:
            values[key] = _read_pin(text) if key == "pin" else Scenario.declaration(key).parse(text)
        except ValueError as error:
            unreadable[key] = error

    base = _base(start, values.get("figure"), values.get("process"))
    if values.get("vary", base.vary) != base.vary:  # A figure's values are for its own family.
        base = base.replace(values=())
    scenario, refused = with_most_of(base, values)

    for key in keys:
        if key not in values and key not in unreadable:
            continue
        refusal = unreadable.get(key) or refused.get(key)
        if not scenario.has(key):
            reason = f"{key} is ignored: it does not apply to {scenario.excluded_by(key)}."
            objections.append(Objection(reason))
            scenario = scenario.replace(**{key: base[key]})
        elif refusal is not None:
            outcome = f"The default, {key} = {_text_of(base[key]) or 'none'}, is used."
            objections.append(Objection(str(refusal), outcome))
    return scenario, objections
