"""An array of levels gives what each level does alone."""

import dataclasses
import math

import numpy as np
import pytest

import rice_dashboard as rd

LEVELS = [1.5, 0, -0.5, 1.5]
PROCESSES = {
    "fixed start": rd.Process(beta=1, omega0=1),
    "stationary": rd.Process(beta=1, omega0=1, gamma=0.2, stationary=True),
    "spectrum": rd.Spectrum.gaussian(time=1),
}
CALLS = {
    "intensity": lambda p, t, level: rd.intensity(p, t, level),
    "expected_crossings": lambda p, t, level: rd.expected_crossings(p, 0, t, level),
    "exceedance": lambda p, t, level: rd.exceedance(p, t, level, two_sided=True),
    "count_variance": lambda p, t, level: rd.count_variance(p, 0, t, level),
}


def values(result):
    return np.array(dataclasses.astuple(result) if dataclasses.is_dataclass(result) else [result])


def assert_broadcasts(call, p, times):
    together = values(call(p, np.array(times)[:, None], LEVELS))
    alone = [[values(call(p, t, level)) for level in LEVELS] for t in times]
    assert together == pytest.approx(np.moveaxis(alone, -1, 0), rel=1e-6, nan_ok=True)


@pytest.mark.parametrize("process", PROCESSES)
@pytest.mark.parametrize("call", CALLS)
def test_levels_broadcast_with_times(call, process):
    assert_broadcasts(CALLS[call], PROCESSES[process], [0, 2])


@pytest.mark.parametrize(
    ("p", "times"),
    [
        (PROCESSES["fixed start"], [0, 1, math.inf]),
        (rd.Process(beta=1), [math.inf]),
        (rd.Process(k=lambda t: max(t - 1, 0)), [0, 0.5, 2]),
        (rd.Duffing(beta=1, alpha=-1, cubic=1, k=1), [math.inf, math.inf]),
    ],
)
def test_the_limits_of_the_intensity_broadcast_too(p, times):
    assert_broadcasts(rd.intensity, p, times)


def test_return_periods_have_the_shape_of_the_levels():
    periods = rd.return_period(rd.Spectrum.gaussian(time=1), [[0, 2, 100]])
    assert periods == pytest.approx(2 * math.pi * np.array([[1, math.exp(2), math.inf]]))


@pytest.mark.parametrize("process", PROCESSES)
@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize(
    ("level", "message"),
    [
        ([1, 2, 3], r"must broadcast together, .* \(2,\) and level \(3,\)"),
        ([1, math.nan], "level must be finite"),
        ([1, "mean"], "level must be real numbers"),
    ],
)
def test_a_bad_array_of_levels_is_explained(call, process, level, message):
    with pytest.raises(ValueError, match=message):
        CALLS[call](PROCESSES[process], [1, 2], level)
