"""Screen readers, the keyboard and small screens."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import rice_dashboard as rd
from rice_dashboard.charts.palette import PALETTES
from tests.support.driving import (
    assert_fitted,
    assert_theory,
    at_rest,
    choose,
    eventually,
    lines,
    pick,
    press,
    settled,
)


def serious_violations(page):
    at_rest(page)
    violations = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
    return [
        (violation["id"], node["html"][:160], node["failureSummary"])
        for violation in violations
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
    ]


def assert_accessible(page):
    summaries = page.get_by_role("note")
    plots = page.locator(".bk-Figure:visible")
    eventually(page, lambda: summaries.count() == plots.count())
    # A change from the server may arrive during a scan. A real violation stays as it is.
    earlier, violations = [], serious_violations(page)
    while violations and violations != earlier:
        earlier, violations = violations, serious_violations(page)
    assert violations == []


@pytest.mark.long_but_first
@pytest.mark.parametrize("theme", PALETTES)
def test_axe_finds_nothing_serious_and_each_plot_has_a_summary(app, theme):
    page = app(f"theme={theme}&u=1,2,3,4&trajectories=1000&gamma=0.1&noise_time=0.1&bad=1")
    settled(page)
    assert_accessible(page)
    tabs = {
        "light": {"Scaling": "intensity", "Your data": "rates"},
        "dark": {"Risk": "growth", "Theory": "upcrossing"},
    }
    for tab, chart in tabs[theme].items():
        page.get_by_role("tab", name=tab).click()
        eventually(page, lambda chart=chart: lines(page, chart=chart))
        assert_accessible(page)
    if theme == "dark":
        pick(page, "Figures", "12. ")
        choose(page, "Plots", "extrema")
        expect(page.get_by_role("status")).to_be_visible()
    else:
        pick(page, "Lessons", "counts")
        press(page, "Present")
        press(page, "Once")
        press(page, "Reveal")
        expect(page.get_by_role("slider", name="Time played")).to_be_visible()
    assert_accessible(page)


FOCUSED = """() => {
  let element = document.activeElement
  while (element.shadowRoot?.activeElement) element = element.shadowRoot.activeElement
  return element
}"""


HAS_A_RING = """element => {
  const parent = element.parentElement
  const ringed = style => style.outlineStyle == "solid" && style.outlineWidth == "2px"
    || style.borderTopWidth == "2px"
  return [element, parent, parent?.querySelector("fieldset")]
    .filter(Boolean).map(part => getComputedStyle(part)).some(ringed)
}"""


def tab_to(page, target):
    for _ in range(80):
        if target.evaluate(f"element => element == ({FOCUSED})()"):
            return
        page.keyboard.press("Tab")
    pytest.fail("The keyboard does not reach it.")


def test_each_stop_of_the_keyboard_shows_its_focus(app):
    page = app("lesson=inertia&step=2&trajectories=1000")
    settled(page)
    page.emulate_media(reduced_motion="reduce")
    stops = []
    while True:
        page.keyboard.press("Tab")
        element = page.evaluate_handle(FOCUSED).as_element()
        if element.evaluate("element => element == document.body"):
            break
        stops.append(
            element.evaluate("element => element.ariaLabel || element.textContent || element.type")
        )

        assert element.evaluate(HAS_A_RING), stops[-1]
    assert {"Lessons", "Share", "Reveal", "They double", "Toggle theme"} <= set(stops)
    assert any(stop.startswith("A plot of crossing intensity") for stop in stops)


@pytest.mark.long
def test_a_lesson_can_be_taken_by_keyboard_alone(app):
    page = app()
    tab_to(page, page.get_by_role("button", name="Lessons"))
    page.keyboard.press("Enter")
    expect(page.get_by_role("menuitem")).to_have_count(8)
    for key in "End", "ArrowUp", "ArrowUp", "ArrowUp", "Enter":
        page.keyboard.press(key)
    expect(page.get_by_role("menu")).to_have_count(0)
    expect(page.get_by_role("button", name="Lessons")).to_be_focused()
    expect(page.get_by_role("region", name="Lesson")).to_be_visible()
    page.get_by_role("button", name="Skip the controls").press("Enter")
    page.keyboard.press("Tab")
    expect(page.get_by_role("button", name="Step 1")).to_be_focused()
    tab_to(page, page.get_by_role("button", name="Less often"))
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Less often", pressed=True)).to_be_focused()
    tab_to(page, page.get_by_role("button", name="Reveal"))
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Next step")).to_be_focused()
    expect(page.get_by_text("✓ Less often")).to_be_visible()
    page.keyboard.press("Enter")
    expect(page).to_have_url(re.compile("lesson=undamped&step=2$"))
    tab_to(page, page.get_by_role("slider", name="β"))
    page.keyboard.press("ArrowRight")
    assert_theory(page, rd.Process(beta=0.105, omega0=1), [0, 2, 4], "total")
    tab_to(page, page.get_by_role("tab", name="Crossings"))
    for key in "ArrowRight", "Enter":
        page.keyboard.press(key)
    expect(page).to_have_url(re.compile("view=scaling"))


WIDTHS = "plots => plots.map(plot => plot.getBoundingClientRect().width)"


@pytest.mark.long
def test_the_layout_fits_a_projector_a_laptop_and_a_phone(app):
    page = app("trajectories=1000")
    settled(page)
    plots = page.locator(".bk-Figure:visible")
    scroll = page.locator("main")
    for width, height in (1920, 1080), (1366, 768), (390, 844), (360, 740):
        page.set_viewport_size({"width": width, "height": height})
        for tab, chart in ("Risk", "growth"), ("Theory", "upcrossing"), ("Crossings", "intensity"):
            page.get_by_role("tab", name=tab, exact=True).click()
            eventually(page, lambda chart=chart: lines(page, chart=chart))
            eventually(page, lambda: scroll.evaluate("box => box.scrollWidth <= box.clientWidth"))
            assert_fitted(page)
            eventually(page, lambda: all(width > 330 for width in plots.evaluate_all(WIDTHS)))
            if width >= 700:  # Only a phone has to scroll down.
                eventually(
                    page, lambda: scroll.evaluate("box => box.scrollHeight <= box.clientHeight")
                )
        for name in "Reset", "Figures", "Lessons", "Share":
            expect(page.get_by_role("button", name=name)).to_be_in_viewport(ratio=1)
        # The control is in sight together with the curve that it moves.
        expect(page.get_by_role("textbox", name="β")).to_be_in_viewport()
        expect(plots.nth(1)).to_be_in_viewport(ratio=0.9)
