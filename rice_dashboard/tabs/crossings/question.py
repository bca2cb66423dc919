"""The question of the Crossings tab, and its answer for the present setting, in a line."""

from functools import lru_cache

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.scenario.processes import process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.curves import intensity_curves
from rice_dashboard.tabs.shared.directions import leading_direction
from rice_dashboard.tabs.shared.family import members
from rice_dashboard.tabs.shared.key_numbers import long_time_rates, middle_member
from rice_dashboard.tabs.shared.level_names import level_name
from rice_dashboard.tabs.shared.rarity import (
    NEGLIGIBLE_CROSSINGS,
    crossings_in_range,
    is_negligible,
)

VERBS = {"total": "cross", "up": "rise through", "down": "fall through"}
_DIGITS = 3
# A peak is mentioned if it is this many times the rate in the end. It is read off the drawn
# points, which give two digits.
_NOTABLE_PEAK = 1.1
_DIGITS_OF_A_PEAK = 2
SMALLEST_RATE = 1e-290  # A smaller one counts as 0.


def level_phrase(level: float | str, unit: str = "m") -> str:
    if isinstance(level, str):
        return f"its {level_name(level)}"
    return f"the level u = {quantity(level, unit, digits=12, always=True)}".rstrip()


def how_often(rate: float) -> str:
    """Say a rate both ways, as in "μ = 0.17 times a second, once every 5.9 s"."""
    if rate < SMALLEST_RATE:
        return "practically never"
    wait = quantity(1 / rate, "s", digits=2, always=True)
    return f"μ = {number(rate, _DIGITS)} times a second, once every {wait}"


def _time_text(time: float, digits: int) -> str:
    return f"t = {quantity(time, 's', digits, always=True)}"


def _peak_clause(member: Scenario, t: Array, rates: Array, final_rate: float) -> str:
    """Name the peak, if it lies within the time range and stands out."""
    peak = int(np.nanargmax(rates))
    if peak in (0, t.size - 1) or rates[peak] < _NOTABLE_PEAK * final_rate:
        return ""
    height = number(rates[peak], _DIGITS_OF_A_PEAK)
    label = "Peak in view" if member.zoomed_from else "Peak"
    return f". {label}: {height} at {_time_text(t[peak], _DIGITS_OF_A_PEAK)}"


def _answer(member: Scenario, place: int, direction: str, long_time_rate: float | None) -> str:
    if is_negligible(member, place, direction):
        return "Practically never: fewer than one path in a million does in this time."
    t, by_level = intensity_curves(member)
    rates = getattr(by_level[place], direction)
    if long_time_rate is not None and process_of(member).stationary:
        return f"On average {how_often(long_time_rate)}."
    if long_time_rate and long_time_rate * member.t_max >= NEGLIGIBLE_CROSSINGS:
        peak = _peak_clause(member, t, rates, long_time_rate)
        return f"In the long run {how_often(long_time_rate)}{peak}."
    end = _time_text(t[-1], digits=4)
    if rates[-1] * member.t_max >= NEGLIGIBLE_CROSSINGS:
        return f"At {end}, {how_often(rates[-1])}{_peak_clause(member, t, rates, rates[-1])}."
    count = number(crossings_in_range(member, place, direction), _DIGITS)
    return f"On average {count} times in all, and by {end} practically no more."


@lru_cache(maxsize=64)
def headline(scenario: Scenario) -> str:
    """Answer for the level of the slider, and for the middle member of a family.

    A lesson asks its own question, and a figure has its caption.
    """
    if scenario.lesson or scenario.figure:
        return ""
    numeric = [place for place, level in enumerate(scenario.u) if not isinstance(level, str)]
    place = numeric[-1] if numeric else 0
    name, member = middle_member(scenario)
    series = list(members(scenario)).index(name) * len(scenario.u) + place
    direction = leading_direction(scenario)

    path = f"a random path with {name}" if name else "a random path"
    level = level_phrase(scenario.u[place])
    if numeric and member.model.uses("drift"):
        level += " + vt"
    answer = _answer(member, place, direction, long_time_rates(scenario)[series])
    return f"How often does {path} {VERBS[direction]} {level}? {answer}"


def why_nothing_crosses(scenario: Scenario) -> str:
    """Tell what to do about a plot that is empty, in place of the story of the process."""
    remedy = "Bring the level nearer, or raise the noise k."
    if scenario.mu_axis == "linear":
        remedy += " With log μ you can see how rare a crossing is."
    return f"In this time range practically no path makes such a crossing. {remedy}"
