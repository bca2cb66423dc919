import datetime
import io
import math
from decimal import Decimal

import numpy as np
import pandas as pd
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


@pytest.mark.parametrize(
    ("x", "total"),
    [
        (np.ma.masked_equal([1, 2, -9999, 2, 1], -9999), 0),
        (np.ma.masked_equal([[1], [-9999], [2], [-1]], -9999), 1),
        ([1, None, -1, 1], 1),
        (pd.Series([1, pd.NA, -1, 1], dtype="Int64"), 1),
        (pd.DataFrame({"x": [-1.0, 1, -1]}), 2),
        (pd.DataFrame({"x": [-1, None, 1, -1]}, dtype="Float32"), 1),
        ([Decimal(-1), Decimal(1)], 1),
        ([False, True, True, False], 2),
        (pd.Series([False, True, None, False], dtype="boolean"), 1),
    ],
)
def test_samples_are_counted_in_the_forms_in_which_people_hold_them(x, total):
    assert rd.count_crossings(x, 0.5).total == total


@pytest.mark.parametrize("kind", [np.float16, np.float32, np.float64])
def test_tenths_are_counted_as_the_whole_numbers_that_they_stand_for(kind):
    whole = np.random.default_rng(0).integers(-30, 31, 2000)
    tenths = (whole / 10).astype(kind)
    for level in range(-25, 26):
        for hysteresis in range(4):
            expected = rd.count_crossings(whole, level, hysteresis=hysteresis)
            counted = rd.count_crossings(tenths, level / 10, hysteresis=hysteresis / 10)
            assert (counted.up, counted.down) == (expected.up, expected.down)


def test_the_least_step_beyond_a_level_is_still_a_crossing():
    for kind in np.float32, np.float64:
        beyond = np.nextafter(kind(0.1), kind(1))
        assert rd.count_crossings(np.array([0, beyond, 0], kind), 0.1).total == 2
    assert rd.count_crossings(np.float32([0, 1, 0]), 1e300).total == 0


def test_a_file_in_single_precision_touches_a_level_as_its_array_does():
    np.save(file := io.BytesIO(), np.tile(np.float32([0, 0.1]), 50))
    record = rd.read_record(io.BytesIO(file.getvalue()), dt=1)
    assert rd.count_crossings(record, 0.1).total == 0
    assert rd.analyse(record).rates_at([0.05, 0.1]).up.tolist() == [50, 0]


def test_an_infinite_sample_is_beyond_every_level():
    null = rd.count_crossings([0, -np.inf, 0], -20)
    assert (null.down_times.tolist(), null.up_times.tolist()) == ([0], [2])
    swings = rd.count_crossings([-np.inf, np.inf, -1e308, 1e308], 0)
    assert (swings.up_times.tolist(), swings.heights.tolist()) == ([0.5, 2.5], [np.inf])


HOURS = pd.date_range("2024-03-31", periods=4, freq="h", tz="Europe/Madrid")  # The clocks change.


@pytest.mark.parametrize(
    "t",
    [
        HOURS,
        HOURS.to_series(),
        HOURS.tz_convert(None).to_numpy(),
        HOURS.tz_convert(None).to_period("h"),
        list(HOURS.to_pydatetime()),
        HOURS - HOURS[0],
        [datetime.timedelta(hours=hour) for hour in range(4)],
        HOURS.where([True, False, True, True]),
    ],
)
def test_dates_are_times_in_seconds_from_the_first(t):
    counted = rd.count_crossings([-1, 1, -1, 1], 0, t=t)
    assert counted.up_times.tolist() == [1800, 9000]


def test_months_have_their_own_lengths():
    months = np.arange("2023-01", "2023-04", dtype="datetime64[M]")
    assert rd.count_crossings([-1, -1, 1], 0, t=months).up_times == (31 + 14) * 86400


@pytest.mark.parametrize(
    ("x", "t", "message"),
    [
        ([-1, 1, -1, 1], [3, 2, 1, 0], "t must increase, but it goes from 3 back to 2"),
        ([-1, 1, -1, 1], [0, 2, np.nan, 1], "t must increase"),
        ([-1, 1], [5, 5], "t must increase"),
        ([-1, 1], [0, np.inf], "finite times"),
        ([-1, 1], [0], "one length"),
        (["1", "2"], None, "real numbers"),
        ([1, None, "a"], None, "but got 'a'"),
        ([1j, 2], None, "real numbers"),
        (pd.DataFrame({"t": [0, 1], "x": [1, 2]}), None, "one column of a table"),
        (rd.Record(np.arange(3.0), np.ones(3), 1), [0, 1, 2], "Leave t out"),
        (rd.Record(np.arange(9.0)[::-1], np.ones(9), 1), None, "t must increase"),
    ],
)
def test_samples_and_times_are_refused_for_their_true_fault(x, t, message):
    with pytest.raises(ValueError, match=message):
        rd.count_crossings(x, 0, t=t)


def text_record(t, x):
    rows = "".join(f"{time},{value}\n" for time, value in zip(t, x, strict=True))
    return rd.read_record(io.BytesIO(f"time (s),x\n{rows}".encode()))


def test_no_wave_of_a_record_spans_a_hole_in_its_times():
    t = np.append(np.arange(1000, 1050, 0.25), np.arange(1150, 1200, 0.25))
    record = text_record(t, np.sin(2 * np.pi * (t - 1.1) / 5))
    assert rd.count_crossings(record.x, 0, t=record.t).periods.max() == pytest.approx(105)

    counted = rd.count_crossings(record, 0)
    assert counted.periods == pytest.approx([5] * 18)
    assert counted.up_times[0] == pytest.approx(1001.1, abs=0.001)
    assert "gaps: 1. The longest lasts 100 s, from 49.75 s." in record.notes[-1]
    assert rd.analyse(record).at_level(0).counted.up_times == pytest.approx(counted.up_times - 1000)


def test_the_repeated_stamps_of_a_record_are_spread_out_and_noted():
    t = np.arange(400) / 8
    record = text_record(np.floor(t), np.sin(2 * np.pi * (t - 0.3) / 2.5))
    up_times = rd.count_crossings(record, 0).up_times
    assert up_times == pytest.approx(0.3 + 2.5 * np.arange(20), abs=0.001)
    assert "repeat the time of the one before: 350" in record.notes[-1]
