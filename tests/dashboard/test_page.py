"""The page, served by `panel serve app.py` and driven in Chromium."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

import rice_dashboard as rd
from tests.support.activity import activity
from tests.support.chromium import LAPTOP
from tests.support.driving import (
    FIRST_SCREEN,
    SOURCE,
    alert,
    assert_theory,
    caught_up,
    choose,
    enter,
    eventually,
    lines,
    plot,
    press,
    settled,
    unfold,
)
from tests.support.waiting import until


@pytest.mark.smoke
def test_the_first_screen_is_a_finished_picture(app):
    page = app()
    process = FIRST_SCREEN
    settled(page)
    assert_theory(page, process, [2.5])
    simulated = rd.simulate(process, np.linspace(0, 30, 121), [2.5], trajectories=100_000)
    drawn = np.nan_to_num(lines(page, "estimates")["u = 2.5 ▼"][1])
    assert drawn.tolist() == simulated.intensity.down[0].tolist()
    expect(page.get_by_text("Simulation agrees")).to_be_in_viewport(ratio=1)
    expect(page.get_by_text(f"{np.exp(-0.1 * 2.5**2) / np.pi:.6f}")).to_be_visible()
    expect(
        page.get_by_text(f"{rd.expected_crossings(process, 0, 30, 2.5).total:.5f}")
    ).to_be_visible()
    expect(page.get_by_text("How often does a random path cross")).to_be_in_viewport(ratio=1)
    assert page.locator(".slot").nth(1).bounding_box()["height"] > 0.5 * LAPTOP["height"]
    expect(page.get_by_role("textbox", name="Seed")).to_have_count(0)
    press(page, "Residuals")
    eventually(page, lambda: len(lines(page, "estimates", "residual")) == 3)
    expect(page.get_by_text("Simulation agrees")).to_be_in_viewport(ratio=1)


def test_theory_follows_a_slider_in_the_hand_and_never_under_an_old_simulation(app):
    page = app()
    settled(page)
    thumb = page.get_by_role("slider", name="β").bounding_box()
    page.mouse.move(thumb["x"] + 0.35 * thumb["width"], thumb["y"] + 10)
    page.evaluate(
        f"""() => {{
          const source = layer => ({SOURCE})(["intensity", layer])
          const theory = source("curves"), simulation = source("estimates")
          const note = () => overlaps.push(simulation.data.x.length)
          window.overlaps = []
          theory.properties.data.change.connect(() => queueMicrotask(note))
        }}"""
    )
    page.mouse.down()
    page.mouse.move(thumb["x"] + 0.7 * thumb["width"], thumb["y"] + 10, steps=8)
    caught_up(page)
    beta = float(page.get_by_role("textbox", name="β").input_value())
    assert beta == pytest.approx(0.01 * 1000**0.7, rel=0.2)  # The slider's scale is a log one.
    assert_theory(page, rd.Process(beta=beta, omega0=1, y0=2), [2.5])  # with the button still down
    assert set(page.evaluate("overlaps")) == {0}
    page.mouse.up()
    expect(page.get_by_text("Simulation agrees")).to_be_visible()


def test_the_controls_are_there_and_can_be_used_before_the_plots_have_loaded(browser, server):
    held = []
    with browser.new_page() as page:
        page.route("**/bokeh.min.js*", lambda route: held.append(route))
        page.goto(f"{server}/app?trajectories=1000", wait_until="commit")
        expect(page.get_by_text("Loading the plots")).to_be_visible()
        enter(page, "β", "0.4")
        eventually(page, lambda: held)
        held[0].continue_()
        page.locator("body:not(.connecting)").wait_for()
        assert_theory(page, rd.Process(beta=0.4, omega0=1, y0=2), [2.5])
        expect(page.get_by_text("Loading the plots")).to_be_hidden()


def test_what_is_being_typed_is_left_alone_while_the_page_changes(app):
    page = app("trajectories=1e9")
    box = page.get_by_role("textbox", name="β")
    box.fill("0.")
    progress = page.locator(".progress small")
    for _ in range(2):
        expect(progress).not_to_have_text(progress.inner_text())
    expect(box).to_be_focused()
    page.keyboard.type("25")
    page.keyboard.press("Tab")
    assert_theory(page, rd.Process(beta=0.25, omega0=1, y0=2), [2.5])


def test_controls_and_equation_follow_the_process(app):
    page = app("trajectories=1000")
    for name, symbols, process in [
        ("Brownian motion", "β", rd.Process(beta=0.1, y0=2)),
        ("Random acceleration", "", rd.Process(y0=2)),
        ("Undamped oscillator", "ω", rd.Process(omega0=1, y0=2)),
    ]:
        choose(page, "Process", name)
        assert_theory(page, process, [2.5], "total")
        for symbol in "βω":
            expect(page.get_by_role("slider", name=symbol)).to_have_count(int(symbol in symbols))
            expect(page.locator("math mi", has_text=symbol)).to_have_count(int(symbol in symbols))


def test_a_start_and_a_process_can_be_chosen_by_keyboard(app):
    page = app("trajectories=1000&start=stationary")
    start = page.get_by_role("combobox", name="Start")
    start.press("Home")
    expect(page.get_by_role("slider", name="y₀")).to_be_attached()
    expect(start).to_be_focused()  # The new sliders above it have not taken the focus away.

    page.get_by_role("combobox", name="Process").press("u")
    assert_theory(page, rd.Process(omega0=1, y0=2), [2.5])


def test_the_address_bar_restores_the_view(app):
    page = app("trajectories=1000")
    enter(page, "β", "12,3456789")
    unfold(page, "More levels")
    enter(page, "Levels", "0.1, -0.05")
    page.get_by_role("checkbox", name="mean", exact=True).click()
    page.get_by_label("log t").click()
    page.get_by_label("log μ").click()
    page.get_by_label("total ●").click()
    page.get_by_role("button", name="Toggle theme").click()
    expect(page).to_have_url(
        re.compile(
            r"beta=12.3456789&.*u=0.1,-0.05,mean&.*show=up,down&t_axis=log&mu_axis=log.*theme=dark"
        )
    )

    for shown in page, app(page.url.split("?")[1]):
        assert_theory(shown, rd.Process(beta=12.3456789, omega0=1, y0=2), [0.1, -0.05, "mean"])
        expect(shown.get_by_role("textbox", name="β")).to_have_value(re.compile("^12[.,]3456789$"))
        expect(shown.get_by_role("slider", name="β")).to_have_attribute(
            "aria-valuetext", "12.3456789"
        )
        expect(shown.locator("body")).to_have_css("background-color", "rgb(20, 26, 34)")
        assert (
            plot(shown, "intensity", "[model.background_fill_color, model.border_fill_color]")
            == ["#141a22"] * 2
        )
        assert (
            plot(shown, "intensity", "[model.x_scale.type, model.y_scale.type]") == ["LogScale"] * 2
        )
        assert {name[-1] for name in lines(shown)} == {"▲", "▼"}


def test_a_bad_value_is_explained_and_the_plot_stays(app):
    page = app("trajectories=1000")
    settled(page)
    link = page.url
    unfold(page, "More levels")
    for name, text, message in [
        ("β", "-1", "β cannot be negative, but it is -1"),
        ("k ", "0", "k must be positive"),
        ("y₀", "NaN", "y₀ must be a finite number"),
        ("Levels", "<b>two</b>", "but it is '<b>two</b>'"),
    ]:
        expect(enter(page, name, text)).to_have_accessible_description(
            re.compile(re.escape(message))
        )
    assert_theory(page, rd.Process(beta=0.1, omega0=1, y0=2), [2.5])
    assert (page.url, len(lines(page, "estimates"))) == (link, 3)
    expect(enter(page, "β", "0.1")).to_have_accessible_description(re.compile("^The rate at"))
    expect(page.get_by_role("textbox", name="k ")).to_have_value("1")


def test_a_bad_link_gives_a_working_page_and_text_stays_text(app):
    page = app("process=brownian&beta=<img src=x onerror=alert(1)>&omega0=3&k=2")
    expect(alert(page, "<img src=x")).to_contain_text("omega0 is ignored")
    assert_theory(page, rd.Process(beta=0.1, k=2, y0=2), [2.5])


def test_step_bias_and_refusals_are_reported(app):
    page = app("process=brownian&beta=1&u=0&method=gjf&dt=0.25")
    expect(page.get_by_text("Step bias exceeds the error bar")).to_be_visible()
    enter(page, "dt", "1e-9")
    expect(page.get_by_text("One trajectory may take up to")).to_be_visible()
    choose(page, "Method", "auto: exact steps")
    expect(page.get_by_text("Simulation agrees")).to_be_visible()


def test_a_simulation_ends_when_it_is_stopped_replaced_or_left(app, server):
    def assert_running():
        expect(page.get_by_text(re.compile(r"^[1-9][\d,]* of 1,000,000,000"))).to_be_visible()
        assert activity(server)["simulating"]

    def assert_ends():
        until(lambda: not activity(server)["simulating"], pause=0.1)

    # Left to itself, this would take hours.
    page = app("trajectories=1e9&t_max=300")
    assert_running()
    page.get_by_role("button", name="Stop").click()
    expect(page.get_by_text("Stopped at")).to_be_visible()
    assert_ends()
    assert lines(page, "estimates")["u = 2.5 ▲"].shape == (2, 120)

    page.get_by_role("button", name="Run").click()
    assert_running()
    unfold(page, "Simulation settings")
    enter(page, "Trajectories", "1000")
    settled(page)
    assert_ends()

    enter(page, "Trajectories", "1e9")
    assert_running()
    page.close()
    assert_ends()
