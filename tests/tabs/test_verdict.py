import functools

import pytest

import rice_dashboard as rd
from rice_dashboard.scenario.processes import any_process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.comparison import compare, exact_counts, plan_for, step_bias
from rice_dashboard.tabs.shared.verdict import verdict

exact_counts_once = functools.cache(exact_counts)


def judged(s):
    found = rd.simulate(
        any_process_of(s),
        s.edges,
        s.u,
        trajectories=s.trajectories,
        seed=s.seed,
        method=s.method,
        dt=s.dt,
    )
    counts = exact_counts_once(s.replace(seed=0, trajectories=1))  # Neither changes them.
    return verdict([compare(s, found, counts, step_bias(s, plan_for(s), counts))])


def test_step_bias_is_reported_when_it_exceeds_the_error_bar():
    s = Scenario(
        process="brownian",
        beta=1.0,
        y0=0.0,
        u=(0.0,),
        t_max=100.0,
        method="gjf",
        trajectories=50_000,
    )
    coarse = judged(s.replace(dt=0.25))
    assert coarse.headline == "Step bias exceeds the error bar"
    assert "% low" in coarse.detail
    assert judged(
        s.replace(dt=0.25, t_min=20.0, trajectories=2000)
    ).agrees  # the same bias, within wider bars
    assert judged(s.replace(dt=0.01)).agrees


@pytest.mark.slow
@pytest.mark.parametrize("process", ["acceleration", "brownian", "damped", "undamped"])
def test_exact_steps_raise_no_false_alarm(process):
    s = Scenario(process=process, u=(2.5, "mean", "moving-mean"))
    assert all(
        judged(s.replace(seed=seed, trajectories=512 << seed % 6)).agrees for seed in range(18)
    )


def test_a_wrong_factor_is_noticed():
    s = Scenario()
    counts = exact_counts(s)
    assert (
        verdict(
            [compare(s, rd.simulate(any_process_of(s), s.edges, s.u), 1.1 * counts, 0 * counts)]
        ).agrees
        is False
    )


def test_a_level_out_of_reach_gets_no_verdict():
    assert judged(Scenario(u=(100.0,), trajectories=1000)).agrees is None
