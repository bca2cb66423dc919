"""The time from the command to the first curve, and the server's CPU time for each new visitor.

Both are set against a bare Panel page.
"""

import asyncio
import math
import os
import shutil
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil

from benchmarks.classroom import cpu_time
from tests.support.paths import COMMAND, ROOT
from tests.support.servers import panel_serve, serving
from tests.support.visitor import FINISHED, ROUGH, Visitor

ROUNDS = 3
VISITS = 10


class Case(NamedTuple):
    command: list[str]
    simulates: bool = True
    cold: bool = False  # It starts with nothing compiled, which can be measured only once.


async def _cpu_per_visitor(url: str, server: psutil.Process, simulates: bool) -> float:
    await asyncio.sleep(3)  # The server is still loading its kernels.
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
    curve = time.perf_counter() - start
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


def main() -> None:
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


if __name__ == "__main__":
    main()
