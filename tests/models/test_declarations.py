"""What must hold for every registered model and each of its parameters, also for a new one."""

import math

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard.models.damped import DampedOscillator
from rice_dashboard.models.family import stretched
from rice_dashboard.models.menu import MODELS
from rice_dashboard.models.spectrum import GivenSpectrum
from rice_dashboard.models.time_dependence import function_of_time
from rice_dashboard.processes.process import changing
from rice_dashboard.scenario.edits import edited
from rice_dashboard.scenario.examples import example_of
from rice_dashboard.scenario.processes import any_process_of, levels_of, process_of
from rice_dashboard.scenario.scales import preset_of
from rice_dashboard.scenario.scenario import Scenario, link_keys

SHAPES = list(Scenario.declaration("shape").choices)
# Resetting goes with nothing that changes in time, and a spectrum has one shape at a time.
CASES = [(model, {}) for model in MODELS if model is not GivenSpectrum]
CASES += [(DampedOscillator, {"reset_rate": 0.5, "noise_time": 0.2, "gamma": 0.1, "x0": 0.3})]
CASES += [(GivenSpectrum, {"shape": shape, "response": "acceleration"}) for shape in SHAPES]
CASES += [(GivenSpectrum, {"shape": "table", "response": "displacement", "unit": "g"})]


def with_everything_in_use(model, values):
    """The model as the menu opens it, but with no number at 0 that could be otherwise."""
    scenario = edited(Scenario(), "process", model.key).replace(**values)
    if scenario.has("start"):
        scenario = scenario.replace(start="fixed")
    for key in scenario.model.numbers():
        if scenario[key] == 0 and key != "reset_rate" and "reset_rate" not in values:
            scenario = scenario.replace(**{key: scenario.model.typical_size(key, scenario.t_max)})
    return scenario


def fingerprint(process, level, t):
    """Numbers that depend on all of a process and its level."""
    if isinstance(process, rd.Duffing):
        return list(vars(process).values())
    if isinstance(process, rd.Resetting):
        return [process.rate, *fingerprint(process.process, level, t)]
    moments = rd.moments(process, t)
    height = level(t) if callable(level) else level
    return [float(value) for value in (moments.mean_x, moments.var_x, moments.var_y, height)]


def fingerprint_of_simulation(scenario):
    spec = scenario.simulation_spec()
    return fingerprint(any_process_of(spec), levels_of(spec)[0], scenario.t_max / 7)


@pytest.mark.parametrize(("model", "values"), CASES)
def test_every_number_reaches_the_simulation(model, values):
    scenario = with_everything_in_use(model, values)
    before = fingerprint_of_simulation(scenario)
    for key in filter(scenario.model.uses, scenario.model.numbers()):
        changed = scenario.replace(**{key: 0.75 * scenario[key]})
        assert fingerprint_of_simulation(changed) != before, f"{key} has no effect."


@pytest.mark.parametrize(("model", "values"), CASES)
def test_the_python_text_is_the_process(model, values):
    scenario = with_everything_in_use(model, values)
    texts = scenario.model.python_text(), scenario.model.level_text(scenario.u[0])
    process, level = (eval(text, {"rd": rd, "math": math}) for text in texts)
    assert fingerprint(process, level, scenario.t_max / 7) == pytest.approx(
        fingerprint_of_simulation(scenario), rel=1e-7, abs=0
    )


@pytest.mark.parametrize("model", [model for model in MODELS if model().is_linear])
def test_the_powers_of_time_stretch_the_motion(model):
    """At the same k, slowing time by λ makes X(λt) like λ^1.5 X(t), and Y(λt) like λ^0.5 Y(t)."""
    scenario = with_everything_in_use(model, {})
    end, factor = scenario.t_max, 4.0
    quick, slow = scenario.model, stretched(scenario.model, factor)
    expected = fingerprint(quick.process(end), quick.level(0.0, end), end / 7)
    found = fingerprint(slow.process(factor * end), slow.level(0.0, factor * end), factor * end / 7)
    assert found == pytest.approx(
        expected * factor ** np.array([1.5, 3, 1, 1.5]), rel=1e-6, abs=0
    ), "The time_power of a parameter is wrong."


@pytest.mark.parametrize("model", MODELS)
def test_every_preset_and_example_can_be_chosen_and_is_recognised(model):
    scenario = edited(Scenario(), "process", model.key)
    assert scenario.process == model.key
    for name in model.presets:
        assert preset_of(edited(scenario, "preset", name)) == name
    for name in model.examples:
        assert example_of(edited(scenario, "example", name)) == name


@pytest.mark.parametrize("key", link_keys())
def test_every_key_has_a_sentence_of_help_and_a_default_that_it_accepts(key):
    declaration = Scenario.declaration(key)
    assert declaration.doc[0].isupper()
    assert declaration.doc.endswith(".")
    assert declaration.checked(declaration.default) == declaration.default


def test_a_scenario_cannot_be_changed():
    scenario = Scenario()
    with pytest.raises(TypeError, match="onstant"):
        scenario.t_max = 5.0
    with pytest.raises(TypeError, match="onstant"):
        scenario.model.beta = 5.0


@pytest.mark.parametrize("seed", range(3))
def test_what_changes_in_time_is_checked_without_a_table_and_can_always_be_tabulated(seed):
    rng = np.random.default_rng(seed)
    accepted = 0
    while accepted < 15:
        t_max, size, gamma = 10 ** rng.uniform(-20, 20, 3)
        beta, ageing, burst = 10 ** rng.uniform(-5, 5, 3)
        tables = function_of_time.cache_info()
        try:
            scenario = Scenario(
                process="brownian",
                t_max=t_max,
                beta=beta / t_max,
                gamma=gamma,
                drive=size,
                drive_omega=10 ** rng.uniform(0, 3.3) / t_max,
                ageing=rng.choice([-1, 1]) * ageing / t_max,
                burst=burst * t_max,
            )
        except ValueError:
            continue
        accepted += 1
        assert function_of_time.cache_info() == tables
        assert changing(process_of(scenario)) == ["beta", "k", "gamma"]
