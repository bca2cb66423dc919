"""Broken links, a visitor who presses anything, and a server that goes away."""

import contextlib
import os
import random
import re
import signal
from urllib.parse import quote, urlsplit

import numpy as np
import pytest
from playwright.sync_api import TimeoutError, expect

import rice_dashboard as rd
from rice_dashboard.charts.layers import layers
from rice_dashboard.charts.palette import PALETTES
from rice_dashboard.dashboard import controls
from rice_dashboard.dashboard.store import Store
from rice_dashboard.export import simulated
from rice_dashboard.scenario.links import from_link
from rice_dashboard.scenario.rules import CHOICES
from rice_dashboard.scenario.scenario import KEYS, Scenario
from rice_dashboard.tabs.views import experiments, sheet, stand_in
from tests.support.driving import (
    assert_fitted,
    assert_theory,
    enter,
    eventually,
    lines,
    pick,
    press,
)
from tests.support.paths import ROOT
from tests.support.servers import panel_serve, serving

MARKUP = quote("</script><img src=x onerror=window.hit=1>{{7*7}}$$x$$")
FIRST = rd.Process(beta=0.1, omega0=1, y0=2)


@pytest.mark.parametrize(
    "value", ["", "inf", "9" * 400, MARKUP, "%ff%00"], ids=lambda value: value[:8]
)
def test_a_link_with_nothing_but_bad_values_gives_the_first_screen_and_a_message(app, value):
    page = app("&".join(f"{key}={value}" for key in [*KEYS, f"x{value}"]))
    assert_theory(page, FIRST, [2.5])
    expect(page.get_by_role("alert")).to_contain_text("Part of this link could not be used")
    assert page.evaluate("window.hit") is None
    assert value != MARKUP or "</script>" in page.get_by_role("alert").inner_text()


def test_what_can_be_understood_of_a_link_is_used_and_a_view_without_meaning_still_has_a_curve(app):
    page = app("Process=Damped&beta=0,5&VIEW=Risk&u=Mean&k=1e999&lesson=inertai&pin=k:0")
    assert_theory(page, rd.Process(beta=0.5, omega0=1, y0=2), ["mean"])
    expect(page.get_by_role("status")).to_contain_text("A limit is a fixed level")
    for said in "k must be of a size", "Did you mean 'inertia'", "In pin: k must be positive":
        expect(page.get_by_role("alert")).to_contain_text(said)


def test_a_value_that_the_browser_echoes_late_is_not_taken_for_a_choice():
    store = Store(Scenario())
    menu = controls.choice(store, "plots", "Plots", {name: name for name in CHOICES["plots"]})
    for value in "count", "paths":
        store.change("plots", value)
    menu.value = "count"
    assert store.scenario.plots == menu.value == "paths"
    menu.value = "all"
    assert store.scenario.plots == "all"


TEXTS = ["0", "1", "0,3", "2.5", "-1", "40", "1e-3", "", "nan", "1, mean", "<b>", "1e40"]


def close_menu(page):
    if page.get_by_role("menuitem").count():
        page.keyboard.press("Escape")


def do_anything(page, rng):
    """Work one of the controls that are in sight. It may go from under the hand."""
    role = rng.choice(
        [
            "slider",
            "slider",
            "textbox",
            "textbox",
            "tab",
            "tab",
            "combobox",
            "checkbox",
            "switch",
            *4 * ["button"],
        ]
    )
    if not (controls := page.get_by_role(role, disabled=False).all()):
        return
    control = rng.choice(controls)
    try:
        if role == "slider":
            control.press(rng.choice(["ArrowLeft", "ArrowRight", "PageUp", "Home"]))
        elif role == "textbox":
            control.fill(rng.choice(TEXTS))
            control.press("Enter")
        elif not re.search("Skip|drawer|10⁶|Share|CSV|Open a record", control.aria_snapshot()):
            control.click()
            if items := page.get_by_role("menuitem").all():
                rng.choice(items).click()
    except TimeoutError:
        pass
    close_menu(page)


def shows(page, s, found):
    """Whether the curves are those of a scenario, and any simulated points are the ones `found` for it."""
    for chart in sheet(s, found).charts or [stand_in(s)]:
        for layer in "curves", *["estimates"] * (s.view != "risk" and chart.name != "residual"):
            table, drawn = layers(chart, PALETTES["light"])[layer], lines(page, layer, chart.name)
            wanted = dict(
                zip(table["name"], zip(table["x"], table["value"], strict=True), strict=True)
            )
            if layer == "estimates" and not found:  # it is still running, or was stopped
                return not drawn or bool(experiments(s))
            if set(wanted) - set(drawn) or (set(drawn) - set(wanted) and s.view != "risk"):
                return False
            for name, row in wanted.items():
                if drawn[name].shape != np.shape(row) or not np.allclose(
                    drawn[name], row, 1e-9, 0, equal_nan=True
                ):
                    return False
    return True


def test_whatever_is_pressed_the_page_draws_its_own_scenario(app):
    """The server's log is checked by its fixture, and the browser's by `app`. SEED chooses another walk."""
    page, rng, seen = app("trajectories=1024"), random.Random(int(os.environ.get("SEED", 0))), set()
    page.set_default_timeout(1500)
    compared = 0

    def in_step():
        nonlocal compared
        s = from_link(urlsplit(page.url).query, {})
        seen.add(s)
        done = (
            s.view != "risk" and page.get_by_text(re.compile(r"^[\d,]+ trajectories$")).is_visible()
        )
        found = simulated(s) if done and s.trajectories <= 2000 else ()
        compared += bool(found)
        return s.view == "data" or shows(page, s, found)

    for turn in range(90):
        if turn >= 30 and len(seen) > 12:
            break
        for _ in range(rng.randint(1, 3)):
            do_anything(page, rng)
        if (
            page.get_by_role("textbox", name="Trajectories").is_visible()
            and "trajectories=1024" not in page.url
        ):
            with contextlib.suppress(TimeoutError):  # the last press may yet take the box away
                enter(page, "Trajectories", "1024")
        page.wait_for_timeout(500)
        close_menu(page)  # one that was slow to open
        eventually(page, in_step)
        assert_fitted(page)
    assert len(seen) > 12

    page.set_default_timeout(
        60_000
    )  # the walk may have outrun every simulation, so wait for a last one
    if "present=on" in page.url:
        press(page, "Present")
    pick(page, "Figures", "12. ")
    expect(page).to_have_url(re.compile("figure=12"))
    enter(page, "Trajectories", "1000")
    expect(page).to_have_url(re.compile("trajectories=1000(&|$)"))
    compared = 0
    eventually(page, lambda: in_step() and compared)


def test_a_silent_or_lost_server_is_announced_and_a_reload_restores_the_view(browser, tmp_path):
    with browser.new_page() as page:
        page.clock.install()
        with serving(panel_serve(ROOT / "app.py"), tmp_path / "log") as (url, server):
            page.goto(f"{url}/app?lesson=transient&step=2")
            press(page, "Reveal")
            expect(page).to_have_url(re.compile("reveal=on"))
            enter(page, "β", "0.3")
            expect(page).to_have_url(re.compile("beta=0.3"))

            server.send_signal(signal.SIGSTOP)
            page.clock.fast_forward(9000)
            page.keyboard.press("Shift")
            page.clock.fast_forward(9000)
            expect(page.get_by_role("alert")).to_contain_text("not answering")
            server.send_signal(signal.SIGCONT)
            expect(page.get_by_role("alert")).to_have_count(0)
        expect(page.get_by_role("alert")).to_contain_text("connection to the server is lost")
        with serving(panel_serve(ROOT / "app.py"), tmp_path / "log", port=urlsplit(url).port):
            press(page, "Reload")
            expect(page.get_by_role("alert")).to_have_count(0)
            expect(page.get_by_text("It makes 2.175")).to_be_visible()
            assert_theory(page, rd.Process(beta=0.3, omega0=1, y0=2), [2.5])
