"""How closely a result agrees with an exact one."""

import math

import numpy as np
import pytest

import rice_dashboard as rd

DIRECTIONS = "up", "down", "total"
FEWEST_CROSSINGS = 50  # With fewer expected in a bin, its residual is not normal.


def residuals_by_seed(process, edges, levels, seeds, **options):
    """(simulated − exact)/error, shaped (seeds, levels, directions, bins).

    It is NaN in a bin that expects too few crossings, or infinitely many.
    """
    exact = [rd.expected_crossings(process, edges[:-1], edges[1:], level) for level in levels]
    counts = np.array([_by_direction(crossings) for crossings in exact])
    rows = []
    for seed in seeds:
        simulation = rd.simulate(process, edges, levels, seed=seed, **options)
        rates = _by_direction(simulation.intensity).swapaxes(0, 1)
        errors = _by_direction(simulation.error).swapaxes(0, 1)
        enough = np.isfinite(counts) & (counts * simulation.trajectories > FEWEST_CROSSINGS)
        rows.append(np.where(enough, (rates - counts / np.diff(edges)) / errors, np.nan))
    return np.array(rows)


def _by_direction(crossings):
    return np.array([getattr(crossings, direction) for direction in DIRECTIONS])


def residuals(process, edges, levels, seed=0, **options):
    """The residuals of one simulation, shaped (levels, directions, bins)."""
    return residuals_by_seed(process, edges, levels, [seed], **options)[0]


def close(value, rel=1e-8):
    """Like `pytest.approx`, but relative even for the tiniest numbers."""
    return pytest.approx(value, rel=rel, abs=1e-299)


def assert_moments(moments, expected, rel):
    """A mean or a covariance may be zero, so it is judged on the scale of the deviations."""
    exact = {name: float(value) for name, value in expected.items()}
    deviation_x = math.sqrt(exact["var_x"])
    deviation_y = math.sqrt(exact["var_y"])
    scales = {
        "mean_x": deviation_x,
        "mean_y": deviation_y,
        "var_x": 0,
        "var_y": 0,
        "cov_xy": deviation_x * deviation_y,
    }
    for name, scale in scales.items():
        assert getattr(moments, name) == pytest.approx(exact[name], rel=rel, abs=rel * scale), name
