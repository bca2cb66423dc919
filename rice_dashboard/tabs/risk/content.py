"""The Risk tab: the answer in a sentence, the numbers behind it, and the charts of the chosen detail."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from rice_dashboard.notation.numbers import chance, number, quantity
from rice_dashboard.parameters.numbers import LARGEST, SMALLEST
from rice_dashboard.processes.process import has_stationary_state, period
from rice_dashboard.risk import CERTAIN, DIRECT
from rice_dashboard.scenario.processes import constant_process_of, process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.risk import counts as risk_counts
from rice_dashboard.tabs.risk import levels as risk_levels
from rice_dashboard.tabs.risk import passage as risk_passage
from rice_dashboard.tabs.risk.assessment import Assessment, level_span, threshold_of
from rice_dashboard.tabs.shared.content import Card, NotApplicable, Suggestions, TabContent
from rice_dashboard.theory.counts import ringing_time
from rice_dashboard.theory.exceedance import (
    Exceedance,
    estimates,
    return_period,
    vanmarcke_objection,
)

_PERIODS = 2000  # beyond these, the exact counts would hold up the page
_DETAILS = {
    "overview": (risk_levels.exceedance_chart, risk_counts.growth_chart),
    "return": (risk_levels.return_chart,),
    "passage": (risk_passage.survival_chart, risk_passage.passage_chart),
    "counts": (risk_counts.distribution_chart, risk_counts.interval_chart),
}
_STORIES = {
    "overview": "The bound counts every crossing, so clumps make it too high, by the factors beside the points.",
    "return": "A return period is the mean time between upcrossings. With clumps, the wait for the first is longer.",
    "passage": "Only a path’s first exit counts here, so the density lies below the intensity of all exits.",
    "counts": "A Fano factor above 1 means clumps, and below 1 a rhythm. No formula is known for the intervals.",
}


def experiments(s: Scenario) -> tuple[Scenario, ...]:
    """The last numeric level is the limit, and the end of the time range the duration."""
    levels = [level for level in s.u if not isinstance(level, str)]
    if not levels:
        _, high = level_span(process_of(s), s.t_max, s.sides == "two", 2.0)
        level = float(f"{high:.2g}") if SMALLEST < abs(high) < LARGEST else 1.0
        offer = {f"Use u = {quantity(level, 'm')}": {"u": (level,)}}
        raise NotApplicable("A limit is a fixed level, and the mean is not one.", offer)
    if s.model.uses("drift"):
        raise NotApplicable(
            "A limit is a fixed level, and here the levels drift.",
            {"Hold them still": {"drift": 0.0}},
        )
    if min(s.t_max, ringing_time(process_of(s))) > _PERIODS * period(process_of(s)):
        shorter = float(f"{_PERIODS / 2 * period(process_of(s)):.1g}")
        suggestions: Suggestions = {
            f"Use a duration of {quantity(shorter, 's', always=True)}": {
                "t_min": 0.0,
                "t_max": shorter,
            }
        }
        suggestions |= (
            {"Use a stationary start": {"start": "stationary"}}
            if s.has("start") and constant_process_of(s).beta
            else {}
        )
        raise NotApplicable(
            f"This tab follows a swing for up to {_PERIODS:,} periods, and here it lasts longer.",
            suggestions,
        )
    return (s.simulation_spec().replace(sides=s.sides, u=(levels[-1],), method="auto", dt=None),)


@lru_cache(maxsize=64)
def _theory(s: Scenario) -> Exceedance:
    return estimates(threshold_of(s), np.array(s.t_max))


def _headline(s: Scenario, found: Assessment, theory: Exceedance) -> str:
    limit, answer = threshold_of(s), found.answer
    event = (
        f"{'|X|' if limit.two_sided else 'X'} exceeds {quantity(limit.level, 'm', 12, always=True)}"
    )
    if limit.passed_at_once:
        return f"The start is already on or beyond the level, so it is certain that {event}."
    opening = f"The chance that {event} within {quantity(s.t_max, 's', 12, always=True)} is"
    if answer and answer.probability:
        return f"{opening} {chance(answer.probability, answer.error)}."
    if not theory.bound:
        return f"{opening} below 10⁻²⁸⁰."
    return (
        f"{opening} at most {chance(float(theory.bound))}." if theory.bound < 1 else f"{opening} …"
    )


def _cards(s: Scenario, found: Assessment, theory: Exceedance) -> list[Card]:
    answer, named = (
        found.answer,
        {"Rice’s bound": theory.bound, "Poisson": theory.poisson, "Vanmarcke": theory.vanmarcke},
    )
    chances = {
        name: "–" if np.isnan(value) else number(float(value)) for name, value in named.items()
    }
    chances["Simulation"] = (
        f"{number(answer.probability)} ± {number(answer.error, 2)}" if answer else "…"
    )
    counts = risk_counts.numbers(s, found)
    if has_stationary_state(process_of(s)):
        time = return_period(process_of(s), s.u[0])
        counts["Return period"] = quantity(time, "s", always=time < math.inf)
    return [chances, counts]


def _notes(s: Scenario, found: Assessment) -> list[str]:
    objection, answer = vanmarcke_objection(threshold_of(s)), found.answer
    notes = [f"Vanmarcke’s estimate {objection}."] if objection else []
    if answer and answer.estimator != CERTAIN:
        rare = "The event is rare, so each simulated path was conditioned on a crossing, which uses Rice’s formula."
        notes.append(
            "The answer is the share of free paths that passed."
            if answer.estimator == DIRECT
            else rare
        )
    if (
        s.detail in ("passage", "counts")
        and found.tally
        and found.tally.passages[1:].sum() * found.trajectories < 100
    ):
        notes.append("Few free paths reach this level: lower it, or add trajectories.")
    return [*notes, *dict.fromkeys(found.refusals)]


def sheet(s: Scenario, results: Sequence[Assessment]) -> TabContent:
    asked, found = (
        experiments(s)[0].replace(detail=s.detail, mu_axis=s.mu_axis),
        next(iter(results), Assessment()),
    )
    if s.detail == "return":
        risk_levels.require_stationary_state(s)
    theory = _theory(asked)
    charts = [chart for draw in _DETAILS[s.detail] if (chart := draw(asked, found))]
    remarks = [_STORIES[s.detail], *_notes(asked, found)]
    return TabContent(
        charts, remarks, {}, _headline(asked, found, theory), True, _cards(asked, found, theory)
    )
