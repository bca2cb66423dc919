"""The process and the levels that a scenario stands for, as the theory and simulation take them."""

from functools import lru_cache

from rice_dashboard.models.linear import LinearModel
from rice_dashboard.models.model import Model
from rice_dashboard.processes.duffing import Duffing
from rice_dashboard.processes.levels import Level
from rice_dashboard.processes.process import Process, period
from rice_dashboard.scenario.scenario import Scenario


@lru_cache(maxsize=256)
def _process(model: Model, end: float) -> Process | Duffing:
    return model.process(end)


def any_process_of(scenario: Scenario) -> Process | Duffing:
    return _process(scenario.model, scenario.t_max)


def process_of(scenario: Scenario) -> Process:
    """Return the process of a scenario whose model is known to be Gaussian."""
    process = any_process_of(scenario)
    assert isinstance(process, Process), "Ask scenario.model.gaussian first."
    return process


def nonlinear_process_of(scenario: Scenario) -> Duffing:
    """Return the process of a scenario whose model is known not to be Gaussian."""
    process = any_process_of(scenario)
    assert isinstance(process, Duffing), "Ask scenario.model.gaussian first."
    return process


def linear_model_of(scenario: Scenario) -> LinearModel:
    """Return the model of a scenario, when it is known to be Gaussian."""
    assert isinstance(scenario.model, LinearModel), "Ask scenario.model.gaussian first."
    return scenario.model


def constant_process_of(scenario: Scenario) -> Process:
    """Return a Gaussian process without what changes in time."""
    return linear_model_of(scenario).constant_process


def levels_of(scenario: Scenario) -> tuple[Level, ...]:
    """Return the levels of `u`, each as a function of time if it moves."""
    return tuple(scenario.model.level(level, scenario.t_max) for level in scenario.u)


def shortest_period(scenario: Scenario) -> float:
    """Return the period of a Gaussian process, or that of its drive if that is shorter."""
    return min(period(process_of(scenario)), linear_model_of(scenario).drive_period)
