import math
from dataclasses import replace

import numpy as np
import pytest

import rice_dashboard as rd
from tests.support.agreement import close, residuals, residuals_by_seed

STEADY = rd.Process(beta=0.5, omega0=2, k=1.5, gamma=2, noise_time=0.7, stationary=True)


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


@pytest.mark.long_but_first
@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_the_simulation_agrees(case):
    p, edges, u = CASES[case]
    z = residuals(
        p, np.array(edges, float), [u, "extrema", "mean", "moving-mean"], trajectories=100_000
    )
    assert np.isfinite(z).sum() >= 27
    assert np.nanmax(np.abs(z)) < 4


@pytest.mark.slow
def test_error_bars_are_true():
    p, edges, u = CASES["damped"]
    z = residuals_by_seed(p, np.array(edges), [u, "extrema"], range(60), trajectories=4000)
    assert np.abs(z.mean(axis=(0, 2, 3))).max() < 0.25
    assert z.std(axis=(0, 2, 3)) == pytest.approx([1, 1], abs=0.13)


def test_gjf_is_for_white_noise():
    with pytest.raises(ValueError, match=r"gjf method needs white noise, but noise_time is 0\.7"):
        rd.simulate(STEADY, [0, 1], [0], method="gjf")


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


@pytest.mark.slow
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
