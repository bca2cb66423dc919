"""How closely a result agrees with an exact one."""

import math

import numpy as np
import pytest

import rice_dashboard as rd


def residuals(p, edges, levels, **options):
    """(simulated − exact)/error as (levels, directions, bins), NaN in bins that expect under 50 crossings."""
    found, z = rd.simulate(p, edges, levels, **options), []
    for i, level in enumerate(levels):
        exact = rd.expected_crossings(p, edges[:-1], edges[1:], level)
        for direction in "up", "down", "total":
            count = getattr(exact, direction)
            rate, error = getattr(found.intensity, direction)[i], getattr(found.error, direction)[i]
            enough = np.isfinite(count) & (count * found.trajectories > 50)
            z.append(np.where(enough, (rate - count / np.diff(edges)) / error, np.nan))
    return np.reshape(z, (len(levels), 3, -1))


def close(value, rel=1e-8):
    return pytest.approx(value, rel=rel, abs=1e-299)


def assert_moments(found, expected, rel):
    e = {name: float(value) for name, value in expected.items()}
    sx, sy = math.sqrt(e["var_x"]), math.sqrt(e["var_y"])
    for name, scale in {
        "mean_x": sx,
        "mean_y": sy,
        "var_x": 0,
        "var_y": 0,
        "cov_xy": sx * sy,
    }.items():
        assert getattr(found, name) == pytest.approx(e[name], rel=rel, abs=rel * scale), name
