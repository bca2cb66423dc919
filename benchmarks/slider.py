"""How the β slider feels in Chromium, against a bare Panel page: key presses, and a long drag.

`python -m benchmarks.slider near` or `far` runs only one of the two tables.
"""

import math
import os
import statistics
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Browser, Page

from benchmarks.delay import delayed
from tests.support.chromium import LAPTOP, chromium, find_chromium
from tests.support.paths import ROOT
from tests.support.servers import panel_serve, serving

ROUNDS = 3
PRESSES = 6
DRAG_SECONDS = 3
MOVES_PER_SECOND = 60  # of the mouse
ROUND_TRIP = 0.1  # seconds, to a remote server


class Case(NamedTuple):
    query: str | None  # The bare page has none.
    plot: str = "intensity"
    pause: int = 800  # milliseconds between two key presses


CASES = {
    "bare page": Case(None, pause=500),
    "Crossings, at rest": Case("", pause=2200),
    "Crossings, while it simulates": Case(""),
    "Crossings, three levels": Case("y0=1&u=0,1,mean&t_max=60", pause=2200),
    "Scaling": Case("process=brownian&view=scaling"),
    "Risk": Case("view=risk", plot="growth"),
    "Theory": Case("view=theory", plot="upcrossing"),
}

# After a key press it notes the milliseconds until the data has arrived, and until a frame has been
# drawn with it. It also notes the time of every frame that has new data.
_STOPWATCH = """name => {
  const source = Bokeh.documents[0].get_model_by_name(name).renderers
    .map(renderer => renderer.data_source).find(source => source?.name == "curves")
  let pressed = null
  window.redraws = new Set()
  addEventListener("keydown", event => { pressed = event.timeStamp }, true)
  addEventListener("input", event => { window.lastMove = performance.now() }, true)
  addEventListener("pointermove", event => { window.lastMove = performance.now() }, true)
  source.properties.data.change.connect(() => {
    const start = pressed, arrived = performance.now() - pressed
    pressed = null
    requestAnimationFrame(frame => {
      redraws.add(frame)
      requestAnimationFrame(() => {
        if (start !== null) window.lap = [arrived, performance.now() - start]
      })
    })
  })
}"""


class Timings(NamedTuple):
    data: list[float]  # milliseconds from a key press
    frame: list[float]
    redraws: list[float]  # a second, in a drag
    lag: list[float]  # milliseconds from the end of a drag to its last redraw


def _press_keys(page: Page, pause: int, timings: Timings) -> None:
    for _ in range(PRESSES):
        page.evaluate("window.lap = null")
        page.keyboard.press("ArrowRight")
        page.wait_for_timeout(pause)
        data, frame = page.wait_for_function("window.lap").json_value()
        timings.data.append(data)
        timings.frame.append(frame)


def _drag(page: Page, timings: Timings) -> None:
    """Move the thumb to and fro, over the second tenth to the fifth of the slider's range."""
    slider = page.get_by_role("slider", name="β")
    rail = page.locator(".MuiSlider-root") if "bare_page" in page.url else slider
    box = rail.bounding_box()
    assert box is not None
    height = box["y"] + box["height"] / 2
    page.mouse.move(box["x"] + 0.1 * box["width"], height)
    page.mouse.down()
    page.evaluate("redraws.clear()")
    start = time.perf_counter()
    while (seconds := time.perf_counter() - start) < DRAG_SECONDS:
        there_and_back = abs(2 * math.fmod(seconds + 0.5, 1) - 1)
        page.mouse.move(box["x"] + (0.1 + 0.4 * there_and_back) * box["width"], height)
        time.sleep(max(start + seconds + 1 / MOVES_PER_SECOND - time.perf_counter(), 0))
    timings.redraws.append(page.evaluate("redraws.size") / seconds)
    page.mouse.up()
    page.wait_for_timeout(1000)
    timings.lag.append(max(page.evaluate("Math.max(...redraws) - lastMove"), 0))


def _measure(browser: Browser, url: str, case: Case, timings: Timings) -> None:
    page = browser.new_page(viewport=LAPTOP)
    page.goto(url)
    page.locator(".bk-Figure").first.wait_for()
    page.get_by_role("slider", name="β").focus()
    page.get_by_role("button", name="Stop").wait_for(state="hidden", timeout=120_000)
    page.wait_for_timeout(1000)
    page.evaluate(_STOPWATCH, case.plot)
    _press_keys(page, case.pause, timings)
    _drag(page, timings)
    page.close()


def _table(browser: Browser, app: str, bare: str, title: str, rounds: int) -> None:
    timings = {name: Timings([], [], [], []) for name in CASES}
    for _ in range(rounds):
        for name, case in CASES.items():
            url = f"{bare}/bare_page" if case.query is None else f"{app}/app?{case.query}"
            _measure(browser, url, case, timings[name])

    headings = "data (≤ 1.5×)", "frame (≤ 1.6×)", "redraws (≥ 0.75×)", "lag after a drag"
    print(f"\n{title:32}" + "".join(f"{heading:>20}" for heading in headings))
    bases = [statistics.median(column) for column in timings["bare page"]]
    for name, columns in timings.items():
        data, frame, redraws, lag = (statistics.median(column) for column in columns)
        cells = (
            f"{data:.0f} ms {data / bases[0]:5.2f}×",
            f"{frame:.0f} ms {frame / bases[1]:5.2f}×",
            f"{redraws:.1f} /s {redraws / bases[2]:5.2f}×",
            f"{lag:.0f} ms",
        )
        print(f"{name:32}" + "".join(f"{cell:>20}" for cell in cells))


def main() -> None:
    if not find_chromium():
        print("Slider: skipped, as Chromium was not found.")
        return
    chosen = sys.argv[1:] or ["near", "far"]
    environment = os.environ | {"BOKEH_ALLOW_WS_ORIGIN": "*"}  # The relays have other ports.
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        addresses = []
        for script in ROOT / "app.py", ROOT / "benchmarks/bare_page.py":
            server = serving(panel_serve(script), folder / script.name, env=environment)
            address, _ = stack.enter_context(server)
            addresses.append(address)
        app, bare = addresses
        browser = stack.enter_context(chromium())
        if "near" in chosen:
            _table(browser, app, bare, "Slider, on this machine", ROUNDS)
        if "far" in chosen:
            app, bare = (stack.enter_context(delayed(url, ROUND_TRIP)) for url in addresses)
            _table(browser, app, bare, f"Slider, {1000 * ROUND_TRIP:.0f} ms away", rounds=1)


if __name__ == "__main__":
    main()
