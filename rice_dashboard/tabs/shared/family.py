"""The members of a family of processes, with their names."""

from functools import lru_cache

from rice_dashboard.models.family import TIME
from rice_dashboard.models.menu import is_shared
from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.scenario.family import family, varied
from rice_dashboard.scenario.keys import LARGEST_SEED, MOST_CURVES
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import Experiments, NotApplicable
from rice_dashboard.tabs.shared.level_names import level_name

ALONE = {"Show one process": {"vary": "none"}}


def _name(scenario: Scenario, value: float) -> str:
    key = varied(scenario)
    if key == "none":
        return ""
    if key == TIME:
        return f"time × {number(value, 12)}"
    declaration = scenario.declaration(key)
    with_unit = scenario.model.has_own_scale and not is_shared(key)
    return f"{declaration.symbol} = {quantity(value, declaration.unit, 12, always=with_unit)}"


@lru_cache(maxsize=64)
def members(s: Scenario) -> dict[str, Scenario]:
    """Each has its own seed: with one noise, similar processes would agree better than they should."""
    try:
        specs = family(s)
    except ValueError as error:
        raise NotApplicable(f"A member of the family is out of range. {error}", ALONE) from error
    return {
        _name(s, value): member.replace(seed=(s.seed + i) % (LARGEST_SEED + 1))
        for i, (value, member) in enumerate(specs.items())
    }


def _level_name(s: Scenario, level: float | str) -> str:
    return level_name(level) + " + vt" * bool(s.model.uses("drift") and not isinstance(level, str))


def series_names(s: Scenario) -> list[str]:
    """One for each level of each member. A series's place in this list is its colour."""
    names = [
        ", ".join(filter(None, (name, _level_name(s, level) if len(s.u) > 1 or not name else "")))
        for name in members(s)
        for level in s.u
    ]
    if len(names) > MOST_CURVES:
        raise NotApplicable(
            f"{len(members(s))} processes at {len(s.u)} levels make {len(names)} curves, "
            f"but only {MOST_CURVES} can be told apart.",
            {"Keep the first level": {"u": s.u[:1]}} | ALONE,
        )
    return names


def family_experiments(scenario: Scenario) -> Experiments:
    """Return the experiment of each member, unless there are too many curves to draw."""
    series_names(scenario)
    return tuple(members(scenario).values())
