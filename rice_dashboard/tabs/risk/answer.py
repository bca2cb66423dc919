"""The answer of the Risk tab in a sentence, the cards of numbers behind it, and notes on them."""

import math
from functools import lru_cache

import numpy as np

from rice_dashboard.notation.numbers import (
    chance,
    number,
    quantity,
    with_error,
)
from rice_dashboard.notation.terms import Term
from rice_dashboard.notation.typed import in_a_long_unit
from rice_dashboard.processes.process import has_stationary_state
from rice_dashboard.records.durations import duration_text
from rice_dashboard.risk import CERTAIN, DIRECT, EXTENDED
from rice_dashboard.scenario.processes import process_at_one_time
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.risk.approximations import each_approximation
from rice_dashboard.tabs.risk.assessment import Assessment
from rice_dashboard.tabs.risk.growth import mean_count
from rice_dashboard.tabs.risk.question import (
    level_of,
    position_text,
    threshold_of,
    watched_quantity,
)
from rice_dashboard.tabs.shared.content import AWAITED, Card
from rice_dashboard.theory.exceedance import (
    Exceedance,
    approximations,
    return_period,
    vanmarcke_objection,
)

_UNAVAILABLE = "–"
_ALL_DIGITS = 12  # The level and the duration are repeated as they were typed.
_ENOUGH_EXITS = 100  # With fewer free paths that pass, their histograms are ragged.
_TELLING_BOUND = 0.999  # A higher one would say next to nothing.

_SIMULATION = Term("Simulation", "The true chance, found on random paths, with its standard error.")
_UPCROSSINGS = Term("Upcrossings", "How often one path rises through the level, on average.")
_DEVIATION = Term("Deviation", "By how much that count differs from path to path.")
_FANO_FACTOR = Term(
    "Fano factor", "The count’s variance over its mean: 1 if crossings come at random."
)
_SIMULATED_DEVIATION = Term("Simulated deviation", _DEVIATION.help)
_SIMULATED_FANO_FACTOR = Term("Simulated Fano factor", _FANO_FACTOR.help)
_RETURN_PERIOD = Term("Return period", "The mean time between upcrossings, in the long run.")


@lru_cache(maxsize=64)
def _approximate_chances(experiment: Scenario) -> Exceedance:
    return approximations(threshold_of(experiment), np.array(experiment.t_max))


def headline(experiment: Scenario, assessment: Assessment) -> str:
    """Give the simulated chance, or until there is one, Rice's bound."""
    level = position_text(experiment, level_of(experiment), _ALL_DIGITS)
    event = f"{watched_quantity(experiment)} exceeds {level}"
    if threshold_of(experiment).passed_at_once:
        return f"The start is already on or beyond the level, so it is certain that {event}."

    duration = in_a_long_unit(experiment.t_max) or quantity(
        experiment.t_max, "s", digits=_ALL_DIGITS, always=True
    )
    opening = f"The chance that {event} within {duration} is"
    answer = assessment.answer
    if answer and answer.probability:
        return f"{opening} {chance(answer.probability, answer.error)}."
    bound = float(_approximate_chances(experiment).bound)
    if bound == 0:
        return f"{opening} below 10⁻²⁸⁰."
    if bound < _TELLING_BOUND:
        return f"{opening} at most {chance(bound)}."
    return f"{opening} {AWAITED}"


def chances_card(experiment: Scenario, assessment: Assessment) -> Card:
    card = {}
    for approximation in each_approximation(_approximate_chances(experiment)):
        value = float(approximation.values)
        card[approximation.name] = _UNAVAILABLE if math.isnan(value) else number(value)
    answer = assessment.answer
    if answer:
        card[_SIMULATION] = with_error(answer.probability, answer.error)
    else:
        card[_SIMULATION] = AWAITED
    return card


def _scatter_of_count(assessment: Assessment, mean: float) -> Card:
    """Give the deviation of the count, and the Fano factor, which is its variance over its mean.

    The simulated values stand in for exact ones that were refused.
    """
    if assessment.band:
        variance = assessment.band.variance[-1]
        return {_DEVIATION: number(math.sqrt(variance)), _FANO_FACTOR: number(variance / mean)}
    if not assessment.refusals:
        return {_DEVIATION: AWAITED, _FANO_FACTOR: AWAITED}
    tally = assessment.tally
    if tally and tally.fano_factor is not None:
        return {
            _SIMULATED_DEVIATION: number(math.sqrt(tally.count.variance[-1]), digits=3),
            _SIMULATED_FANO_FACTOR: number(tally.fano_factor, digits=3),
        }
    return {_DEVIATION: _UNAVAILABLE, _FANO_FACTOR: _UNAVAILABLE}


def counts_card(experiment: Scenario, assessment: Assessment) -> Card:
    mean = mean_count(experiment)[-1]
    card: Card = {_UPCROSSINGS: number(mean, digits=5)}
    if 0 < mean < math.inf:
        card |= _scatter_of_count(assessment, mean)
    process = process_at_one_time(experiment)
    if has_stationary_state(process):
        time = return_period(process, level_of(experiment))
        card[_RETURN_PERIOD] = duration_text(time) if time < math.inf else "∞"
    return card


def notes(experiment: Scenario, assessment: Assessment) -> list[str]:
    """Say how the answer was found, and why anything is missing."""
    sentences = []
    objection = vanmarcke_objection(threshold_of(experiment))
    if objection:
        sentences.append(f"Vanmarcke’s estimate {objection}.")

    answer = assessment.answer
    if answer and answer.estimator.endswith(EXTENDED):
        sentences.append(
            "The process soon forgets its past, so the answer is extended from simulations of two "
            "shorter durations."
        )
    elif answer and answer.estimator == DIRECT:
        sentences.append(
            f"The answer is the share of {assessment.answer_paths:,} simulated paths that passed."
        )
    elif answer and answer.estimator != CERTAIN:
        sentences.append(
            f"The event is rare, so the answer is from {assessment.answer_paths:,} other paths, "
            "each conditioned on a crossing, which uses Rice’s formula."
        )

    tally = assessment.tally
    if tally and experiment.detail in ("passage", "counts"):
        exits = tally.first_exits.sum() * tally.trajectories
        if exits < _ENOUGH_EXITS:
            sentences.append("Few simulated paths reach this level: lower it, or add trajectories.")

    distinct_refusals = dict.fromkeys(assessment.refusals)
    return [*sentences, *distinct_refusals]
