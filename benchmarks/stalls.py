"""Searches for the link or the upload that holds up another visitor's slider for longest.

`python -m benchmarks.stalls 7` searches with another seed.
"""

import asyncio
import contextlib
import io
import itertools
import multiprocessing
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Awaitable, Callable
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path

import numpy as np
import openpyxl
from scipy.io import wavfile

from benchmarks.random_links import random_links
from tests.support.links import opened
from tests.support.page_parts import WrittenPage
from tests.support.paths import ROOT
from tests.support.servers import panel_serve, serving
from tests.support.visitor import FINISHED, Visitor

SCREENED = 600  # random links, whose cost to the server's own thread is timed
COSTLIEST = 8  # of those are opened, beside as many others as SAMPLED
SAMPLED = 16
KNOWN_LINKS = (
    "beta=3&t_max=900&drive=1&ageing=1&vary=k&values=1,2,3,4,5,6,7,8",
    "view=risk&beta=100&t_max=900&drive=1&ageing=1&noise_time=0.1&bins=1000",
)
LONGEST_WAIT_FOR_A_PICTURE = 30  # seconds
SECONDS_OF_SIMULATION = 1.5
SECONDS_BETWEEN_MOVES = 0.05
SHOWN = 6  # of the links

Span = tuple[float, float]


async def _slide_until_told(url: str, to_main: Connection) -> None:
    visitor = await Visitor().open(url)
    await visitor.sees(FINISHED)
    to_main.send("ready")
    rng = random.Random(0)
    waits = []
    while not to_main.poll():
        start = time.monotonic()
        waits.append((start, await visitor.slide(round(rng.uniform(0.05, 0.5), 8))))
        await asyncio.sleep(SECONDS_BETWEEN_MOVES)
    visitor.close()
    to_main.send(waits)


def _lone_slider(url: str, to_main: Connection) -> None:
    """It has a process of its own, so that the other visitor's work in Python cannot delay it."""
    asyncio.run(_slide_until_told(url, to_main))


def _chosen_links(seed: int) -> list[str]:
    links = list(itertools.islice(random_links(seed), SCREENED))

    def seconds_on_the_servers_thread(link: str) -> float:
        start = time.process_time()
        WrittenPage(opened(link)[0]).write()
        return time.process_time() - start

    by_cost = sorted(links[SAMPLED:], key=seconds_on_the_servers_thread)
    return [*KNOWN_LINKS, *links[:SAMPLED], *by_cost[-COSTLIEST:]]


def _files() -> dict[str, bytes]:
    rng = np.random.default_rng(0)
    x = np.cumsum(rng.normal(size=2_000_000)) / 100
    x = (x - np.convolve(x, np.ones(50) / 50, mode="same")).round(5)

    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet()
    sheet.append(["time (s)", "x"])
    for row, value in enumerate(x[:600_000].tolist()):
        sheet.append([row / 10, value])
    workbook.save(book := io.BytesIO())

    wavfile.write(sound := io.BytesIO(), 44100, np.tile(x * 1e4, 10).astype(np.int16))
    table = "".join(f"{row / 10},{value}\n" for row, value in enumerate(x.tolist()))
    return {
        "a workbook.xlsx": book.getvalue(),
        "a sound.wav": sound.getvalue(),
        "a table.csv": table.encode(),
        "one row.txt": (" ".join(map(str, x.tolist())) + " ").encode() * 4,
    }


async def _open_link(url: str, link: str) -> None:
    visitor = await Visitor().open(url, link)
    with contextlib.suppress(TimeoutError):
        await asyncio.wait_for(visitor.drawn(), LONGEST_WAIT_FOR_A_PICTURE)
    await asyncio.sleep(SECONDS_OF_SIMULATION)
    visitor.close()


async def _upload(url: str, name: str, content: bytes) -> None:
    visitor = await Visitor().open(url, "view=data")
    await visitor.upload(name, content)
    visitor.act("press Close the file")
    await visitor.drawn()
    visitor.close()


async def _spans(cases: dict[str, Callable[[], Awaitable[None]]]) -> dict[str, Span]:
    spans = {}
    for name, case in cases.items():
        start = time.monotonic()
        await case()
        spans[name] = start, time.monotonic()
    return spans


def _measure(url: str, cases: dict[str, Callable[[], Awaitable[None]]]) -> dict[str, list[float]]:
    """Give the slider's waits beside each case."""
    to_slider, to_main = multiprocessing.Pipe()
    slider = multiprocessing.get_context("spawn").Process(target=_lone_slider, args=(url, to_main))
    slider.start()
    to_slider.recv()
    spans = asyncio.run(_spans(cases))
    to_slider.send("stop")
    waits = to_slider.recv()
    slider.join()
    return {
        name: [wait for moment, wait in waits if moment + wait > start and moment < end]
        for name, (start, end) in spans.items()
    }


def main() -> None:
    links = _chosen_links(seed=int(sys.argv[1]) if sys.argv[1:] else 0)
    files = _files()
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(panel_serve(ROOT / "app.py"), Path(folder, "log")) as (url, _),
    ):
        uploads = {
            f"{name}, {len(content) / 1e6:.1f} MB": partial(_upload, url, name, content)
            for name, content in files.items()
        }
        visits = {link: partial(_open_link, url, link) for link in links}
        alone = partial(asyncio.sleep, 10)
        waits = _measure(url, {"alone": alone, **visits, **uploads})

    usual = statistics.median(waits["alone"])
    print(f"\nA slider's worst wait (target: 5× its usual {1000 * usual:.0f} ms), beside")
    worst_links = sorted(links, key=lambda link: max(waits[link]), reverse=True)[:SHOWN]
    for name in dict.fromkeys(["alone", *uploads, *KNOWN_LINKS, *worst_links]):
        worst = max(waits[name])
        print(f"{1000 * worst:6.0f} ms {worst / usual:5.1f}×  {name}")
    typical = statistics.median(max(waits[link]) for link in links)
    print(f"{1000 * typical:6.0f} ms {typical / usual:5.1f}×  the median of {len(links)} links")


if __name__ == "__main__":
    main()
