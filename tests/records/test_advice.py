"""Advice names the true fault of a record, and following it mends that."""

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard.records import advice
from rice_dashboard.records.analysis import simulated_record
from tests.support.records import evenly_timed

DESCRIBED = "Rice’s formula describes this record."


@pytest.fixture(autouse=True, params=["with trials", "as for a long record"])
def trials(request, monkeypatch):
    if request.param != "with trials":
        monkeypatch.setattr(advice, "_MOST_SAMPLES_TRIED", 5000)


def oscillation():
    return simulated_record(dt=0.08, samples=20_000).x.copy()


def followed(record, action):
    """Follow the first advice, which must begin with some words."""
    first = rd.analyse(record).advice[0]
    assert first.action.startswith(action)
    return first.settings, rd.analyse(record, **first.settings)


def test_a_good_record_gets_no_advice():
    assert rd.analyse(evenly_timed(oscillation())).advice == ()


@pytest.mark.parametrize(("gain", "stretch"), [(4, (560, 800)), (0.1, (0, 560))])
def test_an_unsteady_record_is_cut_where_it_changes(gain, stretch):
    x = oscillation()
    x[14_000:] *= gain
    settings, analysed = followed(evenly_timed(x), "Keep")
    assert (settings["start"], settings["end"]) == pytest.approx(stretch, abs=20)
    assert (analysed.verdicts[0], analysed.advice) == (DESCRIBED, ())


def test_a_stretch_that_is_already_cut_keeps_the_times_of_the_record():
    x = oscillation()
    x[14_000:] *= 0.1
    (piece,) = rd.analyse(evenly_timed(x), start=200, detrend=True).advice
    assert piece.settings == pytest.approx({"start": 200, "end": 560, "detrend": True}, abs=20)


def test_a_tide_is_taken_from_under_the_waves():
    waves = oscillation()
    _, analysed = followed(evenly_timed(waves + 2 * np.sin(np.arange(20_000) / 1500)), "High-pass")
    assert analysed.verdicts[0] == DESCRIBED
    assert analysed.sigma_x == pytest.approx(waves.std(), rel=0.01)


def test_a_trend_is_offered_for_removal():
    record = evenly_timed(oscillation() + np.arange(20_000) / 3000)
    assert "the mean wanders" in rd.analyse(record).return_level(3600).caveat
    actions = {piece.action: piece.settings for piece in rd.analyse(record).advice}
    assert rd.analyse(record, **actions["Remove the trend"]).verdicts[0] == DESCRIBED


def test_spikes_are_offered_for_removal():
    x = oscillation()
    x[[5, 900, 7777]] = 30
    assert followed(evenly_timed(x), "Leave out the 3 spikes")[1].verdicts[0] == DESCRIBED


@pytest.mark.parametrize("noise", [0.004, 0.03, 0.1, 0.7])
def test_a_noisy_trace_of_slow_swings_is_not_told_to_sample_faster(noise):
    samples = np.arange(50_000)
    x = np.cos(2 * np.pi * samples / 1250) + noise * np.random.default_rng(0).normal(size=50_000)
    record = evenly_timed(x, 1e-3)
    analysed = rd.analyse(record)
    assert analysed.counted.up > 40
    assert "faster" not in analysed.verdicts[1]
    assert analysed.advice[0].action.startswith("Low-pass")
    for piece in analysed.advice:
        mended = rd.analyse(record, **piece.settings)
        assert mended.counted.up == pytest.approx(40, abs=1)
        assert mended.verdicts[1].startswith(("Sampled finely", "Hysteresis keeps the noise out"))
    if noise < 0.2:
        assert analysed.advice[1].settings == {"hysteresis": pytest.approx(3 * noise, rel=0.25)}


def test_no_hysteresis_is_taken_from_the_noise_of_a_burst():
    x = simulated_record(dt=0.01, samples=40_000).x
    x = x + 0.05 * np.random.default_rng(0).normal(size=x.size)
    x[30_000:] *= 10
    actions = [piece.action.split()[0] for piece in rd.analyse(evenly_timed(x, 0.01)).advice]
    assert actions == ["Keep", "Low-pass"]


def test_a_low_pass_takes_the_place_of_a_hysteresis():
    x = simulated_record(dt=0.01, samples=40_000).x
    record = evenly_timed(x + 0.05 * np.random.default_rng(0).normal(size=x.size), 0.01)
    (piece,) = rd.analyse(record, hysteresis=0.15).advice
    assert list(piece.settings) == ["low_pass"]
    assert rd.analyse(record, **piece.settings).verdicts[0] == DESCRIBED


def test_a_record_that_is_truly_undersampled_is_not_filtered_away():
    analysed = rd.analyse(simulated_record(dt=0.6, samples=5000))
    assert "Sample faster" in analysed.verdicts[1]
    assert analysed.advice == ()
