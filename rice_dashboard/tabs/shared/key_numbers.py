"""The numbers on the cards below the plots, for a section that brings no cards of its own."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.models.family import TIME
from rice_dashboard.notation.numbers import quantity
from rice_dashboard.notation.terms import Term
from rice_dashboard.processes.process import (
    Process,
    decay_rates,
    frequency,
    has_stationary_state,
    period,
)
from rice_dashboard.scenario.family import varied
from rice_dashboard.scenario.processes import constant_process_of, process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.comparison import ROW_DIRECTIONS
from rice_dashboard.tabs.shared.directions import NOUNS, leading_direction
from rice_dashboard.tabs.shared.family import members, series_names
from rice_dashboard.theory.rice import intensity
from rice_dashboard.theory.scaling import time_scales

_UNDAMPED_PERIOD = Term("T₀ = 2π/ω₀", "The time that one swing would take without friction.")
_PERIOD = Term("period 2π/ω", "The time that one swing takes. Friction lengthens it a little.")
_RELAXATION = Term("relaxation", "The time in which the spring draws a displaced path back.")
_TAU1 = Term("τ₁ = (y₀/k)²", "The time after which the noise outweighs the first push.")
_TAU2 = Term("τ₂ = 1/β", "The time in which friction takes a velocity away.")
_NOISE_TIME = Term("noise τ", "For how long the random force remembers itself.")
_MIDDLE_MEMBER = Term("middle member", "The process of the family whose time scales these are.")
_NO_SCALES = Term("time scales", "Times at which the motion changes its character.")


class ExpectedCount(NamedTuple):
    start: float  # the time from which it is counted, up to the end of the range
    crossings: float


class LevelRates(NamedTuple):
    """The crossings in the `leading_direction`, for one level of one process."""

    name: str
    long_time_rate: float | None  # There is none if something depends on time.
    expected: ExpectedCount | None  # It comes with the slow work.


class Cell(NamedTuple):
    """A cell of a card. The page writes its number in bold."""

    number: str
    words: str = ""


def long_time_heading(direction: str) -> Term:
    meaning = f"The {NOUNS[direction]} per second, in the long run."
    return Term(f"Long-time rate, {direction}", meaning)


@lru_cache(maxsize=64)
def long_time_rates(scenario: Scenario) -> list[float | None]:
    """Give the rate of each curve as t → ∞. There is none if something depends on time."""
    rates: list[float | None] = []
    for member in members(scenario).values():
        for level in scenario.u:
            if member.model.depends_on_time:
                rates.append(None)
            else:
                in_the_end = intensity(process_of(member), math.inf, level)
                rates.append(float(getattr(in_the_end, leading_direction(scenario))))
    return rates


def expected_counts(experiment: Scenario, counts: Array, direction: str) -> list[ExpectedCount]:
    """Add up the bins of each level. A first bin with infinitely many crossings is left out."""
    expected = []
    for in_bins in counts[ROW_DIRECTIONS.index(direction)]:
        first_bin = 1 if np.isinf(in_bins[0]) else 0
        expected.append(ExpectedCount(experiment.edges[first_bin], in_bins[first_bin:].sum()))
    return expected


def level_rates(scenario: Scenario, counts: Sequence[Array]) -> list[LevelRates]:
    """Return a row for each curve. `counts` are those of `exact_counts`, or none so far."""
    names = series_names(scenario)
    expected: list[ExpectedCount | None] = []
    if counts:
        for member, of_member in zip(members(scenario).values(), counts, strict=True):
            expected += expected_counts(member, of_member, leading_direction(scenario))
    else:
        expected = [None] * len(names)
    return [
        LevelRates(*row) for row in zip(names, long_time_rates(scenario), expected, strict=True)
    ]


def named_time_scales(process: Process, undamped_period: bool = False) -> dict[str, float]:
    """Return the time scales that a process with constant coefficients has."""
    scales = time_scales(process)
    named: dict[str, float] = {}
    if frequency(process) and undamped_period:
        named[_UNDAMPED_PERIOD] = scales.period
    elif frequency(process):
        named[_PERIOD] = period(process)
    elif has_stationary_state(process):
        slow_rate, _ = decay_rates(process)
        named[_RELAXATION] = 1 / slow_rate
    if process.y0:
        named[_TAU1] = scales.tau1
    if process.beta:
        named[_TAU2] = scales.tau2
    if process.noise_time:
        named[_NOISE_TIME] = process.noise_time
    return named


def middle_member(scenario: Scenario) -> tuple[str, Scenario]:
    """Return the name and the scenario of the middle one of a family, or of the one process."""
    family = list(members(scenario).items())
    return family[len(family) // 2]


def time_scales_card(scenario: Scenario, undamped_period: bool = False) -> dict[str, Cell]:
    name, member = middle_member(scenario)
    card: dict[str, Cell] = {}
    if name and varied(scenario) != TIME:
        card[_MIDDLE_MEMBER] = Cell("", name)
    scales = named_time_scales(constant_process_of(member), undamped_period)
    for label, time in scales.items():
        card[label] = Cell(*quantity(time, "s", 3, always=True).split())
    if not scales:
        card[_NO_SCALES] = Cell("", "none: it looks alike at all times")
    return card
