"""The generator is our own, so it has to earn trust."""

import numba
import numpy as np
import pytest
from scipy import special, stats

from rice_dashboard.simulation.normals import STATE_SIZE, fill, normal_pair, seed, split_mix
from rice_dashboard.simulation.plan import LANES
from tests import naive


@numba.njit
def draw(key, number, rows):
    state, normals = np.empty(STATE_SIZE, np.uint64), np.empty((rows, LANES), np.float32)
    seed(state, np.uint64(key), number)
    for row in normals:
        fill(state, row)
    return normals.astype(np.float64)


@pytest.fixture(scope="module")
def sample():
    return draw(1, 0, 40_000)


def assert_standard_normal(z):
    assert stats.kstest(np.ravel(z), "norm").pvalue > 1e-3
    assert np.abs(z).max() < 5.5


def test_it_is_box_muller_on_xoshiro():
    expected = [row for row, _ in zip(naive.normals(12345, 7, LANES), range(200), strict=False)]
    difference = np.abs(draw(12345, 7, 200) - expected)
    assert np.quantile(difference, 0.99) < 2e-6
    assert difference.max() < 1e-4  # near a radius of 0, single precision rounds U


@pytest.mark.slow
@pytest.mark.parametrize("power", range(1, 7))
def test_moments(sample, power):
    mean = stats.norm.moment(power)
    error = np.sqrt((stats.norm.moment(2 * power) - mean**2) / sample.size)
    assert np.polyval([1] + [0] * power, sample).mean() == pytest.approx(mean, abs=3.5 * error)


def test_histogram_out_to_five_deviations(sample):
    counts = np.histogram(np.clip(sample, -5.05, 5.05), 102, (-5.1, 5.1))[0]
    expected = np.diff(stats.norm.cdf([-np.inf, *np.linspace(-5, 5, 101), np.inf])) * sample.size
    assert stats.chisquare(counts, expected).pvalue > 1e-3
    assert counts[:11].sum() + counts[-11:].sum() == pytest.approx(2 * expected[:11].sum(), rel=0.1)


def size(z):
    """Uniform rather than skewed, so that its sample correlations are normal."""
    return special.erf(np.abs(z) / np.sqrt(2))


@pytest.mark.parametrize("feature", [np.asarray, size])
def test_lanes_are_independent(sample, feature):
    correlation = np.corrcoef(feature(sample).T)[np.triu_indices(LANES, 1)]
    assert_standard_normal(correlation * np.sqrt(len(sample)))


def test_steps_blocks_and_keys_are_independent(sample):
    first = sample[:4000]
    for other in sample[1:4001], sample[2:4002], draw(1, 1, 4000), draw(2, 0, 4000):
        assert_standard_normal((first * other).sum(axis=0) / np.sqrt(4000))
    assert_standard_normal([draw(1, number, 1) for number in range(300)])


@numba.njit
def pieces(count):
    """Two normals and a coin for a step and for its two halves, in each of `count` lanes.

    Their bits are derived as the search derives them.
    """
    found, one = np.empty((count, 3, 3)), np.uint64(1)
    for lane in range(count):
        whole = split_mix(split_mix(np.uint64(7), np.uint64(lane)), one)
        for n, bits in enumerate((whole, split_mix(whole, one), split_mix(~whole, one))):
            found[lane, n, 0], found[lane, n, 1] = normal_pair(bits)
            found[lane, n, 2] = bits >> np.uint64(32) & one
    return found


def test_the_midpoints_of_a_step_and_its_halves_are_independent():
    found = pieces(200_000)
    assert_standard_normal(found[..., :2])
    assert_standard_normal([(found[..., 2].mean() - 0.5) * 2 * 600_000**0.5])
    rows = np.hstack([found[1:].reshape(-1, 9), found[:-1, 0]])  # beside the lane before
    for values in rows, (rows - rows.mean(axis=0) + 0.1) ** 2:
        assert np.abs(np.triu(np.corrcoef(values.T), 1)).max() < 4 / 200_000**0.5
