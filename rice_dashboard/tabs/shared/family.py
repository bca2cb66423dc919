"""The members of a family of processes, with their names."""

from dataclasses import replace
from functools import lru_cache

from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.notation.units import QUANTITIES
from rice_dashboard.scenario.rules import MAX_CURVES, PARTICLE
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import NotApplicable
from rice_dashboard.tabs.shared.level_names import level_name

ALONE = {"Show one process": {"vary": "none"}}


def _name(key: str, value: float) -> str:
    if key in QUANTITIES:
        return f"{QUANTITIES[key].symbol} = {quantity(value, QUANTITIES[key].unit, 12, always=key in PARTICLE)}"
    return f"time × {number(value, 12)}" if key == "time" else ""


@lru_cache(maxsize=64)
def members(s: Scenario) -> dict[str, Scenario]:
    """Each has its own seed: with one noise, similar processes would agree better than they should."""
    try:
        family = s.family()
    except ValueError as error:
        raise NotApplicable(f"A member of the family is out of range. {error}", ALONE) from error
    return {
        _name(s.varied, value): replace(member, seed=(s.seed + i) % (2**64 + 1))
        for i, (value, member) in enumerate(family.items())
    }


def _level_name(s: Scenario, level: float | str) -> str:
    return level_name(level) + " + vt" * bool(s.value("drift") and not isinstance(level, str))


def series_names(s: Scenario) -> list[str]:
    """One for each level of each member. A series's place in this list is its colour."""
    names = [
        ", ".join(filter(None, (name, _level_name(s, level) if len(s.u) > 1 or not name else "")))
        for name in members(s)
        for level in s.u
    ]
    if len(names) > MAX_CURVES:
        raise NotApplicable(
            f"{len(members(s))} processes at {len(s.u)} levels make {len(names)} curves, "
            f"but only {MAX_CURVES} can be told apart.",
            {"Keep the first level": {"u": s.u[:1]}} | ALONE,
        )
    return names
