import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import signal as filters

import rice_dashboard as rd
from rice_dashboard.records.analysis import EXAMPLE, analyse_record, simulated_record
from rice_dashboard.records.signal import Treatment
from rice_dashboard.records.verdicts import fit_verdict, rice_verdict, sampling_verdict
from rice_dashboard.tabs.data.content import draw_part, record_chart
from rice_dashboard.tabs.data.naming import Naming
from rice_dashboard.tabs.data.work import Outcome
from tests.support.records import evenly_timed

PLAIN = Treatment()


def test_a_transformed_gaussian_mends_a_skewed_record():
    sigma, gaussian = math.sqrt(rd.moments(EXAMPLE, 0).var_x), simulated_record(samples=200_000)
    a = analyse_record(evenly_timed(np.exp(gaussian.x / sigma / 2)), PLAIN)
    assert "but a transformed Gaussian fits" in rice_verdict(a)
    exact = rd.gaussian_intensity(rd.moments(EXAMPLE, 0), 2 * sigma * np.log(a.rates.level)).up
    assert a.rates.transformed[a.rates.up > 200] == pytest.approx(exact[a.rates.up > 200], rel=0.15)


def test_a_burst_or_a_wild_tail_gives_no_return_level():
    x = simulated_record().x
    burst = analyse_record(evenly_timed(x * np.exp(-np.arange(x.size) / 10_000)), PLAIN)
    assert "needs a steady record, but here σx changes by a factor of 1" in rice_verdict(burst)
    x[9000:9005] += 2 + 1.3 * np.array([0, 0.7, 1, 0.7, 0]) - x[9000:9005]
    assert "is off" in rice_verdict(analyse_record(evenly_timed(x), PLAIN))
    assert [
        len(draw_part(Outcome(analysis=a), "rates").cards)
        for a in (burst, analyse_record(simulated_record(), PLAIN))
    ] == [1, 2]


def test_a_record_is_told_fine_coarse_or_rough():
    walk = filters.lfilter([1], [1, -0.99], np.random.default_rng(0).normal(size=500_000))
    assert "finely enough" in sampling_verdict(analyse_record(simulated_record(), PLAIN))
    assert "too coarsely" in sampling_verdict(analyse_record(simulated_record(dt=0.6), PLAIN))
    assert "Too rough" in sampling_verdict(rough := analyse_record(evenly_timed(walk), PLAIN))
    assert rough.sampling.loss == pytest.approx(1 - 0.5**0.5, abs=0.02)
    assert "finely enough" in sampling_verdict(
        analyse_record(evenly_timed(walk), Treatment(low_pass=0.5))
    )


def test_two_oscillators_are_a_poor_fit():
    x = simulated_record().x + simulated_record(replace(EXAMPLE, omega0=9, k=5), seed=1).x
    assert "The fit is poor: the spectrum is not that of one" in fit_verdict(
        analyse_record(evenly_timed(x), PLAIN)
    )


def test_a_long_record_is_drawn_with_few_points_that_keep_its_extremes():
    a = analyse_record(
        evenly_timed(x := np.tile(simulated_record().x, 50) * np.linspace(1, 2, 1_500_000)), PLAIN
    )
    for window in None, (100, 9000), (100, 110):
        line = record_chart(a, Naming(), window).marks[0]
        inside = x[slice(*(round(end / 0.04) for end in window))] if window else x
        assert line.y.size <= 2400
        assert (line.y.min(), line.y.max()) == (inside.min(), inside.max())
