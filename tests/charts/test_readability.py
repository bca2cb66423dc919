import itertools
import re

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard.charts.alt_text import summary
from rice_dashboard.charts.palette import PALETTES
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.registry import content_of

# On linear RGB: full colour vision, then protanopia, deuteranopia and tritanopia
# (Machado and others, 2009).
EYES = [
    np.eye(3),
    [
        [0.152286, 1.052583, -0.204868],
        [0.114503, 0.786281, 0.099216],
        [-0.003882, -0.048116, 1.051998],
    ],
    [
        [0.367322, 0.860646, -0.227968],
        [0.280085, 0.672501, 0.047413],
        [-0.011820, 0.042940, 0.968881],
    ],
    [
        [1.255528, -0.076749, -0.178779],
        [-0.078411, 0.930809, 0.147602],
        [0.004733, 0.691367, 0.303900],
    ],
]
XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def linear(colour):
    c = np.array(list(bytes.fromhex(colour[1:]))) / 255
    return np.where(c <= 0.04045, c / 12.92, ((c + 0.055) / 1.055) ** 2.4)


def cielab(rgb):
    xyz = XYZ @ np.clip(rgb, 0, 1) / XYZ.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("theme", PALETTES)
def test_the_colours_stand_apart_for_any_eye_and_from_the_paper(theme):
    palette = PALETTES[theme]
    for eye, pair in itertools.product(
        EYES, itertools.combinations([*palette.series, palette.ink], 2)
    ):
        assert (
            np.linalg.norm(np.subtract(*(cielab(eye @ linear(colour)) for colour in pair))) > 20
        ), pair
    for colour in *palette.series, palette.muted, palette.alert:
        dark, light = sorted(XYZ[1] @ linear(one) + 0.05 for one in (colour, palette.paper))
        assert light / dark > 3.2, colour


def test_a_summary_tells_the_course_of_the_curve():
    p, t = rd.Process(beta=0.1, omega0=1, y0=2), np.linspace(0.01, 30, 30_000)
    total = rd.intensity(p, t, 2.5).total
    said = summary(content_of(Scenario()).charts[1])
    peak, when, end = map(
        float, re.search(r"to (\S+) per s, is highest at (\S+) s and ends at (\S+)", said).groups()
    )
    assert (peak, when, end) == pytest.approx((total.max(), t[total.argmax()], total[-1]), rel=0.02)
    assert "“u = 2.5 total” stays at 0.17 per s" in summary(
        content_of(Scenario(start="stationary")).charts[1]
    )
