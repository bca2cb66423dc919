import math
from dataclasses import replace

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.simulation.paths import sample_fluctuations
from rice_dashboard.tabs.shared.comparison import compare, exact_counts, plan_for, step_bias
from rice_dashboard.tabs.shared.curves import intensity_curves
from rice_dashboard.tabs.shared.paths import sample_paths
from rice_dashboard.tabs.shared.summary import counted, sentences
from rice_dashboard.tabs.shared.verdict import verdict
from rice_dashboard.tabs.views import sheet


def judged(s):
    found = rd.simulate(
        s.model, s.edges, s.u, trajectories=s.trajectories, seed=s.seed, method=s.method, dt=s.dt
    )
    counts = exact_counts(s)
    return verdict([compare(s, found, counts, step_bias(s, plan_for(s), counts))])


def test_sample_paths_have_the_covariance_of_the_process():
    """Stationary, ⟨X(s)X(t)⟩ = σx² e^(−βτ/2) (cos ωτ + (β/2ω) sin ωτ), with τ = |t − s|."""
    t = np.geomspace(1, 9, 21)
    x = sample_fluctuations(rd.Process(beta=0.5, omega0=1, stationary=True), t, 100_000, seed=0)
    lag, omega = np.abs(t[:, None] - t), math.sqrt(15) / 4
    assert np.cov(x.T) == pytest.approx(
        np.exp(-lag / 4) * (np.cos(omega * lag) + np.sin(omega * lag) / 4 / omega), abs=0.02
    )


@pytest.mark.parametrize("level", [1.0, "mean"])
def test_marks_sit_where_the_drawn_paths_cross(level):
    paths = sample_paths(Scenario(), 3)
    heights = (paths.x - (paths.mean if level == "mean" else level))[:, 1:]
    when, _, rising, _ = paths.crossings(level)
    assert rising.sum() == (np.diff(np.sign(heights)) > 0).sum() > 5
    assert (~rising).sum() == (np.diff(np.sign(heights)) < 0).sum()
    assert (
        np.abs([np.interp(when, paths.t[1:], height) for height in heights]).min(axis=0).max()
        < 1e-12
    )


def test_a_narrow_spike_is_drawn_with_its_whole_area():
    t, (rates,) = intensity_curves(Scenario(process="acceleration", k=1e-6, y0=1.0, u=(7.123,)))
    assert np.trapezoid(rates.up, t) == pytest.approx(1, rel=0.02)


def test_a_divergence_does_not_flatten_the_rest():
    s = Scenario(y0=1.0, u=("mean",))
    assert intensity_curves(s)[1][0].total.max() > 1000
    assert 0.4 < sheet(s).charts[1].y.span[1] < 1


def test_a_log_axis_holds_a_whole_power_law():
    s = Scenario(
        process="acceleration", u=("mean", 2.0), t_min=1e-3, t_max=1e4, t_axis="log", mu_axis="log"
    )
    total, (low, high) = intensity_curves(s)[1][0].total, sheet(s).charts[1].y.span
    assert low < total.min() < 1000 * low
    assert high / 10 < total.max() < high


def test_oscillations_too_dense_to_draw_are_averaged():
    s = Scenario(process="undamped", y0=1e4, u=("mean",), t_max=1e5)
    assert np.all(np.diff(intensity_curves(s)[1][0].total[-80:]) < 0)
    assert "averaged over a period" in " ".join(sentences(s))


def test_an_infinite_count_is_counted_from_the_second_bin():
    s = Scenario(process="acceleration", y0=0.0, u=(0.0, 1.0), bins=10)
    (start, count), (other_start, _) = counted(s, exact_counts(s))
    assert (start, count, other_start) == pytest.approx(
        (3, math.sqrt(3) / (2 * math.pi) * math.log(10), 0)
    )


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
    coarse = judged(replace(s, dt=0.25))
    assert coarse.headline == "Step bias exceeds the error bar"
    assert "% low" in coarse.detail
    assert judged(
        replace(s, dt=0.25, t_min=20.0, trajectories=2000)
    ).agrees  # the same bias, within wider bars
    assert judged(replace(s, dt=0.01)).agrees


@pytest.mark.parametrize("process", ["acceleration", "brownian", "damped", "undamped"])
def test_exact_steps_raise_no_false_alarm(process):
    s = Scenario(process=process, u=(2.5, "mean", "moving-mean"))
    assert all(
        judged(replace(s, seed=seed, trajectories=512 << seed % 6)).agrees for seed in range(18)
    )


def test_a_wrong_factor_is_noticed():
    s = Scenario()
    counts = exact_counts(s)
    assert (
        verdict([compare(s, rd.simulate(s.model, s.edges, s.u), 1.1 * counts, 0 * counts)]).agrees
        is False
    )


def test_a_level_out_of_reach_gets_no_verdict():
    assert judged(Scenario(u=(100.0,), trajectories=1000)).agrees is None
