"""Declares the Scaling tab."""

from rice_dashboard.notation.typed import spell
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.controls import Box, Control, Gap, Menu, Pair, Switch
from rice_dashboard.tabs.declaration import Section, Tab, require_linear
from rice_dashboard.tabs.scaling import content
from rice_dashboard.tabs.shared.content import NotApplicable
from rice_dashboard.tabs.shared.sidebar import family_controls


def _time_range(scenario: Scenario) -> Pair:
    """A box that is empty shows the value that is in use."""
    try:
        require_linear(scenario)
        ends = [spell(time) for time in content.experiments(scenario)[0].span]
    except NotApplicable:
        ends = ["", ""]
    start, end = (f"auto: {time}" if time else "auto" for time in ends)
    return Pair(Box("from_t", placeholder=start), Box("to_t", placeholder=end))


def _controls(scenario: Scenario) -> list[Control]:
    if scenario.s_axis == "linear":
        return [*family_controls(scenario), "s_max"]
    return [*family_controls(scenario), _time_range(scenario)]


def _toolbar(scenario: Scenario) -> list[Control]:
    return [
        Switch("collapse", prominent=True),
        Gap(),
        Switch("s_axis"),
        Menu("tau", width=150),
        Menu("compensate", width=150),
        Menu("strip", width=150),
    ]


_SECTION = Section(
    draw=content.draw,
    experiments=content.experiments,
    controls=_controls,
    more_settings=lambda scenario: ["bins"],
    folds_residuals=False,  # It has a menu for its lower plot.
    presenter_keys=(),
    time_scales=content.time_scales_card,
)

TAB = Tab(section=lambda scenario: _SECTION, toolbar=_toolbar, intensities=content.experiments)
