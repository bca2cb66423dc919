"""The cost of stepping an oscillator.

It is measured against other ways, with more levels, beyond the paper, and on two threads.
"""

import importlib.util
import math
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from typing import Any

import numpy as np

import rice_dashboard as rd
from benchmarks import rivals
from benchmarks.vectors import vector_width

OSCILLATOR = rd.Process(beta=0.1, omega0=1)
EDGES = np.linspace(0, 60, 241)
LEVEL = 1.0
EIGHT_LEVELS = [LEVEL, -3, -2, -1, 0, 2, 3, 4]
DT = 0.01
ROUNDS = 9

# For each method: its options, and the trajectories of one round.
METHODS: dict[str, tuple[dict[str, Any], int]] = {
    "gjf": ({"method": "gjf", "dt": DT}, 25_600),
    "auto": ({}, 204_800),
}

COLOURED = replace(OSCILLATOR, noise_time=0.5)
AGEING = replace(OSCILLATOR, beta=lambda t: 0.1 + t / 300, gamma=math.sin)
# For each: a process, its level, and the method whose options and cost it is set against.
BEYOND_THE_PAPER: dict[str, tuple[Any, Any, str]] = {
    "coloured noise": (COLOURED, LEVEL, "auto"),
    "extrema": (COLOURED, "extrema", "auto"),
    "changing β and γ": (AGEING, LEVEL, "auto"),
    "changing β and γ, gjf": (AGEING, LEVEL, "gjf"),
    "Duffing": (rd.Duffing(beta=0.1, alpha=1, cubic=0.1, k=1), LEVEL, "gjf"),
}


def _one_core() -> None:
    steps = rivals.steps(EDGES, DT)
    cases = {
        "plain numba loop": (rivals.plain_loop(OSCILLATOR, steps, LEVEL), 2_500),
        "vectorised NumPy": (rivals.vectorised_numpy(OSCILLATOR, steps, LEVEL), 4_096),
    }
    if importlib.util.find_spec("diffrax"):
        cases["diffrax"] = rivals.diffrax_heun(OSCILLATOR, steps, LEVEL), 1_024
    for method, (options, trajectories) in METHODS.items():
        cases[method] = rivals.ours(OSCILLATOR, EDGES, [LEVEL], **options), trajectories
        count_eight = rivals.ours(OSCILLATOR, EDGES, EIGHT_LEVELS, **options)
        cases[f"{method}, 8 levels"] = count_eight, trajectories // 2

    best = dict.fromkeys(cases, math.inf)
    crossings = {}
    for seed in range(ROUNDS):
        for name, (count, trajectories) in cases.items():
            start = time.process_time()
            crossings[name] = count(trajectories, seed).sum() / trajectories
            best[name] = min(best[name], (time.process_time() - start) / trajectories)

    title = "CPU time (targets: gjf 10×, levels 2.5×)"
    print(f"{title:40}{'per trajectory':>16}{'speed':>9}{'crossings':>11}")
    for name, seconds in best.items():
        speed = best["plain numba loop"] / seconds
        row = f"{name:40}{seconds * 1e6:13.2f} µs{speed:8.2f}×{crossings[name]:11.2f}"
        if name.endswith(", 8 levels"):
            row += f"  {seconds / best[name.removesuffix(', 8 levels')]:.2f}× one level"
        print(row)


def _cpu_seconds(count: rivals.Counter, trajectories: int, seed: int) -> float:
    start = time.process_time()
    count(trajectories, seed)
    return time.process_time() - start


def _beyond_the_paper() -> None:
    for name, (process, level, method) in BEYOND_THE_PAPER.items():
        options, trajectories = METHODS[method]
        count_plain = rivals.ours(OSCILLATOR, EDGES, [LEVEL], **options)
        count_case = rivals.ours(process, EDGES, [level], **options)
        best_plain = best_case = math.inf
        for seed in range(ROUNDS):
            best_plain = min(best_plain, _cpu_seconds(count_plain, trajectories, seed))
            best_case = min(best_case, _cpu_seconds(count_case, trajectories, seed))
        print(
            f"{name}: {best_case / best_plain:.2f}× the time of {method} "
            "under white noise and constant coefficients"
        )


def _simulate(method: str, workers: int) -> None:
    options, trajectories = METHODS[method]
    count = rivals.ours(OSCILLATOR, EDGES, [LEVEL], workers=workers, **options)
    count(4 * workers * trajectories, 0)


def _two_cores() -> None:
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        for method in METHODS:
            best_processes = best_threads = math.inf
            for _ in range(ROUNDS):
                start = time.perf_counter()
                list(processes.map(_simulate, [method, method], [1, 1]))
                middle = time.perf_counter()
                _simulate(method, workers=2)
                best_threads = min(best_threads, time.perf_counter() - middle)
                best_processes = min(best_processes, middle - start)
            print(
                f"{method}: two threads take {best_threads / best_processes:.2f}× "
                "the time of two processes (target: 1.1×)"
            )


if __name__ == "__main__":
    print(f"\n{vector_width()}")
    _one_core()
    _beyond_the_paper()
    _two_cores()
