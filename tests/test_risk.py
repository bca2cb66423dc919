"""Return periods, the probability of passing a limit, and the variance of a count."""

import math
from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ndtr

import rice_dashboard as rd
from rice_dashboard import risk
from rice_dashboard.runner.run import Run
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.risk.assessment import (
    Tally,
    curve_levels,
    exact_curve,
    rough_exits,
    tally_plan,
)
from rice_dashboard.theory.exceedance import bandwidth

SHAKEN = rd.Process(beta=0.314, omega0=7.85, k=math.sqrt(2 * math.pi))
STEADY = rd.Process(beta=0.1, omega0=2, k=3, gamma=4, stationary=True)
SIGMA = 3 / math.sqrt(0.8)  # about the mean −1


def tally(s):
    plan = tally_plan(s, None)
    return Tally(plan, *Run(plan, s.trajectories, s.seed).wait())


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


@pytest.mark.parametrize("two_sided", [False, True])
@pytest.mark.parametrize("r", [2.5, 3.5])
def test_vanmarcke_follows_the_simulation_where_poisson_does_not(two_sided, r):
    p = rd.Process(beta=0.02, omega0=1, stationary=True)
    u, sides = 5 * r, 1 + two_sided
    found, true = (
        rd.exceedance(p, 300, u, two_sided=two_sided),
        rd.simulate_exceedance(p, 300, u, two_sided=two_sided),
    )
    clumping = 1 - math.exp(
        -math.sqrt(math.pi / 2 if two_sided else 2 * math.pi) * bandwidth(p) ** 1.2 * r
    )
    safe = (1 - math.exp(-r * r / 2)) * math.exp(
        -sides * 150 / math.pi * clumping / (math.exp(r * r / 2) - 1)
    )
    assert found.vanmarcke == pytest.approx(1 - safe, rel=1e-12)
    assert 0.9 < found.vanmarcke / true.probability < 1.4 < 1.6 < found.poisson / true.probability


def test_the_shortest_return_period_is_that_of_the_mean():
    for omega0 in np.linspace(0.1, 9, 90):
        assert (
            rd.level_for_return_period(rd.Process(beta=1, omega0=omega0), 2 * math.pi / omega0) == 0
        )


def test_an_estimate_that_does_not_apply_is_nan():
    for p, level, two_sided in (SHAKEN, 1, False), (STEADY, 9, True), (STEADY, -2, False):
        found = rd.exceedance(p, 1, level, two_sided=two_sided)
        assert np.isnan(astuple(found)).tolist() == [False, False, True]


@pytest.mark.parametrize(
    ("p", "level", "two_sided"),
    [
        (rd.Process(x0=2, y0=-9), 1, False),
        (rd.Process(x0=-2), 1, True),
        (rd.Process(x0=1), 1, False),
        (rd.Process(x0=-1, y0=-1), 1, True),
        (rd.Process(y0=-3), "moving-mean", False),
        (STEADY, 0, True),
    ],
)
def test_a_start_beyond_the_level_has_probability_one(p, level, two_sided):
    assert astuple(rd.exceedance(p, 1e-9, level, two_sided=two_sided))[:2] == (1, 1)
    assert astuple(rd.simulate_exceedance(p, 1e-9, level, two_sided=two_sided)) == (1, 0, "certain")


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


@pytest.mark.parametrize(("level", "published"), [(1.6, 8.63e-3), (2.4, 6.29e-7)])
def test_the_first_passage_of_an_oscillator_matches_the_reference(level, published):
    found = rd.simulate_exceedance(SHAKEN, 30, level, two_sided=True, rtol=0.004)
    assert found.probability == pytest.approx(published, rel=0.02)
    assert found.error < 0.004 * found.probability
    assert "Rice" in found.estimator


@pytest.mark.parametrize("z", [0.7, 3, 7])
def test_a_long_brownian_path_obeys_the_reflection_principle(z):
    """With the wall set back by Milne's length, 1.46 thermal speeds times 1/β."""
    found = rd.simulate_exceedance(rd.Process(beta=1), 1e4, 100 * z, rtol=0.005)
    assert found.probability == pytest.approx(2 * ndtr(-z - 0.0146 * math.sqrt(0.5)), rel=0.017)


BOTH_WAYS = {
    "clumps": (rd.Process(beta=0.05, omega0=1, gamma=0.5, stationary=True), 40, 6, True),
    "narrow band": (rd.Process(beta=5, k=5), 0.5, 0.6, True),
    "undamped": (rd.Process(omega0=1, y0=2), 20, 7, False),
    "acceleration": (rd.Process(y0=-1, gamma=0.3), 20, 1, False),
    "leaving the level": (rd.Process(beta=1, x0=1, y0=-2), 3, 1, False),
    "grazing": (rd.Process(k=1e-7, omega0=1, y0=1), 9, 1 + 2e-7, True),
    "overdamped": (rd.Process(beta=20, omega0=1, stationary=True), 30, 0.35, False),
    "bead": (rd.Process(beta=9e6, omega0=1e5, k=8.4, x0=1e-9), 2e-5, 8e-9, True),
}


@pytest.mark.parametrize("case", BOTH_WAYS)
def test_conditioned_paths_agree_with_free_ones(case, monkeypatch):
    p, duration, level, two_sided = BOTH_WAYS[case]
    found = []
    for common in 0, math.inf:
        monkeypatch.setattr(risk, "_COMMON", common)
        found.append(rd.simulate_exceedance(p, duration, level, two_sided=two_sided, rtol=0.006))
    free, conditioned = found
    assert (free.estimator, conditioned.estimator) == (risk.DIRECT, risk.CONDITIONED)
    assert abs(free.probability - conditioned.probability) < 3.3 * math.hypot(
        free.error, conditioned.error
    )


@pytest.mark.parametrize(
    ("p", "duration", "level"),
    [
        (STEADY, 10, 4),
        (STEADY, 10, 23),
        (rd.Process(beta=1), 300, 60),
        (rd.Process(omega0=1, y0=3), 15, 22),
    ],
)
def test_the_error_bar_of_a_probability_is_true(p, duration, level):
    found = np.array(
        [astuple(rd.simulate_exceedance(p, duration, level, seed=seed))[:2] for seed in range(60)]
    )
    assert (found[:, 1] < 0.02 * found[:, 0]).all()
    assert 0.8 < found[:, 0].std(ddof=1) / found[:, 1].mean() < 1.25


def test_survival_under_random_acceleration_decays_as_the_fourth_root():
    s = Scenario(
        process="acceleration",
        y0=0.0,
        u=(1.0,),
        t_axis="log",
        t_min=1e3,
        t_max=1e7,
        trajectories=400_000,
    )
    alive = 1 - np.cumsum(tally(s).passages)[1:]
    assert np.polyfit(np.log(s.edges), np.log(alive), 1)[0] == pytest.approx(-0.25, abs=0.004)


def test_free_paths_have_the_exact_counts_and_a_mean_interval_of_one_return_period():
    s = Scenario(start="stationary", beta=1.0, u=(0.5,), t_max=3000.0, bins=3, trajectories=1000)
    found, p = tally(s), s.model
    mean, variance = found.count
    assert mean == pytest.approx(rd.expected_crossings(p, 0, s.edges[1:], 0.5).up, rel=0.005)
    assert variance == pytest.approx(rd.count_variance(p, 0, s.edges[1:], 0.5), rel=0.15)
    width, edges = found.plan.count_width, found.plan.interval_edges
    assert found.totals @ (np.arange(found.totals.size) * width + (width - 1) / 2) == pytest.approx(
        mean[-1], abs=0.05
    )
    interval = np.average(np.sqrt(edges[1:] * edges[:-1]), weights=found.intervals)
    assert interval == pytest.approx(rd.return_period(p, 0.5), rel=0.006)


@pytest.mark.parametrize(
    ("zeta", "published"),
    [(0.5, [6.612109, 6.985480]), (1, [11.427352, 11.852636]), (2, [20.255123, 21.050642])],
)
def test_the_count_variance_matches_the_published_table(zeta, published):
    """From the gaussian-crossings package: Rawat et al., arXiv:2605.25278."""
    p = rd.Process(beta=2 * zeta, omega0=1, k=math.sqrt(4 * zeta), stationary=True)
    assert [rd.count_variance(p, 0, 120, u) for u in (0, 0.5)] == pytest.approx(published, rel=2e-7)
    assert rd.count_variance(replace(p, stationary=False, x0=3), 200, 320, 0.5) == pytest.approx(
        published[1], rel=1e-5
    )


@pytest.mark.parametrize(
    ("p", "t0", "t1", "level"),
    [
        (rd.Process(beta=0.1, omega0=1, y0=2), 0, 20, 2.5),
        (rd.Process(omega0=2, x0=1, gamma=-1), 1, 8, 0),
        (rd.Process(beta=1, y0=1, gamma=0.1), 0, 30, 1),
        (rd.Process(y0=-1), 0, 1e4, 0),
        (rd.Process(beta=0.5, omega0=1, y0=4), 0.5, 9, "moving-mean"),
        (rd.Process(k=0.05, omega0=1, y0=1), 0, 9, 1),
        (rd.Process(beta=9e6, omega0=1e5, k=8.4), 0, 2e-6, 1e-9),
    ],
)
def test_the_count_variance_from_a_fixed_start_agrees_with_simulation(p, t0, t1, level):
    error = rd.simulate(p, [t0, t1], level, trajectories=10**6).error.up.item()
    assert rd.count_variance(p, t0, t1, level) == pytest.approx(
        10**6 * (error * (t1 - t0)) ** 2, rel=0.008
    )


def test_a_count_that_is_certain_infinite_or_empty_has_that_variance():
    assert rd.count_variance(rd.Process(k=1e-3, omega0=1, y0=1), 0, 9, 0.5) < 1e-6
    assert rd.count_variance(rd.Process(), 0, [0, 1], "mean").tolist() == [0, math.inf]


@pytest.mark.parametrize(
    "s", [Scenario(), Scenario(process="brownian", sides="two"), Scenario(k=0.2, u=(1.0,))]
)
def test_the_curve_that_follows_a_slider_is_near_the_exact_one(s):
    exact = exact_curve(s)
    seen = exact.bound > 1e-7
    assert curve_levels(s)[seen].size > 20
    assert -np.expm1(-rough_exits(s))[seen] == pytest.approx(exact.poisson[seen], rel=0.05)


def test_under_weak_noise_the_levels_are_those_near_the_peak_and_the_curve_waits_to_be_exact():
    s = Scenario(k=1e-6, u=(1.0,))
    bound = exact_curve(s).bound
    assert bound[0] > 0.9 > 1e-6 > bound[-1] > 1e-9
    assert rough_exits(s) is None


MOVING = rd.Process(beta=1, omega0=1, y0=1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: rd.return_period(rd.Process(beta=1), 1),
            "needs a stationary state .* Use expected_crossings",
        ),
        (lambda: rd.level_for_return_period(STEADY, 1), "No return period is below .* 3.14159"),
        (lambda: rd.exceedance(MOVING, 1, "mean"), "Use 'moving-mean'"),
        (lambda: rd.count_variance(MOVING, 1, 2, "mean"), "Use 'moving-mean'"),
        (lambda: rd.simulate_exceedance(MOVING, 1, "mean"), "Use 'moving-mean'"),
        (lambda: rd.exceedance(STEADY, -1, 1), "duration must be 0 or later"),
        (lambda: rd.exceedance(STEADY, math.inf, 1), "duration must be finite"),
        (lambda: rd.exceedance(STEADY, 1, "mean", two_sided=True), "Give a number"),
        (lambda: rd.exceedance(STEADY, 1, 1, two_sided="no"), "True or False"),
        (lambda: rd.level_for_risk(STEADY, 1, 5), "probability must be between"),
        (lambda: rd.simulate_exceedance(STEADY, 1, 1, rtol=0), "rtol must be between"),
        (lambda: rd.simulate_exceedance(STEADY, 1, 1, rtol=1e-9), "Raise rtol"),
        (
            lambda: rd.simulate_exceedance(STEADY, 1e9, 30),
            "up to 400,000 steps.* Shorten the duration",
        ),
        (lambda: rd.count_variance(rd.Process(omega0=1), 1, 1e4, 1), "panels of quadrature"),
        (lambda: rd.count_variance(STEADY, 2, 1, 1), "t1 must not be before t0"),
    ],
)
def test_a_bad_request_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
