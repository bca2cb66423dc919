import math

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard.runner.run import Run
from rice_dashboard.scenario.processes import any_process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.registry import content_of, slow_work
from rice_dashboard.tabs.risk.curve import curve_levels, exact_curve, rough_exits
from rice_dashboard.tabs.risk.tally import Tally, tally_plan


def tally(s):
    plan = tally_plan(s, None)
    return Tally(plan, *Run(plan, s.trajectories, s.seed).wait())


def test_survival_under_random_acceleration_decays_as_the_fourth_root():
    s = Scenario(
        process="acceleration",
        y0=0.0,
        u=(1.0,),
        t_axis="log",
        t_min=1e3,
        t_max=1e7,
        trajectories=400_000,
    )
    alive = 1 - np.cumsum(tally(s).passages)[1:]
    assert np.polyfit(np.log(s.edges), np.log(alive), 1)[0] == pytest.approx(-0.25, abs=0.004)


def test_free_paths_have_the_exact_counts_and_a_mean_interval_of_one_return_period():
    s = Scenario(start="stationary", beta=1.0, u=(0.5,), t_max=3000.0, bins=3, trajectories=1000)
    found, p = tally(s), any_process_of(s)
    mean, variance = found.count
    assert mean == pytest.approx(rd.expected_crossings(p, 0, s.edges[1:], 0.5).up, rel=0.005)
    assert variance == pytest.approx(rd.count_variance(p, 0, s.edges[1:], 0.5), rel=0.15)
    width, edges = found.plan.count_width, found.plan.interval_edges
    assert found.totals @ (np.arange(found.totals.size) * width + (width - 1) / 2) == pytest.approx(
        mean[-1], abs=0.05
    )
    interval = np.average(np.sqrt(edges[1:] * edges[:-1]), weights=found.intervals)
    assert interval == pytest.approx(rd.return_period(p, 0.5), rel=0.006)


@pytest.mark.parametrize(
    "s", [Scenario(), Scenario(process="brownian", sides="two"), Scenario(k=0.2, u=(1.0,))]
)
def test_the_curve_that_follows_a_slider_is_near_the_exact_one(s):
    exact = exact_curve(s)
    seen = exact.bound > 1e-7
    assert curve_levels(s)[seen].size > 20
    assert -np.expm1(-rough_exits(s))[seen] == pytest.approx(exact.poisson[seen], rel=0.05)


def test_under_weak_noise_the_levels_are_those_near_the_peak_and_the_curve_waits_to_be_exact():
    s = Scenario(k=1e-6, u=(1.0,))
    bound = exact_curve(s).bound
    assert bound[0] > 0.9 > 1e-6 > bound[-1] > 1e-9
    assert rough_exits(s) is None


def test_the_error_of_a_common_event_is_that_of_the_trajectories_that_were_run():
    scenario = Scenario(view="risk", trajectories=40_000)
    (assessment,) = slow_work(scenario).finish()
    chance, error = assessment.answer.probability, assessment.answer.error
    assert error == pytest.approx(math.sqrt(chance * (1 - chance) / 40_000))
    other = rd.simulate_exceedance(rd.Process(beta=0.1, omega0=1, y0=2), 30, 2.5, rtol=0.004)
    assert abs(chance - other.probability) < 3.5 * math.hypot(error, other.error)
    assert "40,000 simulated paths" in " ".join(content_of(scenario, [assessment]).remarks)


@pytest.mark.parametrize("detail", ["overview", "return"])
@pytest.mark.parametrize(
    "values",
    [
        {"omega0": 12.566, "beta": 0.5027, "k": 0.126, "u": (0.045,), "t_max": 3600.0},
        {"u": (-3.0,)},
        {"u": (500.0,)},
        {"u": (-1.0,), "start": "stationary"},
    ],
)
def test_the_chosen_level_is_always_on_the_plot(values, detail):
    chart = content_of(Scenario(view="risk", detail=detail, **values)).charts[0]
    assert 0 < chart.x.share(values["u"][0]) < 1
