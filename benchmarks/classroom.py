"""A class on one server.

There are 30 connections on loopback, and each moves a slider about every five seconds.
The benchmark ends by itself.
"""

import asyncio
import random
import re
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from tests.support.paths import ROOT
from tests.support.servers import panel_serve, serving
from tests.support.visitor import FINISHED, ROUGH, Visitor

CLASS = 30  # visitors
MOVES = 12  # of the slider, by each of them
PAUSE = 5.0  # seconds between two moves, on average
VISITS = 300  # while the memory is watched
# Endless, each in its own way: many short batches, long batches, a family, and slow theory.
HEAVY = (
    "trajectories=1e9",
    "trajectories=1e6&method=gjf&dt=1e-4&t_max=100",
    "trajectories=1e8&vary=beta&values=0.1,0.2,0.3,0.4,0.5,0.6,0.7,0.8",
    "trajectories=1e9&view=risk&process=undamped&t_max=150",
)


def cpu_time(server: psutil.Process) -> float:
    times = server.cpu_times()
    return times.user + times.system


async def _arrive(url: str, query: str = "", until: str = FINISHED) -> Visitor:
    visitor = await Visitor().open(url, query)
    await visitor.sees(until)
    return visitor


async def _slide(visitor: Visitor, rng: random.Random, pause: float) -> list[list[float]]:
    """No two moves are to the same value, so the cache is of no help."""
    laps = []
    await asyncio.sleep(rng.uniform(0, pause))
    for _ in range(MOVES):
        rest = asyncio.sleep(pause * rng.uniform(0.5, 1.5))
        beta = round(rng.uniform(0.05, 0.5), 8)
        lap, _ = await asyncio.gather(visitor.move(beta), rest)
        laps.append(lap)
    return laps


async def _lesson(visitors: list[Visitor], seed: int, pause: float = PAUSE) -> np.ndarray:
    slides = (_slide(visitor, random.Random(seed + i), pause) for i, visitor in enumerate(visitors))
    return np.concatenate(await asyncio.gather(*slides))


async def _seconds_until_idle(server: psutil.Process) -> float:
    start = time.perf_counter()
    while (waited := time.perf_counter() - start) < 60:
        before = cpu_time(server)
        await asyncio.sleep(0.5)
        if cpu_time(server) - before < 0.03:
            break
    return waited


async def lessons(url: str, server: psutil.Process) -> None:
    visitors = [await _arrive(url)]
    laps = {"alone": await _lesson(visitors, seed=100, pause=2)}
    start = time.perf_counter()
    visitors += await asyncio.gather(*(_arrive(url) for _ in range(CLASS - 1)))
    seconds = time.perf_counter() - start
    print(
        f"{CLASS - 1} visitors who arrive at once all have their simulation after {seconds:.1f} s"
    )
    laps["class"] = await _lesson(visitors, seed=200)
    heavy = [await _arrive(url, query, ROUGH) for query in HEAVY]
    laps["class, beside 4 heavy runs"] = await _lesson(visitors, seed=300)
    for visitor in visitors + heavy:
        visitor.close()
    print(f"Idle {await _seconds_until_idle(server):.1f} s after the tabs close")
    print(f"Errors from the server: {sum(len(visitor.errors) for visitor in visitors + heavy)}")

    _print_laps(laps)


def _print_laps(laps: dict[str, np.ndarray]) -> None:
    """A lap holds the seconds to the theory, to a rough simulation and to the finished one."""
    alone = np.median(laps["alone"][:, 0])
    title = "Median, slowest 5% (target: 3×)"
    print(f"\n{title:32}{'slider':>28}{'rough curve':>16}{'finished':>16}")
    for name, times in laps.items():
        median, slowest = np.percentile(times, [50, 95], axis=0)
        slider = f"{median[0] * 1e3:.0f} ms {median[0] / alone:.2f}×, {slowest[0] / alone:.2f}×"
        rough = f"{median[1]:.2f}, {slowest[1]:.2f} s"
        finished = f"{median[2]:.2f}, {slowest[2]:.2f} s"
        print(f"{name:32}{slider:>28}{rough:>16}{finished:>16}")


async def visits(url: str, server: psutil.Process) -> None:
    async def visit(number: int) -> None:
        visitor = await _arrive(url, f"trajectories=2000&seed={number}")
        visitor.close()

    sizes = []
    for first in range(0, VISITS, 2):
        await asyncio.gather(visit(first), visit(first + 1))
        if (first + 2) % 50 == 0:
            await asyncio.sleep(6)  # for the sessions to expire and be collected
            sizes.append(server.memory_info().rss / 1e6)
    print(
        "\nMemory after each 50 visits, in MB:",
        *(f"{size:.0f}" for size in sizes),
        f"({sizes[-1] / sizes[1]:.2f}×)",
    )


def main() -> None:
    brief = ["--check-unused-sessions", "1000", "--unused-session-lifetime", "3000"]
    chosen = sys.argv[1:] or ["lessons", "visits"]
    for part, options in ((lessons, []), (visits, brief)):
        if part.__name__ not in chosen:
            continue
        with tempfile.TemporaryDirectory() as folder:
            log = Path(folder, "log")
            with serving([*panel_serve(ROOT / "app.py"), *options], log) as (url, process):
                asyncio.run(part(url, psutil.Process(process.pid)))
            if faults := re.findall(r".*(?:Traceback|Error|WARNING).*", log.read_text()):
                sys.exit("\n".join(["The server logged:", *faults]))


if __name__ == "__main__":
    main()
