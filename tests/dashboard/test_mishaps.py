"""Broken links, a visitor who presses anything, and a server that goes away."""

import contextlib
import functools
import os
import random
import re
from urllib.parse import quote, urlsplit

import numpy as np
import psutil
import pytest
from playwright.sync_api import Error as PlaywrightError
from playwright.sync_api import expect

import rice_dashboard as rd
from rice_dashboard.charts.layers import layers
from rice_dashboard.charts.palette import PALETTES
from rice_dashboard.scenario.links import from_link
from rice_dashboard.scenario.scenario import link_keys
from rice_dashboard.tabs.registry import content_of, experiments, stand_in
from tests.support.chromium import LAPTOP
from tests.support.driving import (
    FINISHED,
    FIRST_SCREEN,
    alert,
    assert_fitted,
    assert_theory,
    caught_up,
    enter,
    eventually,
    lines,
    pick,
    press,
    unfold,
)
from tests.support.links import simulated
from tests.support.paths import ROOT
from tests.support.servers import panel_serve, serving
from tests.support.waiting import PATIENCE

MARKUP = quote("</script><img src=x onerror=window.hit=1>{{7*7}}$$x$$")


@pytest.mark.long_but_first
@pytest.mark.parametrize(
    "value", [MARKUP, "", "inf", "9" * 400, "%ff%00"], ids=lambda value: value[:8]
)
def test_a_link_with_nothing_but_bad_values_gives_the_first_screen_and_a_message(app, value):
    page = app("&".join(f"{key}={value}" for key in [*link_keys(), f"x{value}"]))
    assert_theory(page, FIRST_SCREEN, [2.5])
    notice = alert(page, "Part of this link could not be used")
    expect(notice).to_be_visible()
    assert page.evaluate("window.hit") is None
    if value == MARKUP:
        expect(notice).to_contain_text("</script>")


def test_what_can_be_understood_of_a_link_is_used_and_a_view_without_meaning_still_has_a_curve(app):
    page = app("Process=Damped&beta=0,5&VIEW=Risk&u=Mean&k=1e999&lesson=inertai&pin=k:0")
    assert_theory(page, rd.Process(beta=0.5, omega0=1, y0=2), ["mean"])
    expect(page.get_by_role("status")).to_contain_text("A limit is a fixed level")
    for said in "k must be of a size", "Did you mean 'inertia'", "In pin: k must be positive":
        expect(alert(page, said)).to_be_visible()


TEXTS = ["0", "1", "0,3", "2.5", "-1", "40", "1e-3", "", "nan", "1, mean", "<b>", "1e40"]
# How often each kind of control is chosen.
ROLES = {
    "slider": 2,
    "textbox": 2,
    "tab": 2,
    "combobox": 1,
    "checkbox": 1,
    "switch": 1,
    "button": 4,
}
# These would hide the controls, take long, or lead out of the page.
ALLOWED_NAME = re.compile("^(?!.*(Skip|hide the controls|10⁶|Share|CSV|Open a record))")


@contextlib.contextmanager
def unless_it_is_gone():
    """A control may go from under the hand. A forced action on its handle then fails at once."""
    try:
        yield
    except PlaywrightError as error:
        if not re.search("not attached|not visible|outside of the viewport", error.message):
            raise


def close_menu(page):
    def is_closed():
        if not page.get_by_role("menuitem").count():
            return True
        page.keyboard.press("Escape")
        return False

    eventually(page, is_closed)


def type_into(box, text):
    box.fill(text, force=True)
    box.press("Enter")


def touch_a_plot(page, rng):
    """Turn the wheel over a plot, drag across it, or drag one of its handles."""
    boxes = [each.bounding_box() for each in page.locator(".surface, .handle b").element_handles()]
    in_sight = [box for box in boxes if box and box["x"] > 0 and box["width"] > 0]
    if not in_sight:
        return
    box = rng.choice(in_sight)
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    if rng.random() < 0.5:
        page.mouse.wheel(0, rng.choice([-400, 200]))
    else:
        page.mouse.down()
        page.mouse.move(x + rng.uniform(-80, 80), y + rng.uniform(-40, 40), steps=3)
        page.mouse.up()


def do_anything(page, rng):
    """Work one of the controls that are in sight, or a plot."""
    if rng.random() < 0.15:
        touch_a_plot(page, rng)
        return
    role = rng.choice([role for role, weight in ROLES.items() for _ in range(weight)])
    in_sight = page.get_by_role(role, name=ALLOWED_NAME, disabled=False).element_handles()
    if not in_sight:
        return
    control = rng.choice(in_sight)
    with unless_it_is_gone():
        if role == "slider":
            control.press(rng.choice(["ArrowLeft", "ArrowRight", "PageUp", "Home"]))
        elif role == "textbox":
            type_into(control, rng.choice(TEXTS))
        elif role == "combobox":
            options = control.evaluate("menu => [...menu.options].map(option => option.value)")
            control.select_option(rng.choice(options), force=True)
        else:
            control.click(force=True)
            if items := page.get_by_role("menuitem").element_handles():
                rng.choice(items).click(force=True)
    close_menu(page)


def has_layer(page, chart, layer, may_have_more):
    """Whether the page has drawn each line of one layer of a chart."""
    table = layers(chart, PALETTES["light"])[layer]
    rows = zip(table["name"], table["x"], table["value"], strict=True)
    wanted = {name: np.array([x, value]) for name, x, value in rows}
    drawn = lines(page, layer, chart.name)
    if wanted.keys() - drawn.keys():
        return False
    if drawn.keys() - wanted.keys() and not may_have_more:
        return False
    return all(
        drawn[name].shape == line.shape
        and np.allclose(drawn[name], line, rtol=1e-9, atol=0, equal_nan=True)
        for name, line in wanted.items()
    )


def shows(page, scenario, comparisons):
    """Whether every chart has the curves of a scenario, and the points of its simulation.

    Without `comparisons` the simulation is still running or was stopped, so its points are unknown.
    """
    is_risk = scenario.view == "risk"  # Its simulation adds curves of its own.
    for chart in content_of(scenario, comparisons).charts or [stand_in(scenario)]:
        if chart.name == "residual":
            continue
        if chart.name == "distribution" and "simulation" in lines(page, chart=chart.name):
            continue  # The Poisson curve now follows the bars that the simulation has chosen.
        if not has_layer(page, chart, "curves", may_have_more=is_risk):
            return False
        if is_risk:
            continue
        points_are_known = comparisons or not experiments(scenario)
        if points_are_known and not has_layer(page, chart, "estimates", may_have_more=False):
            return False
    return True


@pytest.mark.long
def test_whatever_is_pressed_the_page_draws_its_own_scenario(app):
    """SEED chooses another walk. The fixtures check the logs of the server and of the browser."""
    page = app("trajectories=1024")
    rng = random.Random(int(os.environ.get("SEED", 0)))
    simulate_once = functools.cache(simulated)
    seen = set()

    def is_in_step(must_be_finished=False):
        scenario = from_link(urlsplit(page.url).query, {})
        seen.add(scenario)
        if scenario.view == "data":
            return True
        comparisons = ()
        is_quick = scenario.view != "risk" and scenario.trajectories <= 2000
        if is_quick and page.get_by_text(FINISHED).is_visible():
            # The page may be ahead of its address, whose simulation may be one that is refused.
            with contextlib.suppress(ValueError):
                comparisons = simulate_once(scenario)
        if must_be_finished and not comparisons:
            return False
        return shows(page, scenario, comparisons)

    turns = 0
    while turns < 30 or len(seen) <= 12:
        turns += 1
        assert turns <= 90, "The controls hardly change the scenario."
        for _ in range(rng.randint(1, 3)):
            do_anything(page, rng)
        if "trajectories=1024" not in page.url:
            folds = page.get_by_role("button", name="Simulation settings", expanded=False)
            for fold in folds.element_handles():
                with unless_it_is_gone():
                    fold.click(force=True)
            caught_up(page)
            for box in page.get_by_role("textbox", name="Trajectories").element_handles():
                with unless_it_is_gone():
                    type_into(box, "1024")
        caught_up(page)
        close_menu(page)  # One may have been slow to open.
        eventually(page, is_in_step)
        assert_fitted(page)

    # The walk may have outrun every simulation, so it waits for a last one.
    if "present=on" in page.url:
        press(page, "Present")
    pick(page, "Figures", "12. ")
    expect(page).to_have_url(re.compile("figure=12"))
    unfold(page, "Simulation settings")
    enter(page, "Trajectories", "1000")
    expect(page).to_have_url(re.compile("trajectories=1000(&|$)"))
    eventually(page, lambda: is_in_step(must_be_finished=True))


@pytest.mark.long
def test_a_silent_or_lost_server_is_announced_and_a_reload_restores_the_view(browser, tmp_path):
    def is_announced_after_a_press():
        page.get_by_role("button", name="Toggle theme").press("Enter")
        page.clock.fast_forward(9000)
        return alert(page, "not answering").is_visible()

    command = panel_serve(ROOT / "app.py")
    # A false clock holds for a whole context, so this page stays out of the shared one.
    with browser.browser.new_page(viewport=LAPTOP) as page:
        page.set_default_timeout(1000 * PATIENCE)
        page.clock.install()
        with serving(command, tmp_path / "log") as (url, server):
            page.goto(f"{url}/app?lesson=transient&step=2")
            press(page, "Reveal")
            expect(page).to_have_url(re.compile("reveal=on"))
            enter(page, "β", "0.3")
            expect(page).to_have_url(re.compile("beta=0.3"))

            psutil.Process(server.pid).suspend()
            eventually(page, is_announced_after_a_press)
            psutil.Process(server.pid).resume()
            expect(page.get_by_role("alert")).to_have_count(0)
        expect(page.get_by_role("alert")).to_contain_text("connection to the server is lost")
        with serving(command, tmp_path / "log", port=urlsplit(url).port):
            press(page, "Reload")
            expect(page.get_by_role("alert")).to_have_count(0)
            expect(page.get_by_text("It makes 2.175")).to_be_visible()
            assert_theory(page, rd.Process(beta=0.3, omega0=1, y0=2), [2.5])
