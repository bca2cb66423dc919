"""What the page shows of coloured noise, extrema, changing forms and the Duffing oscillator."""

import math

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard.charts.chart import Dots, Line
from rice_dashboard.scenario.examples import example_names, example_of, with_example
from rice_dashboard.scenario.links import to_query
from rice_dashboard.scenario.processes import any_process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.registry import content_of
from rice_dashboard.tabs.scaling.collapse import scaled_family
from rice_dashboard.tabs.shared.regimes import regimes
from rice_dashboard.tabs.shared.verdict import verdict
from tests.support.links import opened, simulated

EXAMPLES = {name: with_example(Scenario(), name) for name in example_names()}


def named(chart):
    return {mark.name: mark for mark in chart.marks if isinstance(mark, Line)}


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_has_a_link_and_its_simulation_agrees(name):
    s, messages = opened(to_query(EXAMPLES[name]))
    assert (example_of(s), messages) == (name, [])
    found = simulated(s := s.replace(trajectories=20_000))
    assert verdict(found).agrees
    assert np.concatenate([c.residual[c.judged] for c in found]).std() == pytest.approx(1, abs=0.2)
    assert content_of(s, found).charts


@pytest.mark.parametrize(
    ("query", "reason"),
    [
        ("plots=extrema", "Under white noise the rate of maxima and minima is infinite"),
        ("process=duffing&view=risk", "does not apply to a Duffing oscillator"),
        ("process=duffing&view=scaling", "does not apply to a Duffing oscillator"),
        ("burst=3&view=scaling", "depends on time"),
        ("drive=1&view=risk&detail=return", "A return period needs a stationary state"),
    ],
)
def test_a_tab_that_does_not_apply_says_so_and_offers_a_way_on(query, reason):
    shown = content_of(s := opened(query)[0])
    assert (shown.charts, reason in shown.remarks[0]) == ([], True)
    assert all(content_of(s.replace(**offer)).charts for offer in shown.suggestions.values())


def test_marks_sit_on_the_peaks_and_the_factor_has_its_closed_form():
    shown = content_of(EXAMPLES["Maxima and minima"])
    path, (maxima, minima, _) = (
        named(shown.charts[0])["path"],
        [m for m in shown.charts[0].marks if type(m) is Dots],
    )
    for dots, sign in (maxima, 1), (minima, -1):
        i = np.searchsorted(path.x, dots.x)
        assert i.size > 5
        assert (sign * path.y[i] > np.maximum(sign * path.y[i - 1], sign * path.y[i + 1])).all()
    assert shown.cards[0]["Irregularity factor"] == f"{1 / math.sqrt(1.2 * 6):.4f}"


def test_a_path_trapped_in_one_well_is_not_called_stationary():
    s = Scenario(process="duffing", beta=1, k=0.3, x0=1, y0=0, u=(1.0,), trajectories=5000)
    assert verdict(simulated(s)).headline == "Not stationary yet"


@pytest.mark.parametrize(
    "keys", [{"y0": 1e-6, "beta": 1e-6}, {"y0": 1e4, "beta": 1e-12}, {"beta": 100, "omega0": 1e-3}]
)
def test_the_regimes_of_coloured_noise_are_its_asymptotes(keys):
    p = rd.Process(noise_time=1, **keys)
    assert len(regimes(p)) >= 3
    for _, factor, power, start, end, _ in regimes(p):
        t = math.sqrt(start * end) if 0 < start < end < math.inf else start * 1e3 or end / 1e3
        assert rd.intensity(p, t, "mean").total == pytest.approx(factor * t**power, rel=0.05)


def test_coloured_processes_collapse_when_the_noise_time_is_stretched_too():
    s = Scenario(process="brownian", noise_time=2.0, view="scaling", collapse="on")
    assert scaled_family(s).similar
    assert not scaled_family(s.replace(y0=0.0, vary="beta")).similar


def test_the_stationary_displacement_under_coloured_noise_starts_ballistic_and_ends_confined():
    s = Scenario(beta=2.0, noise_time=3.0, start="stationary", view="theory", topic="spread")
    line, steady = named(content_of(s).charts[0])["⟨(X − X(0))²⟩"], rd.moments(any_process_of(s), 0)
    assert (line.y[0], line.y[-1]) == pytest.approx(
        (steady.var_y * line.x[0] ** 2, 2 * steady.var_x), rel=1e-4
    )
