import math

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard.simulation.paths import sample_fluctuations


def test_sample_paths_have_the_covariance_of_the_process():
    """Stationary, ⟨X(s)X(t)⟩ = σx² e^(−βτ/2) (cos ωτ + (β/2ω) sin ωτ), with τ = |t − s|."""
    t = np.geomspace(1, 9, 21)
    x = sample_fluctuations(rd.Process(beta=0.5, omega0=1, stationary=True), t, 100_000, seed=0)
    lag, omega = np.abs(t[:, None] - t), math.sqrt(15) / 4
    assert np.cov(x.T) == pytest.approx(
        np.exp(-lag / 4) * (np.cos(omega * lag) + np.sin(omega * lag) / 4 / omega), abs=0.02
    )


def test_added_times_continue_the_same_paths():
    process = rd.Process(beta=0.3, omega0=1, y0=2)
    t = np.arange(1, 41) * 0.25
    short = sample_fluctuations(process, t[:20], 3, seed=5)
    longer = sample_fluctuations(process, t[:30], 3, seed=5, added_times=10)
    longest = sample_fluctuations(process, t, 3, seed=5, added_times=20)
    assert np.allclose(longer[:, :20], short)
    assert np.allclose(longest[:, :30], longer)
