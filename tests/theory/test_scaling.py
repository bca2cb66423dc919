"""The scaling functions, against their printed forms in 90 digits."""

import math

import mpmath as mp
import numpy as np
import pytest

import rice_dashboard as rd

mp.mp.dps = 90
S = np.concatenate([np.geomspace(1e-8, 1e8, 97), [0.999, 354, 355, 400, 745]])


def f(s):
    return (
        mp.sqrt(3)
        / (2 * mp.pi * s)
        * (mp.exp(-2 / s) + mp.sqrt(2 * mp.pi / s) * mp.erf(mp.sqrt(2 / s)))
    )


def g(s):
    e = mp.exp(s)
    return (
        e
        / mp.pi
        * mp.sqrt(e * e * (s / 2 - 1) + 2 * e - s / 2 - 1)
        / (e * e * (s - 1.5) + 2 * e - 0.5)
    )


def q(s):
    e = mp.exp(s)
    return (2 * e * e * (s - 2) + 8 * e - 4 - 2 * s) / (2 / e - 0.5 / e / e + s - 1.5)


def exact(function):
    return pytest.approx([float(function(mp.mpf(s))) for s in S], rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("ours", "printed"), [(rd.scaling_f, f), (rd.scaling_g, g), (rd.scaling_q, q)]
)
def test_f_g_and_q_are_right_over_sixteen_decades(ours, printed):
    assert ours(S) == exact(printed)


@pytest.mark.parametrize("r", [1e-12, 1 / 9, 2, 5000, 1e12])
def test_h_is_right_where_q_overflows_too(r):
    assert rd.scaling_q([354, 355]).tolist() == [pytest.approx(6e307, rel=0.1), math.inf]
    assert rd.scaling_h(S, r) == exact(
        lambda s: g(s) * 2 * mp.pi / mp.sqrt(3) * r * q(s) * f(r * q(s))
    )


def test_the_functions_collapse_the_intensity_in_any_units():
    t, free, rest = S * 1e-7, rd.Process(k=3e4, y0=-2), rd.Process(beta=4e6, k=0.02)
    tau1, tau2, p = (
        rd.time_scales(free).tau1,
        rd.time_scales(rest).tau2,
        rd.Process(beta=4e6, k=3e4, y0=-2),
    )
    assert rd.time_scales(p) == rd.TimeScales(pytest.approx(4 / 9e8), 2.5e-7, math.inf)
    assert rd.scaling_f(t / tau1) / tau1 == pytest.approx(
        rd.intensity(free, t, "mean").total, rel=1e-11
    )
    assert rd.scaling_g(t / tau2) / tau2 == pytest.approx(
        rd.intensity(rest, t, "mean").total, rel=1e-11
    )
    assert rd.scaling_h(t / tau2, tau2 / tau1) / tau2 == pytest.approx(
        rd.intensity(p, t, "mean").total, rel=1e-11
    )


def test_the_ends_are_the_limits():
    ends = [0, 1e-200, 1e200, math.inf]
    early, late = math.sqrt(3) / (2 * math.pi) * 1e200, 1e-100 / (math.pi * math.sqrt(2))
    assert rd.scaling_g(ends) == pytest.approx([math.inf, early, late, 0], rel=1e-12, abs=0)
    assert rd.scaling_h(ends, math.inf).tolist() == rd.scaling_g(ends).tolist()
    assert rd.scaling_f(ends) == pytest.approx(
        [math.inf, math.sqrt(1.5 / math.pi) * 1e300, early / 1e200 / 1e200, 0], rel=1e-12, abs=0
    )
    assert rd.scaling_q(ends) == pytest.approx([0, 1e-200, math.inf, math.inf], rel=1e-12, abs=0)
    assert isinstance(rd.scaling_h(1, 2), float)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rd.scaling_f([1, -2]), "s must be 0 or more, but got -2"),
        (lambda: rd.scaling_g(math.nan), "but got nan"),
        (lambda: rd.scaling_q("1"), "s must be real numbers"),
        (lambda: rd.scaling_h(1, 0), "use scaling_f"),
    ],
)
def test_a_bad_argument_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
