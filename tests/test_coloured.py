"""Coloured noise, and the maxima and minima that it makes countable."""

import math
from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy.integrate import quad

import rice_dashboard as rd
from rice_dashboard.theory.exceedance import bandwidth
from rice_dashboard.theory.long_time import long_time_intensity

from . import naive
from .test_auto import residuals
from .test_intensity import assert_moments, close

STEADY = rd.Process(beta=0.5, omega0=2, k=1.5, gamma=2, noise_time=0.7, stationary=True)


def random_case(seed):
    """Any regime and units. τ is from 1e-6 to 1e6 of the other time scales or equals one, and t from 1e-9 to 1e5."""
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


CASES = {
    "acceleration": (rd.Process(y0=1, noise_time=0.5), [0, 0.5, 2, 40], 1),
    "brownian, τ = 1/β": (rd.Process(beta=1, gamma=0.1, noise_time=1), [0, 1, 10, 300], 0),
    "damped": (rd.Process(beta=0.5, omega0=2, k=1.5, x0=0.3, noise_time=0.7), [0, 1, 3, 8], 0.3),
    "undamped, slow noise": (rd.Process(omega0=1, noise_time=50), [0, 4, 7, 13], 0.1),
    "nearly white": (rd.Process(beta=1, omega0=1, y0=1, noise_time=1e-3), [0, 1, 3, 6], 0.5),
    "overdamped, slow noise": (
        rd.Process(beta=300, omega0=10, noise_time=2),
        [0, 0.1, 2, 9],
        0.002,
    ),
    "stationary": (STEADY, [0, 1, 3, 3000], -0.2),
    "bead": (
        rd.Process(beta=9e6, omega0=1e5, k=8.4, x0=1e-9, noise_time=3e-8),
        [1e-7, 1e-6, 3e-6, 2e-5],
        1.2e-9,
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_the_simulation_agrees(case):
    p, edges, u = CASES[case]
    z = residuals(
        p, np.array(edges, float), [u, "extrema", "mean", "moving-mean"], trajectories=100_000
    )
    assert np.isfinite(z).sum() >= 27
    assert np.nanmax(np.abs(z)) < 4


def test_error_bars_are_true():
    p, edges, u = CASES["damped"]
    z = np.array(
        [
            residuals(p, np.array(edges), [u, "extrema"], trajectories=4000, seed=s)
            for s in range(60)
        ]
    )
    assert np.abs(z.mean(axis=(0, 2, 3))).max() < 0.25
    assert z.std(axis=(0, 2, 3)) == pytest.approx([1, 1], abs=0.13)


def test_gjf_is_for_white_noise():
    with pytest.raises(ValueError, match=r"gjf method needs white noise, but noise_time is 0\.7"):
        rd.simulate(STEADY, [0, 1], [0], method="gjf")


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


def stepped_paths(p, duration, count=40_000, dt=0.005):
    """By Heun's method, with the noise alone drawn exactly. Yields X at each step."""
    rng, kept = np.random.default_rng(1), math.exp(-dt / p.noise_time)
    size = 1 / math.sqrt(2 * p.noise_time)
    x, y, z = np.full(count, p.x0), p.y0, size * rng.standard_normal(count)
    for _ in range(round(duration / dt)):
        now = p.k * z - p.beta * y - p.omega0**2 * x - p.gamma
        x, z = (
            x + dt * y + dt * dt / 2 * now,
            kept * z + size * math.sqrt(1 - kept**2) * rng.standard_normal(count),
        )
        y = y + dt / 2 * (now + p.k * z - p.beta * (y + dt * now) - p.omega0**2 * x - p.gamma)
        yield x


def test_risk_agrees_with_plain_stepping():
    p, before, ups, highest, widest = replace(STEADY, stationary=False, gamma=0.3), 0, 0, -np.inf, 0
    for x in stepped_paths(p, 6):
        ups, before = ups + ((before < 0.4) & (x > 0.4)), x
        highest, widest = np.maximum(highest, x), np.maximum(widest, np.abs(x))
    assert rd.count_variance(p, 0, 6, 0.4) == close(ups.var(), 0.02)
    for level, two_sided, passed in (
        (0.4, False, highest > 0.4),
        (1.2, True, widest > 1.2),
        (0.95, False, highest > 0.95),
    ):
        found = rd.simulate_exceedance(p, 6, level, two_sided=two_sided, rtol=0.005)
        assert abs(found.probability - passed.mean()) < 3.5 * math.hypot(
            found.error, passed.std() / 200
        )


def test_a_rare_event_meets_the_bound_where_crossings_come_singly():
    p = rd.Process(beta=2, omega0=1, noise_time=1, stationary=True)
    found = rd.simulate_exceedance(p, 20, 3, rtol=0.002)
    assert found.probability == close(rd.exceedance(p, 20, 3).bound, 0.008)
    assert found.probability < 1e-10


def test_a_start_at_rest_on_a_limit_passes_it_by_the_first_push():
    p = rd.Process(gamma=1, noise_time=0.5)
    found = rd.simulate_exceedance(p, 1e-6, 0, rtol=0.005)
    assert (found.probability, rd.exceedance(p, 1e-6, 0).bound) == close([0.158655] * 2, 0.015)
