import math

import numpy as np
import pytest

import rice_dashboard as rd


def test_the_astm_example():
    x = [
        -0.8,
        1.3,
        0.7,
        3.4,
        0.7,
        2.5,
        -1.4,
        -0.5,
        -2.3,
        -2.2,
        -2.6,
        -2.4,
        -3.3,
        1.5,
        0.6,
        3.4,
        -0.5,
    ]
    counts = [getattr(rd.count_crossings(x, u), "up" if u >= 0 else "down") for u in range(-3, 4)]
    assert counts == [1, 1, 2, 2, 5, 3, 2]


@pytest.mark.parametrize(
    ("x", "hysteresis", "ups", "downs"),
    [
        ([-1, 0, 1], 0, [1], []),
        ([-1, 0, 0, 0, 1], 0, [2], []),
        ([1, 0, 1], 0, [], []),
        ([-1, 0, -1], 0, [], []),
        ([0, 1, -3], 0, [], [1.25]),
        ([-1, math.nan, 1], 0, [], []),
        ([-1, 0.05, -0.05, 0.05, 1], 0.1, [2.5], []),
        ([-1, 0.1, -1, 0, math.nan, 1], 0.1, [], []),
        ([], 0, [], []),
    ],
)
def test_samples_on_the_level_touches_gaps_and_hysteresis(x, hysteresis, ups, downs):
    found = rd.count_crossings(x, 0, hysteresis=hysteresis)
    assert (found.up_times.tolist(), found.down_times.tolist()) == (ups, downs)
    assert (found.up, found.down, found.total) == (len(ups), len(downs), len(ups) + len(downs))


@pytest.mark.parametrize("hysteresis", [0, 1])
def test_the_count_is_that_of_a_plain_loop(hysteresis):
    x = np.random.default_rng(hysteresis).choice(
        [-2, -1, 0, 1, 2, math.nan], 5000, p=[0.19] * 5 + [0.05]
    )
    side, counts = 0, {-1: 0, 1: 0}
    for value in x:
        now = 0 if math.isnan(value) else np.sign(value) if abs(value) > hysteresis else side
        counts[now or 1] += now * side < 0
        side = now
    found = rd.count_crossings(x, 0, hysteresis=hysteresis)
    assert (found.up, found.down) == (counts[1], counts[-1])


def test_waves_have_their_heights_and_periods_and_none_spans_a_gap():
    t = np.arange(0.1, 20, 0.001)
    x = np.where(np.abs(t - 9) < 0.1, np.nan, 3 * np.sin(np.pi * t))
    found = rd.count_crossings(x, 1.5, t=t)
    assert found.up_times == pytest.approx(1 / 6 + 2 * np.arange(10), abs=1e-5)
    assert (found.heights, found.periods) == (pytest.approx([6] * 8), pytest.approx([2] * 8))


@pytest.mark.parametrize(
    "call",
    [lambda: rd.count_crossings([[1, 2]], 0), lambda: rd.count_crossings([1], 0, hysteresis=-1)],
)
def test_bad_arguments_are_refused(call):
    with pytest.raises(ValueError, match=r"one length|cannot be negative"):
        call()
