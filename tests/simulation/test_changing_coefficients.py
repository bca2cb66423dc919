import math
from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy.integrate import quad

import rice_dashboard as rd
from tests import naive
from tests.support.agreement import close, residuals
from tests.support.changing import CASES, burst, wave


def test_a_drifting_level_is_a_start_with_the_opposite_velocity():
    p, moved = rd.Process(y0=1), rd.Process(y0=0.7)
    assert astuple(rd.expected_crossings(p, 0, 9, lambda t: 2 + 0.3 * t)) == close(
        astuple(rd.expected_crossings(moved, 0, 9, 2))
    )
    assert rd.count_variance(p, 0, 5, lambda t: 2 + 0.3 * t) == close(
        rd.count_variance(moved, 0, 5, 2), 1e-5
    )
    found, same = (
        rd.simulate_exceedance(p, 3, lambda t: 15 + 0.3 * t),
        rd.simulate_exceedance(moved, 3, 15, seed=1),
    )
    assert (
        abs(found.probability - same.probability) < 3.5 * math.hypot(found.error, same.error) < 1e-5
    )
    assert rd.expected_crossings(p, 0, 1, lambda t: t).total == math.inf


def test_a_stationary_process_may_meet_a_moving_level():
    p = rd.Process(beta=0.5, omega0=1, stationary=True)
    moments = {"mean_x": 0, "var_x": 1, "var_y": 1, "cov_xy": 0}

    def exact(t):
        return naive.intensity(wave(t), mean_y=-0.85 * math.cos(1.7 * t), **moments)[0]

    assert rd.intensity(p, 0, wave).up == close(exact(0))
    assert rd.expected_crossings(p, 0, 5, wave).up == close(quad(exact, 0, 5)[0])
    assert np.abs(residuals(p, np.arange(5.0), [wave], trajectories=200_000)).max() < 3.5
    assert math.isnan(rd.exceedance(p, 5, wave).vanmarcke)


@pytest.mark.parametrize("tau", [0, 0.5])
def test_noise_that_starts_late_starts_the_process_late(tau):
    late, now = (
        rd.Process(omega0=1, k=lambda t: 1.0 * (t > 2), noise_time=tau),
        rd.Process(omega0=1, noise_time=tau),
    )
    edges = np.arange(6.0)
    for level in 0, 0.5:
        exact = rd.expected_crossings(now, edges[:3], edges[1:4], level).total
        assert rd.expected_crossings(late, edges[:-1], edges[1:], level).total == close(
            [0, 0, *exact], 1e-5
        )
    assert rd.intensity(late, 1, 0).total == 0
    found = rd.simulate(late, edges, [0, 0.5]).intensity.total
    assert (found[:, :2] == 0).all()
    assert np.isnan(found[0, 2]) == (not tau)
    assert np.nanmax(np.abs(residuals(late, edges, [0, 0.5]))) < 3.7


@pytest.mark.long_but_first
@pytest.mark.slow
@pytest.mark.parametrize(("method", "tau"), [("auto", 0), ("auto", 0.4), ("gjf", 0)])
@pytest.mark.parametrize("case", CASES)
def test_the_simulation_agrees(case, method, tau):
    p, levels = (
        replace(CASES[case], noise_time=tau),
        [0.3, wave, "moving-mean", "mean", *["extrema"] * bool(tau)],
    )
    options = (
        {"method": "gjf", "dt": 0.002, "trajectories": 30_000}
        if method == "gjf"
        else {"trajectories": 100_000}
    )
    z = residuals(p, np.array([0.5, 2, 4, 7]), levels, **options)
    assert np.isfinite(z).sum() >= 27
    assert np.nanmax(np.abs(z)) < 4


@pytest.mark.slow
def test_long_diffusive_steps_follow_the_coefficients():
    p = rd.Process(beta=lambda t: 50 + 5 * t, k=lambda t: 30 * wave(t / 5))
    assert np.abs(residuals(p, np.array([1, 10, 40.0]), [0, 1], trajectories=300_000)).max() < 3.5


@pytest.mark.slow
def test_the_risk_of_a_burst_agrees_with_plain_stepping():
    p, rng, dt = CASES["burst"], np.random.default_rng(0), 0.005
    x = y = ups = highest = np.zeros(60_000)
    for t in np.arange(0, 8, dt):
        y = y + burst(t) * math.sqrt(dt) * rng.standard_normal(x.size) - (0.3 * y + 4 * x) * dt
        before, x = x, x + y * dt
        ups, highest = ups + ((before < 0.4) & (x > 0.4)), np.maximum(highest, np.abs(x))
    assert rd.count_variance(p, 0, 8, 0.4) == close(ups.var(), 0.02)
    for level, estimator in (0.8, "direct"), (1.5, "conditioned"):
        found, passed = (
            rd.simulate_exceedance(p, 8, level, two_sided=True, rtol=0.005),
            highest > level,
        )
        assert found.estimator.startswith(estimator)
        assert abs(found.probability - passed.mean()) < 3.5 * math.hypot(
            found.error, passed.std() / x.size**0.5
        )
    level = rd.level_for_risk(p, 8, 1e-6).bound
    assert rd.exceedance(p, 8, level).bound == close(1e-6, 1e-6)


def test_a_rare_event_under_a_drive_meets_the_bound_where_crossings_come_singly():
    p = replace(CASES["driven"], beta=lambda t: 1 + t / 4)
    found = rd.simulate_exceedance(p, 3, 1.5, rtol=0.002)
    assert found.probability == close(rd.exceedance(p, 3, 1.5).bound, 0.01)
    assert found.probability < 1e-8
