"""What the tabs draw, read back from their charts."""

import math

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard.charts.chart import Estimate, Label, Line
from rice_dashboard.scenario.edits import edited
from rice_dashboard.scenario.figures import FIGURES
from rice_dashboard.scenario.processes import any_process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.registry import content_of, experiments
from tests import naive
from tests.support.links import simulated
from tests.support.marks import curves, marks

COLLAPSES = {
    4: lambda s: s * rd.scaling_f(s),
    5: lambda s: s * rd.scaling_f(s),
    6: lambda s: np.sqrt(s) * rd.scaling_g(s),
    7: lambda s: np.sqrt(s) * rd.scaling_g(s),
    8: lambda s: rd.scaling_h(s, 2),
    9: lambda s: rd.scaling_h(s, 1 / 9),
    10: lambda s: rd.scaling_h(s, 5000),
}


@pytest.mark.long_but_first
@pytest.mark.slow
@pytest.mark.parametrize("number", COLLAPSES)
def test_curves_and_simulations_collapse_onto_the_papers_function(number):
    s, function = FIGURES[number].scenario, COLLAPSES[number]
    chart = content_of(s, simulated(s)).charts[0]
    assert len(curves(chart)) == len(marks(chart, Estimate)) == len(s.values)
    for line in curves(chart):
        assert line.y == pytest.approx(function(line.x), rel=1e-9)
    ratios = np.concatenate(
        [(points.y / function(points.x))[3:] for points in marks(chart, Estimate)]
    )
    assert np.median(ratios) == pytest.approx(1, abs=0.008)
    assert np.abs(ratios - 1).max() < 0.15


def test_each_asymptote_meets_the_curve_in_the_regime_that_bears_its_name():
    main, exponent = content_of(FIGURES[10].scenario).charts
    labels = {label.text: float(label.x) for label in marks(main, Label)}
    assert (labels["τ₁"], labels["τ₂"]) == pytest.approx((1 / 5000, 1), rel=0.15)
    for name, slope, text in (
        ("ballistic", -1.5, "−3/2"),
        ("random acceleration", -1, "−1"),
        ("diffusive", -0.5, "−1/2"),
    ):
        s, (line,), local = (
            labels[f"{name}\nslope {text}"],
            marks(main, Line, name),
            curves(exponent)[1],
        )
        assert np.exp(np.interp(np.log(s), np.log(line.x), np.log(line.y))) == pytest.approx(
            rd.scaling_h(s, 5000), rel=0.04
        )
        assert np.interp(s, local.x, local.y) == pytest.approx(slope, abs=0.03)


def test_the_local_exponent_is_the_derivative_in_90_digits():
    s = Scenario(view="scaling", vary="none", strip="exponent")
    (line,) = curves(content_of(s).charts[1])
    for t, drawn in zip(line.x[::40], line.y[::40], strict=True):
        before, after = (
            sum(naive.intensity("mean", **naive.moments(any_process_of(s), t * (1 + h))))
            for h in (-1e-7, 1e-7)
        )
        assert drawn == pytest.approx(math.log(after / before) / 2e-7, abs=1e-6)


def test_an_oscillator_collapses_in_its_period():
    s = Scenario(
        view="scaling", process="undamped", y0=0.0, vary="omega0", values=(0.5, 3.0), collapse="on"
    )
    main = content_of(s).charts[0]
    assert main.x.name == "s = t / T₀"
    for line in curves(main):
        early = line.x < 30
        assert line.y[early] == pytest.approx(
            rd.intensity(rd.Process(omega0=2 * math.pi), line.x[early], "mean").total
        )


def test_the_way_of_drawing_does_not_restart_a_simulation():
    s = FIGURES[8].scenario
    assert experiments(s) == experiments(
        s.replace(collapse="off", compensate="t", strip="residuals", theme="dark")
    )
    assert len({member.seed for member in experiments(s)}) == 3
    assert experiments(FIGURES[1].scenario) == experiments(FIGURES[2].scenario) == ()


def test_a_force_at_the_start_ends_the_regime_that_it_spoils():
    main = content_of(
        Scenario(view="scaling", process="undamped", y0=0.0, x0=30.0, vary="none")
    ).charts[0]
    (label,), (line,) = (
        [label for label in marks(main, Label) if label.text.startswith("random")],
        curves(main),
    )
    assert np.interp(label.x, line.x, line.y * line.x) == pytest.approx(
        math.sqrt(3) / (2 * math.pi), rel=0.05
    )


@pytest.mark.parametrize(
    ("typed", "span"),
    [
        ({"to_t": "100"}, (1e-4, 100)),
        ({"to_t": "1e-5"}, (1e-6, 1e-5)),
        ({"from_t": "2"}, (2, 1000)),
        ({"from_t": "2", "to_t": "5"}, (2, 5)),
    ],
)
def test_the_range_that_is_typed_is_drawn_and_stays_out_of_crossings(typed, span):
    scenario = Scenario(view="scaling")
    for key, text in typed.items():
        scenario = edited(scenario, key, text)
    assert content_of(scenario).charts[0].x.span == pytest.approx(span)
    assert content_of(edited(scenario, "view", "crossings")).charts[0].x.span == (0, 30)
