"""Follows each tutorial on the page, and takes its picture. Run it with `make screenshot`.

It fails if the page no longer shows the numbers that a tutorial quotes.
"""

import contextlib
import os
import re
import tempfile

from playwright.sync_api import expect

from tests.support.chromium import LAPTOP, chromium
from tests.support.driving import (
    assert_fitted,
    at_rest,
    caught_up,
    choose,
    enter,
    pick,
    press,
    settled,
)
from tests.support.paths import ROOT
from tests.support.servers import panel_serve, serving

PICTURES = ROOT / "docs/pictures"


def expect_text(page, text):
    expect(page.get_by_role("main")).to_contain_text(text)


def type_in(page, name, text):
    enter(page, name, text).blur()
    caught_up(page)


def take_picture(page, name):
    page.mouse.move(0, 0)  # Otherwise a line of help would cover a part of the page.
    caught_up(page)
    assert_fitted(page)
    at_rest(page)
    page.screenshot(path=PICTURES / f"{name}.png")


def student(page, app):
    page.goto(app)
    settled(page)
    press(page, "Play")
    press(page, "500 paths")
    expect_text(page, "500 paths against time")
    expect_text(page, "t = 30")
    take_picture(page, "student")

    page.goto(f"{app}?beta=0.5&start=stationary&u=1&show=up")
    expect_text(page, "μ = 0.0965")
    type_in(page, "u level", "2")
    expect_text(page, "μ = 0.0215")
    type_in(page, "u level", "0")
    type_in(page, "β damping", "2")
    expect_text(page, "μ = 0.159")


def teacher(page, app):
    page.goto(app)
    caught_up(page)
    press(page, "Present")
    pick(page, "Lessons", "What Rice’s formula counts")
    press(page, "Step 3")
    press(page, "To about a fifth")
    press(page, "Reveal")
    expect_text(page, "pinned: u = 1")
    # The presenter mode hides the progress of the simulation, so it is left for a moment.
    press(page, "Present")
    settled(page)
    press(page, "Present")
    take_picture(page, "teacher")

    page.keyboard.press("PageDown")
    expect_text(page, "Now double both ω₀ and k.")


def engineer(page, app):
    page.goto(app)
    caught_up(page)
    page.get_by_role("tab", name="Risk").click()
    choose(page, "Process", "Oscillator by Hz, damping and rms")
    type_in(page, "natural frequency", "2 Hz")
    type_in(page, "damping ratio", "2%")
    type_in(page, "rms value", "10 mm")
    type_in(page, "u level", "45 mm")
    type_in(page, "duration", "1 h")
    type_in(page, "Target chance", "1e-3")
    expect_text(page, re.compile(r"exceeds 45 mm within 1 h is 1[78]"))
    expect_text(page, "A level of 56.2 mm")
    expect(page.get_by_role("cell", name="…")).to_have_count(0)
    # All the trajectories would take minutes, and a few thousand already show every point.
    expect(page.get_by_text(re.compile(r"(2,048|4,096|8,192) of 100,000"))).to_be_visible()
    take_picture(page, "engineer")


def person_with_a_file(page, app):
    tutorial = (ROOT / "docs/tutorial-file.md").read_text(encoding="utf-8")
    (script,) = re.findall(r"```python\n(.*?)```", tutorial, re.DOTALL)
    page.goto(app)
    caught_up(page)
    page.get_by_role("tab", name="Your data").click()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        exec(script, {})
        page.get_by_label("Open a record").set_input_files(os.path.abspath("swing.csv"))
        expect_text(page, "the mean wanders")
    press(page, "Remove the trend")
    expect_text(page, "Rice’s formula describes this record.")
    type_in(page, "Time ahead", "1 h")
    expect_text(page, "3.83 ± 0.35 mm")
    page.get_by_role("button", name="Open a record").scroll_into_view_if_needed()
    take_picture(page, "file")

    page.get_by_role("tab", name="Fit").click()
    expect_text(page, "0.898 ± 0.066")
    expect_text(page, "6.023 ± 0.030")


def main(port=None, tutorials=(student, teacher, engineer, person_with_a_file)):
    command = panel_serve(ROOT / "app.py")
    with serving(command, os.devnull, port) as (url, _), chromium() as browser:
        for tutorial in tutorials:
            with browser.new_page(viewport=LAPTOP) as page:
                tutorial(page, f"{url}/app")


if __name__ == "__main__":
    main()
