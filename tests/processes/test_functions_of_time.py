import math

import numpy as np
import pytest

import rice_dashboard as rd
from tests.support.agreement import close


def test_a_short_pulse_is_found():
    p = rd.Process(k=lambda t: 100 if 61.23 < t < 61.26 else 1)
    assert rd.moments(p, 100).var_y == close(100 + 9999 * 0.03)


@pytest.mark.parametrize(
    "k", [lambda t: 1 - math.cos(t), lambda t: np.float32(1 + math.sin(t) ** 2)]
)
def test_a_function_may_have_rounding_noise(k):
    assert rd.moments(rd.Process(k=k), 2 * math.pi).var_y == close(
        math.pi * (3 if k(0) == 0 else 4.75), 1e-6
    )


def test_a_measured_record_may_be_interpolated_and_is_not_asked_beyond_its_end():
    t, force = np.arange(201.0), np.random.default_rng(0).normal(size=201)
    p = rd.Process(gamma=lambda now: np.interp(now, t, force, math.nan, math.nan))
    assert rd.moments(p, 200).mean_y == close(-np.trapezoid(force), 1e-7)


def test_a_function_is_read_afresh_in_every_call():
    size = [1]
    p = rd.Process(k=lambda _: size[0])
    before, size[0] = rd.moments(p, 1).var_y, 2
    assert (before, rd.moments(p, 1).var_y) == close((1, 4))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"beta": lambda t: 2 - t}, r"beta\(2\.00\d*\) cannot be negative, but it is -"),
        (
            {"k": lambda t: math.nan if t >= 2 else 1},
            r"k\(2\) must be a finite number, but it is nan",
        ),
        ({"gamma": lambda t: 1 / (2 - t)}, r"gamma\(2\) raised ZeroDivisionError"),
        ({"omega0": lambda t: "fast"}, r"omega0\(0\) must be a finite number, but it is 'fast'"),
        ({"gamma": lambda t: math.sin(1e9 * t)}, "gamma must be smooth"),
        ({"omega0": lambda t: 1e9}, "End earlier"),
    ],
)
def test_a_bad_function_is_named_with_the_time(keys, message):
    for call in lambda p: rd.intensity(p, 4, 0), lambda p: rd.simulate(p, [1, 4], [0]):
        with pytest.raises(ValueError, match=message):
            call(rd.Process(**keys))


def test_a_level_must_not_jump():
    with pytest.raises(ValueError, match=r"jumps at t = 1\.3\."):
        rd.intensity(rd.Process(), 2, lambda t: 1 + (t > 1.3))
