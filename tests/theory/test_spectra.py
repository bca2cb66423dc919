"""The theory of a process that is given by its spectrum."""

import dataclasses
import math
import pickle

import mpmath
import numpy as np
import pytest
from scipy.special import gamma as gamma_function

import rice_dashboard as rd
from rice_dashboard.theory import spectral_variance
from tests.support.agreement import close
from tests.support.spectra import NAVMAT, WIDER, as_spectrum, vibration_table

STORM = rd.Spectrum.jonswap(hs=4, tp=10)


@pytest.mark.parametrize("sea", WIDER["seas"])
def test_a_sea_has_its_height_and_the_reference_rate(sea):
    spectrum = rd.Spectrum.jonswap(hs=sea["hs"], tp=sea["tp"], gamma=sea["gamma"])
    assert 4 * math.sqrt(rd.moments(spectrum, math.inf).var_x) == close(sea["hs"], 1e-13)
    assert rd.intensity(spectrum, 3, 0).up == close(sea["upcrossings"], 1e-12)


@pytest.mark.parametrize("entry", WIDER["tables"], ids=lambda entry: entry["name"])
def test_a_vibration_table_and_its_responses_match_the_reference(entry):
    table = vibration_table(entry)
    assert math.sqrt(table.moment(0)) == close(entry["rms"], 1e-12)
    assert rd.expected_crossings(table, 1, 3, "mean").down == close(2 * entry["upcrossings"])
    assert rd.extrema(table, 0).maxima == close(entry["maxima"], 1e-12)
    for response in entry["responses"]:
        omega0 = 2 * math.pi * response["frequency"]
        for output in "displacement", "acceleration":
            part = table.response(beta=omega0 / response["Q"], omega0=omega0, output=output)
            assert math.sqrt(part.moment(0)) == close(response[f"{output}_rms"], 1e-12)


@pytest.mark.parametrize("n", [-3, -1, 0.5, 2, 3, 3.99])
def test_the_moments_of_a_developed_sea_include_its_infinite_tail(n):
    exact = 1.25 ** (n / 4) * gamma_function(1 - n / 4) / 10**n
    assert rd.Spectrum.jonswap(hs=4, tp=10, gamma=1).moment(n) == close(exact, 1e-11)


@pytest.mark.parametrize("n", [-0.99, 0, 1, 4, 20])
def test_the_moments_of_a_gaussian_covariance_are_those_of_a_half_normal_law(n):
    exact = 9 * 2 ** (n / 2) * gamma_function((n + 1) / 2) / math.sqrt(math.pi) / math.pi**n
    assert rd.Spectrum.gaussian(time=0.5, rms=3).moment(n) == close(exact, 1e-11)


@pytest.mark.parametrize("quality", [0.01, 0.5, 1000])
def test_a_resonance_on_a_sea_is_integrated_whatever_its_width(quality):
    omega0 = 0.9
    part = STORM.response(beta=omega0 / quality, omega0=omega0, output="acceleration")
    resonance = omega0 / (2 * math.pi)
    breaks = [0, 0.05, 0.1, *(resonance * np.array([0.9, 0.99, 1, 1.01, 1.1])), 1, 100, math.inf]
    with mpmath.workdps(15):
        exact = mpmath.quad(lambda f: f**4 * part.at(float(f)), breaks)
    assert part.moment(4) == close(float(exact), 1e-9)


def test_a_steep_log_log_table_is_integrated_exactly():
    table = rd.Spectrum([1, 1.5, 1e6], [1e-60, 1, 1e-12], interpolation="loglog")
    rise = 60 / math.log10(1.5)
    fall = -12 / math.log10(1e6 / 1.5)
    exact = 1.5**3 / (rise + 3) + (1e18 * 1e-12 - 1.5**3) / (fall + 3)
    assert table.moment(2) == close(exact, 1e-12)


def test_a_diverging_moment_is_infinite_or_asks_for_a_cutoff():
    assert STORM.moment(4) == rd.extrema(STORM, 1).maxima == math.inf
    assert rd.Spectrum.band(low=0, high=1).moment(-1) == math.inf
    assert rd.Spectrum([0, 1], [0, 1]).moment(-1) == close(1)
    with pytest.raises(ValueError, match="Give it a cutoff"):
        rd.expected_crossings(STORM, 0, 1, "extrema")

    cut = rd.Spectrum.jonswap(hs=4, tp=10, cutoff=0.3)
    assert cut.moment(0) == close(1)
    assert cut.at([0.3, 0.31]).astype(bool).tolist() == [True, False]
    assert rd.intensity(cut, 0, "extrema").up == close(math.sqrt(cut.moment(4) / cut.moment(2)))


@pytest.mark.parametrize("damping_ratio", [0.0005, 0.3, 5])
def test_white_noise_through_the_oscillator_is_the_process(damping_ratio):
    process = rd.Process.oscillator(frequency=2, damping_ratio=damping_ratio, rms=0.01)

    def results(p):
        return [
            *dataclasses.astuple(rd.moments(p, 1)),
            rd.intensity(p, 2, lambda t: 0.01 * t).down,
            rd.return_period(p, 0.03),
            rd.level_for_return_period(p, 1e4),
            *dataclasses.astuple(rd.exceedance(p, 60, 0.04, two_sided=True)),
            *dataclasses.astuple(rd.level_for_risk(p, 3600, 1e-3)),
        ]

    assert results(as_spectrum(process)) == close(results(process))


def test_a_count_variance_matches_the_reference():
    (smooth,) = WIDER["gaussian_variance"]
    variance = rd.count_variance(rd.Spectrum.gaussian(time=1), 0, smooth["duration"], 0)
    assert variance == close(smooth["variance"], 1e-6)

    (sea,) = WIDER["sea_variance"]
    spectrum = rd.Spectrum.jonswap(hs=sea["hs"], tp=sea["tp"], cutoff=sea["cutoff"])
    variance = rd.count_variance(spectrum, 5, 5 + sea["duration"], sea["level"])
    assert variance == close(sea["variance"], 1e-6)


@pytest.mark.long_but_first
@pytest.mark.parametrize("damping_ratio", [0.05, 1, 25])
@pytest.mark.parametrize("level", [2.5, 0])
def test_a_count_variance_is_that_of_the_oscillator_at_any_duration(damping_ratio, level):
    process = rd.Process.oscillator(frequency=1, damping_ratio=damping_ratio, rms=1)
    durations = [0, 1e-3, 0.5, 20, 1e8]
    exact = rd.count_variance(process, 0, durations, level)
    assert rd.count_variance(as_spectrum(process), 0, durations, level) == close(exact, 1e-5)


@pytest.mark.slow
def test_the_two_count_variances_agree_where_the_count_is_almost_regular():
    """The pairs of crossings outnumber their excess a million times."""
    process = rd.Process.oscillator(frequency=1, damping_ratio=1 / 600, rms=1)
    exact = rd.count_variance(as_spectrum(process), 0, 1e5, 0)
    assert rd.count_variance(process, 0, 1e5, 0) == close(exact, 1e-5)


def test_a_very_narrow_band_counts_as_a_sinusoid_with_a_random_amplitude():
    """At the mean, its count varies only as its frequency does, by width/√12 on average."""
    band = rd.Spectrum.band(low=0.99995, high=1.00005)
    reaches = math.exp(-0.5)
    of_sinusoid = 10.5**2 * reaches * (1 - reaches) + reaches / 4
    assert rd.count_variance(band, 0, 10.5, 1) == close(of_sinusoid, 1e-3)
    assert rd.count_variance(band, 0, 100, 0) == close(100 * 1e-4 / math.sqrt(12), 1e-3)


def test_a_count_variance_against_a_moving_level_is_that_of_the_oscillator():
    process = rd.Process(beta=1, omega0=1, stationary=True)

    def level(t):
        return 1 + math.sin(t)

    exact = rd.count_variance(process, 1, 8, level)
    assert rd.count_variance(as_spectrum(process), 1, 8, level) == close(exact, 1e-5)


@pytest.mark.parametrize("low", [0, 0.8])
def test_the_series_for_long_lags_gives_what_quadrature_does(low, monkeypatch):
    band = rd.Spectrum.band(low=low, high=1)
    by_series = rd.count_variance(band, 0, 2000, 1.5)
    monkeypatch.setattr(spectral_variance, "_MEMORY_SHARE", 1e-5)
    assert by_series == close(rd.count_variance(band, 0, 2000, 1.5), 1e-5)


def test_a_spectrum_is_a_value_that_can_key_a_cache():
    frequency = np.array([1.0, 2.0])
    table = rd.Spectrum(frequency, [3, 4])
    frequency[0] = 0
    assert table == rd.Spectrum((1, 2), (3.0, 4.0)) != rd.Spectrum([1, 2], [3, 5])
    for spectrum in table, STORM, NAVMAT.response(beta=10, omega0=600):
        assert {spectrum: "found"}[pickle.loads(pickle.dumps(spectrum))] == "found"
    with pytest.raises(dataclasses.FrozenInstanceError):
        table.notes = ()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rd.Spectrum([1, 2], [1, -3]), "density cannot be negative, but got -3"),
        (lambda: rd.Spectrum([-1, 2], [1, 1]), "frequency cannot be negative"),
        (lambda: rd.Spectrum([1, 2, 2], [1, 1, 1]), "cannot be repeated, but got 2"),
        (lambda: rd.Spectrum([2, 1], [1, 1]), "Sort the rows"),
        (lambda: rd.Spectrum([1, 2], [0, 0]), "all 0"),
        (lambda: rd.Spectrum([1, 2], [1, math.nan]), "density must be finite"),
        (lambda: rd.Spectrum([1, 2], np.ma.masked_equal([1, 9], 9)), "density must be finite"),
        (lambda: rd.Spectrum([1], [1]), "from 2 to"),
        (lambda: rd.Spectrum([1, 2, 3], [1, 1]), "each of the 3 frequencies"),
        (lambda: rd.Spectrum([1, 2], [1, 0], interpolation="loglog"), "density must be above zero"),
        (lambda: rd.Spectrum([0, 2], [1, 1], interpolation="loglog"), "frequency must be above"),
        (lambda: rd.Spectrum([1, 2], [1, 1], interpolation="log-log"), "Did you mean 'loglog'"),
        (lambda: rd.Spectrum([1, 1e200], [1, 1]), "Use other units"),
        (lambda: rd.Spectrum.gaussian(time=1, rms=1e200), "Use other units"),
        (lambda: rd.Spectrum.jonswap(hs=0, tp=1), "hs must be positive"),
        (lambda: rd.Spectrum.jonswap(hs=1, tp=1, gamma=0.5), "gamma must be from 1"),
        (lambda: rd.Spectrum.jonswap(hs=1, tp=1, cutoff=0.1), "half the peak frequency"),
        (lambda: rd.Spectrum.band(low=2, high=1), "high must be above low = 2"),
        (lambda: STORM.response(beta=0, omega0=1), "beta must be positive"),
        (lambda: STORM.response(beta=1e-12, omega0=1), "Q = omega0/beta"),
        (lambda: STORM.response(beta=1, omega0=1, output="speed"), "output must be one of"),
        (lambda: STORM.moment(100), "n must be from -20 to 20"),
        (lambda: STORM.at(math.nan), "f must be a frequency"),
        (lambda: rd.count_variance(rd.Spectrum.band(low=1, high=1 + 1e-6), 0, 9, 1), "Widen it"),
        (lambda: rd.time_scales(STORM), "no equation of motion"),
        (lambda: rd.Process.oscillator(frequency=2, damping_ratio=0, rms=1), "damping_ratio must"),
        (
            lambda: rd.count_variance(rd.Spectrum.band(low=1, high=1.001), 0, 1e9, 1),
            "panels of quadrature",
        ),
    ],
)
def test_a_bad_spectrum_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
