import itertools
import math
from dataclasses import astuple

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard.simulation.gjf_bias import expected_counts
from rice_dashboard.simulation.gjf_plan import gjf_plan
from rice_dashboard.simulation.plan import LANES
from tests import naive

LEVELS = [0.4, -0.2, "mean", "moving-mean"]


def test_kernel_counts_what_its_slow_twin_counts():
    p = rd.Process(beta=0.7, omega0=1.3, k=0.8, gamma=0.5, x0=-0.2, y0=1.5)
    edges, count = np.array([0.25, 1, 2.5, 6]), 700
    times = np.concatenate(
        [*(np.arange(a, b - 1e-9, 0.1) for a, b in itertools.pairwise([0, *edges])), [6]]
    )
    found = rd.simulate(p, edges, LEVELS, trajectories=count, seed=5, method="gjf", dt=0.1)
    key = np.random.SeedSequence(5).generate_state(1, np.uint64)[0]
    for i, level in enumerate(LEVELS):
        blocks = [itertools.islice(naive.normals(key, block, LANES), 2, None) for block in (0, 1)]
        up, down = naive.gjf_counts(
            p, times, edges, level, map(np.hstack, zip(*blocks, strict=True))
        )[..., :count]
        for direction, counts in ("up", up), ("down", down), ("total", up + down):
            rate = counts / np.diff(edges)[:, None]
            error = np.maximum(
                rate.std(axis=1, ddof=1) / math.sqrt(count), 1 / count / np.diff(edges)
            )
            assert getattr(found.intensity, direction)[i] == pytest.approx(rate.mean(axis=1))
            assert getattr(found.error, direction)[i] == pytest.approx(error)


@pytest.mark.slow
@pytest.mark.parametrize(
    "p",
    [
        rd.Process(y0=1, gamma=0.3),
        rd.Process(beta=1, y0=-1, k=2),
        rd.Process(omega0=1.5, x0=1),
        rd.Process(beta=0.5, omega0=1, y0=1),
        rd.Process(beta=2, omega0=1, x0=1, gamma=-0.4),
        rd.Process(beta=3, omega0=0.5, y0=2),
        rd.Process(beta=0.5, omega0=1, gamma=0.5, stationary=True),
    ],
    ids=repr,
)
def test_short_steps_agree_with_the_theory(p):
    """The one check of the exact transition by a simulation that does not use it."""
    edges = np.linspace(1, 5, 5)
    found = rd.simulate(p, edges, LEVELS, trajectories=100_000, method="gjf", dt=0.002)
    for i, level in enumerate(LEVELS):
        exact = rd.expected_crossings(p, edges[:-1], edges[1:], level)
        assert np.all(np.abs(found.intensity.up[i] - exact.up) < 4 * found.error.up[i])
        assert np.all(np.abs(found.intensity.down[i] - exact.down) < 4 * found.error.down[i])


def test_long_steps_miss_a_share_of_a_quarter_beta_dt():
    p = rd.Process(beta=1, omega0=1, stationary=True)
    found = rd.simulate(p, [0, 100], [0], trajectories=100_000, method="gjf", dt=0.04)
    assert 1 - found.intensity.total.item() * math.pi == pytest.approx(0.01, rel=0.12)


@pytest.mark.parametrize(
    "p",
    [
        rd.Process(beta=1, omega0=2, x0=0.4, y0=1, gamma=1),
        rd.Process(beta=3),
        rd.Process(beta=1, omega0=1, stationary=True),
    ],
)
def test_the_predicted_bias_is_the_one_that_is_simulated(p):
    edges = np.arange(5.0)
    found = rd.simulate(p, edges, LEVELS, trajectories=2_000_000, method="gjf", dt=0.3)
    z = (astuple(found.intensity) - expected_counts(gjf_plan(p, edges, LEVELS, 0.3))) / astuple(
        found.error
    )
    assert np.isfinite(z).sum() >= 42
    assert np.nanmax(np.abs(z)) < 3.7


def test_the_papers_steps_grow_as_the_root_of_time_and_land_on_edges():
    lengths = gjf_plan(rd.Process(), np.array([0, 0.5, 9.0]), [1.0], None).tables.lengths
    starts = np.cumsum(lengths) - lengths
    rule = np.where(starts < 1, 1e-3, 1e-2) * np.sqrt(starts)
    shortened = ~np.isclose(lengths, rule, atol=0)
    assert lengths[0] == 1e-6
    assert (starts + lengths)[shortened] == pytest.approx([1e-6, 0.5, 9])


def test_a_function_may_give_the_step():
    runs = [
        rd.simulate(rd.Process(beta=1), [0, 1, 2.03], [1], trajectories=2000, method="gjf", dt=dt)
        for dt in (0.05, lambda t: np.float64(0.05))
    ]
    assert runs[0].intensity.total.tolist() == runs[1].intensity.total.tolist() != [[0, 0]]
