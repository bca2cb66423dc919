"""Declares the Risk tab."""

from rice_dashboard.models.rated import RatedOscillator
from rice_dashboard.processes.process import has_stationary_state
from rice_dashboard.scenario.processes import process_at_one_time
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.controls import (
    Box,
    Button,
    Control,
    Heading,
    LevelSlider,
    Slider,
    Switch,
    Tabs,
)
from rice_dashboard.tabs.declaration import Section, Tab, no_controls, require_gaussian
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
# The page improves on this with its own trajectories, if those give a smaller error.
chance = rd.simulate_exceedance(p, duration, level, two_sided=two_sided, seed={seed})
print(f"simulation {{chance.probability:.4g}} +- {{chance.error:.2g}}")
print(f"upcrossings {{rd.expected_crossings(p, 0, duration, level).up:.5g}}")
"""
_SAFE_LEVEL = """\
safe = rd.level_for_risk(p, duration, {target!r}, two_sided=two_sided)
print(f"safe level: by Rice's bound {{safe.bound:.4g}}, by Vanmarcke {{safe.vanmarcke:.4g}}")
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
    if scenario.chance is not None:
        statements += _SAFE_LEVEL.format(target=scenario.chance)
    return statements + view_statement(scenario)


def _other_way_to_enter(scenario: Scenario) -> list[Control]:
    """Offer the same oscillator by its frequency, damping ratio and rms value."""
    model = scenario.model
    if not (model.is_linear and model.has("omega0") and model.has("beta")):
        return []
    if model.depends_on_time or not has_stationary_state(process_at_one_time(scenario)):
        return []
    hint = "The same oscillator as an engineer knows it, with a stationary start."
    changes = RatedOscillator.values_for(process_at_one_time(scenario))
    return [Button("Enter it by Hz, damping and rms", changes, hint=hint)]


def _controls(scenario: Scenario) -> list[Control]:
    return [
        *_other_way_to_enter(scenario),
        Heading("The limit"),
        LevelSlider(reach=2),
        Slider("t_max", "t  duration (s, h, days, years)"),
        Box("chance", placeholder="such as 0.1% or 1e-3"),
    ]


def _toolbar(scenario: Scenario) -> list[Control]:
    controls: list[Control] = [Tabs("detail")]
    has_start = scenario.model.is_linear and scenario.has("start")
    if has_start and has_stationary_state(process_at_one_time(scenario)):
        controls.append(Switch("start", "stationary start", on="stationary"))
    controls.append(Switch("sides"))
    if scenario.detail in ("overview", "passage"):
        controls.append(Switch("t_axis"))
    if scenario.detail == "passage":
        controls.append(Switch("mu_axis", "log y"))
    return controls


_SECTION = Section(
    draw=content.draw,
    needs=require_gaussian,
    experiments=question.experiments,
    exact_result=lambda experiment: Assessment(curve=exact_curve(experiment)),
    controls=_controls,
    simulation_controls=no_controls,
    script=_script,
)

TAB = Tab(section=lambda scenario: _SECTION, toolbar=_toolbar, work=assess, has_verdict=False)
