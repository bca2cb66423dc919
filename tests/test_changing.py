"""Coefficients and levels that are functions of time."""

import math
from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy.integrate import quad

import rice_dashboard as rd

from . import naive
from .test_auto import residuals
from .test_intensity import assert_moments, close


def burst(t):
    return (t / 3) ** 2 * math.exp(2 - 2 * t / 3)


def wave(t):
    return 0.8 + 0.5 * math.sin(1.7 * t)


CASES = {
    "driven": rd.Process(beta=0.2, omega0=1, k=0.4, gamma=lambda t: math.sin(1.1 * t)),
    "ageing": rd.Process(beta=lambda t: 0.1 + t, y0=1),
    "parametric": rd.Process(beta=0.1, omega0=lambda t: 1 + 0.3 * math.cos(2 * t), x0=1),
    "burst": rd.Process(beta=0.3, omega0=2, k=burst),
    "switched": rd.Process(
        beta=lambda t: 3 if t > 4.3 else 0, omega0=1, k=lambda t: 1 + 2 * (2 < t < 2.5), y0=1
    ),
    "everything": rd.Process(
        beta=wave, omega0=lambda t: 2 / (1 + t), k=math.sqrt, gamma=math.cos, x0=1, y0=-1
    ),
}
JUMPS = 2, 2.5, 4.3


def test_a_noise_that_grows_as_t_crosses_at_root_fifteen_over_two_pi_t():
    t = np.geomspace(1e-9, 1e9, 19)
    assert rd.intensity(rd.Process(k=lambda t: t), t, 0).total == close(
        math.sqrt(15) / (2 * math.pi * t), 1e-10
    )
    found = rd.expected_crossings(rd.Process(k=lambda t: t), [0, 1], 100, 0).total
    assert found == close([math.inf, math.sqrt(15) / (2 * math.pi) * math.log(100)])


@pytest.mark.parametrize("tau", [0, 0.4])
@pytest.mark.parametrize("case", CASES)
def test_the_theory_matches_a_runge_kutta_solution(case, tau):
    p, times = replace(CASES[case], noise_time=tau), [0.3, 2.2, 11]
    found = [rd.intensity(p, times, level) for level in (0.5, "mean", wave)]
    for i, t in enumerate(times):
        position, velocity = naive.changing_moments(p, t, JUMPS)
        assert_moments(rd.moments(p, t), position, 1e-9)
        relative = position | {"mean_y": position["mean_y"] - 0.85 * math.cos(1.7 * t)}
        for one, (level, exact) in zip(
            found, [(0.5, position), ("mean", position), (wave(t), relative)], strict=True
        ):
            assert (one.up[i], one.down[i]) == close(naive.intensity(level, **exact), 1e-7)
        if tau:
            assert astuple(rd.extrema(p, t)) == close(naive.intensity(0, **velocity), 1e-7)


@pytest.mark.parametrize(
    ("keys", "end"),
    [
        ({"beta": 9e6, "omega0": 1e5, "k": 8.4, "x0": 1e-8}, 1e-2),
        ({"beta": 1e3, "y0": 3}, 1e6),
        ({"beta": 1, "omega0": 2, "gamma": 1, "noise_time": 1e-7}, 30),
        ({"omega0": 3, "y0": 1, "noise_time": 100}, 3000),
    ],
    ids=str,
)
def test_constant_functions_give_the_constant_result(keys, end):
    p, t = rd.Process(**keys), end * np.geomspace(1e-10, 1, 30)
    same = replace(p, beta=lambda _: p.beta, k=lambda _: p.k)
    assert rd.intensity(same, t, lambda _: p.x0).total == close(
        rd.intensity(p, t, p.x0).total, 1e-7
    )
    assert rd.intensity(same, t, "mean").total == close(rd.intensity(p, t, "mean").total, 1e-7)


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


def test_a_short_pulse_is_found():
    p = rd.Process(k=lambda t: 100 if 61.23 < t < 61.26 else 1)
    assert rd.moments(p, 100).var_y == close(100 + 9999 * 0.03)


@pytest.mark.parametrize(
    "k", [lambda t: 1 - math.cos(t), lambda t: np.float32(1 + math.sin(t) ** 2)]
)
def test_a_function_may_have_rounding_noise(k):
    assert rd.moments(rd.Process(k=k), 2 * math.pi).var_y == close(
        math.pi * (3 if k(0) == 0 else 4.75), 1e-6
    )


def test_a_measured_record_may_be_interpolated_and_is_not_asked_beyond_its_end():
    t, force = np.arange(201.0), np.random.default_rng(0).normal(size=201)
    p = rd.Process(gamma=lambda now: np.interp(now, t, force, math.nan, math.nan))
    assert rd.moments(p, 200).mean_y == close(-np.trapezoid(force), 1e-7)


def test_a_function_is_read_afresh_in_every_call():
    size = [1]
    p = rd.Process(k=lambda _: size[0])
    before, size[0] = rd.moments(p, 1).var_y, 2
    assert (before, rd.moments(p, 1).var_y) == close((1, 4))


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


def test_long_diffusive_steps_follow_the_coefficients():
    p = rd.Process(beta=lambda t: 50 + 5 * t, k=lambda t: 30 * wave(t / 5))
    assert np.abs(residuals(p, np.array([1, 10, 40.0]), [0, 1], trajectories=300_000)).max() < 3.5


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


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"beta": lambda t: 2 - t}, r"beta\(2\.00\d*\) cannot be negative, but it is -"),
        (
            {"k": lambda t: math.nan if t >= 2 else 1},
            r"k\(2\) must be a finite number, but it is nan",
        ),
        ({"gamma": lambda t: 1 / (2 - t)}, r"gamma\(2\) raised ZeroDivisionError"),
        ({"omega0": lambda t: "fast"}, r"omega0\(0\) must be a finite number, but it is 'fast'"),
        ({"gamma": lambda t: math.sin(1e9 * t)}, "gamma must be smooth"),
        ({"omega0": lambda t: 1e9}, "End earlier"),
    ],
)
def test_a_bad_function_is_named_with_the_time(keys, message):
    for call in lambda p: rd.intensity(p, 4, 0), lambda p: rd.simulate(p, [1, 4], [0]):
        with pytest.raises(ValueError, match=message):
            call(rd.Process(**keys))


@pytest.mark.parametrize(
    "call",
    [
        lambda p, _: replace(p, stationary=True),
        lambda p, _: rd.moments(p, math.inf),
        lambda p, _: rd.intensity(p, math.inf, 0),
        lambda p, _: rd.extrema(replace(p, noise_time=1), math.inf),
        lambda p, _: rd.return_period(p, 1),
        lambda p, _: rd.level_for_return_period(p, 100),
        lambda p, _: rd.time_scales(p),
        lambda _, p: rd.intensity(p, math.inf, wave),
        lambda _, p: rd.return_period(p, wave),
    ],
)
def test_what_needs_a_stationary_state_refuses_what_depends_on_time(call):
    with pytest.raises(ValueError, match=r"(gamma|level) depends on time"):
        call(CASES["driven"], rd.Process(beta=1, omega0=1))


def test_a_level_must_not_jump():
    with pytest.raises(ValueError, match=r"jumps at t = 1\.3\."):
        rd.intensity(rd.Process(), 2, lambda t: 1 + (t > 1.3))
