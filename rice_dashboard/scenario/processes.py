"""The process and the levels that a scenario stands for, as the theory and simulation take them."""

from functools import lru_cache

from rice_dashboard.models.linear import LinearModel
from rice_dashboard.models.model import Model
from rice_dashboard.processes.duffing import Duffing
from rice_dashboard.processes.kinds import AnyProcess, Gaussian, at_one_time
from rice_dashboard.processes.levels import Level
from rice_dashboard.processes.process import Process, period
from rice_dashboard.processes.spectrum import Spectrum
from rice_dashboard.scenario.scenario import Scenario


@lru_cache(maxsize=256)
def _process(model: Model, end: float) -> AnyProcess:
    return model.process(end)


def any_process_of(scenario: Scenario) -> AnyProcess:
    return _process(scenario.model, scenario.t_max)


def process_of(scenario: Scenario) -> Process:
    """Return the process of a scenario whose model is known to be linear."""
    process = any_process_of(scenario)
    assert isinstance(process, Process), "Ask scenario.model.is_linear first."
    return process


def nonlinear_process_of(scenario: Scenario) -> Duffing:
    """Return the process of a scenario whose model is known to be nonlinear."""
    process = any_process_of(scenario)
    assert isinstance(process, Duffing), "Ask scenario.model.motion first."
    return process


def spectrum_in(scenario: Scenario) -> Spectrum | None:
    """Return the process if it is given by a spectrum."""
    process = any_process_of(scenario)
    return process if isinstance(process, Spectrum) else None


def gaussian_process_of(scenario: Scenario) -> Gaussian:
    """Return the process of a scenario whose model is known to be linear or spectral."""
    return spectrum_in(scenario) or process_of(scenario)


def process_at_one_time(scenario: Scenario) -> Process:
    """Return the linear process or, for a spectrum, one with the same law at any single time."""
    return at_one_time(gaussian_process_of(scenario))


def linear_model_of(scenario: Scenario) -> LinearModel:
    """Return the model of a scenario, when it is known to be linear."""
    assert isinstance(scenario.model, LinearModel), "Ask scenario.model.is_linear first."
    return scenario.model


def constant_process_of(scenario: Scenario) -> Process:
    """Return a linear process without what changes in time."""
    return linear_model_of(scenario).constant_process


def levels_of(scenario: Scenario) -> tuple[Level, ...]:
    """Return the levels of `u`, each as a function of time if it moves."""
    return tuple(scenario.model.level(level, scenario.t_max) for level in scenario.u)


def shortest_period(scenario: Scenario) -> float:
    """Return the period of a linear process, or that of its drive if that is shorter."""
    return min(period(process_of(scenario)), linear_model_of(scenario).drive_period)
