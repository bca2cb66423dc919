"""Coloured noise, and the maxima and minima that it makes countable."""

import math
from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy.integrate import quad

import rice_dashboard as rd
from rice_dashboard.theory.bandwidth import bandwidth
from rice_dashboard.theory.long_time import long_time_intensity
from tests import naive
from tests.support.agreement import assert_moments, close

STEADY = rd.Process(beta=0.5, omega0=2, k=1.5, gamma=2, noise_time=0.7, stationary=True)


def random_case(seed):
    """Any regime and units, with t from 1e-9 to 1e5.

    τ is from 1e-6 to 1e6 of the other time scales, or equals one of them.
    """
    rng = np.random.default_rng(seed)
    second, metre, age, tau, ratio = 10 ** rng.uniform([-12, -12, -9, -6, -3], [9, 9, 5, 6, 3])
    beta, omega0 = (
        rng.choice([(1, ratio), (1, ratio), (2, 1), (2.5, 1), (1, 0), (0, 0), (0, 1)]) / second
    )
    tau, t = rng.choice([tau, tau, 1, 0.5, 2]) * second, (age if seed % 3 else 3) * second
    free = rd.Process(beta=beta, omega0=omega0, noise_time=tau)
    k = metre / math.sqrt(naive.coloured_moments(free, t)[0]["var_x"])
    x0, y0, gamma = rng.normal(size=3) * rng.integers(2, size=3) * metre * [1, 1 / t, 1 / t**2]
    return replace(free, k=k, gamma=gamma, x0=x0, y0=y0), t, rng.uniform(-10, 10) * metre


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_random_processes_match_ninety_digit_arithmetic(seed):
    p, t, offset = random_case(seed)
    position, velocity = naive.coloured_moments(p, t)
    assert_moments(rd.moments(p, t), position, 1e-9)
    for level in float(position["mean_x"]) + offset, p.x0, "mean", "moving-mean":
        assert astuple(rd.intensity(p, t, level))[:2] == close(
            naive.intensity(level, **position), 1e-7
        )
    assert astuple(rd.extrema(p, t)) == close(naive.intensity(0, **velocity), 1e-7)


def test_the_stationary_state_has_its_closed_forms():
    d = 1 + 0.35 + 1.96
    for p, t in (
        (STEADY, 3),
        (replace(STEADY, stationary=False), math.inf),
        (replace(STEADY, stationary=False), 200),
    ):
        found = rd.moments(p, t)
        assert (found.mean_x, found.var_x, found.var_y) == close(
            (-0.5, 2.25 * 1.35 / 4 / d, 2.25 / d)
        )
        assert rd.intensity(p, t, "mean").total == close(2 / math.pi / math.sqrt(1.35))
        assert astuple(rd.extrema(p, t)) == close([math.sqrt(4 + 0.5 / 0.7) / (2 * math.pi)] * 2)


@pytest.mark.parametrize("keys", [{}, {"beta": 2, "gamma": 0.4}, {"omega0": 3, "y0": 1}], ids=str)
def test_the_rate_of_extrema_at_infinity_is_its_limit(keys):
    p = rd.Process(noise_time=0.3, **keys)
    assert astuple(rd.extrema(p, math.inf)) == pytest.approx(astuple(rd.extrema(p, 1e12)), abs=2e-6)


@pytest.mark.parametrize(
    "keys", [{"beta": 2, "y0": 1}, {"omega0": 1.5, "y0": 1}, {"y0": 1}], ids=str
)
def test_the_long_time_formulas_hold(keys):
    p, t = rd.Process(noise_time=0.8, **keys), np.linspace(1e5, 1e5 + 4, 9)
    assert long_time_intensity(p, t, 1.0) == close(
        rd.intensity(p, t, 1).total, 1e-7 if p.omega0 else 3e-5
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys", [{}, {"beta": 1}, {"omega0": 1}, {"beta": 0.3, "omega0": 1}], ids=str
)
def test_it_tends_to_white_noise(keys):
    def results(tau):
        p = rd.Process(y0=1, noise_time=tau, **keys)
        return (
            rd.intensity(p, 2, 1).up,
            rd.expected_crossings(p, 0, 5, 1).total,
            rd.exceedance(p, 3, 4).bound,
        )

    for tau in 1e-4, 1e-9, 1e-100:
        assert results(tau) == close(results(0), 100 * tau + 1e-8)


@pytest.mark.parametrize("level", [0, "mean", "moving-mean", "extrema"])
def test_a_start_at_rest_has_an_infinite_intensity_but_a_finite_count(level):
    p = rd.Process(beta=0.5, omega0=1, noise_time=2)
    assert rd.intensity(p, 0, level).total == math.inf
    exact = quad(lambda root: 2 * root * rd.intensity(p, root**2, level).total, 0, 2, epsrel=1e-10)[
        0
    ]
    assert rd.expected_crossings(p, 0, 4, level).total == close(exact, 1e-7)


def test_a_moving_mean_streams_through_a_held_level_without_end():
    for keys, endless in ({"y0": 1}, [True, False]), ({"gamma": 1}, [False, True]):
        found = rd.expected_crossings(rd.Process(noise_time=1, **keys), 0, 1, "mean")
        assert np.isinf([found.up, found.down]).tolist() == endless


def test_white_noise_has_infinitely_many_extrema():
    assert rd.extrema(rd.Process(beta=1), [1, math.inf]).maxima.tolist() == [math.inf] * 2
    with pytest.raises(ValueError, match=r"noise_time is 0.*Give the noise a correlation time"):
        rd.simulate(rd.Process(), [0, 1], ["extrema"])


@pytest.mark.parametrize(("zeta", "tau"), [(1e-3, 1), (0.3, 5), (1, 1), (8, 0.01), (0.1, 300)])
def test_the_bandwidth_is_that_of_the_spectrum(zeta, tau):
    def moment(n):
        def spectrum(w):
            return w**n / ((1 - w * w) ** 2 + (2 * zeta * w) ** 2) / (1 + (tau * w) ** 2)

        return (
            quad(spectrum, 0, 2, points=[1], limit=200, epsabs=0)[0]
            + quad(spectrum, 2, math.inf, epsabs=0)[0]
        )

    delta = math.sqrt(1 - moment(1) ** 2 / moment(0) / moment(2))
    assert bandwidth(rd.Process(beta=6 * zeta, omega0=3, noise_time=tau / 3)) == close(delta, 1e-6)


def test_return_periods_are_inverse():
    assert rd.return_period(STEADY, "mean") == close(math.pi * math.sqrt(1.35))
    assert rd.return_period(STEADY, rd.level_for_return_period(STEADY, 1e4)) == close(1e4)
