"""Reading the page's plots and working its controls."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

import rice_dashboard as rd

expect.set_options(timeout=30_000)
MODEL = """name => [...Bokeh.index.all_views()].flatMap(view => [view.model, view.model.data_source])
    .find(model => model?.name == name)"""


def model(page, name, expression):
    return page.evaluate(f"(model => {expression})(({MODEL})({name!r}))")


def curves(page, table, column):
    return np.array(model(page, table, f"model.data.{column}.map(row => [...row])"), float)


def assert_theory(page, p, levels):
    """Wait until the drawn curves are those of a process."""
    for _ in range(100):
        t, up = curves(page, "theory", "t")[0], curves(page, "theory", "up")
        exact = np.array([rd.intensity(p, t, level).up for level in levels])
        if up.shape == exact.shape and np.allclose(up, exact, rtol=1e-12, atol=1e-200):
            return
        page.wait_for_timeout(100)
    pytest.fail(f"The page does not show {p}.")


def settled(page):
    expect(page.get_by_text(re.compile(r"^[\d,]+ trajectories$"))).to_be_visible()


def enter(page, name, text):
    box = page.get_by_role("textbox", name=name)
    box.fill(text)
    box.press("Enter")
    return box


def choose(page, name, option):
    page.get_by_role("combobox", name=name).click()
    page.get_by_role("menuitem", name=option, exact=True).click()
