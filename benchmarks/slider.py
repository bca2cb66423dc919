"""From a key press on the β slider to the new theory curve, against a bare Panel page."""

import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import Browser

from tests.support.chromium import LAPTOP, chromium, find_chromium
from tests.support.paths import ROOT
from tests.support.servers import panel_serve, serving

ROUNDS = 3
PRESSES = 8
# It records the milliseconds from the key press until the data has arrived,
# and until a frame has been drawn with it.
_STOPWATCH = """() => {
  const named = name => Bokeh.documents[0].get_model_by_name(name)
  const source = (named("intensity") ?? named("growth")).renderers
    .map(renderer => renderer.data_source).find(source => source.name == "curves")
  let pressed
  addEventListener("keydown", event => { pressed = event.timeStamp }, true)
  source.properties.data.change.connect(() => {
    const arrived = performance.now() - pressed
    const drawn = () => { window.lap = [arrived, performance.now() - pressed] }
    requestAnimationFrame(() => requestAnimationFrame(drawn))
  })
}"""


def _laps(browser: Browser, url: str, pause: int) -> list[list[float]]:
    page = browser.new_page(viewport=LAPTOP)
    page.goto(url)
    page.get_by_role("slider", name="β").focus()
    if "/app" in url:
        page.get_by_role("button", name="Run").wait_for(timeout=120_000)
    page.wait_for_timeout(1000)
    page.evaluate(_STOPWATCH)
    laps = []
    for _ in range(PRESSES):
        page.evaluate("window.lap = null")
        page.keyboard.press("ArrowRight")
        page.wait_for_timeout(pause)
        laps.append(page.wait_for_function("window.lap").json_value())
    page.close()
    return laps


def main() -> None:
    if not find_chromium():
        print("Slider: skipped, as Chromium was not found.")
        return
    bare_page = ROOT / "benchmarks/bare_page.py"
    laps: dict[str, list[list[float]]] = {}
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(panel_serve(ROOT / "app.py"), Path(folder, "app.log")) as (app, _),
        serving(panel_serve(bare_page), Path(folder, "bare.log")) as (bare, _),
        chromium() as browser,
    ):
        # For each: an address, and the milliseconds between two key presses.
        cases = {
            "bare page": (f"{bare}/bare_page", 500),
            "dashboard, at rest": (f"{app}/app", 2200),
            "dashboard, while it simulates": (f"{app}/app", 800),
            "dashboard, Scaling tab": (f"{app}/app?process=brownian&view=scaling", 800),
            "dashboard, Risk tab": (f"{app}/app?view=risk", 800),
            "dashboard, three levels": (f"{app}/app?y0=1&u=0,1,mean&t_max=60", 2500),
        }
        for _ in range(ROUNDS):
            for name, (url, pause) in cases.items():
                laps.setdefault(name, []).extend(_laps(browser, url, pause))
    medians = {
        name: [statistics.median(column) for column in zip(*rows, strict=True)]
        for name, rows in laps.items()
    }
    print(f"\n{'Key press to new curve (target: 2×)':38}{'data arrived':>18}{'frame drawn':>18}")
    for name, times in medians.items():
        cells = (
            f"{ms:.0f} ms {ms / base:5.2f}×"
            for ms, base in zip(times, medians["bare page"], strict=True)
        )
        print(f"{name:38}" + "".join(f"{cell:>18}" for cell in cells))


if __name__ == "__main__":
    main()
