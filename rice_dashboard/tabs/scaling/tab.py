"""Declares the Scaling tab."""

from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.controls import Box, Control, Gap, Menu, Pair, Switch
from rice_dashboard.tabs.declaration import Section, Tab
from rice_dashboard.tabs.scaling import content
from rice_dashboard.tabs.shared.sidebar import family_controls


def _controls(scenario: Scenario) -> list[Control]:
    if scenario.s_axis == "linear":
        return [*family_controls(scenario), "s_max"]
    time_range = Pair(Box("t_min", "From t (0: auto)"), Box("t_max", "To t"))
    return [*family_controls(scenario), time_range]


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
    presenter_keys=(),
    time_scales=content.time_scales_card,
)

TAB = Tab(section=lambda scenario: _SECTION, toolbar=_toolbar, intensities=content.experiments)
