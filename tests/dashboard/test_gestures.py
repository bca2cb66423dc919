"""Dragging, zooming, reading and undoing, by mouse and by touch, in Chromium."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

import rice_dashboard as rd
from tests.support.driving import (
    FIRST_SCREEN,
    assert_fitted,
    assert_theory,
    caught_up,
    choose,
    enter,
    eventually,
    lines,
    point_on,
    settled,
    span,
    value_in_address,
)
from tests.support.fingers import Fingers


def opened(app, query=""):
    page = app(f"trajectories=1000&{query}")
    settled(page)
    return page


def entries(page):
    return page.evaluate("history.length")


def drag(page, start, end, let_go=True):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=6)
    if let_go:
        page.mouse.up()


def assert_span(page, charts, side, expected, within=1e-9):
    for chart in charts:
        eventually(page, lambda c=chart: np.allclose(span(page, c, side), expected, atol=within))


def range_in_address(page):
    return [float(value_in_address(page, key) or 0) for key in ("t_min", "t_max")]


def test_the_curves_follow_a_dragged_level_on_axes_that_hold_still_and_then_refit(app):
    page = opened(app)
    before = entries(page)
    held = {chart: span(page, chart, "y") for chart in ("paths", "intensity")}
    drag(page, point_on(page, "paths", 12, 2.5), point_on(page, "paths", 12, 4), let_go=False)
    assert_theory(page, FIRST_SCREEN, [4])
    assert {chart: span(page, chart, "y") for chart in held} == held
    assert entries(page) == before

    page.mouse.up()
    peak = lines(page)["u = 4 ●"][1].max()
    eventually(page, lambda: span(page, "intensity", "y")[1] < 1.4 * peak)
    assert (value_in_address(page, "u"), entries(page)) == ("4", before + 1)
    expect(page.get_by_role("textbox", name="u  level")).to_have_value("4")


def test_the_start_and_its_velocity_can_be_dragged(app):
    page = opened(app)
    page.emulate_media(reduced_motion="reduce")  # The axis is then refitted at once.
    drag(page, point_on(page, "paths", 0, 0), point_on(page, "paths", 0, -2))
    assert_theory(page, rd.Process(beta=0.1, omega0=1, x0=-2, y0=2), [2.5])
    settled(page)
    # The velocity's handle stands on the tangent, 0.9 s after the start.
    drag(page, point_on(page, "paths", 0.9, -2 + 0.9 * 2), point_on(page, "paths", 0.9, -2))
    eventually(page, lambda: value_in_address(page, "y0") != "2")
    assert float(value_in_address(page, "y0")) == pytest.approx(0, abs=0.25)


def test_a_slider_in_the_hand_holds_the_axes_and_makes_one_entry(app):
    page = opened(app)
    before, held = entries(page), span(page, "intensity", "y")
    box = page.get_by_role("slider", name="k ").bounding_box()
    middle = box["y"] + box["height"] / 2
    drag(page, (box["x"] + 0.3 * box["width"], middle), (box["x"] - 20, middle), let_go=False)
    assert_theory(page, rd.Process(beta=0.1, omega0=1, k=0.02, y0=2), [2.5])
    assert span(page, "intensity", "y") == held
    page.mouse.up()
    expect(page.get_by_text("Practically never")).to_be_visible()
    eventually(page, lambda: entries(page) == before + 1)
    page.go_back()
    assert_theory(page, FIRST_SCREEN, [2.5])


def test_the_wheel_zooms_a_drag_moves_and_a_double_click_restores_the_time_axis(app):
    page = opened(app)
    both = "paths", "intensity"
    before, whole_path = entries(page), lines(page, chart="paths")["path"]
    place = point_on(page, "intensity", 7.5, 0.4)
    page.mouse.move(*place)
    page.mouse.wheel(0, -500)
    eventually(page, lambda: value_in_address(page, "t_min"))
    start, end = range_in_address(page)
    assert end - start == pytest.approx(30 / np.e, rel=0.02)
    assert (7.5 - start) / (end - start) == pytest.approx(0.25, abs=0.01)  # It stays in its place.
    assert_span(page, both, "x", [start, end])
    settled(page)
    assert_theory(page, FIRST_SCREEN, [2.5])
    t, _ = lines(page)["u = 2.5 ●"]
    assert (t[0], t[-1], t.size >= 400) == (start, end, True)
    t, path = lines(page, chart="paths")["path"]
    assert path[1:-1] == pytest.approx(np.interp(t[1:-1], *whole_path))  # It is the same path.

    drag(page, point_on(page, "intensity", 10, 0.1), point_on(page, "intensity", 8, 0.1))
    eventually(page, lambda: range_in_address(page) != [start, end])
    assert range_in_address(page) == pytest.approx([start + 2, end + 2], abs=0.1)
    assert_span(page, both, "x", range_in_address(page))

    page.mouse.dblclick(*place)
    assert_span(page, both, "x", [0, 30])
    eventually(page, lambda: "zoomed_from" not in page.url)
    assert entries(page) == before + 3


def test_back_and_forward_undo_and_redo_also_after_a_reload(app):
    page = opened(app)
    enter(page, "β", "0.5")
    choose(page, "Process", "Undamped oscillator")
    page.get_by_role("tab", name="Risk").click()
    expect(page).to_have_url(re.compile("view=risk"))
    before = entries(page)
    page.go_back()
    assert_theory(page, rd.Process(omega0=1, y0=2), [2.5])
    page.go_back()
    assert_theory(page, rd.Process(beta=0.5, omega0=1, y0=2), [2.5])
    expect(page.get_by_role("combobox", name="Process")).to_have_value("damped")
    page.go_forward()
    assert_theory(page, rd.Process(omega0=1, y0=2), [2.5])

    page.reload()
    caught_up(page)
    page.go_back()
    page.go_back()
    assert_theory(page, FIRST_SCREEN, [2.5])
    expect(page.get_by_role("textbox", name="β")).to_have_value("0.1")
    assert entries(page) == before


def test_the_read_out_sets_a_bin_beside_the_exact_average_over_it_and_covers_no_plot(app):
    page = app()
    settled(page)
    # The curve is steep here, so its value differs from its average over the bin.
    page.mouse.move(*point_on(page, "paths", 0.8, -2))
    readout = page.locator("#readout")
    expect(readout).to_contain_text("simulated, 0.75 to 1 s")
    rows = readout.evaluate("""it => [...it.querySelectorAll("tr")]
      .map(row => [...row.cells].map(cell => cell.textContent))""")
    column = rows[0].index("u = 2.5 ● (1/s)")
    at_t, average, simulated = (row[column] for row in rows[1:])
    t = float(rows[1][0].split()[1])
    assert t == pytest.approx(0.8, abs=0.1)
    assert float(at_t) == pytest.approx(rd.intensity(FIRST_SCREEN, t, 2.5).total, rel=0.01)
    exact = rd.expected_crossings(FIRST_SCREEN, 0.75, 1, 2.5).total / 0.25
    assert float(average) == pytest.approx(exact, rel=1e-3)
    value, error = map(float, simulated.split(" ± "))
    assert abs(value - exact) < 4 * error < abs(value - float(at_t))

    expect(page.locator(".hairline:visible")).to_have_count(2)
    expect(readout).to_be_in_viewport(ratio=1)
    _, bottom_of_curves = point_on(page, "intensity", 0, 0)
    assert readout.bounding_box()["y"] > bottom_of_curves
    page.mouse.move(5, 5)
    expect(readout).to_be_hidden()


def test_the_level_can_be_dragged_in_risk_and_on_a_record(app):
    page = app("view=risk&trajectories=1000")
    eventually(page, lambda: page.locator(".handle:visible").count())
    assert_fitted(page)
    drag(page, point_on(page, "exceedance", 2.5, 1e-3), point_on(page, "exceedance", 7, 1e-3))
    expect(page.get_by_text("The chance that X exceeds 7 m")).to_be_visible()

    page.get_by_role("tab", name="Your data").click()
    level = page.get_by_role("textbox", name="Marked level")
    expect(level).to_have_value("")
    caught_up(page)
    page.locator("#record .handle b").hover()
    page.mouse.down()
    page.mouse.move(*point_on(page, "record", 60, 1.5), steps=4)
    page.mouse.up()
    caught_up(page)
    assert float(level.input_value()) == pytest.approx(1.5, abs=0.11)
    page.go_back()
    expect(level).to_have_value("")


def test_fingers_drag_pinch_move_tap_and_restore(app):
    page = opened(app)
    fingers = Fingers(page)
    fingers.swipe((point_on(page, "paths", 12, 2.5), point_on(page, "paths", 12, 1)))
    assert_theory(page, FIRST_SCREEN, [1])
    settled(page)

    def at(t):
        return point_on(page, "intensity", t, span(page, "intensity", "y")[1] / 2)

    fingers.swipe((at(12), at(6)), (at(18), at(24)))
    eventually(page, lambda: value_in_address(page, "t_min"))
    assert range_in_address(page) == pytest.approx([10, 20], abs=0.1)
    settled(page)
    fingers.swipe((at(12), at(16)))
    eventually(page, lambda: range_in_address(page)[0] < 9)
    assert range_in_address(page) == pytest.approx([6, 16], abs=0.2)
    settled(page)

    fingers.tap(at(11))
    expect(page.locator("#readout")).to_contain_text("simulated")
    fingers.tap(at(14), times=2)
    assert_span(page, ["intensity"], "x", [0, 30])


def test_help_comes_on_hover_on_focus_and_on_a_tap(app):
    page = opened(app)
    help_line = page.get_by_role("tooltip")
    page.get_by_text("β  damping").hover()
    expect(help_line).to_contain_text("friction")
    page.keyboard.press("Escape")
    expect(help_line).to_be_hidden()

    page.get_by_role("textbox", name="ω₀").focus()
    page.keyboard.press("Tab")
    expect(help_line).to_contain_text("random force")

    box = page.get_by_text("τ₂ = 1/β").bounding_box()
    Fingers(page).tap((box["x"] + 5, box["y"] + 5))
    expect(help_line).to_contain_text("takes a velocity away")
    expect(help_line).to_be_in_viewport(ratio=1)
