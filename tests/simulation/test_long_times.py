"""Bins that hold far more crossings than can be counted one by one."""

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard.simulation.ensemble import make_plan
from tests.support.agreement import residuals_by_seed

DECADES = np.geomspace(1e-4, 1e6, 51)


@pytest.mark.long_but_first
@pytest.mark.slow
@pytest.mark.parametrize(
    "p",
    [
        rd.Process(beta=1),
        rd.Process(beta=1, y0=5),
        rd.Process(beta=2e4, k=3, y0=-1e-3),
        rd.Process(beta=0.1, omega0=1, y0=1),
        rd.Process(beta=1, omega0=0.02, y0=1),
    ],
    ids=repr,
)
def test_mean_crossings_are_unbiased_over_ten_decades(p):
    edges = DECADES / p.beta
    found = rd.simulate(p, edges, "mean", trajectories=200_000)
    exact = rd.expected_crossings(p, edges[:-1], edges[1:], "mean").total / np.diff(edges)
    z = (found.intensity.total[0] - exact) / found.error.total[0]
    assert (found.error.total[0] / exact).max() < 0.012
    assert np.abs(z).max() < 3.8
    assert abs(z.mean()) < 0.5


@pytest.mark.long_but_first
@pytest.mark.slow
@pytest.mark.parametrize(
    ("p", "edges", "level"),
    [
        (rd.Process(beta=1, y0=5), np.geomspace(1e3, 1e6, 7), 3),
        (
            rd.Process(beta=1, gamma=0.01),
            np.geomspace(2e3, 5e4, 7),
            -100,
        ),  # carried through the level
        (rd.Process(omega0=1, y0=30), np.geomspace(1e3, 1e6, 7), 40),
        (
            rd.Process(beta=1e-3, omega0=1, y0=100, k=0.1),
            np.geomspace(4.2e3, 6.5e3, 7),
            10,
        ),  # the swing falls below it
        (rd.Process(beta=1, omega0=0.02, x0=300), np.geomspace(5e3, 1e6, 7), -40),
        (rd.Process(beta=1.5, omega0=1, stationary=True), np.geomspace(1e3, 1e21, 7), 1),
    ],
    ids=repr,
)
def test_error_bars_stay_true_when_a_sample_of_the_crossings_is_counted(p, edges, level):
    z = residuals_by_seed(p, edges, [level], range(30), trajectories=4000)[:, 0, 2]
    assert np.isfinite(z).all()
    assert np.abs(z.mean(axis=0)).max() < 3.5 / np.sqrt(30)
    assert 0.8 < z.std() < 1.2


@pytest.mark.parametrize(
    "p", [rd.Process(beta=1), rd.Process(beta=1, omega0=1), rd.Process(omega0=1)], ids=repr
)
def test_a_million_times_longer_costs_less_than_ten_times_more(p):
    short, long = (
        make_plan(p, np.geomspace(t, 10 * t, 51), [0], 100_000, "auto", None).cost
        for t in (1e3, 1e9)
    )
    assert long < 10 * short
