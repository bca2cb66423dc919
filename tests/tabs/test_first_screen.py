"""What the page says to a newcomer: the question, the colours, the key numbers and their help."""

import math
import re

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard.charts.chart import Estimate, Label, Line
from rice_dashboard.charts.holding import HeldAxes, with_held_axes
from rice_dashboard.charts.layers import layers
from rice_dashboard.charts.palette import PALETTES
from rice_dashboard.dashboard.cards import key_numbers
from rice_dashboard.dashboard.picture import Request, draw
from rice_dashboard.dashboard.serving.progress import WAITING
from rice_dashboard.models.menu import MODELS
from rice_dashboard.scenario.edits import edited
from rice_dashboard.scenario.keys import TABS
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.data.settings import RecordSettings
from rice_dashboard.tabs.registry import content_of, slow_work
from tests.support.links import opened
from tests.support.page_parts import WrittenPage

PALETTE = PALETTES["light"]


def content(link, simulated=False):
    scenario, messages = opened(link)
    assert messages == []
    return content_of(scenario, slow_work(scenario).finish() if simulated else ())


def chart_named(link, name, simulated=False):
    return next(chart for chart in content(link, simulated).charts if chart.name == name)


def labels(chart):
    return [mark.text for mark in chart.marks if isinstance(mark, Label)]


def test_the_question_is_answered_with_the_rate_in_the_long_run_and_the_peak():
    rate = math.exp(-0.1 * 2.5**2) / math.pi
    t = np.linspace(0.5, 3, 2001)
    total = rd.intensity(rd.Process(beta=0.1, omega0=1, y0=2), t, 2.5).total
    assert content("").headline == (
        f"How often does a random path cross the level u = 2.5 m? In the long run μ = {rate:.3g} "
        f"times a second, once every {1 / rate:.2g} s. "
        f"Peak: {total.max():.2g} at t = {t[total.argmax()]:.2g} s."
    )


@pytest.mark.parametrize(("show", "factor"), [("up", 1), ("down", 1), ("up,total", 2)])
def test_the_answer_and_the_key_numbers_are_for_a_direction_that_is_shown(show, factor):
    scenario, _ = opened(f"beta=0.5&start=stationary&u=2&show={show}")
    rate = factor * math.exp(-2) / (2 * math.pi)
    cards = key_numbers(scenario, WAITING, WAITING.findings(), [])
    assert f"μ = {rate:.3g} " in content_of(scenario).headline
    assert f"<b>{rate:.6g}</b>" in cards
    assert f"Long-time rate, {show.split(',')[-1]}" in cards


def test_when_practically_nothing_crosses_the_page_says_so_and_draws_no_peak():
    shown = content("k=0.02")
    chart = shown.charts[1]
    assert "Practically never" in shown.headline
    assert "take turns" not in shown.remarks[0]
    assert labels(chart) == ["Practically nothing crosses."]
    assert chart.y.span[1] > 0.01
    assert chart_named("k=0.02&mu_axis=log", "intensity").y.span[1] < 1e-200


def test_the_same_is_said_of_a_spectrum_and_of_the_gaussian_formula():
    assert labels(chart_named("process=spectrum&u=30", "intensity")) == [
        "Practically nothing crosses."
    ]
    assert "Practically nothing" in content("k=0.02&view=theory&topic=gaussian").remarks[0]


@pytest.mark.parametrize("k", [1e-4, 1e-12, 1e-25])
def test_a_certain_crossing_is_not_called_rare_however_faint_the_noise(k):
    """The mean's first two swings reach 1.85 m and 1.35 m, and its third 0.99 m."""
    assert "On average 4 times in all" in content(f"k={k}&u=1").headline


@pytest.mark.parametrize(
    ("process", "law"), [("brownian", "falls as 1/√t"), ("acceleration", "falls as 1/t")]
)
def test_a_free_particle_opens_on_its_power_law(process, law):
    chart = content_of(edited(Scenario(), "process", process)).charts[1]
    assert (chart.x.log, chart.y.log, labels(chart)) == (True, True, [law])


@pytest.mark.parametrize("link", ["", "show=up", "plots=count", "plots=paths"])
def test_with_one_level_the_legend_has_only_colours_that_are_drawn(link):
    for chart in content(f"{link}&trajectories=2000", simulated=True).charts:
        drawn = {colour for table in layers(chart, PALETTE).values() for colour in table["colour"]}
        assert {PALETTE.of_sample(sample) for sample in chart.key.values()} <= drawn


@pytest.mark.parametrize(("levels", "colours"), [("2", [0, 1, 2]), ("1,2", [0, 0, 0, 1, 1, 1])])
def test_colour_tells_the_directions_of_one_level_apart_and_otherwise_the_levels(levels, colours):
    marks = chart_named(f"u={levels}&trajectories=2000", "intensity", simulated=True).marks
    for kind in Line, Estimate:
        assert [mark.colour for mark in marks if isinstance(mark, kind)] == colours


def test_the_residuals_wait_to_be_asked_for_on_the_page_but_stay_in_a_table():
    def names(**values):
        return [chart.name for chart in draw(Request(Scenario(**values))).plots]

    assert names() == ["paths", "intensity"]
    assert names(residuals="on") == ["paths", "intensity", "residual"]
    assert "residual" in set(rd.View(trajectories=2000).table()["plot"])


def test_play_gives_no_total_before_its_last_frame():
    shown = content("plots=count&show=up")
    total = f"{int(re.search(r': ([0-9]+)', shown.frames[-1])[1])} upcrossings"
    expected = rd.expected_crossings(rd.Process(beta=0.1, omega0=1, y0=2), 0, 30, 2.5).up
    assert shown.frames[-1].endswith(f"theory {expected:.3g}")
    picture = draw(Request(Scenario(plots="count", show=("up",))))
    before_the_end = " ".join([picture.numbers, picture.plots[0].legend, *shown.frames[:200]])
    assert total not in before_the_end
    assert f"{expected:.3g}" not in picture.numbers


def test_the_first_lesson_shows_the_one_path_that_it_asks_about_and_then_counts_that():
    (asked,) = [mark for mark in chart_named("lesson=counting", "paths").marks if mark.name]
    counted = chart_named("lesson=counting&reveal=on", "paths").marks
    (in_front,) = [mark for mark in counted if mark.colour == "ink"]
    assert np.array_equal(asked.y, in_front.y)


@pytest.mark.parametrize(("start", "end"), [(5, 12), (20, 45)])
def test_a_zoom_shows_the_same_paths(start, end):
    def path(link):
        return next(mark for mark in chart_named(link, "paths").marks if mark.colour == "ink")

    whole, zoomed = path(""), path(f"t_min={start}&t_max={end}&zoomed_from=0,30")
    shared = (start < zoomed.x) & (zoomed.x < min(end, 30))
    assert shared.sum() > 100
    assert zoomed.y[shared] == pytest.approx(np.interp(zoomed.x[shared], whole.x, whole.y))
    assert (zoomed.x[0], zoomed.x[-1]) == (start, end)


def test_held_axes_keep_their_units_and_their_guides_reach_their_ends():
    before = chart_named("view=risk&start=stationary", "exceedance")
    after = chart_named("view=risk&start=stationary&k=1e-4&u=1e-3", "exceedance")
    held = with_held_axes(after, [HeldAxes("exceedance", before.x, before.y)])
    assert (after.x.unit, held.x, held.y) == ("mm", before.x, before.y)
    threshold, _, curve, *_ = held.marks
    assert tuple(threshold.y) == before.y.span
    assert curve is after.marks[2]


@pytest.mark.parametrize(
    ("link", "shares"), [("", True), ("topic=spectrum&process=spectrum", False)]
)
def test_an_upper_plot_does_without_its_axis_only_if_the_lower_has_the_same(link, shares):
    view = "view=theory&" if link else ""
    assert draw(Request(opened(view + link)[0])).shares_the_last_axis(0) == shares


def sections():
    links = [f"plots={plots}&noise_time=1" for plots in ("all", "paths", "count", "extrema")]
    links += ["view=scaling", "process=acceleration&y0=0", "beta=3&u=0,1,2&vary=k&values=1,2"]
    links += ["view=risk&chance=1e-3&start=stationary", "process=duffing", "process=spectrum"]
    links += ["process=acceleration&reset_rate=1", "view=data&part=rates", "view=data&part=fit"]
    return [*links, "view=data&part=sampling"]


@pytest.mark.parametrize("link", sections())
def test_every_key_number_has_a_line_of_help(link):
    cards = draw(Request(opened(link)[0], record=RecordSettings())).numbers
    headings = re.findall(r'<th scope="col">(.*?)</th>', cards)
    unexplained = [text for text in headings if "aria-description" not in text]
    assert [text for text in unexplained if text != "Level" and "swatch" not in text] == []


@pytest.mark.parametrize("view", TABS)
@pytest.mark.parametrize("model", MODELS)
def test_every_slider_box_switch_and_menu_has_a_line_of_help(view, model):
    page = WrittenPage(edited(Scenario(view=view), "process", model.key))
    for fold in page.controls("button", "sidebar"):
        if fold.get("aria-expanded") == "false":
            page.use("button", fold["label"])
    for control in page.controls():
        if control["kind"] != "button":
            assert len(control.get("aria-description", "")) > 15, control["label"]
