"""Finds the tab and the section that a scenario shows, and asks them for what the page needs."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from importlib import import_module

from rice_dashboard.charts.chart import Chart
from rice_dashboard.models.model import Motion
from rice_dashboard.scenario.query import pinned_keys
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.scenario.sliders import slider_value
from rice_dashboard.tabs.controls import Control
from rice_dashboard.tabs.crossings import potential_path, resetting, spectral
from rice_dashboard.tabs.declaration import Results, Section, Tab
from rice_dashboard.tabs.shared import sidebar
from rice_dashboard.tabs.shared.content import Experiments, NotApplicable, TabContent
from rice_dashboard.tabs.shared.intensity import exact_chart
from rice_dashboard.tabs.shared.pin import with_pin
from rice_dashboard.tabs.shared.script import whole_script
from rice_dashboard.tabs.shared.work import SlowWork

_PATH_CHARTS: dict[Motion, Callable[[Scenario], Chart]] = {
    Motion.NONLINEAR: potential_path.path_chart,
    Motion.RESET: resetting.path_chart,
    Motion.SPECTRAL: spectral.path_chart,
}


@cache
def tab_named(key: str) -> Tab:
    """Return the tab for an entry of `TABS` in scenario/keys.py, which names its folder."""
    return import_module(f"rice_dashboard.tabs.{key}.tab").TAB


def tab_of(scenario: Scenario) -> Tab:
    return tab_named(scenario.view)


def section_of(scenario: Scenario) -> Section:
    return tab_of(scenario).section(scenario)


@lru_cache(maxsize=64)
def experiments(scenario: Scenario) -> Experiments:
    """Return what is simulated for a scenario, which is nothing if its section does not apply."""
    section = section_of(scenario)
    try:
        section.needs(scenario)
        return section.experiments(scenario)
    except NotApplicable:
        return ()


def slow_work(scenario: Scenario) -> SlowWork:
    """Scenarios that differ only in how they are drawn have equal work, and share its results."""
    return SlowWork(tab_of(scenario).work, experiments(scenario))


def content_of(scenario: Scenario, results: Results = ()) -> TabContent:
    """Return what the tab shows, given the results of its slow work so far.

    If the section does not apply, there are no charts. The remark then says why, and the
    suggestions mend it.
    """
    section = section_of(scenario)
    try:
        section.needs(scenario)
        content = section.draw(scenario, results)
    except NotApplicable as reason:
        return TabContent([], [str(reason)], reason.suggestions)
    if tab_of(scenario).uses_record:
        return content
    if scenario.pin is not None:
        content = with_pin(content, scenario, _pinned_content(scenario, scenario.pin))
    caveat = scenario.model.caveat()
    if caveat:
        content = replace(content, remarks=[*content.remarks, caveat])
    return content


@lru_cache(maxsize=16)
def _exact_content(scenario: Scenario) -> TabContent:
    return content_of(scenario)


def _pinned_content(scenario: Scenario, pin: Scenario) -> TabContent | None:
    """Return the same section for the pinned process, without a simulation."""
    try:
        return _exact_content(scenario.replace(**pin.values_of(pinned_keys()), pin=None))
    except ValueError:  # The pinned process does not go with this time range.
        return None


def stand_in(scenario: Scenario) -> Chart:
    """Return a chart that any process has, for when its section has none."""
    spec = scenario.simulation_spec()
    if scenario.model.is_linear:
        return exact_chart(spec)
    return _PATH_CHARTS[scenario.model.motion](spec.replace(u=(0.0,)))


def script_of(scenario: Scenario) -> str:
    """Return the Python script for a scenario whose content has charts."""
    return whole_script(section_of(scenario).script(scenario, experiments(scenario)))


def keys_with_sliders(scenario: Scenario) -> list[str]:
    """Return the numbers that have an effect on the open section: the model's, and then its own."""
    model = scenario.model
    keys = [
        key
        for key, declaration in model.numbers().items()
        if declaration.slider
        and model.has_effect(key)
        and not sidebar.is_varied_by_values(scenario, key)
    ]
    keys += section_of(scenario).presenter_keys
    return [key for key in keys if slider_value(scenario, key) is not None]


def usual_sliders(scenario: Scenario, favourites: Sequence[str] = ()) -> list[str]:
    """Choose two keys for a saved page: the last `favourites`, else the first and the level."""
    available = keys_with_sliders(scenario)
    wanted = [*reversed(favourites), available[0], "u", *available]
    chosen = [key for key in dict.fromkeys(wanted) if key in available][:2]
    return sorted(chosen, key=available.index)


def sidebar_of(scenario: Scenario) -> list[Control]:
    own_sidebar = tab_of(scenario).sidebar
    if own_sidebar is not None:
        return own_sidebar(scenario)
    section = section_of(scenario)
    simulation: list[Control] = []
    if experiments(scenario):
        simulation = sidebar.simulation(scenario, section.simulation_controls(scenario))
    return [
        *sidebar.model_controls(scenario),
        *section.controls(scenario),
        sidebar.beyond_the_paper(scenario),
        *simulation,
        sidebar.more_settings(scenario, section.more_settings(scenario)),
        sidebar.CREDIT,
    ]
