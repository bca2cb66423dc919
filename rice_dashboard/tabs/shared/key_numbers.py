"""The numbers on the cards below the plots, for a section that brings no cards of its own."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.models.family import TIME
from rice_dashboard.notation.numbers import quantity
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
from rice_dashboard.tabs.shared.family import members, series_names
from rice_dashboard.theory.rice import intensity
from rice_dashboard.theory.scaling import time_scales


class ExpectedCount(NamedTuple):
    start: float  # the time from which it is counted, up to the end of the range
    crossings: float


class LevelRates(NamedTuple):
    """The totals of up- and downcrossings, for one level of one process."""

    name: str
    long_time_rate: float | None  # There is none if something depends on time.
    expected: ExpectedCount | None  # It comes with the slow work.


class Reading(NamedTuple):
    """A cell of a card. The page writes its number in bold."""

    number: str
    words: str = ""


@lru_cache(maxsize=64)
def _long_time_rates(scenario: Scenario) -> list[float | None]:
    rates: list[float | None] = []
    for member in members(scenario).values():
        for level in scenario.u:
            if member.model.depends_on_time:
                rates.append(None)
            else:
                rates.append(float(intensity(process_of(member), math.inf, level).total))
    return rates


def expected_counts(experiment: Scenario, counts: Array) -> list[ExpectedCount]:
    """Add up the bins of each level. A first bin with infinitely many crossings is left out."""
    expected = []
    for total in counts[ROW_DIRECTIONS.index("total")]:
        first_bin = 1 if np.isinf(total[0]) else 0
        expected.append(ExpectedCount(experiment.edges[first_bin], total[first_bin:].sum()))
    return expected


def level_rates(scenario: Scenario, counts: Sequence[Array]) -> list[LevelRates]:
    """Return a row for each curve. `counts` are those of `exact_counts`, or none so far."""
    names = series_names(scenario)
    expected: list[ExpectedCount | None] = []
    if counts:
        for member, of_member in zip(members(scenario).values(), counts, strict=True):
            expected += expected_counts(member, of_member)
    else:
        expected = [None] * len(names)
    return [
        LevelRates(*row) for row in zip(names, _long_time_rates(scenario), expected, strict=True)
    ]


def named_time_scales(process: Process, undamped_period: bool = False) -> dict[str, float]:
    """Return the time scales that a process with constant coefficients has."""
    scales = time_scales(process)
    named = {}
    if frequency(process) and undamped_period:
        named["T₀ = 2π/ω₀"] = scales.period
    elif frequency(process):
        named["period 2π/ω"] = period(process)
    elif has_stationary_state(process):
        slow_rate, _ = decay_rates(process)
        named["relaxation"] = 1 / slow_rate
    if process.y0:
        named["τ₁ = (y₀/k)²"] = scales.tau1
    if process.beta:
        named["τ₂ = 1/β"] = scales.tau2
    if process.noise_time:
        named["noise τ"] = process.noise_time
    return named


def middle_member(scenario: Scenario) -> tuple[str, Scenario]:
    """Return the name and the scenario of the middle one of a family, or of the one process."""
    family = list(members(scenario).items())
    return family[len(family) // 2]


def time_scales_card(scenario: Scenario, undamped_period: bool = False) -> dict[str, Reading]:
    name, member = middle_member(scenario)
    card = {}
    if name and varied(scenario) != TIME:
        card["middle member"] = Reading("", name)
    scales = named_time_scales(constant_process_of(member), undamped_period)
    for label, time in scales.items():
        card[label] = Reading(*quantity(time, "s", 3, always=True).split())
    if not scales:
        card["time scales"] = Reading("", "none: it looks alike at all times")
    return card
