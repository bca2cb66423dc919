"""Declares the Risk tab."""

from rice_dashboard.processes.process import has_stationary_state
from rice_dashboard.scenario.processes import process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.controls import Control, Heading, LevelSlider, Slider, Switch, Tabs
from rice_dashboard.tabs.declaration import Section, Tab, no_controls
from rice_dashboard.tabs.risk import content, question
from rice_dashboard.tabs.risk.assessment import Assessment
from rice_dashboard.tabs.risk.curve import exact_curve
from rice_dashboard.tabs.risk.work import assess
from rice_dashboard.tabs.shared.content import Experiments
from rice_dashboard.tabs.shared.script import view_statement

_SCRIPT = """
p = {process}
duration, level, two_sided = {duration!r}, {level!r}, {two_sided}

estimates = rd.exceedance(p, duration, level, two_sided=two_sided)
bound, poisson, vanmarcke = estimates.bound, estimates.poisson, estimates.vanmarcke
print(f"Rice's bound {{bound:.4g}}, Poisson {{poisson:.4g}}, Vanmarcke {{vanmarcke:.4g}}")
chance = rd.simulate_exceedance(p, duration, level, two_sided=two_sided, seed={seed})
print(f"simulation {{chance.probability:.4g}} +- {{chance.error:.2g}}")
print(f"upcrossings {{rd.expected_crossings(p, 0, duration, level).up:.5g}}")
"""


def _script(scenario: Scenario, experiments: Experiments) -> str:
    (experiment,) = experiments
    statements = _SCRIPT.format(
        process=experiment.model.python_text(),
        duration=experiment.t_max,
        level=experiment.u[0],
        two_sided=experiment.sides == "two",
        seed=experiment.seed,
    )
    return statements + view_statement(scenario)


def _controls(scenario: Scenario) -> list[Control]:
    return [
        Heading("The limit"),
        LevelSlider(reach=2),
        Slider("t_max", "t  duration (s)"),
    ]


def _toolbar(scenario: Scenario) -> list[Control]:
    controls: list[Control] = [Tabs("detail")]
    has_start = scenario.model.gaussian and scenario.has("start")
    if has_start and has_stationary_state(process_of(scenario)):
        controls.append(Switch("start", "stationary start", on="stationary"))
    controls.append(Switch("sides"))
    if scenario.detail in ("overview", "passage"):
        controls.append(Switch("t_axis"))
    if scenario.detail == "passage":
        controls.append(Switch("mu_axis", "log y"))
    return controls


_SECTION = Section(
    draw=content.draw,
    experiments=question.experiments,
    exact_result=lambda experiment: Assessment(curve=exact_curve(experiment)),
    controls=_controls,
    simulation_controls=no_controls,
    script=_script,
)

TAB = Tab(section=lambda scenario: _SECTION, toolbar=_toolbar, work=assess, has_verdict=False)
