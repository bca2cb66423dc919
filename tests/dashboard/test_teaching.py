"""Lessons, presenting, pinning and playing, driven in Chromium."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

import rice_dashboard as rd
from tests.support.driving import (
    FIRST_SCREEN,
    SOURCE,
    assert_theory,
    enter,
    eventually,
    lines,
    pick,
    plot,
    press,
)


def test_a_lesson_goes_from_prediction_to_explanation_with_the_controls_live(app):
    page = app()
    pick(page, "Lessons", "Why inertia is needed")
    lesson = page.get_by_role("region", name="Lesson")
    press(page, "Step 2")
    expect(page).to_have_url(re.compile(r"\?lesson=inertia&step=2$"))
    assert_theory(page, rd.Process(beta=1), ["mean"], "total")
    expect(lesson).not_to_contain_text("It grows as √β")
    press(page, "They double")
    press(page, "They stay")  # A choice is only marked, and can be changed.
    expect(lesson.get_by_role("button", pressed=True)).to_have_text("They stay")
    expect(lesson).not_to_contain_text("It grows as √β")
    press(page, "Reveal")
    expect(lesson).to_contain_text("Not “They stay”. They double. At 100 s")
    assert_theory(page, rd.Process(beta=4, k=4), ["mean"], "total")
    assert lines(page)["pinned mean ●"][1, -1] == pytest.approx(0.0226, abs=5e-5)

    enter(page, "β", "9")
    assert_theory(page, rd.Process(beta=9, k=4), ["mean"], "total")
    expect(page).to_have_url(re.compile(r"\?lesson=inertia&step=2&reveal=on&beta=9$"))
    page.reload()
    press(page, "Changed: restore this step")
    assert_theory(page, rd.Process(beta=4, k=4), ["mean"], "total")
    press(page, "Close the lesson")
    expect(page).to_have_url(re.compile(r"\?process=brownian&beta=4&k=4"))


def test_on_a_phone_the_first_lesson_opens_with_its_title_in_view(app):
    page = app("trajectories=1000")
    page.set_viewport_size({"width": 390, "height": 700})
    page.get_by_text("Simulation agrees").scroll_into_view_if_needed()
    pick(page, "Lessons", "What Rice’s formula counts")
    expect(page.get_by_role("heading", name="What Rice’s formula")).to_be_in_viewport(ratio=1)
    press(page, "Close the lesson")
    press(page, "Start the first lesson")
    expect(page).to_have_url(re.compile(r"\?lesson=counting&step=1$"))


def test_a_presenter_has_thick_lines_large_type_the_steps_controls_and_a_remote_control(app):
    page = app("lesson=undamped&step=3")
    width = f"({SOURCE})(['intensity', 'curves']).data.width[0]"
    eventually(page, lambda: lines(page))
    usual = page.evaluate(width)
    press(page, "Present")
    expect(page.get_by_role("slider")).to_have_count(2)
    eventually(page, lambda: page.evaluate(width) == 2 * usual)
    press(page, "Toggle theme")
    expect(page).to_have_url(re.compile("theme=dark"))
    type_size = "model.below[0].major_label_text_font_size"
    eventually(page, lambda: plot(page, "intensity", type_size) == "19.5px")
    page.get_by_role("slider", name="k ").press("ArrowRight")
    assert_theory(page, rd.Process(omega0=1, k=1.02), [4], "total")
    page.keyboard.press("PageDown")
    assert_theory(page, rd.Process(omega0=1), [8], "total")
    page.keyboard.press("PageDown")
    expect(page).to_have_url(re.compile(r"step=4&theme=dark&present=on$"))
    expect(page.get_by_role("slider", name="ω₀")).to_be_visible()
    page.keyboard.press("PageUp")
    expect(page).to_have_url(re.compile(r"step=3&reveal=on"))


@pytest.mark.long
def test_a_pinned_curve_stays_through_changes_and_a_reload_and_reset_undoes_all(app):
    page = app("k=2")
    press(page, "Pin")
    enter(page, "β", "0.5")
    enter(page, "end of the time range", "50")
    expect(page).to_have_url(re.compile("t_max=50"))
    for shown in app(page.url.split("?")[1]), page:
        assert_theory(shown, rd.Process(beta=0.5, omega0=1, k=2, y0=2), [2.5])
        t, pinned = lines(shown)["pinned u = 2.5 ▲"]
        assert t[-1] == 50
        assert pinned == pytest.approx(
            rd.intensity(rd.Process(beta=0.1, omega0=1, k=2, y0=2), t, 2.5).up
        )
        expect(shown.get_by_text("pinned: β = 0.1", exact=True)).to_be_visible()
    enter(page, "y₀", "fast")
    press(page, "Reset")
    assert_theory(page, rd.Process(beta=0.1, omega0=1, k=2, y0=2), [2.5])
    assert len(lines(page)) == 3
    expect(page.get_by_role("textbox", name="y₀")).to_have_value("2")
    press(page, "Reset")
    assert_theory(page, FIRST_SCREEN, [2.5])


def test_paths_play_forward_while_their_crossings_are_counted(app):
    page = app("show=up&trajectories=1000")
    cover = "(part => part.visible && part.left)(model.renderers.find(r => r.name == 'cover'))"
    # The player's clock moves only when the test moves it. It plays 30 s in 10,000 ms.
    page.evaluate("window.now = performance.now(); performance.now = () => window.now; null")
    press(page, "Play")
    expect(page.get_by_role("button", name="Pause")).to_be_visible()
    page.evaluate("window.now += 2000")
    eventually(page, lambda: lines(page, chart="count"))
    eventually(page, lambda: plot(page, "count", cover) == pytest.approx(6))
    page.get_by_role("slider", name="Time played").fill("0.5")
    assert plot(page, "count", cover) == plot(page, "paths", cover) == 15
    marks = np.array(page.evaluate(f"[...({SOURCE})(['paths', 'dots']).data.x]"))
    expect(page.get_by_text(f"t = 15 s: {(marks <= 15).sum()} upcrossings")).to_be_visible()
    assert lines(page, chart="count")["counted"][1].mean() * 30 * 20 == pytest.approx(marks.size)
    press(page, "500 paths")
    expect(page.get_by_role("button", name="Pause")).to_be_visible()
    page.get_by_role("tab", name="Scaling").click()
    eventually(page, lambda: lines(page) and plot(page, "intensity", cover) is False)
