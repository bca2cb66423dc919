"""Results for each path: `sample_paths` and `first_passage_times`."""

import math

import numpy as np
import pytest
from scipy.special import ndtr
from scipy.stats import kstest

import rice_dashboard as rd
from rice_dashboard.simulation.paths import reset_paths
from rice_dashboard.theory.duffing import stationary_sigma
from rice_dashboard.theory.maximum import expected_maximum, time_above
from tests.support.spectra import as_spectrum

RINGING = rd.Process.oscillator(frequency=1, damping_ratio=0.1, rms=1)


@pytest.mark.parametrize(
    "p",
    [
        rd.Process(beta=0.5, omega0=2, x0=1, y0=-3, gamma=1, noise_time=0.3),
        rd.Process(k=lambda t: 1 + t, gamma=math.sin),
        rd.Spectrum.jonswap(hs=4, tp=5),
    ],
)
def test_paths_have_the_moments_of_the_theory(p):
    t = [0.1, 0.1, 0.7, 6]
    paths = rd.sample_paths(p, t, count=20_001)
    law = rd.moments(p, t)
    x = (paths.x - law.mean_x) / np.sqrt(law.var_x)
    y = (paths.y - law.mean_y) / np.sqrt(law.var_y)
    assert x.shape == (20_001, 4)
    assert np.mean([x, y, x * x - 1, y * y - 1], axis=1) == pytest.approx(
        np.zeros((4, 4)), abs=0.04
    )
    correlation = law.cov_xy / np.sqrt(law.var_x * law.var_y)
    assert (x * y).mean(axis=0) == pytest.approx(correlation, abs=0.04)
    assert x[:, 0] == pytest.approx(x[:, 1])


def test_a_path_of_a_spectrum_has_its_velocity_and_no_period():
    t = np.linspace(0, 400, 40_001)
    paths = rd.sample_paths(rd.Spectrum.band(low=0.5, high=1), t, count=20)
    assert np.abs(np.gradient(paths.x, t, axis=1, edge_order=2) - paths.y).max() < 0.02
    power = np.abs(np.fft.rfft(paths.x, 2 * t.size)) ** 2
    covariance = np.fft.irfft(power.mean(axis=0))[: t.size] / np.arange(t.size, 0, -1)
    assert np.abs(covariance[1000:-2000]).max() < 0.2


def test_a_seed_gives_the_same_paths_and_another_seed_others():
    first, again, other = (rd.sample_paths(RINGING, [0, 1], seed=seed).x for seed in (1, 1, 2))
    assert first.tolist() == again.tolist() != other.tolist()


def test_paths_that_are_reset_have_the_variance_of_the_renewal_formula():
    """The velocity of a free particle has the variance of its age, whose mean is (1 − e⁻ʳᵗ)/r."""
    t = np.array([0.5, 1, 1.1, 30])
    paths = rd.sample_paths(rd.Resetting(rd.Process(x0=3), rate=2), t, count=100_000)
    assert paths.y.var(axis=0) == pytest.approx(-np.expm1(-2 * t) / 2, rel=0.03)
    assert paths.x[:, -1].var() == pytest.approx(2 / 2**3, rel=0.1)
    assert np.mean(paths.y[:, 1] * paths.y[:, 2]) == pytest.approx(
        math.exp(-0.2) * paths.y[:, 1].var(), rel=0.02
    )


def test_a_path_that_is_reset_starts_again_at_its_latest_reset():
    coasting = rd.Resetting(rd.Process(x0=2, y0=3, k=1e-9), rate=1)
    t = np.linspace(0, 20, 201)
    x, _, latest_reset = reset_paths(coasting, t, 5, np.random.default_rng(0))
    assert x == pytest.approx(2 + 3 * (t - latest_reset))
    assert 70 < np.count_nonzero(np.diff(latest_reset)) < 130


def test_paths_of_a_duffing_oscillator_settle_to_its_stationary_law():
    wells = rd.Duffing(beta=1, alpha=-1, cubic=1, k=1)
    paths = rd.sample_paths(wells, [0, 0.01, 12], count=10_000)
    exact = [0, math.sqrt(0.01**3 / 3), stationary_sigma(wells)]
    assert paths.x.std(axis=0) == pytest.approx(exact, rel=0.03)


@pytest.mark.slow
def test_a_thrown_particle_passes_when_its_position_says_so():
    """Its path rises all the way, so it has passed by t if X(t) is above the level."""
    thrown = rd.Process(y0=3, k=0.2, gamma=-2)
    times = rd.first_passage_times(thrown, 50, 4, trajectories=50_000)
    chance_by = ndtr((3 * times + times**2 - 4) / np.sqrt(0.04 * times**3 / 3))
    assert kstest(chance_by, "uniform").pvalue > 0.001


@pytest.mark.slow
@pytest.mark.parametrize("p", [RINGING, as_spectrum(RINGING)], ids=["process", "spectrum"])
@pytest.mark.parametrize("two_sided", [False, True])
def test_the_times_of_passage_give_the_chance_of_exceedance(p, two_sided):
    times = rd.first_passage_times(p, 5, 2, trajectories=50_001, two_sided=two_sided)
    assert times.shape == (50_001,)
    assert ((times <= 5) | (times == math.inf)).all()
    assert np.mean(times == 0) == pytest.approx((1 + two_sided) * ndtr(-2), abs=0.003)
    for duration in 0.3, 5:
        chance = rd.simulate_exceedance(RINGING, duration, 2, two_sided=two_sided, rtol=0.007)
        assert np.mean(times <= duration) == pytest.approx(chance.probability, rel=0.05)


def test_a_passage_may_need_no_time_or_have_none():
    assert rd.first_passage_times(rd.Process(x0=2), 1, 1, trajectories=2).tolist() == [0, 0]
    assert rd.first_passage_times(rd.Process(), 0, 1, trajectories=1).tolist() == [math.inf]
    assert np.mean(rd.first_passage_times(RINGING, 0, 0) == 0) == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize("two_sided", [False, True])
def test_the_expected_maximum_is_near_that_of_paths(two_sided):
    x = rd.sample_paths(RINGING, np.linspace(0, 50, 2001), count=500).x
    maxima = (np.abs(x) if two_sided else x).max(axis=1)
    estimate = expected_maximum(RINGING, 50, two_sided)
    assert estimate.mean == pytest.approx(maxima.mean(), rel=0.04)
    assert estimate.deviation == pytest.approx(maxima.std(), rel=0.15)


def test_the_maximum_of_a_swing_with_weak_noise_is_its_position_at_the_top():
    swing = rd.Process(omega0=1, y0=1, k=0.001)
    estimate = expected_maximum(swing, 5)
    assert estimate.mean == pytest.approx(1, abs=1e-5)
    assert estimate.deviation == pytest.approx(0.001 * math.sqrt(math.pi / 4), rel=0.01)


def test_the_time_above_a_level_is_its_share_of_the_time_over_the_rate():
    levels = np.array([-1, 0, 3])
    exact = ndtr(-levels) / rd.intensity(RINGING, 0, levels).up
    assert time_above(as_spectrum(RINGING), levels) == pytest.approx(exact)
    assert time_above(RINGING, 1e4) == pytest.approx(1 / math.sqrt(2 * math.pi) / 1e4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rd.sample_paths(RINGING, [2, 1]), "before the previous one, but got 1"),
        (lambda: rd.sample_paths(RINGING, []), "one or more times"),
        (lambda: rd.sample_paths(RINGING, [0, math.inf]), "t must be finite"),
        (lambda: rd.sample_paths(RINGING, [0, 1], count=0), "count must be a whole number"),
        (lambda: rd.sample_paths(RINGING, [0, 1], count=10**9), "up to 20,000,000"),
        (lambda: rd.first_passage_times(RINGING, math.inf, 1), "duration must be a finite"),
        (lambda: rd.first_passage_times(RINGING, 1, [1, 2]), "level must be a finite number"),
        (lambda: rd.first_passage_times(RINGING, 1e9, 1), "Shorten the duration"),
    ],
)
def test_a_bad_request_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
