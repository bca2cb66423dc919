"""Counting on samples, and what is concluded from a record."""

from dataclasses import replace

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard.records.analysis import EXAMPLE, analyse_record, simulated_record
from rice_dashboard.records.fit import fit_of
from rice_dashboard.records.signal import Treatment, apply_treatment
from rice_dashboard.records.verdicts import rice_verdict
from tests.support.records import evenly_timed

PLAIN = Treatment()


@pytest.mark.slow
def test_rates_and_return_levels_have_true_errors():
    found = [analyse_record(simulated_record(dt=0.02, seed=seed), PLAIN) for seed in range(30)]
    z = np.concatenate(
        [
            (
                (a.rates.rate - [rd.intensity(EXAMPLE, 0, u).up for u in a.rates.level])
                / a.rates.error
            )[a.rates.up > 30]
            for a in found
        ]
    )
    assert (z.mean(), z.std()) == pytest.approx((0, 1), abs=0.25)
    for i in 20, -1:
        exact = np.array([rd.level_for_return_period(EXAMPLE, a.periods[i]) for a in found])
        _, low, high = np.transpose([a.returns[:, i] for a in found])
        assert np.mean((low < exact) & (exact < high)) >= 0.8
        assert np.median(high - low) < 0.5 * exact.mean()
    assert sum(rice_verdict(a) == "Rice’s formula describes this record." for a in found) >= 28


@pytest.mark.long_but_first
@pytest.mark.slow
@pytest.mark.parametrize(
    ("beta", "omega0", "dt", "noise"),
    [
        (0.6, 3, 0.04, 0),
        (0.05, 1, 0.3, 0),
        (4, 1, 0.05, 0),
        (1, 2, 0.8, 0),
        (0.6, 3, 0.04, 0.2),
        (2e5, 1e6, 1e-8, 0),
    ],
)
def test_the_fit_recovers_the_truth_within_its_errors(beta, omega0, dt, noise):
    p, z, poor = rd.Process(beta=beta, omega0=omega0, k=2, gamma=1, stationary=True), [], 0
    for seed in range(25):
        x = simulated_record(p, dt, 2**15, seed).x + noise * np.random.default_rng(
            seed + 99
        ).normal(size=2**15)
        fit = fit_of(apply_treatment(evenly_timed(x, dt), PLAIN), PLAIN)
        z, poor = [*z, (fit.values - [beta, omega0, 2]) / fit.errors], poor + bool(fit.objection)
    assert np.abs(np.mean(z, axis=0)).max() < 0.7
    assert np.std(z) == pytest.approx(1, abs=0.3)
    assert poor <= 1


def test_a_jump_in_time_is_neither_crossed_nor_observed():
    t = np.append(np.arange(50.0), 1000 + np.arange(50.0))
    a = analyse_record(rd.Record(t, np.sign(t - 500) + np.sin(t) / 10, 10), PLAIN)
    assert (a.counted.total, a.signal.jumps, a.signal.observed, a.signal.dt) == (0, 1, 98, 1)


def test_stamps_that_repeat_are_spread_out_and_are_no_jumps():
    fine = simulated_record(samples=5000)
    signal = apply_treatment(replace(fine, t=np.floor(fine.t + 1e-9)), PLAIN)
    assert (signal.jumps, signal.t) == (0, pytest.approx(fine.t))


def test_spikes_are_pointed_out_and_only_dropped_when_asked():
    x = (clean := simulated_record()).x.copy()
    x[[500, 7000]] += 50, -2.5
    assert apply_treatment(clean, PLAIN).spikes.size == 0
    kept, dropped = (
        apply_treatment(evenly_timed(x), Treatment(drop_spikes=drop)) for drop in (False, True)
    )
    assert kept.spikes[0].tolist() == dropped.spikes[0].tolist() == pytest.approx([20, 280])
    assert (kept.x.tolist(), dropped.gaps.tolist()) == (x.tolist(), [500, 7000])


def test_a_stretch_a_trend_and_a_low_pass():
    t = 0.01 * np.arange(10_000)
    x = np.cos(np.pi * t) + 0.3 * np.sin(40 * np.pi * t) + 5 + 2 * t
    signal = apply_treatment(evenly_timed(x, 0.01), Treatment(20, 60, detrend=True, low_pass=4))
    assert (signal.t[0], signal.t[-1]) == pytest.approx((20, 60))
    assert signal.x[50:-50] == pytest.approx(np.cos(np.pi * signal.t[50:-50]), abs=0.002)
    for how, message in (
        (Treatment(60, 20), "runs from 0 to 99.99 s"),
        (Treatment(low_pass=70), "half the sampling"),
    ):
        with pytest.raises(ValueError, match=message):
            apply_treatment(evenly_timed(x, 0.01), how)
