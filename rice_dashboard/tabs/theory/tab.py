"""Declares the Theory tab. The key `topic` chooses its section, and the notes beside it."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

from rice_dashboard.models.model import Motion
from rice_dashboard.models.spectrum import GivenSpectrum
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.controls import Control, Tabs
from rice_dashboard.tabs.crossings import potential, resetting, spectral
from rice_dashboard.tabs.crossings.tab import EXTREMA, POTENTIAL, RESETTING, SPECTRAL
from rice_dashboard.tabs.declaration import Section, Tab, no_controls, require_linear
from rice_dashboard.tabs.shared import sidebar
from rice_dashboard.tabs.shared.content import (
    Experiments,
    NotApplicable,
    Suggestions,
    example_suggestions,
)
from rice_dashboard.tabs.shared.family import family_experiments
from rice_dashboard.tabs.shared.script import moments_script
from rice_dashboard.tabs.theory import density, displacement, moments, topics, upcrossing

_NOTES = Path(__file__).parent / "notes"


def _require_linear(scenario: Scenario) -> None:
    require_linear(scenario, {"Read about this process": {"topic": scenario.model.motion.value}})


def _requiring(motion: Motion, reason: str, suggestions: Suggestions) -> Callable[[Scenario], None]:
    def require(scenario: Scenario) -> None:
        if scenario.model.motion is not motion:
            raise NotApplicable(reason, suggestions)

    return require


_require_nonlinear = _requiring(
    Motion.NONLINEAR,
    "This process has no nonlinear force.",
    example_suggestions("Double well", "Stiffening spring"),
)
_require_spectrum = _requiring(
    Motion.SPECTRAL,
    "This process is not given by a spectrum.",
    {"Example: a storm": GivenSpectrum.storm()},
)
_require_resetting = _requiring(
    Motion.RESET, "This process is not reset.", example_suggestions("Resetting")
)


def _script_at_chosen_time(scenario: Scenario, _: Experiments) -> str:
    return moments_script(scenario, scenario.t)


def _levels_and_chosen_time(scenario: Scenario) -> list[Control]:
    return ["t", *sidebar.level_controls(scenario)]


_INTENSITY = Section(
    draw=topics.draw,
    needs=_require_linear,
    experiments=topics.experiments,
    controls=sidebar.levels_and_time_range,
)
_SECTIONS = {
    "rice": Section(
        draw=upcrossing.draw,
        needs=_require_linear,
        controls=_levels_and_chosen_time,
        more_settings=lambda scenario: ["seed"],
        presenter_keys=("u", "t"),
        script=_script_at_chosen_time,
    ),
    "gaussian": Section(
        draw=density.draw,
        needs=_require_linear,
        controls=_levels_and_chosen_time,
        presenter_keys=("u", "t"),
        script=_script_at_chosen_time,
    ),
    "moments": Section(
        draw=moments.draw,
        needs=_require_linear,
        controls=sidebar.time_range,
        presenter_keys=("t_max",),
    ),
    "spread": Section(draw=displacement.draw, needs=_require_linear, presenter_keys=()),
    "long-time": _INTENSITY,
    "means": replace(_INTENSITY, controls=sidebar.time_range, presenter_keys=("t_max",)),
    "corrections": _INTENSITY,
    "coloured": replace(_INTENSITY, simulation_controls=no_controls),
    "extrema": replace(EXTREMA, needs=_require_linear),
    "changing": _INTENSITY,
    "duffing": replace(POTENTIAL, draw=potential.draw_stationary, needs=_require_nonlinear),
    "spectrum": replace(SPECTRAL, draw=spectral.draw_stationary, needs=_require_spectrum),
    "resetting": replace(RESETTING, draw=resetting.draw_without_paths, needs=_require_resetting),
}


def _section(scenario: Scenario) -> Section:
    return _SECTIONS[scenario.topic]


@cache
def _notes_on(topic: str) -> str:
    return (_NOTES / f"{topic}.html").read_text(encoding="utf-8")


def _intensities(scenario: Scenario) -> Experiments:
    """Return what the topic simulates, or else what the Crossings tab would."""
    section = _section(scenario)
    try:
        section.needs(scenario)
        return section.experiments(scenario) or family_experiments(scenario)
    except NotApplicable:
        return family_experiments(scenario)


TAB = Tab(
    section=_section,
    toolbar=lambda scenario: [Tabs("topic", close_together=True)],
    notes=lambda scenario: _notes_on(scenario.topic),
    intensities=_intensities,
    file_key="topic",
)
