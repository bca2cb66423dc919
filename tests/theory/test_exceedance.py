import math
from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ndtr

import rice_dashboard as rd
from rice_dashboard.theory.bandwidth import bandwidth

SHAKEN = rd.Process(beta=0.314, omega0=7.85, k=math.sqrt(2 * math.pi))
STEADY = rd.Process(beta=0.1, omega0=2, k=3, gamma=4, stationary=True)
SIGMA = 3 / math.sqrt(0.8)  # about the mean −1


def test_the_return_period_and_its_level_are_inverse():
    assert rd.return_period(STEADY, 3 * SIGMA - 1) == pytest.approx(
        math.pi * math.exp(4.5), rel=1e-12
    )
    assert rd.return_period(
        replace(STEADY, stationary=False, y0=9), "moving-mean"
    ) == pytest.approx(math.pi)
    assert rd.return_period(STEADY, 1e4) == math.inf
    assert rd.level_for_return_period(STEADY, math.pi * np.exp([0, 4.5])) == pytest.approx(
        [-1, 3 * SIGMA - 1]
    )


def test_the_bound_and_poissons_estimate_follow_from_the_count():
    count = np.array([0, 10, 1e5]) / math.pi * math.exp(-4.5)
    found = rd.exceedance(STEADY, [0, 10, 1e5], 3 * SIGMA - 1)
    assert found.bound == pytest.approx(np.minimum(ndtr(-3) + count, 1), rel=1e-12)
    assert found.poisson == pytest.approx(1 - np.exp(-count), rel=1e-12)
    assert rd.exceedance(SHAKEN, 30, 2.4, two_sided=True).bound == pytest.approx(9.33e-7, rel=1e-3)
    both = rd.exceedance(STEADY, 10, 15, two_sided=True).bound
    assert both == pytest.approx(
        sum(ndtr(-z) + 10 / math.pi * math.exp(-z * z / 2) for z in (16 / SIGMA, 14 / SIGMA))
    )


@pytest.mark.parametrize("zeta", [1e-3, 0.3, 0.7, 1, 1 + 1e-12, 8])
def test_the_bandwidth_is_that_of_the_spectrum(zeta):
    def moment(n):
        def spectrum(w):
            return w**n / ((1 - w * w) ** 2 + (2 * zeta * w) ** 2)

        return quad(spectrum, 0, 2, points=[1], limit=200)[0] + quad(spectrum, 2, math.inf)[0]

    delta = math.sqrt(1 - moment(1) ** 2 / moment(0) / moment(2))
    assert bandwidth(rd.Process(beta=6 * zeta, omega0=3)) == pytest.approx(delta, rel=1e-6)


def test_the_shortest_return_period_is_that_of_the_mean():
    for omega0 in np.linspace(0.1, 9, 90):
        assert (
            rd.level_for_return_period(rd.Process(beta=1, omega0=omega0), 2 * math.pi / omega0) == 0
        )


def test_an_estimate_that_does_not_apply_is_nan():
    for p, level, two_sided in (SHAKEN, 1, False), (STEADY, 9, True), (STEADY, -2, False):
        found = rd.exceedance(p, 1, level, two_sided=two_sided)
        assert np.isnan(astuple(found)).tolist() == [False, False, True]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("p", "two_sided"),
    [
        (SHAKEN, True),
        (STEADY, False),
        (rd.Process(k=1e-7, omega0=1, y0=1), False),
        (rd.Process(beta=1, gamma=1, y0=9), False),
    ],
)
@pytest.mark.parametrize("probability", [0.3, 1e-12])
def test_the_level_for_a_risk_has_that_risk(p, two_sided, probability):
    levels = rd.level_for_risk(p, 10, probability, two_sided=two_sided)
    for name in "bound", "poisson", *["vanmarcke"] * p.stationary:
        found = rd.exceedance(p, 10, getattr(levels, name), two_sided=two_sided)
        assert getattr(found, name) == pytest.approx(probability, rel=1e-6)
    assert math.isnan(levels.vanmarcke) != p.stationary
