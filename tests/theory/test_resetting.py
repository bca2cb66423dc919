"""The theory of a process that is reset."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

import rice_dashboard as rd
from rice_dashboard.theory.resetting import best_rate
from tests.support.agreement import close
from tests.support.spectra import WIDER

SEARCHER = rd.Resetting(rd.Process(beta=1, y0=0.5), rate=0.3)


@pytest.mark.parametrize("case", WIDER["resetting"])
def test_the_intensity_matches_the_reference(case):
    resetting = rd.Resetting(rd.Process(**case["process"]), rate=case["rate"])
    found = rd.intensity(resetting, float(case["t"]), case["level"])
    assert [found.up, found.down] == close([case["up"], case["down"]], 1e-9)


def test_many_times_and_levels_give_what_each_does_alone():
    t = [4, 0, math.inf, 0.5, 4, 1e300]
    found = rd.intensity(SEARCHER, t, [[1], [-0.5]]).down
    alone = [[rd.intensity(SEARCHER, time, level).down for time in t] for level in (1, -0.5)]
    assert found == close(np.array(alone))
    assert rd.return_period(SEARCHER, 1) == close(1 / rd.intensity(SEARCHER, math.inf, 1).up)


@pytest.mark.parametrize(("t0", "t1"), [(0, 2), (3, 7), (1e6, 1e6 + 2)])
def test_a_count_is_the_integral_of_the_intensity(t0, t1):
    exact, _ = quad(lambda t: rd.intensity(SEARCHER, t, 1).up, t0, t1, epsrel=1e-9)
    assert rd.expected_crossings(SEARCHER, t0, t1, 1).up == close(exact)


def test_without_noise_the_level_is_reached_if_no_reset_comes_first():
    """The intensity without resetting is then a spike, at each time when sin t = 1/2."""
    swing = rd.Resetting(rd.Process(omega0=1, y0=1, k=1e-9), rate=0.2)
    found = rd.intensity(swing, math.inf, 0.5)
    first_times = np.array([1, 5]) * math.pi / 6
    exact = 0.2 * np.exp(-0.2 * first_times) / -math.expm1(-0.2 * 2 * math.pi)
    assert [found.up, found.down] == close(exact, 1e-7)


def test_a_level_that_takes_many_resets_to_reach_has_its_tiny_rate():
    process = rd.Process(beta=1)
    exact, _ = quad(
        lambda age: 2 * math.exp(-2 * age) * rd.intensity(process, age, 60).up,
        5,
        90,
        epsabs=0,
        epsrel=1e-10,
    )
    assert exact < 1e-50
    assert rd.intensity(rd.Resetting(process, rate=2), math.inf, 60).up == close(exact)


def test_a_count_that_diverges_at_the_start_does_so_at_all_times():
    resetting = rd.Resetting(rd.Process(), rate=1)
    assert rd.intensity(resetting, [0, 1, math.inf], 0).up.tolist() == [math.inf] * 3
    assert rd.expected_crossings(resetting, 5, [5, 6], 0).down.tolist() == [0, math.inf]


def test_the_best_rate_is_that_of_the_reference_and_scales_with_the_level():
    case = WIDER["resetting"][0]
    best = best_rate(rd.Process(), -8.0, "total")
    assert best.rate == close(case["rate"] / 4, 1e-6)
    assert best.intensity == close((case["up"] + case["down"]) / 4)


def test_a_ball_thrown_up_from_the_level_has_a_best_rate():
    # It falls back after 2 s, so it crosses at the rate r exp(−2r).
    best = best_rate(rd.Process(y0=1, gamma=1, k=1e-3), 0.0, "down")
    assert best == pytest.approx((0.5, 0.5 / math.e), rel=1e-4)


@pytest.mark.slow
def test_an_oscillator_that_is_best_left_alone_has_no_best_rate():
    assert best_rate(rd.Process(beta=1, omega0=1), 1.0, "up") is None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rd.Resetting(rd.Process(), rate=0), "rate must be positive"),
        (lambda: rd.Resetting(SEARCHER, rate=1), "process must be a linear Process"),
        (lambda: rd.Resetting(rd.Process(k=math.exp), rate=1), "k depends on time"),
        (
            lambda: rd.Resetting(rd.Process(beta=1, omega0=1, stationary=True), rate=1),
            "fixed start",
        ),
        (lambda: rd.intensity(SEARCHER, 1, "mean"), "level must be a number, but it is 'mean'"),
        (lambda: rd.expected_crossings(SEARCHER, 0, 1, math.sin), "level must be a number"),
        (lambda: rd.simulate(SEARCHER, [0, 1], [1, "mean"]), "level must be a number"),
        (lambda: rd.simulate(SEARCHER, [0, 1], 1, method="gjf"), "by the method 'auto'"),
        (lambda: rd.simulate(SEARCHER, [0, 1e12], 1), "lower the rate of resetting"),
        (lambda: rd.exceedance(SEARCHER, 1, 1), "A Resetting goes into intensity"),
    ],
)
def test_a_bad_request_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
