"""The numbers that `analyse` gives, against values that are known by other means."""

import math
import pickle
from dataclasses import asdict

import numpy as np
import pytest
from scipy import signal as filters

import rice_dashboard as rd
from rice_dashboard.records.analysis import EXAMPLE, simulated_record
from tests.support.records import evenly_timed


@pytest.fixture(scope="module")
def example():
    return rd.analyse(simulated_record())


def plain_visits_and_waves(x, dt, level):
    """Walk through the samples one by one, and begin afresh after each gap."""
    above, below, waves = [], [], []
    last_crossing = last_up = None
    for index in range(1, x.size):
        old, new = x[index - 1], x[index]
        if math.isnan(new):
            last_crossing = last_up = None
        if not (old - level) * (new - level) < 0:
            continue
        time = dt * (index - 1 + (level - old) / (new - old))
        if last_crossing is not None:
            (below if new > level else above).append(time - last_crossing)
        last_crossing = time
        if new > level:
            if last_up is not None:
                start, wave = last_up[0], x[last_up[1] : index]
                waves.append([start, time - start, np.ptp(wave), wave.max(), wave.min()])
            last_up = time, index
    return np.mean(above), np.mean(below), np.array(waves)


@pytest.mark.parametrize("level", [-0.7, 0.4])
def test_visits_and_waves_are_those_of_a_plain_loop(level):
    x = simulated_record(samples=8000).x.copy()
    x[np.r_[0:3, 500:560, 3000, 3007, 7990:8000]] = np.nan
    above, below, waves = plain_visits_and_waves(x, 0.04, level)
    analysed = rd.analyse(evenly_timed(x)).at_level(level)
    (row,) = analysed.rates_at(level).itertuples()
    assert (row.time_above, row.time_below) == pytest.approx((above, below))
    assert list(analysed.waves) == ["start", "period", "height", "crest", "trough"]
    assert analysed.waves.to_numpy() == pytest.approx(waves)

    _, periods, heights, crests, troughs = waves.T
    assert asdict(analysed.wave_statistics) == pytest.approx(
        {
            "count": len(waves),
            "mean_period": periods.mean(),
            "mean_height": heights.mean(),
            "significant_height": np.sort(heights)[-math.ceil(len(waves) / 3) :].mean(),
            "largest_height": heights.max(),
            "mean_crest": crests.mean(),
            "highest_crest": crests.max(),
            "mean_trough": troughs.mean(),
            "lowest_trough": troughs.min(),
        }
    )


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (3e-7, 0), (40, 101_325), (1e-3, -7.77)])
def test_the_levels_are_round_and_reach_as_far_as_the_signal(scale, offset):
    x = offset + scale * simulated_record(samples=3000).x
    levels = rd.analyse(evenly_timed(x)).rates.level.to_numpy()
    step = float(f"{levels[1] - levels[0]:.1g}")
    assert f"{step:e}"[0] in "125"
    assert levels.tolist() == [float(f"{round(level / step) * step:.12g}") for level in levels]
    assert np.diff(np.r_[x.min(), levels, x.max()]).max() == pytest.approx(step)
    assert 17 <= levels.size <= 45


@pytest.mark.slow
def test_the_intervals_of_return_levels_and_chances_hold_the_truth():
    level = rd.level_for_return_period(EXAMPLE, 86400)
    chance = rd.exceedance(EXAMPLE, 3600, level).poisson
    holds = []
    for seed in range(20):
        analysed = rd.analyse(simulated_record(seed=seed))
        found = analysed.return_level(86400), analysed.chance(level, 3600)
        found += (analysed.chance(-level, 3600, below=True),)
        truths = zip(found, (level, chance, chance), strict=True)
        holds.append([interval.low < truth < interval.high for interval, truth in truths])
    assert np.mean(holds, axis=0).min() >= 0.8


def test_a_chance_is_the_share_of_stretches_that_pass_the_level():
    x = np.exp(simulated_record(rd.Process(beta=3, omega0=3, stationary=True), 0.04, 400_000).x)
    analysed = rd.analyse(evenly_timed(x))
    stretches = x.reshape(-1, 250)  # Each lasts 10 s.
    chances = analysed.chance([1.4, 1.5], 10).value
    assert chances == pytest.approx((stretches.max(axis=1) > [[1.4], [1.5]]).mean(axis=1), rel=0.2)
    below = analysed.chance(0.7, 10, below=True).value
    assert below == pytest.approx((stretches.min(axis=1) < 0.7).mean(), rel=0.2)
    assert analysed.chance(1.1, 0).value == pytest.approx((x > 1.1).mean(), rel=0.01)


def test_a_return_level_does_not_depend_on_which_others_are_asked_for(example):
    alone, among_others = example.return_level(5000), example.return_level([[1e9, 5000]])
    assert (alone.value, alone.high) == (among_others.value[0, 1], among_others.high[0, 1])
    assert isinstance(alone.value, float)
    assert alone.caveat == ""


def test_the_interval_of_a_chance_agrees_with_that_of_the_return_level(example):
    level = example.return_level(1e5)
    chance = example.chance(level.value, 1e5)
    at_the_ends = example.chance([level.high, level.low], 1e5).value
    assert chance.value == pytest.approx(1 - 1 / math.e, abs=1e-4)
    assert [chance.low, chance.high] == pytest.approx(at_the_ends, rel=0.01)


def test_a_return_level_says_when_it_cannot_be_relied_on():
    x = simulated_record().x
    burst = rd.analyse(evenly_timed(x * np.exp(-np.arange(x.size) / 10_000)))
    assert "needs a steady record" in burst.return_level(3600).caveat
    assert burst.chance(1, 3600).caveat == burst.return_level(3600).caveat


def test_the_spectrum_is_a_process_like_the_one_that_was_measured():
    example = rd.analyse(simulated_record(samples=200_000))
    spectrum = example.spectrum
    assert spectrum.moment(0) == pytest.approx(example.sigma_x**2)
    rate = rd.intensity(EXAMPLE, 0, 0).up
    assert rd.intensity(spectrum, 0, 0).up == pytest.approx(rate, rel=0.03)
    for low, high in (0.1, 0.4), (0.4, 0.6), (1, 3):
        f = np.linspace(low, high, 500)
        omega = 2 * np.pi * f
        exact = 2 * 2**2 / ((3**2 - omega**2) ** 2 + (0.6 * omega) ** 2)
        assert np.mean(spectrum.at(f) / exact) == pytest.approx(1, abs=0.1)


def test_the_fit_has_the_parameters_of_a_process(example):
    fit = example.fit
    assert abs(fit.beta - 0.6) < 3 * fit.beta_error < 0.2
    assert abs(fit.omega0 - 3) < 3 * fit.omega0_error < 0.1
    assert abs(fit.k - 2) < 3 * fit.k_error < 0.1
    assert math.isnan(fit.corner_frequency)
    assert rd.analyse(simulated_record(samples=100)).fit is None
    assert pickle.loads(pickle.dumps(example)).fit.beta == fit.beta


def trapped_bead(corner, seed, dt=1e-4, samples=2**14):
    """An Ornstein–Uhlenbeck process has no inertia at all."""
    decay = math.exp(-2 * math.pi * corner * dt)
    kicks = np.random.default_rng(seed).normal(size=samples + 1000)
    return filters.lfilter([1], [1, -decay], kicks)[1000:]


@pytest.mark.long_but_first
@pytest.mark.slow
@pytest.mark.parametrize(("corner", "noise"), [(100, 0), (30, 0), (600, 0), (100, 1)])
def test_an_overdamped_record_gives_its_corner_frequency(corner, noise):
    errors_off = []
    for seed in range(16):
        x = trapped_bead(corner, seed)
        x += noise * np.random.default_rng(seed + 99).normal(size=x.size)
        analysed = rd.analyse(evenly_timed(x, 1e-4))
        assert "corner frequency" in analysed.verdicts[2]
        assert "poor" not in analysed.verdicts[2]
        fit = analysed.fit
        errors_off.append((fit.corner_frequency - corner) / fit.corner_frequency_error)
    assert abs(np.mean(errors_off)) < 0.8
    assert np.std(errors_off) == pytest.approx(1, abs=0.4)


def test_the_corner_of_an_oscillator_is_its_slower_rate_of_decay():
    process = rd.Process(beta=5, omega0=2, stationary=True)  # Its rates are 1 and 4.
    fit = rd.analyse(simulated_record(process, 0.05, 60_000)).fit
    assert abs(fit.corner_frequency - 1 / (2 * math.pi)) < 3 * fit.corner_frequency_error < 0.04


def test_white_noise_and_a_random_walk_have_no_corner():
    kicks = np.random.default_rng(0).normal(size=20_000)
    for x in kicks, kicks.cumsum():
        assert math.isnan(rd.analyse(evenly_timed(x)).fit.corner_frequency)


def test_the_high_pass_is_that_of_scipy():
    x = simulated_record(samples=4000).x + 3
    sections = filters.butter(4, 0.5, "highpass", fs=25, output="sos")
    expected = filters.sosfiltfilt(sections, x, padtype="even", padlen=150)
    filtered = rd.analyse(evenly_timed(x), high_pass=0.5).x
    assert filtered[400:-400] == pytest.approx(expected[400:-400], abs=1e-9)
    assert filtered == pytest.approx(expected, abs=0.02)


def test_a_high_pass_takes_the_tide_from_under_waves_even_across_a_jump():
    waves = simulated_record(dt=0.1, samples=40_000).x
    t = 0.25 * np.arange(waves.size)
    t[20_000:] += 20_000
    t[-30:] += 9000  # This piece is too short to filter.
    tide = 5 * np.sin(2 * np.pi * t / 44_700)
    analysed = rd.analyse(rd.Record(t, waves + tide, 0.25), high_pass=0.005)
    assert analysed.x[~np.isnan(analysed.x)] == pytest.approx(waves, abs=0.25)
    assert "describes" in analysed.verdicts[0]
    assert analysed.verdicts[2] == "A noisy oscillator fits the spectrum."
    assert analysed.fit.omega0 == pytest.approx(3 * 0.1 / 0.25, rel=0.02)


def test_a_record_that_is_made_by_hand_is_treated_as_a_file_would_be():
    x = simulated_record(samples=500).x.tolist()
    x[7], x[9] = None, math.inf
    analysed = rd.analyse(rd.Record([*range(250), *range(400, 650)], x, 1))
    assert analysed.observed == 499 - 1 - 4
    notes = " ".join(analysed.notes)
    assert "The longest lasts 151 s" in notes
    assert "Infinite values taken as missing: 1" in notes


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda found: rd.analyse([1, 2, 3]), "must be a Record"),
        (lambda found: rd.analyse(evenly_timed([])), "needs many samples"),
        (lambda found: rd.analyse(evenly_timed(found.x), start="3"), "start must be a finite"),
        (lambda found: rd.analyse(evenly_timed(found.x), detrend="no"), "is a switch"),
        (lambda found: rd.analyse(evenly_timed(found.x), high_pass=20), "half the sampling rate"),
        (lambda found: rd.analyse(evenly_timed(found.x), high_pass=2, low_pass=1), "below the low"),
        (lambda found: found.return_level(0.1), "over the mean period, 2"),
        (lambda found: found.return_level(math.inf), "must be finite"),
        (lambda found: found.chance(1, -1), "cannot be negative"),
        (lambda found: found.chance([1, 2], [1, 2, 3]), "must broadcast"),
        (lambda found: found.rates_at(np.arange(1e5)), "up to 10,000"),
    ],
)
def test_bad_arguments_are_refused(example, call, message):
    with pytest.raises(ValueError, match=message):
        call(example)
