import math

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard.theory.duffing import gaussian_rates
from tests.support.agreement import close

DOUBLE = rd.Duffing(beta=2, alpha=-1, cubic=1, k=0.8, x0=1)


def test_without_a_cube_it_is_the_linear_oscillator():
    p, linear = (
        rd.Duffing(beta=1, alpha=4, cubic=0, k=2, x0=1),
        rd.Process(beta=1, omega0=2, k=2, x0=1),
    )
    assert [rd.intensity(p, math.inf, 1).up, gaussian_rates(p, 1)] == close(
        [rd.intensity(linear, math.inf, 1).up] * 2
    )
    edges, levels = np.array([0, 0.3, 1, 3, 9]), [1, 0.5, math.sin]
    found = rd.simulate(p, edges, levels, trajectories=200_000)
    exact = [
        rd.expected_crossings(linear, edges[:-1], edges[1:], level).total / np.diff(edges)
        for level in levels
    ]
    assert np.isnan(found.intensity.total).tolist() == np.isinf(exact).tolist()
    assert np.nanmax(np.abs(found.intensity.total - exact) / found.error.total) < 3.5


@pytest.mark.slow
@pytest.mark.parametrize(
    "p", [rd.Duffing(beta=0.7, alpha=1, cubic=2, k=1.5, y0=6), DOUBLE], ids=["single", "double"]
)
def test_the_simulation_settles_on_the_exact_rate_and_not_on_the_gaussian_one(p):
    found = rd.simulate(p, [25, 65], [0, 1.5, -1.5], trajectories=100_000)
    rates, errors = found.intensity.total[:, 0], found.error.total[:, 0]
    for u, rate, error in (
        (0, rates[0], errors[0]),
        (1.5, rates[1:].mean(), errors[1:].mean()),
    ):  # either well will do
        assert (
            abs(rate - rd.intensity(p, math.inf, u).total)
            < 3.5 * error
            < abs(rate - 2 * gaussian_rates(p, u)) / 3
        )


def test_a_given_step_counts_plainly():
    found = rd.simulate(DOUBLE, [20, 100], [0], trajectories=100_000, method="gjf", dt=0.05)
    assert 1 - found.intensity.total.item() / rd.intensity(DOUBLE, math.inf, 0).total == close(
        2 * 0.05 / 4, 0.25
    )


def test_hops_are_fewer_than_crossings_of_the_barrier_by_kramers_factor():
    p = rd.Duffing(beta=2, alpha=-1, cubic=1, k=math.sqrt(0.2), x0=1)  # a barrier of 5θ
    found = rd.simulate(p, [10, 210], [0, "hops"], trajectories=20_000).intensity.total[:, 0]
    assert found[1] / found[0] == close(math.sqrt(2) - 1, 0.1)


def test_a_swing_over_the_barrier_hops_twice_a_period():
    found = rd.simulate(
        rd.Duffing(beta=0, alpha=-1, cubic=1, k=1e-9, x0=2), [0, 47], [0, "hops"], trajectories=10
    )
    assert (47 * found.intensity.down[:, 0]).tolist() == close([10, 10])  # the period is 4.69
    assert (47 * found.intensity.up[:, 0]).tolist() == close([10, 10])
