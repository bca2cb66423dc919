"""The simulation of a spectrum, against the theory and against the oscillator."""

import math
import tracemalloc

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard import risk
from rice_dashboard.processes.spectrum import shape_of
from rice_dashboard.simulation import spectral_kernel
from rice_dashboard.simulation.ensemble import batch_exit_times, batch_sums, make_plan
from rice_dashboard.simulation.spectral_lines import gauss_lines, with_folded_tail
from rice_dashboard.simulation.spectral_plan import exit_plan
from rice_dashboard.simulation.spectral_synthesis import Synthesiser, synthesis_of
from tests.support.agreement import close, residuals, residuals_by_seed
from tests.support.runs import numbers
from tests.support.spectra import NAVMAT, WIDER, as_spectrum

BAND = rd.Spectrum.band(low=0.5, high=1)
SEA = rd.Spectrum.jonswap(hs=4, tp=1)
SMOOTH = rd.Spectrum.gaussian(time=1)


def band_covariance(lag):
    return np.sinc(0.5 * lag) * np.cos(1.5 * math.pi * lag)


@pytest.mark.parametrize("duration", [0.01, 3, 400])
def test_the_lines_of_a_band_have_its_covariance_at_every_lag(duration):
    f, variance = gauss_lines(with_folded_tail(shape_of(BAND)), duration)
    lag = np.linspace(0, duration, 1001)
    covariance = np.cos(2 * math.pi * np.outer(lag, f)) @ variance
    assert covariance == pytest.approx(band_covariance(lag), abs=1e-6)


def test_the_lines_of_a_sharp_resonance_have_its_covariance_and_its_moments():
    process = rd.Process.oscillator(frequency=1, damping_ratio=0.0005, rms=1)
    f, variance = gauss_lines(with_folded_tail(shape_of(as_spectrum(process))), 300)
    lag = np.linspace(0, 300, 777)
    phase = process.omega0 * math.sqrt(1 - 0.0005**2) * lag
    exact = np.exp(-process.beta * lag / 2) * (np.cos(phase) + 0.0005 * np.sin(phase))
    assert np.cos(2 * math.pi * np.outer(lag, f)) @ variance == pytest.approx(exact, abs=1e-5)
    assert [variance.sum(), variance @ f**2] == close([1, 1], 1e-10)


def test_a_synthesised_path_has_the_covariance_between_the_knots_too():
    synthesis = synthesis_of(shape_of(BAND), 20, remedy="")
    synthesiser = Synthesiser(synthesis)
    # Each normal by itself gives two paths. Their products add up to the covariance.
    normals = np.kron(np.eye(synthesiser.normals_per_path), [1, 0]).astype(np.float32)
    t = np.linspace(0, 20, 137)
    x, _ = synthesis.states(synthesiser.coefficients(normals), t)
    assert x.T @ x == pytest.approx(band_covariance(t[:, None] - t), abs=5e-4)


def test_every_crossing_between_the_knots_is_found_and_timed():
    """Paths that are given to the kernel are also counted on a very fine grid."""
    plan = make_plan(BAND, [0, 10], [1.2], 512, "auto", None)
    synthesis = plan.tables.synthesis
    key = np.random.SeedSequence(3).generate_state(1, np.uint64)[0]
    ((_, coefficients),) = spectral_kernel._groups(key, 0, 512, synthesis)
    t = np.linspace(0, 10, 10_001)
    above = synthesis.states(coefficients, t)[0] > 1.2
    up = (above[:, 1:] > above[:, :-1]).sum(axis=1)
    assert batch_sums(plan, 3, range(512))[0, 0, [0, 2]].tolist() == [up.sum(), up @ up]

    times = batch_exit_times(exit_plan(BAND, 10.0, [1.2], forced=False), 3, range(512))
    on_grid = np.where(above.any(axis=1), t[above.argmax(axis=1)], np.inf)
    assert times == pytest.approx(on_grid - 0.0005, abs=0.000501)


@pytest.mark.slow
def test_counts_agree_with_the_theory_for_every_kind_of_level():
    def swinging(t):
        return 10 * math.sin(3000 * t)

    levels = [8, "mean", "extrema", swinging]
    z = residuals(NAVMAT, np.linspace(1, 1.01, 78), levels, trajectories=100_000)
    assert np.abs(z).max() < 4.5
    assert np.abs(z.mean(axis=(1, 2))).max() < 0.35
    assert z.std() == pytest.approx(1, abs=0.12)


@pytest.mark.long_but_first
@pytest.mark.slow
@pytest.mark.parametrize(
    ("spectrum", "duration"),
    [(SEA, 20), (BAND, 100), (SMOOTH, 10), (SEA.response(beta=0.006, omega0=6), 100)],
)
def test_a_count_has_the_mean_and_the_variance_of_the_theory(spectrum, duration):
    levels = math.sqrt(spectrum.moment(0)) * np.array([0, 2])
    run = rd.simulate(spectrum, [0, duration], levels, trajectories=100_000)
    count, error = duration * run.intensity.up[:, 0], duration * run.error.up[:, 0]
    exact = rd.expected_crossings(spectrum, 0, duration, levels).up
    assert (np.abs(count - exact) < 3.5 * error).all()
    variance = rd.count_variance(spectrum, 0, duration, levels)
    assert error**2 * run.trajectories == close(variance, 0.04)


@pytest.mark.long
def test_the_error_bars_of_counts_are_true():
    z = residuals_by_seed(SEA, [0, 7, 30], [0, 1.5], range(150), trajectories=1000)
    assert z.std(axis=0) == pytest.approx(np.ones(z.shape[1:]), abs=0.2)


def test_the_numbers_do_not_depend_on_the_workers():
    def run(workers):
        return numbers(rd.simulate(SEA, [0, 2, 9], [0, 1], trajectories=5001, workers=workers))

    assert np.array_equal(run(1), run(4))


@pytest.mark.long
def test_the_longest_paths_take_bounded_memory():
    rd.simulate(BAND, [0, 1], 0, trajectories=1)
    tracemalloc.start()
    run = rd.simulate(NAVMAT, [0, 120], 0, trajectories=64, workers=1)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 600e6
    assert abs(run.intensity.up[0, 0] - 868.95055) < 4 * run.error.up[0, 0]


@pytest.mark.slow
@pytest.mark.parametrize("case", WIDER["gaussian_maximum"])
def test_the_chance_of_a_maximum_matches_the_reference(case):
    found = rd.simulate_exceedance(SMOOTH, case["duration"], case["level"], rtol=0.004)
    assert abs(found.probability - case["probability"]) < 3.3 * found.error


@pytest.mark.long_but_first
@pytest.mark.slow
@pytest.mark.parametrize(
    ("damping_ratio", "duration", "level", "two_sided"),
    [
        (0.05, 6, 7.3, True),
        (1, 2, 3, False),
        (0.001, 20, 4, False),
        (0.2, 4, lambda t: 5 - 2 * math.sin(t), False),
        (0.2, 1, lambda t: 40 - 37 * t, False),
    ],
)
def test_a_rare_chance_is_that_of_the_oscillator(damping_ratio, duration, level, two_sided):
    process = rd.Process.oscillator(frequency=1, damping_ratio=damping_ratio, rms=1)
    stepped, synthesised = (
        rd.simulate_exceedance(p, duration, level, two_sided=two_sided, rtol=0.005)
        for p in (process, as_spectrum(process))
    )
    assert synthesised.estimator == risk.CONDITIONED
    difference = abs(stepped.probability - synthesised.probability)
    assert difference < 3.3 * math.hypot(stepped.error, synthesised.error)


@pytest.mark.slow
def test_conditioned_paths_agree_with_free_ones(monkeypatch):
    found = []
    for common in 0, math.inf:
        monkeypatch.setattr(risk, "_COMMON", common)
        found.append(rd.simulate_exceedance(BAND, 8, 2.2, two_sided=True, rtol=0.004))
    free, conditioned = found
    assert (free.estimator, conditioned.estimator) == (risk.DIRECT, risk.CONDITIONED)
    difference = abs(free.probability - conditioned.probability)
    assert difference < 3.3 * math.hypot(free.error, conditioned.error)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rd.simulate(SEA, [0, 1], "extrema"), "Give it a cutoff"),
        (lambda: rd.simulate(SEA, [0, 1], 0, method="gjf"), "simulated by the method 'auto'"),
        (lambda: rd.simulate(SEA, [0, 1], 0, dt=0.1), "chooses its own steps"),
        (lambda: rd.simulate(SEA, [0, 1e9], 0), "up to 1,000,000 steps.* Shorten the time range"),
        (lambda: rd.simulate_exceedance(SEA, 1, "extrema"), "a level of the position"),
    ],
)
def test_a_request_that_cannot_be_simulated_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
