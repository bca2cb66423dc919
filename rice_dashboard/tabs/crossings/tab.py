"""Declares the Crossings tab. The key `plots` chooses its section."""

from rice_dashboard.models.model import Motion
from rice_dashboard.scenario.family import varied
from rice_dashboard.scenario.processes import constant_process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.controls import Button, Control, Fold, Gap, Menu, Switch, Toggle
from rice_dashboard.tabs.crossings import (
    counting,
    extrema,
    gallery,
    overview,
    potential,
    resetting,
    scripts,
    spectral,
)
from rice_dashboard.tabs.declaration import Section, Tab, any_model, no_controls
from rice_dashboard.tabs.shared import sidebar
from rice_dashboard.tabs.shared.content import Experiments
from rice_dashboard.tabs.shared.family import family_experiments

_PLAY = Button(
    "Play",
    {"plots": "count"},
    icon="play",
    hint="Watch a few paths unfold, and count their crossings one by one.",
    prominent=True,
)
_FIRST_LESSON = Button(
    "Start the first lesson",
    {"lesson": "counting"},
    icon="lesson",
    hint="A few questions that lead from one random path to Rice’s formula.",
    prominent=True,
)
_LEAVE_PLAY = Button("Back to the curves", {"plots": "all"}, icon="left")
_WHOLE_RANGE = Button(
    "Zoom out", {"zoom": ()}, hint="Show the whole time range again, as a double click does."
)


def _family_if_shown(scenario: Scenario) -> list[Control]:
    return [] if varied(scenario) == "none" else sidebar.family_controls(scenario)


def _settings_with_family(scenario: Scenario) -> list[Control]:
    """The family's menu waits among the settings until one is chosen."""
    family = sidebar.family_controls(scenario) if varied(scenario) == "none" else []
    return family + sidebar.usual_settings(scenario)


def _overlays(scenario: Scenario) -> list[Control]:
    """Offer each overlay that can be drawn, and any that is on."""
    process = constant_process_of(scenario)
    printed = process.beta and process.omega0 and not process.noise_time
    can_be_drawn = {
        Toggle("overlay", "limit", "limit: the final rate"): bool(process.omega0),
        Toggle("overlay", "long-time", "long-time formula"): True,
        Toggle("overlay", "printed", "as printed in the paper"): bool(printed),
    }
    toggles: list[Control] = [
        toggle
        for toggle, drawable in can_be_drawn.items()
        if (drawable and not scenario.model.depends_on_time) or toggle.item in scenario.overlay
    ]
    if not toggles:
        return []
    hint = "Draw the limit of μ, or a simpler formula, beside the exact curves."
    return [Fold("Curves to compare", toggles, in_use=bool(scenario.overlay), hint=hint)]


def _overview_controls(scenario: Scenario) -> list[Control]:
    return [
        *_family_if_shown(scenario),
        *sidebar.levels_and_time_range(scenario),
        *_overlays(scenario),
    ]


def _gallery_controls(scenario: Scenario) -> list[Control]:
    return [*_family_if_shown(scenario), "t_max"]


OVERVIEW = Section(
    draw=overview.draw,
    experiments=family_experiments,
    controls=_overview_controls,
    more_settings=_settings_with_family,
    rates_table=True,
)
GALLERY = Section(
    draw=gallery.draw,
    controls=_gallery_controls,
    more_settings=lambda scenario: ["seed", *_settings_with_family(scenario)],
)
COUNTING = Section(
    draw=counting.draw,
    controls=sidebar.levels_and_time_range,
    more_settings=lambda scenario: ["seed", *sidebar.usual_settings(scenario)],
    time_scales=lambda scenario: {},  # The player's caption has its numbers.
    script=scripts.played_paths_script,
)
EXTREMA = Section(
    draw=extrema.draw,
    experiments=extrema.experiments,
    controls=sidebar.time_range,
    simulation_controls=no_controls,
    presenter_keys=("t_max",),
)
POTENTIAL = Section(
    draw=potential.draw,
    needs=any_model,
    experiments=potential.experiments,
    controls=sidebar.levels_and_time_range,
    script=scripts.stationary_rates_script,
)
RESETTING = Section(
    draw=resetting.draw,
    needs=any_model,
    experiments=resetting.experiments,
    controls=sidebar.levels_and_time_range,
)
SPECTRAL = Section(
    draw=spectral.draw,
    needs=any_model,
    experiments=spectral.experiments,
    controls=sidebar.levels_and_time_range,
)
_BY_MOTION = {
    Motion.LINEAR: OVERVIEW,
    Motion.RESET: RESETTING,
    Motion.SPECTRAL: SPECTRAL,
    Motion.NONLINEAR: POTENTIAL,
}
_SECTIONS = {
    "all": OVERVIEW,
    "intensity": OVERVIEW,
    "paths": GALLERY,
    "count": COUNTING,
    "extrema": EXTREMA,
}


def section_for(motion: Motion) -> Section:
    """Return the section that shows the crossings of a kind of process."""
    return _BY_MOTION[motion]


def _section(scenario: Scenario) -> Section:
    if scenario.model.is_linear or scenario.plots == "extrema":
        return _SECTIONS[scenario.plots]
    return section_for(scenario.model.motion)


def _toolbar(scenario: Scenario) -> list[Control]:
    section = _section(scenario)
    controls: list[Control] = []
    if not scenario.lesson and scenario.present == "off":
        controls.append(_FIRST_LESSON)
    if scenario.model.is_linear and section is not COUNTING:
        controls.append(_PLAY)
    elif section is COUNTING:
        controls.append(_LEAVE_PLAY)
    if section not in (RESETTING, SPECTRAL):
        controls.append(Menu("plots", width=112))
    controls.append(Switch("t_axis"))
    if scenario.plots not in ("paths", "count"):
        controls.append(Switch("mu_axis"))
    if scenario.zoomed_from:
        controls.append(_WHOLE_RANGE)
    controls.append(Gap())
    if section in (OVERVIEW, COUNTING, RESETTING, SPECTRAL):
        controls += sidebar.DIRECTIONS
    return controls


def _intensities(scenario: Scenario) -> Experiments:
    if scenario.plots == "extrema":
        return extrema.experiments(scenario)
    return family_experiments(scenario)


TAB = Tab(section=_section, toolbar=_toolbar, intensities=_intensities)
