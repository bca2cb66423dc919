"""Reading the page's plots and working its controls."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

import rice_dashboard as rd
from rice_dashboard.charts.chart import SYMBOLS

expect.set_options(timeout=30_000)
SOURCE = """([chart, layer]) => [...Bokeh.index.all_views()].map(view => view.model)
    .find(model => model.name == chart && model.renderers)
    ?.renderers.map(renderer => renderer.data_source).find(source => source?.name == layer)"""


def plot(page, chart, expression):
    find = f"[...Bokeh.index.all_views()].map(view => view.model).find(model => model.name == {chart!r})"
    return page.evaluate(f"(model => {expression})({find})")


def lines(page, layer="curves", chart="intensity"):
    """The named lines of a chart, as {name: (x, value)} in the units of its axes."""
    script = f"""names => {{
      const data = ({SOURCE})(names)?.data
      return data?.name.map((name, i) => [name, [[...data.x[i]], [...data.value[i]]]]) ?? []
    }}"""
    return {name: np.array(row, float) for name, row in page.evaluate(script, [chart, layer])}


def eventually(page, holds):
    for _ in range(150):
        if holds():
            return
        page.wait_for_timeout(100)
    pytest.fail("The page does not come to show what it should.")


def assert_theory(page, p, levels, direction="up", unit=1):
    """Wait until the drawn curves are those of a process. The time axis is in multiples of `unit`."""

    def drawn():
        rows = [
            row
            for name, row in lines(page).items()
            if re.match(f"(?!pinned).*{SYMBOLS[direction]}$", name)
        ]
        return len(rows) == len(levels) and all(
            np.allclose(
                rate,
                getattr(rd.intensity(p, t * unit, level), direction) * unit,
                rtol=1e-11,
                atol=1e-200,
            )
            for (t, rate), level in zip(rows, levels, strict=True)
        )

    eventually(page, drawn)


def assert_fitted(page):
    """Wait until each plot is drawn at the size of the room that it has."""
    fits = """plots => plots.every(plot => {
      const canvas = plot.shadowRoot.querySelector(".bk-Canvas").shadowRoot.querySelector("canvas")
      return Math.hypot(canvas.offsetWidth - plot.offsetWidth, canvas.offsetHeight - plot.offsetHeight) < 2
    })"""
    eventually(page, lambda: page.locator(".bk-Figure:visible").evaluate_all(fits))


def settled(page):
    expect(page.get_by_text(re.compile(r"^[\d,]+ trajectories$"))).to_be_visible()
    assert_fitted(page)


def enter(page, name, text):
    box = page.get_by_role("textbox", name=name)
    box.fill(text)
    box.press("Enter")
    return box


def choose(page, name, option):
    page.get_by_role("combobox", name=name).click()
    page.get_by_role("menuitem", name=option, exact=True).click()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def pick(page, menu, item):
    press(page, menu)
    page.get_by_role("menuitem", name=item).click()
    expect(page.get_by_role("menu")).to_have_count(0)
