"""What starting costs, and what each visitor costs, against a bare Panel page.

`python -m benchmarks.startup command`, `compiling` or `browser` runs only one of the tables.
"""

import asyncio
import math
import os
import shutil
import signal
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil
from playwright.sync_api import BrowserContext

from benchmarks.classroom import cpu_time
from tests.support.chromium import LAPTOP, chromium, find_chromium
from tests.support.paths import COMMAND, ROOT
from tests.support.servers import has_ended, panel_serve, serving
from tests.support.visitor import FINISHED, ROUGH, Visitor
from tests.support.waiting import until

ROUNDS = 3
VISITS = 10
# This gives the milliseconds from the request for the page until its plot has been drawn.
_PLOT_IS_DRAWN = """() => window.Bokeh && [...Bokeh.index.all_views()]
  .some(view => view.model.name == "intensity" && view.model.renderers && view.has_finished())
  && performance.now()"""
_FIRST_CONTENT = "performance.getEntriesByName('first-contentful-paint')[0].startTime"


class Case(NamedTuple):
    command: list[str]
    simulates: bool = True
    cold: bool = False  # It starts with nothing compiled, which can be measured only once.


async def _cpu_per_visitor(url: str, server: psutil.Process, simulates: bool) -> float:
    await asyncio.sleep(20)  # The server loads its other kernels while it is idle.
    before = cpu_time(server)
    for _ in range(VISITS):
        visitor = await Visitor().open(url)
        if simulates:
            await visitor.sees(FINISHED)
        else:
            await asyncio.sleep(0.1)
        visitor.close()
    return (cpu_time(server) - before) / VISITS


async def _visit(case: Case, url: str, server: psutil.Process, start: float) -> list[float]:
    """Seconds to the first curve, to the first simulation, and of CPU for each visitor."""
    visitor = await Visitor().open(url)
    curve = (await visitor.drawn() if case.simulates else time.perf_counter()) - start
    simulation = await visitor.sees(ROUGH) - start if case.simulates else math.nan
    visitor.close()
    cpu = math.nan if case.cold else await _cpu_per_visitor(url, server, case.simulates)
    return [curve, simulation, cpu]


def _measure(case: Case, folder: str) -> list[float]:
    environment = dict(os.environ)
    if case.cold:
        environment["NUMBA_CACHE_DIR"] = folder
    start = time.perf_counter()
    with serving(case.command, Path(folder, "log"), env=environment) as (url, process):
        return asyncio.run(_visit(case, url, psutil.Process(process.pid), start))


def from_the_command() -> None:
    with tempfile.TemporaryDirectory() as folder:
        bare = shutil.copy(ROOT / "benchmarks/bare_page.py", Path(folder, "app.py"))
        cases = {
            "bare page": Case(panel_serve(bare), simulates=False),
            "rice-dashboard": Case([str(COMMAND)]),
            "panel serve app.py": Case(panel_serve(ROOT / "app.py")),
            "rice-dashboard, nothing compiled": Case([str(COMMAND)], cold=True),
        }
        laps: dict[str, list[list[float]]] = {name: [] for name in cases}
        for number in range(ROUNDS):
            for name, case in cases.items():
                if number == 0 or not case.cold:
                    laps[name].append(_measure(case, folder))

    best = {name: np.min(rows, axis=0) for name, rows in laps.items()}
    bare_curve, _, bare_cpu = best["bare page"]
    print(f"\n{'Starting':34}{'first curve':>18}{'first simulation':>18}{'CPU per visitor':>18}")
    for name, times in best.items():
        cells = (
            "" if math.isnan(seconds) else f"{seconds:.2f} s {seconds / base:5.2f}×"
            for seconds, base in zip(times, (bare_curve, bare_curve, bare_cpu), strict=True)
        )
        print(f"{name:34}" + "".join(f"{cell:>18}" for cell in cells))


async def _median_slide(visitor: Visitor, first_beta: float) -> float:
    laps = []
    for step in range(30):
        laps.append(await visitor.slide(round(first_beta + step / 1000, 3)))
        await asyncio.sleep(0.05)
    return statistics.median(laps)


async def _slides_during_and_after(url: str) -> tuple[float, float]:
    visitor = await Visitor().open(url)
    await visitor.sees("Preparing the simulator")
    during = await _median_slide(visitor, 0.2)
    await visitor.sees(FINISHED)
    after = await _median_slide(visitor, 0.3)
    visitor.close()
    return during, after


def _seconds_to_end(server: psutil.Process, ending: signal.Signals) -> float:
    processes = [server, *server.children(recursive=True)]
    start = time.perf_counter()
    server.send_signal(ending)
    until(lambda: all(has_ended(process.pid) for process in processes))
    return time.perf_counter() - start


def while_compiling() -> None:
    print("\nWith nothing compiled")
    for ending in signal.SIGINT, signal.SIGTERM:
        with tempfile.TemporaryDirectory() as folder:
            environment = os.environ | {"NUMBA_CACHE_DIR": folder}
            with serving([str(COMMAND)], Path(folder, "log"), env=environment) as (url, process):
                if ending == signal.SIGINT:
                    during, after = asyncio.run(_slides_during_and_after(url))
                    print(
                        f"  a slider takes {1000 * during:.0f} ms, {during / after:.2f}× as later"
                    )
                    time.sleep(5)  # By now the next kernel is being compiled.
                seconds = _seconds_to_end(psutil.Process(process.pid), ending)
                print(f"  {ending.name} ends every process in {seconds:.2f} s (target: 2 s)")


def _load(profile: BrowserContext, url: str) -> tuple[float, float]:
    """Give the seconds until the page shows anything, and until it shows its plot."""
    with profile.new_page() as page:
        page.goto(url, wait_until="commit")
        plot = page.wait_for_function(_PLOT_IS_DRAWN, polling=20).json_value()
        page.wait_for_timeout(1000)
        return page.evaluate(_FIRST_CONTENT) / 1000, plot / 1000


def in_a_browser() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(panel_serve(ROOT / "benchmarks/bare_page.py"), Path(folder, "bare")) as (bare, _),
        serving(panel_serve(ROOT / "app.py"), Path(folder, "app")) as (app, _),
        chromium() as browser,
    ):
        urls = {"bare page": f"{bare}/bare_page", "dashboard": f"{app}/app"}
        laps: dict[str, list[tuple[float, ...]]] = {name: [] for name in urls}
        for _ in range(2 * ROUNDS + 1):
            for name, url in urls.items():
                with browser.new_context(viewport=LAPTOP) as profile:
                    laps[name].append((*_load(profile, url), *_load(profile, url)))

    headings = "first visit: anything", "plot", "second: anything", "plot"
    print(f"\n{'In a browser':18}" + "".join(f"{heading:>23}" for heading in headings))
    bases = [statistics.median(column) for column in zip(*laps["bare page"], strict=True)]
    for name, rows in laps.items():
        medians = [statistics.median(column) for column in zip(*rows, strict=True)]
        cells = (
            f"{lap:.2f} s {lap / base:5.2f}×" for lap, base in zip(medians, bases, strict=True)
        )
        print(f"{name:18}" + "".join(f"{cell:>23}" for cell in cells))


def main() -> None:
    chosen = sys.argv[1:] or ["command", "compiling", "browser"]
    if "command" in chosen:
        from_the_command()
    if "compiling" in chosen:
        while_compiling()
    if "browser" in chosen and find_chromium():
        in_a_browser()


if __name__ == "__main__":
    main()
