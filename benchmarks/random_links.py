"""Seeded random links that a server allows, with a taste for the costly ones."""

import math
import random
from collections.abc import Iterator

from rice_dashboard.parameters.choices import Choice
from rice_dashboard.scenario.links import from_query, to_query
from rice_dashboard.scenario.scenario import Scenario

_MENUS = (
    *("plots", "topic", "detail", "start", "method", "t_axis", "mu_axis"),
    *("collapse", "strip", "sides"),
)
_MOST_CURVES = 8


def _between(rng: random.Random, low: float, high: float) -> str:
    """Write a number that is as likely to lie in one decade as in another."""
    return f"{math.exp(rng.uniform(math.log(low), math.log(high))):.3g}"


def _choice(rng: random.Random, key: str) -> str:
    declaration = Scenario.declaration(key)
    assert isinstance(declaration, Choice)
    return rng.choice(list(declaration.choices))


def _random_query(rng: random.Random) -> dict[str, str]:
    query = {
        "process": _choice(rng, "process"),
        "view": rng.choice(["crossings", "scaling", "risk", "theory"]),
        "t_max": _between(rng, 1, 1e4),
        "bins": rng.choice(["120", "1000"]),
        "paths": rng.choice(["20", "500"]),
        "trajectories": rng.choice(["1e5", "1e9"]),
    }
    query |= {key: _choice(rng, key) for key in _MENUS if rng.random() < 0.4}
    numbers = list(from_query({"process": query["process"]})[0].model.numbers())
    for key in numbers:
        if rng.random() < 0.35:
            usual = Scenario.declaration(key).default or 1
            query[key] = _between(rng, abs(usual) / 30, abs(usual) * 300)

    many = ",".join(_between(rng, 0.1, 10) for _ in range(_MOST_CURVES))
    if rng.random() < 0.5:
        query |= {"vary": rng.choice(numbers), "values": many}
    elif rng.random() < 0.5:
        query["u"] = many
    if rng.random() < 0.2:
        query["pin"] = f"drive:1;ageing:{_between(rng, 0.01, 1)}"
    return query


def random_links(seed: int) -> Iterator[str]:
    """Yield queries without end. What a server would refuse of one has been left out of it."""
    rng = random.Random(seed)
    while True:
        scenario, _ = from_query(_random_query(rng))
        yield to_query(scenario)
