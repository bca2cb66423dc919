import math

import pytest
from scipy.integrate import quad

import rice_dashboard as rd
from tests.support.agreement import close

DOUBLE = rd.Duffing(beta=2, alpha=-1, cubic=1, k=0.8, x0=1)


@pytest.mark.parametrize(
    ("alpha", "cubic"), [(1, 1), (0, 3), (-1, 1), (-30, 2), (50, 1e-3), (-1e-3, 5)]
)
def test_the_stationary_rate_is_boltzmanns(alpha, cubic):
    bottom = math.sqrt(max(-alpha, 0) / cubic)

    def weight(x):
        return math.exp(-(alpha * (x * x - bottom**2) / 2 + cubic * (x**4 - bottom**4) / 4) / 0.25)

    total = 2 * quad(weight, 0, 9, points=[bottom], epsrel=1e-12)[0]
    for u in 0, -0.7, bottom:
        found = rd.intensity(rd.Duffing(beta=2, alpha=alpha, cubic=cubic, k=1), math.inf, u)
        assert (found.up, found.down) == close(
            [math.sqrt(0.25 / (2 * math.pi)) * weight(u) / total] * 2, 1e-10
        )


def test_deep_wells_in_small_units_are_two_oscillators():
    p = rd.Duffing(beta=1e6, alpha=-2e12, cubic=2e30, k=1e-6)
    assert rd.intensity(p, math.inf, 1e-9).total == close(2e6 / math.pi / 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rd.Duffing(beta=1, alpha=1, cubic=-1, k=1), "must confine.*cubic = -1.*escape"),
        (lambda: rd.Duffing(beta=1, alpha=0, cubic=0, k=1), "must confine"),
        (lambda: rd.Duffing(beta=math.sin, alpha=1, cubic=1, k=1), "beta must be a finite number"),
        (lambda: rd.intensity(DOUBLE, 5, 0), "No formula covers the transient"),
        (lambda: rd.moments(DOUBLE, math.inf), "needs a linear Process"),
        (lambda: rd.expected_crossings(DOUBLE, 0, 1, 0), "No formula covers"),
        (lambda: rd.extrema(DOUBLE, 1), "No formula covers"),
        (lambda: rd.simulate_exceedance(DOUBLE, 1, 2), "No formula covers"),
        (lambda: rd.return_period(DOUBLE, 2), "needs a linear Process"),
        (lambda: rd.level_for_risk(DOUBLE, 1, 0.1), "needs a linear Process"),
        (
            lambda: rd.intensity(rd.Duffing(beta=0, alpha=1, cubic=1, k=1), math.inf, 0),
            "needs damping",
        ),
        (lambda: rd.simulate(DOUBLE, [0, 1], ["mean"]), "No formula gives its mean"),
        (
            lambda: rd.simulate(rd.Duffing(beta=1, alpha=1, cubic=1, k=1), [0, 1], ["hops"]),
            "need two wells",
        ),
        (
            lambda: rd.simulate(DOUBLE, [0, 9], [0], method="gjf", dt=0.5),
            "stable only for steps below",
        ),
        (lambda: rd.simulate(DOUBLE, [0, 1e9], [0]), "Shorten the time range"),
    ],
)
def test_refusals_give_their_reason(call, message):
    with pytest.raises(ValueError, match=message):
        call()
