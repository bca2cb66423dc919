import math

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard.simulation.ensemble import make_plan
from tests.support.agreement import residuals, residuals_by_seed

CASES = {
    "acceleration": (
        rd.Process(y0=5),
        np.geomspace(4e-4, 400, 7),
        2,
    ),  # an edge cuts the spike at t = 0.4
    "falling": (rd.Process(k=0.5, gamma=9.81, y0=3), np.linspace(0, 0.6, 7), 0.4),
    "brownian": (rd.Process(beta=1, y0=1, gamma=0.05), np.geomspace(0.1, 100, 7), 0),
    "damped": (rd.Process(beta=0.1, omega0=1, y0=1), np.linspace(0, 12, 7), 1),
    "critical": (rd.Process(beta=2, omega0=1, x0=1), np.linspace(0, 6, 7), 0.5),
    "undamped": (rd.Process(omega0=1, y0=3), np.linspace(0, 9, 7), -1),
    "stationary": (
        rd.Process(beta=0.5, omega0=1, gamma=1, stationary=True),
        np.linspace(0, 6, 7),
        0,
    ),
    "bead": (rd.Process(beta=9e6, omega0=1e5, k=8.4, x0=1e-9), np.geomspace(1e-7, 2e-5, 7), 1.2e-9),
}


@pytest.mark.long_but_first
@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_error_bars_are_true(case):
    p, edges, u = CASES[case]
    z = residuals_by_seed(p, edges, [u, "mean", "moving-mean"], range(100), trajectories=5000)
    for one in z.transpose(1, 2, 0, 3).reshape(9, -1):
        assert abs(np.nanmean(one)) < 0.25
        assert 0.85 < np.nanstd(one) < 1.15


@pytest.mark.long_but_first
@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_no_bias_shows_in_half_a_million_trajectories(case):
    p, edges, u = CASES[case]
    z = residuals(
        p, edges[[0, 1, 3, 6]], [u, "mean", "moving-mean"], trajectories=500_000, seed=1000
    )
    assert np.isfinite(z).sum() >= 15
    assert np.nanmax(np.abs(z)) < 4


@pytest.mark.parametrize(
    ("p", "edges", "level"),
    [
        (rd.Process(y0=1e-6), [0, 10], 0),  # returns to its start from t = 1e-12 on
        (rd.Process(y0=-1, x0=2), [0, 1, 30], 2),  # leaving the level is no crossing
        (rd.Process(), [0, 1], 1e-25),
        (rd.Process(), [1e-25, 1], 0),
        (rd.Process(k=1e-9, y0=2, gamma=2), [0, 7], 1),  # the mean just touches the level
        (rd.Process(k=1e-7, omega0=1, y0=1), [0, 30], 1),
        (rd.Process(k=1e-6, beta=2, omega0=1, y0=1), [0, 30], 1 / math.e),
        (rd.Process(k=1e-12, beta=1, omega0=1, x0=1e6, gamma=-1e6), [1, 9], 1e6),
        (rd.Process(k=1e-3, beta=0.2, omega0=1, y0=1), [1, 1.55, 1.6, 4], "mean"),
        (rd.Process(beta=1), [5000, 10_000], 0),  # steps of thousands of damping times
        (rd.Process(beta=1, gamma=5), [0, 1000], -2000),
        (rd.Process(beta=40, omega0=1, stationary=True), [0, 100], 0.3),
    ],
    ids=repr,
)
def test_crossings_within_a_long_step_are_found(p, edges, level):
    z = residuals(p, np.array(edges, float), [level], trajectories=100_000)[0]
    assert np.isfinite(z[2]).all()
    assert np.nanmax(np.abs(z)) < 3.5


@pytest.mark.parametrize("method", ["auto", "gjf"])
def test_an_infinite_count_is_nan(method):
    found = rd.simulate(
        rd.Process(), [0, 1, 2], [0, 1, "mean", "moving-mean"], trajectories=100, method=method
    )
    for values in found.intensity.up, found.intensity.total, found.error.down:
        assert np.isnan(values).tolist() == [
            [True, False],
            [False, False],
            [True, False],
            [True, False],
        ]


def test_an_empty_bin_has_the_error_of_one_crossing():
    found = rd.simulate(rd.Process(), [0, 2], [1000], trajectories=100)
    assert (found.intensity.total.item(), found.error.total.item()) == (0, 1 / 200)


@pytest.mark.parametrize(
    "edges", [np.linspace(0, 30, 101), np.geomspace(0.1, 100, 30), [0, 1, 2, 3, 20, 21, 22, 22.5]]
)
def test_the_counts_do_not_depend_on_how_many_bins_wait_for_the_search(edges, monkeypatch):
    def counts():
        process = rd.Process(beta=0.5, omega0=1, y0=1)
        result = rd.simulate(process, edges, [0.5, -1, "mean"], trajectories=1300)
        return np.array([result.intensity.up, result.intensity.down, result.error.total])

    together = counts()
    monkeypatch.setattr("rice_dashboard.simulation.auto_kernel._OPEN_COUNTS", 1)
    assert together == pytest.approx(counts(), rel=1e-12, nan_ok=True)


def test_evenly_spaced_edges_share_one_bridge_despite_their_rounding():
    edges = np.linspace(0, 10, 101)
    plan = make_plan(rd.Process(beta=0.5, omega0=1), edges, [1], 1000, "auto", None)
    assert np.unique(np.diff(edges)).size > 1
    assert len(plan.tables.bridges) == 1
