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
