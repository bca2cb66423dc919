"""Paths that are really reset, against the renewal formula."""

import math

import numpy as np
import pytest

import rice_dashboard as rd
from tests.support.agreement import residuals, residuals_by_seed
from tests.support.runs import numbers

pytestmark = pytest.mark.slow

CASES = {
    "oscillator": (rd.Process(beta=0.2, omega0=1, x0=1, y0=2, gamma=0.4), 0.25, [2.5, 1, 0]),
    "free": (rd.Process(), 0.5, [1, -0.2]),
    "coloured": (rd.Process(beta=1, omega0=1, noise_time=0.5, gamma=0.3), 2, [0, 0.1, -0.3]),
    "overdamped": (rd.Process(beta=30, k=30), 0.3, [1, 0.1]),
    "weak noise": (rd.Process(omega0=1, y0=1, k=1e-6), 0.1, [0.5, 0]),
    "frequent": (rd.Process(y0=1), 50, [0.02]),
}


@pytest.mark.long_but_first
@pytest.mark.parametrize("case", CASES)
def test_counts_agree_with_the_theory_from_the_start_and_long_after(case):
    process, rate, levels = CASES[case]
    resetting = rd.Resetting(process, rate=rate)
    early = residuals(resetting, np.linspace(0, 3 / rate, 61), levels, trajectories=50_000)
    assert np.nanmax(np.abs(early)) < 4.5
    assert np.nanstd(early) == pytest.approx(1, abs=0.2)
    late = residuals(resetting, np.array([20, 25]) / rate, levels, trajectories=100_000)
    assert np.nanmax(np.abs(late)) < 3.5


@pytest.mark.long
def test_the_error_bars_are_true():
    resetting = rd.Resetting(rd.Process(beta=0.1, omega0=1), rate=0.1)
    z = residuals_by_seed(resetting, np.array([0.0, 10, 50]), [1], range(150), trajectories=1000)
    assert z.std(axis=0) == pytest.approx(np.ones(z.shape[1:]), abs=0.2)


def test_an_infinite_count_is_nan_in_every_bin_and_the_workers_do_not_matter():
    resetting = rd.Resetting(rd.Process(), rate=1)
    one, four = (
        rd.simulate(resetting, [1, 2, 3], [0, 1], trajectories=5001, workers=workers)
        for workers in (1, 4)
    )
    assert np.isnan(one.intensity.up).tolist() == [[True, True], [False, False]]
    assert np.array_equal(numbers(one), numbers(four), equal_nan=True)


def test_a_jump_is_no_crossing():
    coasting = rd.Resetting(rd.Process(y0=1, k=1e-9), rate=1)
    run = rd.simulate(coasting, [2, 12], 1)
    assert run.intensity.down[0, 0] == 0
    assert abs(run.intensity.up[0, 0] - math.exp(-1)) < 3.5 * run.error.up[0, 0]


@pytest.mark.parametrize(("y0", "level"), [(1e-9, 0), (0, 1e-25)])
def test_crossings_too_soon_after_a_reset_to_be_found_are_refused(y0, level):
    with pytest.raises(ValueError, match="Move the level away from x0"):
        rd.simulate(rd.Resetting(rd.Process(y0=y0), rate=0.5), [0, 5], [level], trajectories=10)


@pytest.mark.parametrize(("y0", "level"), [(3e-7, 0), (0, 3e-20), (1e-9, 1)])
def test_crossings_very_soon_after_a_reset_are_all_found(y0, level):
    process = rd.Resetting(rd.Process(y0=y0), rate=0.5)
    run = rd.simulate(process, [0, 5], [level], trajectories=40_000)
    exact = rd.expected_crossings(process, 0, 5, level).total / 5
    assert abs(run.intensity.total[0, 0] - exact) < 3.5 * run.error.total[0, 0]
