"""The members of a family of processes, with their names."""

from functools import lru_cache

from rice_dashboard.models.family import TIME
from rice_dashboard.models.menu import is_shared
from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.scenario.family import family, varied
from rice_dashboard.scenario.keys import LARGEST_SEED, MOST_CURVES
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import Experiments, NotApplicable
from rice_dashboard.tabs.shared.level_names import ALL_DIGITS, level_name

ALONE = {"Show one process": {"vary": "none"}}


def _member_name(scenario: Scenario, value: float) -> str:
    key = varied(scenario)
    if key == "none":
        return ""
    if key == TIME:
        return f"time × {number(value, ALL_DIGITS)}"
    declaration = scenario.declaration(key)
    with_unit = scenario.model.has_own_scale and not is_shared(key)
    text = quantity(value, declaration.unit, ALL_DIGITS, always=with_unit)
    return f"{declaration.symbol} = {text}"


@lru_cache(maxsize=64)
def members(scenario: Scenario) -> dict[str, Scenario]:
    """Return the experiment of each member by its name. A process without a family has the name "".

    Each has its own seed: with one noise, similar processes would agree better than they should.
    """
    try:
        by_value = family(scenario)
    except ValueError as error:
        raise NotApplicable(f"A member of the family is out of range. {error}", ALONE) from error
    by_name = {}
    for index, (value, member) in enumerate(by_value.items()):
        seed = (scenario.seed + index) % (LARGEST_SEED + 1)
        by_name[_member_name(scenario, value)] = member.replace(seed=seed)
    return by_name


def _series_name(scenario: Scenario, member_name: str, level: float | str) -> str:
    if member_name and len(scenario.u) == 1:
        return member_name
    name = level_name(level, scenario.unit_of("u"))
    if scenario.model.uses("drift") and not isinstance(level, str):
        name += " + vt"
    return f"{member_name}, {name}" if member_name else name


def series_names(scenario: Scenario) -> list[str]:
    """Name each level of each member. The place of a series in this list is its colour."""
    member_names = list(members(scenario))
    names = []
    for member_name in member_names:
        names += [_series_name(scenario, member_name, level) for level in scenario.u]
    if len(names) > MOST_CURVES:
        raise NotApplicable(
            f"{len(member_names)} processes at {len(scenario.u)} levels make {len(names)} curves, "
            f"but only {MOST_CURVES} can be told apart.",
            {"Keep the first level": {"u": scenario.u[:1]}} | ALONE,
        )
    return names


def family_experiments(scenario: Scenario) -> Experiments:
    """Return the experiment of each member, unless there are too many curves to draw."""
    series_names(scenario)  # This raises `NotApplicable` if there are.
    return tuple(members(scenario).values())
