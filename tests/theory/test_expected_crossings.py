import math

import numpy as np
import pytest
from scipy import special

import rice_dashboard as rd

NODES, WEIGHTS = np.polynomial.legendre.leggauss(10)


def brute_force(p, grid, level):
    """Gauss's rule on a fixed grid, fine enough to need no judgement."""
    half = np.diff(grid)[:, None] / 2
    rate = rd.intensity(p, grid[:-1, None] + half * (1 + NODES), level)
    return [np.sum(values * WEIGHTS * half) for values in (rate.up, rate.down)]


def assert_counts(p, t0, t1, level, expected):
    found = rd.expected_crossings(p, t0, t1, level)
    assert [found.up, found.down, found.total] == pytest.approx(
        [*expected, sum(expected)], rel=1e-7, abs=1e-290
    )


def test_random_acceleration_counts_grow_as_the_logarithm():
    assert_counts(rd.Process(), 1e-9, 1e9, 0, [math.sqrt(3) / (4 * math.pi) * math.log(1e18)] * 2)


def test_stationary_counts_match_published_values():
    """Rawat et al., arXiv:2605.25278."""
    p = rd.Process(beta=1, omega0=1, k=math.sqrt(2), stationary=True)
    assert_counts(p, 0, 120, 0, [19.098593] * 2)
    assert_counts(p, 0, 120, 0.5, [16.854449] * 2)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_random_processes_match_brute_force(seed):
    rng = np.random.default_rng(seed)
    beta, omega0 = 10 ** rng.uniform([-2, -1], [1.5, 0.7]) * rng.integers(2, size=2)
    x0, y0, gamma = rng.normal(size=3) * rng.integers(2, size=3)
    p = rd.Process(
        beta=beta, omega0=omega0, k=10 ** rng.uniform(-2.5, 0.5), x0=x0, y0=y0, gamma=gamma
    )
    t1 = rng.uniform(1, 20)
    near = rd.moments(p, rng.uniform(0.5, t1)).mean_x + rng.normal() * p.k
    for level, t0 in (near, 0), ("mean", 0.3), ("moving-mean", 0.01):
        grid = np.union1d(np.linspace(t0, t1, 8000), np.geomspace(t0 or 1e-6, t1, 1000))
        assert_counts(p, t0, t1, level, brute_force(p, grid, level))


@pytest.mark.parametrize("k", [1e-4, 1e-9, 1e-14])
def test_a_narrow_spike_is_counted_whole(k):
    assert_counts(rd.Process(k=k, y0=1), 0, 1000, 3.3, [1, 0])
    assert_counts(
        rd.Process(k=k, y0=3, gamma=9.81), 0, 50, 0.458, [1, 1]
    )  # just under the top of the throw
    assert_counts(rd.Process(k=k, y0=1, omega0=1), 0, 200 * math.pi, 0.9, [100, 100])


def test_a_grazing_mean_crosses_half_the_time():
    found = rd.expected_crossings(rd.Process(k=1e-10, y0=2, gamma=2), 0, 7, 1)
    assert (found.up, found.down) == pytest.approx((0.5, 0.5), rel=1e-5)


@pytest.mark.long_but_first
@pytest.mark.slow
@pytest.mark.parametrize(
    ("p", "level"),
    [
        (rd.Process(omega0=1, y0=1), 30),
        (rd.Process(omega0=1.3, x0=20), "mean"),
        (
            rd.Process(beta=1e-3, omega0=1, y0=3, k=0.01, gamma=0.5),
            0.4,
        ),  # the swing decays past the level
        (rd.Process(beta=0.05, omega0=1, y0=10), 4),  # it stops ringing early
    ],
)
def test_a_thousand_oscillations_match_brute_force(p, level):
    grid = np.union1d(
        np.linspace(1, 100, 20_000), np.linspace(100, 6000, 80_000)
    )  # early spikes are narrow
    assert_counts(p, 1, 6000, level, brute_force(p, grid, level))


def test_a_billion_oscillations_follow_the_long_time_law():
    """Undamped, μ tends to (ω₀/π) exp(−c/t) with c = (ω₀u/k)², whose integral is t E₂(c/t)."""
    found = rd.expected_crossings(rd.Process(omega0=3), 0, 2e9, 1e4)
    assert found.total == pytest.approx(3 / math.pi * 2e9 * special.expn(2, 9e8 / 2e9), rel=1e-7)


def test_counts_do_not_depend_on_units():
    one = rd.expected_crossings(rd.Process(beta=0.3, omega0=1, y0=2), 0, 40, 1)
    nano = rd.Process(beta=0.3e9, omega0=1e9, k=1e-9 / 1e-9**1.5, y0=2)
    assert_counts(nano, 0, 40e-9, 1e-9, [one.up, one.down])


def test_counts_from_the_start_are_infinite_only_where_the_intensity_diverges():
    for p, level in (
        (rd.Process(x0=1), 1),
        (rd.Process(beta=1), "mean"),
        (rd.Process(y0=1), "moving-mean"),
    ):
        assert_counts(p, 0, 1, level, [math.inf, math.inf])
        assert_counts(p, 0, 0, level, [0, 0])
    p, grid = rd.Process(y0=1e-3), np.geomspace(1e-12, 5, 500)
    assert_counts(p, 0, 5, "mean", [math.inf, brute_force(p, grid, "mean")[1]])
    assert_counts(p, 0, 5, 0, brute_force(p, grid, 0))


def test_bins_add_up():
    p, edges = rd.Process(beta=1e-4, omega0=1, y0=4), np.array([0, 1, 1, 30, 2000, 9000.5])
    bins = rd.expected_crossings(p, edges[:-1], edges[1:], 2)
    assert_counts(p, 0, edges[-1], 2, [bins.up.sum(), bins.down.sum()])
