"""From the command to the first curve, and the server's CPU time for each new visitor, against a bare Panel page."""

import asyncio
import os
import sys
import tempfile
import time
from pathlib import Path

import psutil

from tests.support.paths import ROOT
from tests.support.servers import panel_serve, serving
from tests.support.visitor import FINISHED, ROUGH, Visitor

from .classroom import cpu_time

ROUNDS, VISITS = 3, 10


async def _measure(
    url: str, server: psutil.Process, start: float, simulates: bool, visits: int
) -> list[float]:
    visitor = await Visitor().open(url)
    curve = time.perf_counter() - start
    simulation = await visitor.sees(ROUGH) - start if simulates else float("nan")
    visitor.close()
    await asyncio.sleep(3 if visits else 0)
    before = cpu_time(server)
    for _ in range(visits):
        visitor = await Visitor().open(url)
        await (visitor.sees(FINISHED) if simulates else asyncio.sleep(0.1))
        visitor.close()
    return [curve, simulation, (cpu_time(server) - before) / visits if visits else float("nan")]


def main() -> None:
    command = [str(Path(sys.executable).with_name("rice-dashboard"))]
    with tempfile.TemporaryDirectory() as folder:
        bare = Path(folder, "app.py")
        bare.write_text(
            (ROOT / "benchmarks/bare_page.py").read_text(encoding="utf-8"), encoding="utf-8"
        )
        cases = {
            "bare page": (panel_serve(bare), {}),
            "rice-dashboard": (command, {}),
            "panel serve app.py": (panel_serve(ROOT / "app.py"), {}),
            "rice-dashboard, nothing compiled": (command, {"NUMBA_CACHE_DIR": folder}),
        }
        best = {name: [float("inf")] * 3 for name in cases}
        for name in [*cases, *(ROUNDS - 1) * list(cases)[:-1]]:
            (arguments, cold), start = cases[name], time.perf_counter()
            with serving(arguments, Path(folder, "log"), env=os.environ | cold) as (url, process):
                server = psutil.Process(process.pid)
                found = asyncio.run(
                    _measure(url, server, start, name != "bare page", 0 if cold else VISITS)
                )
                for child in server.children():  # a compiler
                    child.kill()
            best[name] = [min(new, old) for new, old in zip(found, best[name], strict=True)]
    print(f"\n{'Starting':34}{'first curve':>18}{'first simulation':>18}{'CPU per visitor':>18}")
    for name, times in best.items():
        bases = (best["bare page"][i] for i in (0, 0, 2))
        cells = (
            f"{t:.2f} s {t / base:5.2f}×" if t == t else ""
            for t, base in zip(times, bases, strict=True)
        )
        print(f"{name:34}" + "".join(f"{cell:>18}" for cell in cells))


if __name__ == "__main__":
    main()
