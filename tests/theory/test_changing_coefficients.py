"""Coefficients and levels that are functions of time."""

import math
from dataclasses import astuple, replace

import numpy as np
import pytest

import rice_dashboard as rd
from tests import naive
from tests.support.agreement import assert_moments, close
from tests.support.changing import CASES, wave

JUMPS = 2, 2.5, 4.3


def test_a_noise_that_grows_as_t_crosses_at_root_fifteen_over_two_pi_t():
    t = np.geomspace(1e-9, 1e9, 19)
    assert rd.intensity(rd.Process(k=lambda t: t), t, 0).total == close(
        math.sqrt(15) / (2 * math.pi * t), 1e-10
    )
    found = rd.expected_crossings(rd.Process(k=lambda t: t), [0, 1], 100, 0).total
    assert found == close([math.inf, math.sqrt(15) / (2 * math.pi) * math.log(100)])


@pytest.mark.slow
@pytest.mark.parametrize("tau", [0, 0.4])
@pytest.mark.parametrize("case", CASES)
def test_the_theory_matches_a_runge_kutta_solution(case, tau):
    p, times = replace(CASES[case], noise_time=tau), [0.3, 2.2, 11]
    found = [rd.intensity(p, times, level) for level in (0.5, "mean", wave)]
    for i, t in enumerate(times):
        position, velocity = naive.changing_moments(p, t, JUMPS)
        assert_moments(rd.moments(p, t), position, 1e-9)
        relative = position | {"mean_y": position["mean_y"] - 0.85 * math.cos(1.7 * t)}
        for one, (level, exact) in zip(
            found, [(0.5, position), ("mean", position), (wave(t), relative)], strict=True
        ):
            assert (one.up[i], one.down[i]) == close(naive.intensity(level, **exact), 1e-7)
        if tau:
            assert astuple(rd.extrema(p, t)) == close(naive.intensity(0, **velocity), 1e-7)


@pytest.mark.parametrize(
    ("keys", "end"),
    [
        ({"beta": 9e6, "omega0": 1e5, "k": 8.4, "x0": 1e-8}, 1e-2),
        ({"beta": 1e3, "y0": 3}, 1e6),
        ({"beta": 1, "omega0": 2, "gamma": 1, "noise_time": 1e-7}, 30),
        ({"omega0": 3, "y0": 1, "noise_time": 100}, 3000),
    ],
    ids=str,
)
def test_constant_functions_give_the_constant_result(keys, end):
    p, t = rd.Process(**keys), end * np.geomspace(1e-10, 1, 30)
    same = replace(p, beta=lambda _: p.beta, k=lambda _: p.k)
    assert rd.intensity(same, t, lambda _: p.x0).total == close(
        rd.intensity(p, t, p.x0).total, 1e-7
    )
    assert rd.intensity(same, t, "mean").total == close(rd.intensity(p, t, "mean").total, 1e-7)


@pytest.mark.parametrize(
    "call",
    [
        lambda p, _: replace(p, stationary=True),
        lambda p, _: rd.moments(p, math.inf),
        lambda p, _: rd.intensity(p, math.inf, 0),
        lambda p, _: rd.extrema(replace(p, noise_time=1), math.inf),
        lambda p, _: rd.return_period(p, 1),
        lambda p, _: rd.level_for_return_period(p, 100),
        lambda p, _: rd.time_scales(p),
        lambda _, p: rd.intensity(p, math.inf, wave),
        lambda _, p: rd.return_period(p, wave),
    ],
)
def test_what_needs_a_stationary_state_refuses_what_depends_on_time(call):
    with pytest.raises(ValueError, match=r"(gamma|level) depends on time"):
        call(CASES["driven"], rd.Process(beta=1, omega0=1))
