"""What the tabs draw, read back from their charts."""

import math
from dataclasses import replace

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard.charts.chart import Estimate, Label, Line, Patch
from rice_dashboard.charts.layers import layers
from rice_dashboard.charts.palette import PALETTES
from rice_dashboard.export import simulated
from rice_dashboard.scenario.edits import edited
from rice_dashboard.scenario.figures import FIGURES
from rice_dashboard.scenario.particles import PRESETS
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.views import experiments, sheet

from . import naive


def marks(chart, kind, part=""):
    return [
        mark for mark in chart.marks if isinstance(mark, kind) and part in getattr(mark, "name", "")
    ]


def curves(chart):
    return [line for line in marks(chart, Line) if line.name and "asymptote" not in line.name]


COLLAPSES = {
    4: lambda s: s * rd.scaling_f(s),
    5: lambda s: s * rd.scaling_f(s),
    6: lambda s: np.sqrt(s) * rd.scaling_g(s),
    7: lambda s: np.sqrt(s) * rd.scaling_g(s),
    8: lambda s: rd.scaling_h(s, 2),
    9: lambda s: rd.scaling_h(s, 1 / 9),
    10: lambda s: rd.scaling_h(s, 5000),
}


@pytest.mark.parametrize("number", COLLAPSES)
def test_curves_and_simulations_collapse_onto_the_papers_function(number):
    s, function = FIGURES[number].scenario, COLLAPSES[number]
    chart = sheet(s, simulated(s)).charts[0]
    assert len(curves(chart)) == len(marks(chart, Estimate)) == len(s.values)
    for line in curves(chart):
        assert line.y == pytest.approx(function(line.x), rel=1e-9)
    ratios = np.concatenate(
        [(points.y / function(points.x))[3:] for points in marks(chart, Estimate)]
    )
    assert np.median(ratios) == pytest.approx(1, abs=0.008)
    assert np.abs(ratios - 1).max() < 0.15


def test_each_asymptote_meets_the_curve_in_the_regime_that_bears_its_name():
    main, exponent = sheet(FIGURES[10].scenario).charts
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
    (line,) = curves(sheet(s).charts[1])
    for t, drawn in zip(line.x[::40], line.y[::40], strict=True):
        before, after = (
            sum(naive.intensity("mean", **naive.moments(s.model, t * (1 + h))))
            for h in (-1e-7, 1e-7)
        )
        assert drawn == pytest.approx(math.log(after / before) / 2e-7, abs=1e-6)


def test_an_oscillator_collapses_in_its_period():
    s = Scenario(
        view="scaling", process="undamped", y0=0.0, vary="omega0", values=(0.5, 3.0), collapse="on"
    )
    main = sheet(s).charts[0]
    assert main.x.name == "s = t / T₀"
    for line in curves(main):
        early = line.x < 30
        assert line.y[early] == pytest.approx(
            rd.intensity(rd.Process(omega0=2 * math.pi), line.x[early], "mean").total
        )


def test_the_way_of_drawing_does_not_restart_a_simulation():
    s = FIGURES[8].scenario
    assert experiments(s) == experiments(
        replace(s, collapse="off", compensate="t", strip="residuals", theme="dark")
    )
    assert len({member.seed for member in experiments(s)}) == 3
    assert experiments(FIGURES[1].scenario) == experiments(FIGURES[2].scenario) == ()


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
    shown = sheet(s)
    assert (shown.charts, reason in shown.remarks[0]) == ([], True)
    assert {
        bool(sheet(replace(s, **changes)).charts) for changes in shown.suggestions.values()
    } == {True}


def test_an_empty_bin_is_an_upper_limit_that_holds():
    s = replace(FIGURES[3].scenario, u=(4.0,), trajectories=2000)
    (found,) = simulated(s)
    chart = sheet(s, [found]).charts[0]
    (points,) = marks(chart, Estimate)
    empty = points.y == 0
    assert empty.sum() > 20
    assert np.isfinite(points.upper_limit).tolist() == empty.tolist()
    assert points.upper_limit[0] == pytest.approx(3 / 2000 / np.diff(s.edges)[0])
    assert (points.upper_limit > found.exact[2, 0])[empty].all()
    assert "upper limit" in chart.key
    assert len(layers(chart, PALETTES["light"])["dots"]["x"]) == (~empty).sum()


def test_a_divergent_line_is_cut_off_for_drawing_but_not_for_reading():
    chart = sheet(Scenario(u=("mean",))).charts[1]
    table = layers(chart, PALETTES["light"])["curves"]
    assert np.max(table["y"]) < 10 * chart.y.span[1] < np.max(table["value"]) / 1000


@pytest.mark.parametrize("level", [2.5, -1.0, "mean", "moving-mean"])
def test_the_lobes_of_the_density_have_the_areas_of_the_intensities(level):
    s = Scenario(view="theory", topic="gaussian", u=(level,), t=2.5)
    up, down = (abs(np.trapezoid(lobe.y, lobe.x)) for lobe in marks(sheet(s).charts[1], Patch))
    assert [up, down] == pytest.approx(
        naive.intensity(level, **naive.moments(s.model, 2.5)), rel=3e-3
    )


@pytest.mark.parametrize("process", ["acceleration", "brownian", "damped", "undamped", "particle"])
def test_the_path_in_rices_picture_starts_in_the_strip_and_crosses_in_time(process):
    for seed in range(10):
        chart = sheet(
            replace(edited(Scenario(), "process", process), view="theory", seed=seed)
        ).charts[0]
        (during, strip), (tangent, path) = marks(chart, Patch), curves(chart)
        step = during.x.max()
        assert strip.y.min() < np.interp(0, path.x, path.y) < 0 < np.interp(step, path.x, path.y)
        assert np.diff(np.interp([0, step], tangent.x, tangent.y)) == pytest.approx(-strip.y.min())


def test_the_mean_squared_displacement_of_a_bead_goes_from_t_squared_to_t():
    """Equipartition at first, and Einstein's diffusion constant in the end."""
    s = replace(edited(Scenario(), "process", "particle"), view="theory", topic="spread")
    (line,), heat = curves(sheet(s).charts[0]), 1.380649e-23 * 293
    assert line.y[0] == pytest.approx(
        heat / (2200 * 4 / 3 * math.pi * 1.5e-6**3) * line.x[0] ** 2, rel=2e-3
    )
    assert line.y[-1] == pytest.approx(
        2 * heat / (6 * math.pi * 1.8e-5 * 1.5e-6) * line.x[-1], rel=2e-3
    )
    (line,) = curves(sheet(replace(s, stiffness=1e-4, start="stationary")).charts[0])
    assert line.y[-1] == pytest.approx(2 * heat / 1e-4, rel=1e-3)


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_starts_thermal_and_shows_crossings_in_its_own_units(name):
    s = edited(edited(Scenario(), "process", "particle"), "preset", name)
    scales, shown = rd.time_scales(s.model), sheet(s)
    assert scales.tau2 / scales.tau1 == pytest.approx(2)
    assert 0.5 < rd.expected_crossings(s.model, 0, s.t_max, s.u[0]).total < 30
    assert shown.charts[0].x.unit in ("ns", "µs", "ms")
    assert shown.charts[0].y.unit == "nm"
    assert ("which this model lacks" in shown.remarks[-1]) == ("water" in name)


@pytest.mark.parametrize("process", ["acceleration", "brownian", "damped", "undamped"])
def test_the_long_time_overlay_joins_the_exact_curve(process):
    s = Scenario(
        process=process, u=(2.5, "mean", "moving-mean"), overlay=("long-time",), show=("total",)
    )
    chart = sheet(replace(s, k=2.0, x0=1.0, t_max=900.0)).charts[1]
    for formula, exact in zip(marks(chart, Line, "formula"), marks(chart, Line, "●"), strict=True):
        assert formula.y[-1] == pytest.approx(exact.y[-1], rel=0.015)


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("stiffness", "0.1 pN/nm", 1e-4),
        ("stiffness", "10 pN/µm", 1e-5),
        ("viscosity", "2 cP", 2e-3),
        ("density", "1,05 g/cm3", 1050),
    ],
)
def test_a_particle_takes_the_units_of_the_laboratory(key, text, value):
    assert getattr(edited(edited(Scenario(), "process", "particle"), key, text), key) == value


def test_a_force_at_the_start_ends_the_regime_that_it_spoils():
    main = sheet(Scenario(view="scaling", process="undamped", y0=0.0, x0=30.0, vary="none")).charts[
        0
    ]
    (label,), (line,) = (
        [label for label in marks(main, Label) if label.text.startswith("random")],
        curves(main),
    )
    assert np.interp(label.x, line.x, line.y * line.x) == pytest.approx(
        math.sqrt(3) / (2 * math.pi), rel=0.05
    )
