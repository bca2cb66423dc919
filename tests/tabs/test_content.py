import numpy as np
import pytest

from rice_dashboard.charts.chart import Estimate, Line
from rice_dashboard.charts.layers import layers
from rice_dashboard.charts.palette import PALETTES
from rice_dashboard.scenario.figures import FIGURES
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.registry import content_of
from tests.support.links import simulated
from tests.support.marks import marks


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"view": "scaling", "y0": 0.0, "tau": "tau1", "collapse": "on"}, "is 0 when y₀ = 0"),
        (
            {"view": "scaling", "process": "acceleration", "y0": 0.0, "s_axis": "linear"},
            "is 0 when y₀ = 0",
        ),
        (
            {"view": "scaling", "process": "acceleration", "tau": "tau2", "collapse": "on"},
            "without damping",
        ),
        (
            {
                "view": "scaling",
                "vary": "beta",
                "values": (0.0, 1.0),
                "tau": "tau2",
                "collapse": "on",
            },
            "without damping",
        ),
        ({"view": "scaling", "start": "stationary"}, "nothing to scale"),
        ({"u": (1e6,), "mu_axis": "log"}, "cannot show zero"),
        ({"u": (1.0, 2.0, 3.0), "vary": "k"}, "make 9 curves"),
        ({"view": "theory", "topic": "corrections", "beta": 3.0}, "0 < β < 2ω₀"),
        (
            {"view": "theory", "topic": "long-time", "process": "brownian", "gamma": 1.0},
            "constant force",
        ),
    ],
)
def test_a_choice_without_meaning_is_explained_and_every_offer_works(keys, reason):
    s = Scenario(**keys)
    shown = content_of(s)
    assert (shown.charts, reason in shown.remarks[0]) == ([], True)
    assert {
        bool(content_of(s.replace(**changes)).charts) for changes in shown.suggestions.values()
    } == {True}


def test_an_empty_bin_is_an_upper_limit_that_holds():
    s = FIGURES[3].scenario.replace(u=(4.0,), trajectories=2000)
    (found,) = simulated(s)
    chart = content_of(s, [found]).charts[0]
    (points,) = marks(chart, Estimate)
    empty = points.y == 0
    assert empty.sum() > 20
    assert np.isfinite(points.upper_limit).tolist() == empty.tolist()
    assert points.upper_limit[0] == pytest.approx(3 / 2000 / np.diff(s.edges)[0])
    assert (points.upper_limit > found.exact[2, 0])[empty].all()
    assert "upper limit" in chart.key
    assert len(layers(chart, PALETTES["light"])["dots"]["x"]) == (~empty).sum()


def test_a_divergent_line_is_cut_off_for_drawing_but_not_for_reading():
    chart = content_of(Scenario(u=("mean",))).charts[1]
    table = layers(chart, PALETTES["light"])["curves"]
    assert np.max(table["y"]) < 10 * chart.y.span[1] < np.max(table["value"]) / 1000


@pytest.mark.parametrize("process", ["acceleration", "brownian", "damped", "undamped"])
def test_the_long_time_overlay_joins_the_exact_curve(process):
    s = Scenario(
        process=process, u=(2.5, "mean", "moving-mean"), overlay=("long-time",), show=("total",)
    )
    chart = content_of(s.replace(k=2.0, x0=1.0, t_max=900.0)).charts[1]
    for formula, exact in zip(marks(chart, Line, "formula"), marks(chart, Line, "●"), strict=True):
        assert formula.y[-1] == pytest.approx(exact.y[-1], rel=0.015)
