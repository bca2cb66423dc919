import csv
import math
from dataclasses import asdict, astuple, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import rice_dashboard as rd
from tests import naive
from tests.support.agreement import assert_moments, close
from tests.support.generated import seeded
from tests.support.paths import ROOT

ROWS = list(csv.DictReader((ROOT / "tests/reference/intensities.csv").read_text().splitlines()))

rates = st.just(0.0) | st.floats(0.01, 10)
signed = st.floats(-3, 3).map(lambda value: round(value, 3))
processes = st.builds(
    rd.Process, beta=rates, omega0=rates, k=st.floats(0.3, 3), gamma=signed, x0=signed, y0=signed
)
levels = signed | st.sampled_from(["mean", "moving-mean"])
instants = st.floats(0.05, 30)


@pytest.mark.parametrize(
    "row", ROWS, ids=lambda row: f"{row['case']} t={row['t']} u={row['level']}"
)
def test_reference_table(row):
    p = rd.Process(
        **{
            name: float(row[name])
            for name in ("beta", "omega0", "k", "gamma", "x0", "y0", "noise_time")
        }
    )
    t, level = float(row["t"]), row["level"] if "mean" in row["level"] else float(row["level"])
    assert_moments(rd.moments(p, t), row_moments(row), 1e-12)
    found, up, down = rd.intensity(p, t, level), float(row["up"]), float(row["down"])
    assert (found.up, found.down, found.total) == close((up, down, up + down), 1e-11)
    assert astuple(rd.extrema(p, t)) == close(
        [float(row[name] or "inf") for name in ("minima", "maxima")], 1e-11
    )


def row_moments(row):
    return {name: row[name] for name in ("mean_x", "mean_y", "var_x", "var_y", "cov_xy")}


def random_case(seed):
    """Any regime and any units, βt from 1e-8 to 1e8, and a level up to 30 deviations out."""
    rng = np.random.default_rng(seed)
    second, metre, age = 10 ** rng.uniform([-12, -12, -8], [9, 9, 8])
    near = 0.5 + rng.choice([-1, 1]) * 10 ** rng.uniform(-15, -1)
    ratio = rng.choice([0, 0.5, near, 10 ** rng.uniform(-9, 0), 10 ** rng.uniform(0, 4)])
    beta, omega0 = rng.choice([(1, ratio)] * 4 + [(0, 0), (0, 1)]) / second
    t = age * second if beta else min(age, 1e5) * second
    free = naive.moments(rd.Process(beta=beta, omega0=omega0), t)
    k = metre / math.sqrt(free["var_x"])
    x0, y0, gamma = rng.normal(size=3) * rng.integers(2, size=3) * metre * [1, 1 / t, 1 / t**2] * 5
    p = rd.Process(beta=beta, omega0=omega0, k=k, gamma=gamma, x0=x0, y0=y0)
    return p, t, rng.uniform(-30, 30) * metre


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(150))
def test_random_processes_match_ninety_digit_arithmetic(seed):
    p, t, offset = random_case(seed)
    exact = naive.moments(p, t)
    assert_moments(rd.moments(p, t), exact, 1e-9)
    for level in float(exact["mean_x"]) + offset, p.x0, "mean", "moving-mean":
        found = rd.intensity(p, t, level)
        assert [found.up, found.down] == close(naive.intensity(level, **exact))


@pytest.mark.parametrize(
    ("p", "t", "level"),
    [
        (rd.Process(beta=1, omega0=1, k=1e-14, x0=1), 64, 1e-14),  # a far start, almost forgotten
        (rd.Process(beta=50, omega0=1, k=1e-14, x0=1, y0=3), 1700, 0),
        (rd.Process(beta=1, omega0=1, x0=1e6), 1e-9, 1e6),  # a large position, hardly moved
        (rd.Process(beta=1e-9, omega0=1.7, y0=1), 1e9, 3e4),
        (rd.Process(omega0=1, y0=1), 1e9, 5e5),
        (
            rd.Process(k=1e-9),
            1e-20,
            1.5e-38,
        ),  # e^(−z²/2) underflows alone, but the intensity does not
    ],
)
def test_cases_that_cancel_in_double_precision(p, t, level):
    found = rd.intensity(p, t, level)
    assert found.total > 0
    assert [found.up, found.down] == close(naive.intensity(level, **naive.moments(p, t)))


@seeded
@given(processes, instants, levels, st.integers(-12, 12), st.integers(-12, 12))
def test_intensity_does_not_depend_on_units(p, t, level, time_power, length_power):
    s, m = 10.0**time_power, 10.0**length_power
    scaled = rd.Process(
        beta=p.beta / s,
        omega0=p.omega0 / s,
        k=p.k * m / s**1.5,
        gamma=p.gamma * m / s**2,
        x0=p.x0 * m,
        y0=p.y0 * m / s,
    )
    one, other = (
        rd.intensity(p, t, level),
        rd.intensity(scaled, t * s, level if isinstance(level, str) else level * m),
    )
    assert (other.up * s, other.down * s) == pytest.approx((one.up, one.down), rel=1e-9, abs=1e-280)


@seeded
@given(processes, instants, levels)
def test_reflection_swaps_up_and_down(p, t, level):
    one = rd.intensity(p, t, level)
    mirror = replace(p, x0=-p.x0, y0=-p.y0, gamma=-p.gamma)
    other = rd.intensity(mirror, t, level if isinstance(level, str) else -level)
    assert (other.down, other.up) == close((one.up, one.down), 1e-12)


@seeded
@given(processes, instants, st.floats(-3, 3))
def test_up_minus_down_equals_the_probability_flux(p, t, deviations):
    now, h = rd.moments(p, t), 1e-6 * min(t, 1)
    level = now.mean_x + deviations * math.sqrt(now.var_x)
    around = rd.moments(p, [t - h, t + h])
    flux = np.diff(stats.norm.sf(level, around.mean_x, np.sqrt(around.var_x)))[0] / (2 * h)
    found = rd.intensity(p, t, level)
    assert found.up - found.down == pytest.approx(flux, abs=1e-5 * found.total)


@seeded
@given(
    instants,
    levels,
    st.sampled_from([(0, 0), (1, 0), (0, 1), (2, 1)]),
    st.floats(0, 1e-12),
    st.floats(0, 1e-12),
)
def test_regimes_join_continuously(t, level, border, more_beta, more_omega0):
    p = rd.Process(beta=border[0], omega0=border[1], x0=0.3, y0=1, gamma=0.2)
    one = rd.intensity(p, t, level)
    other = rd.intensity(
        replace(p, beta=p.beta + more_beta, omega0=p.omega0 + more_omega0), t, level
    )
    assert (other.up, other.down) == close((one.up, one.down))


def test_stationary_rates_are_equal_and_follow_the_closed_form():
    p = rd.Process(beta=0.5, omega0=2, k=3, gamma=-4, x0=5)
    expected = 2 / (2 * math.pi) * math.exp(-0.5 * 4 * (2.5 - 1) ** 2 / 9)
    for process, t in (
        (p, math.inf),
        (p, 200),
        (replace(p, stationary=True), 0),
        (replace(p, stationary=True), 1),
    ):
        found = rd.intensity(process, t, 2.5)
        assert (found.up, found.down) == close((expected, expected), 1e-13)
        assert list(asdict(rd.moments(process, t)).values()) == pytest.approx(
            [1, 0, 9 / 4, 9, 0], abs=1e-13
        )


def test_limits_at_the_start_and_at_long_times():
    ends = [0, math.inf]
    assert rd.intensity(rd.Process(omega0=2), ends, 7).total.tolist() == [0, 2 / math.pi]
    assert rd.intensity(rd.Process(beta=1, gamma=1), ends, "mean").total.tolist() == [math.inf, 0]
    assert rd.intensity(rd.Process(y0=1), ends, 0).total.tolist() == [0, 0]
    start = rd.intensity(rd.Process(y0=1), 0, "mean")
    assert (start.up, start.down) == (math.inf, 0)


def test_results_take_the_shape_of_the_times():
    p, t = rd.Process(beta=1, omega0=3), np.geomspace(1e-3, 1e3, 6).reshape(2, 3)
    assert rd.intensity(p, t, 0.1).up.tolist() == [
        [rd.intensity(p, one, 0.1).up for one in row] for row in t
    ]
    assert isinstance(rd.moments(p, 1).var_x, float)
    assert (
        rd.intensity(p, [], 0).total.shape
        == rd.expected_crossings(p, [], [], 0).total.shape
        == (0,)
    )


def test_gaussian_formula_is_the_integral_over_velocity():
    given = rd.Moments(mean_x=0.3, mean_y=-0.7, var_x=2.0, var_y=0.5, cov_xy=-0.8)
    density = stats.multivariate_normal([0.3, -0.7], [[2.0, -0.8], [-0.8, 0.5]]).pdf
    found = rd.gaussian_intensity(given, [-2.0, 1.0])
    for i, u in enumerate([-2.0, 1.0]):
        for rate, sign in (found.up, 1), (found.down, -1):
            exact = integrate.quad(
                lambda y, u=u, sign=sign: y * density([u, sign * y]), 0, 9, epsabs=0
            )[0]
            assert rate[i] == close(exact)
    assert rd.gaussian_intensity(given, "moving-mean").total == close(0.6 / (2 * math.pi))
