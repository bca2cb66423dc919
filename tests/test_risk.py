"""Return periods, the probability of passing a limit, and the variance of a count."""

import math
from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy.special import ndtr

import rice_dashboard as rd
from rice_dashboard import risk
from rice_dashboard.processes.thresholds import as_threshold
from rice_dashboard.runner.run import Run
from rice_dashboard.theory.bandwidth import bandwidth
from tests.support.spectra import NAVMAT

SHAKEN = rd.Process(beta=0.314, omega0=7.85, k=math.sqrt(2 * math.pi))
STEADY = rd.Process(beta=0.1, omega0=2, k=3, gamma=4, stationary=True)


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


@pytest.mark.slow
@pytest.mark.parametrize(("level", "published"), [(1.6, 8.63e-3), (2.4, 6.29e-7)])
def test_the_first_passage_of_an_oscillator_matches_the_reference(level, published):
    found = rd.simulate_exceedance(SHAKEN, 30, level, two_sided=True, rtol=0.004)
    assert found.probability == pytest.approx(published, rel=0.02)
    assert found.error < 0.004 * found.probability
    assert "Rice" in found.estimator


@pytest.mark.long_but_first
@pytest.mark.slow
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


@pytest.mark.slow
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


@pytest.mark.long_but_first
@pytest.mark.slow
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


MAST = rd.Process.oscillator(frequency=2, damping_ratio=0.02, rms=0.01)
YEAR = 31_557_600


@pytest.mark.slow
def test_an_hour_matches_the_reference_from_whole_paths():
    found = rd.simulate_exceedance(MAST, 3600, 0.045)
    assert found.estimator == risk.CONDITIONED + risk.EXTENDED
    assert found.error < 0.02 * found.probability
    assert abs(found.probability - 0.179) < 3 * math.hypot(found.error, 0.015 * 0.179)


@pytest.mark.long_but_first
@pytest.mark.slow
@pytest.mark.parametrize(
    ("p", "level"), [(rd.Spectrum.jonswap(hs=4, tp=10), 6.0), (MAST, 0.065), (NAVMAT, 45.0)]
)
def test_a_year_takes_at_most_three_times_the_steps_of_six_minutes(p, level):
    def steps(duration):
        work = []

        def sums(plan, paths, seed):
            work.append(paths * plan.cost)
            return Run(plan, paths, seed).wait()[0]

        risk.exceedance_search(as_threshold(p, level, False), duration, 0, 0.02, sums)
        return sum(work)

    assert steps(YEAR) < 3 * steps(360)


# This has a weak part that is hundreds of times slower than the rest.
TIDAL = rd.Spectrum([0, 0.005, 0.0055, 0.5, 0.6, 1], [6, 6, 0, 0, 2, 2])
LONG_DURATIONS = {
    "band": (rd.Spectrum.band(low=0.5, high=1), 500, 3.8, True),
    "ringing": (rd.Process.oscillator(frequency=1, damping_ratio=0.02, rms=1), 400, 3.5, True),
    "high": (rd.Process.oscillator(frequency=1, damping_ratio=0.02, rms=1), 100, 5.5, False),
    "common": (rd.Process.oscillator(frequency=1, damping_ratio=0.05, rms=1), 150, 2.7, False),
    "overdamped": (rd.Process(beta=6, omega0=1, k=3, gamma=1, stationary=True), 900, 2.2, False),
    "coloured": (rd.Process(beta=1, omega0=1, noise_time=3, stationary=True), 900, 1.5, False),
    "resonant sea": (rd.Spectrum.jonswap(hs=4, tp=1).response(beta=0.2, omega0=6), 900, 1.7, True),
    "tidal": (TIDAL, 4000, 4.4, False),
}


@pytest.mark.long_but_first
@pytest.mark.slow
@pytest.mark.parametrize("case", LONG_DURATIONS)
def test_an_extended_chance_agrees_with_whole_paths(case, monkeypatch):
    p, duration, level, two_sided = LONG_DURATIONS[case]
    monkeypatch.setattr(risk, "_FEW_RADIANS", 0)
    extended = rd.simulate_exceedance(p, duration, level, two_sided=two_sided, rtol=0.015)
    monkeypatch.setattr(risk, "_LONGER_WINDOW", math.inf)
    whole = rd.simulate_exceedance(p, duration, level, two_sided=two_sided, rtol=0.015, seed=1)
    assert extended.estimator.endswith(risk.EXTENDED)
    assert not whole.estimator.endswith(risk.EXTENDED)
    difference = abs(extended.probability - whole.probability)
    assert difference < 3.3 * math.hypot(extended.error, whole.error)


@pytest.mark.long
@pytest.mark.parametrize(
    ("p", "duration", "level"),
    [
        (replace(STEADY, beta=0.4), 1e7, 9),
        (NAVMAT, 1, 22),
        (rd.Spectrum.band(low=0.7, high=1), 1e5, 5.3),
    ],
)
def test_the_error_bar_of_an_extended_chance_is_true(p, duration, level):
    found = np.array(
        [astuple(rd.simulate_exceedance(p, duration, level, seed=seed))[:2] for seed in range(60)]
    )
    assert (found[:, 1] < 0.02 * found[:, 0]).all()
    assert 0.75 < found[:, 0].std(ddof=1) / found[:, 1].mean() < 1.25


@pytest.mark.parametrize("level", [-1, 1e3])
def test_a_long_duration_may_be_sure_or_hopeless(level):
    found = rd.simulate_exceedance(rd.Spectrum.gaussian(time=1), YEAR, level)
    assert found.probability == (1 if level < 0 else 0)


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
            lambda: rd.simulate_exceedance(rd.Process(omega0=1), 1e9, 30),
            "up to 400,000 steps.* Shorten the duration",
        ),
        (lambda: rd.count_variance(rd.Process(omega0=1), 1, 1e4, 1), "panels of quadrature"),
        (lambda: rd.count_variance(STEADY, 2, 1, 1), "t1 must not be before t0"),
    ],
)
def test_a_bad_request_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
