"""A class on one server: arriving together, moving sliders, and coming and going.

The visitors are connections on loopback, without browsers. `python -m benchmarks.classroom hundred`
runs one part; the others are `arrivals`, `lessons` and `visits`.
"""

import asyncio
import random
import re
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import psutil

from tests.support.paths import ROOT
from tests.support.servers import panel_serve, serving
from tests.support.visitor import FINISHED, ROUGH, Visitor

CLASS = 30  # visitors
MOVES = 12  # of the slider, by each of them
PAUSE = 5.0  # seconds between two moves, on average
CROWD = 100  # visitors, who move a slider half as often
VISITS = 300  # while the memory is watched
# Endless, each in its own way: many short batches, long batches, a family, and slow theory.
HEAVY = (
    "trajectories=1e9",
    "trajectories=1e6&method=gjf&dt=1e-4&t_max=100",
    "trajectories=1e8&vary=beta&values=0.1,0.2,0.3,0.4,0.5,0.6,0.7,0.8",
    "trajectories=1e9&view=risk&process=undamped&t_max=150",
)


def cpu_time(server: psutil.Process) -> float:
    """Give the seconds that a server and all its workers have used, including those that ended."""
    seconds = 0.0
    for process in server, *server.children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            times = process.cpu_times()
            seconds += times.user + times.system + times.children_user + times.children_system
    return seconds


def megabytes(server: psutil.Process) -> float:
    """Give the memory of a server and its workers. On Linux, what they share counts once."""
    total = 0
    for process in server, *server.children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            memory = process.memory_full_info()
            total += getattr(memory, "pss", memory.rss)
    return total / 1e6


@contextmanager
def _server(script: Path, *options: str) -> Iterator[tuple[str, psutil.Process]]:
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log")
        app = shutil.copy(script, Path(folder, "app.py"))
        with serving([*panel_serve(app), *options], log) as (url, process):
            yield url, psutil.Process(process.pid)
        if faults := re.findall(r".*(?:Traceback|Error|WARNING).*", log.read_text()):
            sys.exit("\n".join(["The server logged:", *faults]))


async def _arrive(url: str, query: str = "", until: str = FINISHED) -> Visitor:
    visitor = await Visitor().open(url, query)
    await visitor.sees(until)
    return visitor


async def _slide(
    visitor: Visitor, rng: random.Random, pause: float, moves: int
) -> list[list[float]]:
    """No two moves are to the same value, so the cache is of no help."""
    laps = []
    await asyncio.sleep(rng.uniform(0, pause))
    for _ in range(moves):
        rest = asyncio.sleep(pause * rng.uniform(0.5, 1.5))
        beta = round(rng.uniform(0.05, 0.5), 8)
        lap, _ = await asyncio.gather(visitor.move(beta), rest)
        laps.append(lap)
    return laps


async def _lesson(
    visitors: list[Visitor], seed: int, pause: float = PAUSE, moves: int = MOVES
) -> np.ndarray:
    slides = (
        _slide(visitor, random.Random(seed + i), pause, moves) for i, visitor in enumerate(visitors)
    )
    return np.concatenate(await asyncio.gather(*slides))


async def _seconds_until_idle(server: psutil.Process) -> float:
    start = time.perf_counter()
    while (waited := time.perf_counter() - start) < 60:
        before = cpu_time(server)
        await asyncio.sleep(0.5)
        if cpu_time(server) - before < 0.03:
            break
    return waited


async def _seconds_for_a_class(url: str, is_bare: bool) -> list[float]:
    """Give the time until all who arrive at once have their curve, and their simulation."""

    async def arrive() -> tuple[Visitor, float, float]:
        visitor = await Visitor().open(url)
        if is_bare:
            return visitor, time.perf_counter(), np.nan
        return visitor, await visitor.drawn(), await visitor.sees(FINISHED)

    lecturer, *_ = await arrive()
    await asyncio.sleep(3)
    start = time.perf_counter()
    visitors, curves, simulations = zip(
        *await asyncio.gather(*(arrive() for _ in range(CLASS))), strict=True
    )
    for visitor in lecturer, *visitors:
        visitor.close()
    return [max(curves) - start, max(simulations) - start]


def arrivals() -> None:
    with _server(ROOT / "benchmarks/bare_page.py") as (url, _):
        bare, _ = asyncio.run(_seconds_for_a_class(url, is_bare=True))
    with _server(ROOT / "app.py") as (url, _):
        curve, simulation = asyncio.run(_seconds_for_a_class(url, is_bare=False))
    print(f"\nOf {CLASS} who arrive at once, the last has")
    rows = {"the bare page": bare, "her curve": curve, "her finished simulation": simulation}
    for name, seconds in rows.items():
        print(f"  {name:24} after {seconds:5.1f} s {seconds / bare:5.2f}×")


async def hundred(url: str, server: psutil.Process) -> None:
    visitors = [await _arrive(url)]
    laps = {"alone": await _lesson(visitors, seed=100, pause=2)}
    visitors += await asyncio.gather(*(_arrive(url) for _ in range(CROWD - 1)))
    laps["a hundred"] = await _lesson(visitors, seed=400, pause=2 * PAUSE, moves=MOVES // 2)
    print(f"\nWith {CROWD} pages open, the server and its workers take {megabytes(server):.0f} MB")
    for visitor in visitors:
        visitor.close()
    _print_laps(laps)


async def lessons(url: str, server: psutil.Process) -> None:
    visitors = [await _arrive(url)]
    laps = {"alone": await _lesson(visitors, seed=100, pause=2)}
    visitors += await asyncio.gather(*(_arrive(url) for _ in range(CLASS - 1)))
    laps["class"] = await _lesson(visitors, seed=200)
    heavy = [await _arrive(url, query, ROUGH) for query in HEAVY]
    laps["class, beside 4 heavy runs"] = await _lesson(visitors, seed=300)
    for visitor in visitors + heavy:
        visitor.close()
    print(f"\nIdle {await _seconds_until_idle(server):.1f} s after the tabs close")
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
            sizes.append(megabytes(server))
    print(
        "\nMemory after each 50 visits, in MB:",
        *(f"{size:.0f}" for size in sizes),
        f"({sizes[-1] / sizes[1]:.2f}×)",
    )


def main() -> None:
    brief = ["--check-unused-sessions", "1000", "--unused-session-lifetime", "3000"]
    chosen = sys.argv[1:] or ["arrivals", "lessons", "hundred", "visits"]
    if "arrivals" in chosen:
        arrivals()
    for part, options in (lessons, []), (hundred, []), (visits, brief):
        if part.__name__ in chosen:
            with _server(ROOT / "app.py", *options) as (url, server):
                asyncio.run(part(url, server))


if __name__ == "__main__":
    main()
