import math

import pytest

import rice_dashboard as rd
from rice_dashboard.charts.chart import Line
from rice_dashboard.tabs.registry import content_of
from tests.support.links import opened


def named(chart):
    return {mark.name: mark for mark in chart.marks if isinstance(mark, Line)}


def test_the_forms_are_the_documented_functions():
    s, _ = opened(
        "gamma=0.2&drive=0.5&drive_omega=2&ageing=-0.3&burst=4&drift=0.1&noise_time=0.3&u=1"
    )
    p = rd.Process(
        beta=lambda t: 0.1 / (1 + 0.3 * t),
        k=lambda t: (t / 4) ** 2 * math.exp(2 - t / 2),
        gamma=lambda t: 0.2 - 0.5 * math.sin(2 * t),
        **{"omega0": 1, "y0": 2, "noise_time": 0.3},
    )
    line = named(content_of(s).charts[1])["u = 1 + vt ▲"]
    assert line.y == pytest.approx(
        rd.intensity(p, line.x, lambda t: 1 + t / 10).up, rel=1e-6, abs=1e-12
    )


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("drive=__import__('os')", "drive must be a finite number"),
        ("start=stationary&burst=3", "burst is ignored: it does not apply to a stationary start"),
        (
            "process=undamped&ageing=1",
            "ageing is ignored: it does not apply to the undamped process",
        ),
        (
            "process=duffing&noise_time=1",
            "noise_time is ignored: it does not apply to the duffing process",
        ),
        ("process=duffing&cubic=-1", "The force must confine"),
        ("drive=1&t_max=1e5", "follows up to 150 periods"),
        ("noise_time=1e9", "noise_time may be up to 10,000 periods"),
        ("u=extrema", "A level must be a number"),
    ],
)
def test_a_key_that_cannot_be_used_gets_a_message(query, message):
    s, (found,) = opened(query)
    assert message in found
    assert content_of(s).charts
