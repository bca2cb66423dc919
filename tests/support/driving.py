"""Reading the page's plots and working its controls."""

import re
from urllib.parse import parse_qsl, urlsplit

import numpy as np
from playwright.sync_api import expect

import rice_dashboard as rd
from rice_dashboard.charts.chart import SYMBOLS
from tests.support.waiting import PATIENCE, until

expect.set_options(timeout=1000 * PATIENCE)

FIRST_SCREEN = rd.Process(beta=0.1, omega0=1, y0=2)  # the process of an empty link
FINISHED = re.compile(r"^[\d,]+ trajectories$")
_MODELS = "[...Bokeh.index.all_views()].map(view => view.model)"
SOURCE = f"""([chart, layer]) => {_MODELS}
    .find(model => model.name == chart && model.renderers)
    ?.renderers.map(renderer => renderer.data_source).find(source => source?.name == layer)"""


def plot(page, chart, expression):
    """The value of a JavaScript expression, in which `model` is the Bokeh figure of a chart."""
    figure = f"{_MODELS}.find(model => model.name == {chart!r})"
    return page.evaluate(f"() => (model => {expression})({figure})")


def lines(page, layer="curves", chart="intensity"):
    """The named lines of a chart, as {name: (x, value)} in the units of its axes."""
    # Playwright takes far longer over a list of numbers than over one text.
    script = f"""names => {{
      const data = ({SOURCE})(names)?.data
      return data?.name.map((name, i) => [name, data.x[i].join(), data.value[i].join()]) ?? []
    }}"""
    return {
        name: np.array([_numbers(x), _numbers(value)])
        for name, x, value in page.evaluate(script, [chart, layer])
    }


def _numbers(text):
    return [float(cell or "nan") for cell in text.split(",")] if text else []


def eventually(page, holds):
    """Return once `holds()` is true. Meanwhile Playwright takes in the page's events."""
    until(holds, pause=0.1, sleep=lambda seconds: page.wait_for_timeout(1000 * seconds))


def assert_theory(page, process, levels, direction="up", unit=1):
    """Wait until the drawn curves are those of a process, with time in multiples of `unit`."""

    def is_exact(curve, level):
        t, drawn = curve
        exact = getattr(rd.intensity(process, t * unit, level), direction) * unit
        return np.allclose(drawn, exact, rtol=1e-11, atol=1e-200)

    def all_are_exact():
        curves = [
            curve
            for name, curve in lines(page).items()
            if name.endswith(SYMBOLS[direction]) and not name.startswith("pinned")
        ]
        return len(curves) == len(levels) and all(map(is_exact, curves, levels))

    eventually(page, all_are_exact)


def span(page, chart, side):
    """The two ends of an axis as they are drawn."""
    return plot(page, chart, f"[model.{side}_range.start, model.{side}_range.end]")


def point_on(page, chart, x, y):
    """The place in the window at which a chart draws a point, as BokehJS itself has it."""
    script = """([name, x, y]) => {
      const view = [...Bokeh.index.all_views()].find(view => view.model.name == name && view.frame)
      const {left, top} = view.el.getBoundingClientRect()
      return [left + view.frame.x_scale.compute(x), top + view.frame.y_scale.compute(y)]
    }"""
    return page.evaluate(script, [chart, x, y])


def value_in_address(page, key):
    return dict(parse_qsl(urlsplit(page.url).query)).get(key)


def unfold(page, title):
    button = page.get_by_role("button", name=title, exact=True)
    if button.get_attribute("aria-expanded") == "false":
        button.click()
    expect(button).to_have_attribute("aria-expanded", "true")


def assert_fitted(page):
    """Wait until each plot is drawn at the size of the room that it has."""
    fits = """plots => plots.every(plot => {
      const canvas = plot.shadowRoot.querySelector(".bk-Canvas").shadowRoot.querySelector("canvas")
      const dx = canvas.offsetWidth - plot.offsetWidth, dy = canvas.offsetHeight - plot.offsetHeight
      return Math.hypot(dx, dy) < 2
    })"""
    eventually(page, lambda: page.locator(".bk-Figure:visible").evaluate_all(fits))


def settled(page):
    """Wait until the simulation has finished and is drawn."""
    caught_up(page)
    expect(page.get_by_text(FINISHED)).to_be_visible()
    assert_fitted(page)


def at_rest(page):
    """Wait until no menu is sliding and no colour is fading."""
    is_still = """async () => {
      await new Promise(requestAnimationFrame)
      const passing = animation => animation.playState == "running"
        && animation.effect.getComputedTiming().endTime < Infinity
      const moves = root => root.getAnimations().some(passing)
        || [...root.querySelectorAll("*")].some(part => part.shadowRoot && moves(part.shadowRoot))
      return !moves(document)
    }"""
    eventually(page, lambda: page.evaluate(is_still))


def caught_up(page):
    """Wait until every action is answered, and its picture drawn."""
    expect(page.locator("#picture")).to_have_attribute("aria-busy", "false")


def alert(page, text):
    """The alert that holds a text. A slow server may be announced in another, for a while."""
    return page.get_by_role("alert").filter(has_text=text)


def enter(page, name, text):
    box = page.get_by_role("textbox", name=name)
    box.fill(text)
    box.press("Enter")
    return box


def choose(page, name, option):
    page.get_by_role("combobox", name=name).select_option(label=option)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def pick(page, menu, item):
    press(page, menu)
    page.get_by_role("menuitem", name=item).click()
    expect(page.get_by_role("menu")).to_have_count(0)
