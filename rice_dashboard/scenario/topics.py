"""The example on which a topic of Theory opens, if the visitor's process would miss its point."""

from collections.abc import Callable
from typing import NamedTuple

from rice_dashboard.models.acceleration import RandomAcceleration
from rice_dashboard.models.brownian import BrownianMotion
from rice_dashboard.models.damped import DampedOscillator
from rice_dashboard.models.duffing import DuffingOscillator
from rice_dashboard.models.menu import model_parameters
from rice_dashboard.models.model import Changes, Motion
from rice_dashboard.models.spectrum import GivenSpectrum
from rice_dashboard.processes.process import Process, constants, frequency, mean_moves
from rice_dashboard.scenario.opening import keys_that_start_afresh, started_afresh, with_own_values
from rice_dashboard.scenario.own_values import OwnValues
from rice_dashboard.scenario.processes import constant_process_of
from rice_dashboard.scenario.query import Query
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.scenario.zoom import without_zoom
from rice_dashboard.theory.long_time import has_long_time_formula

Test = Callable[[Scenario], bool]

_DAMPING_TIMES_TO_SETTLE = 4


def _is_linear(scenario: Scenario) -> bool:
    return scenario.model.is_linear


def _is_constant_and(holds: Callable[[Process], object]) -> Test:
    """Make a test for a linear process in which nothing depends on time."""

    def test(scenario: Scenario) -> bool:
        if not scenario.model.is_linear or scenario.model.depends_on_time:
            return False
        return bool(holds(constant_process_of(scenario)))

    return test


def _diffuses_after_a_flight(process: Process) -> bool:
    is_free = not process.omega0 and not process.gamma
    return is_free and bool(process.beta and process.y0)


def _swings_and_settles(process: Process) -> bool:
    return bool(process.beta and frequency(process)) and not process.noise_time


def _reaches_long_times(scenario: Scenario) -> bool:
    if not _is_constant_and(has_long_time_formula)(scenario):
        return False
    beta = constants(constant_process_of(scenario)).beta
    return beta == 0 or beta * scenario.t_max >= _DAMPING_TIMES_TO_SETTLE


class _Topic(NamedTuple):
    suits: Test
    example: Changes
    # Whether the topic has a picture for the default process too, to which old links lead.
    draws_the_default: bool = True


_OSCILLATOR: Changes = {"process": DampedOscillator.key}
_DIFFUSION: Changes = {"process": BrownianMotion.key, "beta": 1.0, "y0": 0.7}
_FOR_ANY_LINEAR = _Topic(_is_linear, _OSCILLATOR)
_TOPICS = {
    "spread": _Topic(_is_constant_and(_diffuses_after_a_flight), _DIFFUSION),
    "long-time": _Topic(_reaches_long_times, _OSCILLATOR | {"t_max": 100.0}),
    "means": _Topic(_is_constant_and(mean_moves), _OSCILLATOR),
    "corrections": _Topic(_is_constant_and(_swings_and_settles), _OSCILLATOR),
    "extrema": _Topic(
        lambda scenario: _is_linear(scenario) and scenario["noise_time"] > 0,
        _OSCILLATOR | DampedOscillator.examples["Maxima and minima"],
        draws_the_default=False,
    ),
    "changing": _Topic(
        lambda scenario: scenario.model.depends_on_time,
        _OSCILLATOR | DampedOscillator.examples["Resonance"],
        draws_the_default=False,
    ),
    "duffing": _Topic(
        lambda scenario: scenario.model.motion is Motion.NONLINEAR and scenario["beta"] > 0,
        {"process": DuffingOscillator.key} | DuffingOscillator.opening_changes,
        draws_the_default=False,
    ),
    "spectrum": _Topic(
        lambda scenario: scenario.model.motion is Motion.SPECTRAL,
        GivenSpectrum.storm(),
        draws_the_default=False,
    ),
    "resetting": _Topic(
        lambda scenario: scenario.model.motion is Motion.RESET,
        {"process": RandomAcceleration.key} | RandomAcceleration.examples["Resetting"],
        draws_the_default=False,
    ),
}


def _topic_of(scenario: Scenario) -> _Topic:
    return _TOPICS.get(scenario.topic, _FOR_ANY_LINEAR)


def without_example(scenario: Scenario, own: OwnValues) -> Scenario:
    """Take away the example of a topic, if one is shown, but keep what she has set since."""
    scenario = without_zoom(scenario)
    if own.before_example is None:
        return scenario
    earlier = own.before_example.values_of(["figure", "process", *keys_that_start_afresh()])
    restored = scenario.replace(**earlier)
    return with_own_values(restored, own.for_model(restored.process))


def with_topic(scenario: Scenario, name: str, own: OwnValues) -> Scenario:
    """Open a topic on the visitor's process if that shows its point, and else on its example."""
    own_scenario = without_example(scenario, own).replace(topic=name)
    topic = _topic_of(own_scenario)
    if topic.suits(own_scenario):
        return own_scenario
    example = started_afresh(own_scenario, topic.example)
    adapted = with_own_values(example, own.for_model(example.process))
    return adapted if topic.suits(adapted) else example


def with_suitable_topic(scenario: Scenario) -> Scenario:
    """On entering Theory, turn to a topic that suits the process, rather than change that."""
    if scenario.view != "theory" or _topic_of(scenario).suits(scenario):
        return scenario
    return scenario.replace(topic=scenario.model.motion.value)


def needs_an_example(scenario: Scenario, query: Query) -> bool:
    """Tell whether a link names no process, and a topic that has no picture for the default one."""
    naming_a_process = {"figure", "lesson", "process", *model_parameters()}
    if scenario.view != "theory" or any(key.strip().lower() in naming_a_process for key in query):
        return False
    return not _topic_of(scenario).draws_the_default
