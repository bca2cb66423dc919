"""The cost of stepping an oscillator: against other ways, with more levels, beyond the paper, and on two threads."""

import importlib.util
import math
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from typing import Any

import numpy as np

import rice_dashboard as rd

from . import rivals

P, EDGES, LEVEL, DT = rd.Process(beta=0.1, omega0=1), np.linspace(0, 60, 241), 1.0, 0.01
EIGHT = [LEVEL, -3, -2, -1, 0, 2, 3, 4]
METHODS: dict[str, tuple[dict[str, Any], int]] = {
    "gjf": ({"method": "gjf", "dt": DT}, 25_600),
    "auto": ({}, 204_800),
}
ROUNDS = 9
COLOURED, AGEING = (
    replace(P, noise_time=0.5),
    replace(P, beta=lambda t: 0.1 + t / 300, gamma=math.sin),
)
# For each: a process, its level, and the method whose options and cost it is set against.
WIDER: dict[str, tuple[Any, Any, str]] = {
    "coloured noise": (COLOURED, LEVEL, "auto"),
    "extrema": (COLOURED, "extrema", "auto"),
    "changing β and γ": (AGEING, LEVEL, "auto"),
    "changing β and γ, gjf": (AGEING, LEVEL, "gjf"),
    "Duffing": (rd.Duffing(beta=0.1, alpha=1, cubic=0.1, k=1), LEVEL, "gjf"),
}


def _one_core() -> None:
    taken = rivals.steps(EDGES, DT)
    cases = {
        "plain numba loop": (rivals.plain_loop(P, taken, LEVEL), 2_500),
        "vectorised NumPy": (rivals.vectorised_numpy(P, taken, LEVEL), 4_096),
    }
    if importlib.util.find_spec("diffrax"):
        cases["diffrax"] = rivals.diffrax_heun(P, taken, LEVEL), 1_024
    for name, (options, trajectories) in METHODS.items():
        cases[name] = rivals.ours(P, EDGES, [LEVEL], **options), trajectories
        cases[f"{name}, 8 levels"] = rivals.ours(P, EDGES, EIGHT, **options), trajectories // 2
    best, crossings = dict.fromkeys(cases, np.inf), {}
    for seed in range(ROUNDS):
        for name, (count, trajectories) in cases.items():
            start = time.process_time()
            crossings[name] = count(trajectories, seed).sum() / trajectories
            best[name] = min(best[name], (time.process_time() - start) / trajectories)
    print(
        f"{'CPU time (targets: gjf 10×, levels 2.5×)':40}{'per trajectory':>16}{'speed':>9}{'crossings':>11}"
    )
    for name, seconds in best.items():
        speed = best["plain numba loop"] / seconds
        levels = f"  {seconds / best[name.split(',')[0]]:.2f}× one level" * ("," in name)
        print(f"{name:40}{seconds * 1e6:13.2f} µs{speed:8.2f}×{crossings[name]:11.2f}{levels}")


def _wider() -> None:
    for name, (p, level, method) in WIDER.items():
        (options, trajectories), best = METHODS[method], np.full(2, np.inf)
        counts = (
            rivals.ours(P, EDGES, [LEVEL], **options),
            rivals.ours(p, EDGES, [level], **options),
        )
        for seed in range(ROUNDS):
            for i, count in enumerate(counts):
                start = time.process_time()
                count(trajectories, seed)
                best[i] = min(best[i], time.process_time() - start)
        print(
            f"{name}: {best[1] / best[0]:.2f}× the time of {method} under white noise and constant coefficients"
        )


def _simulate(method: str, workers: int) -> None:
    options, trajectories = METHODS[method]
    rivals.ours(P, EDGES, [LEVEL], workers=workers, **options)(4 * workers * trajectories, 0)


def _two_cores() -> None:
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        for method in METHODS:
            best = np.full(2, np.inf)
            for _ in range(ROUNDS):
                start = time.perf_counter()
                list(processes.map(_simulate, [method] * 2, [1, 1]))
                middle = time.perf_counter()
                _simulate(method, 2)
                best = np.minimum(best, [middle - start, time.perf_counter() - middle])
            print(
                f"{method}: two threads take {best[1] / best[0]:.2f}× the time of two processes (target: 1.1×)"
            )


if __name__ == "__main__":
    _one_core()
    _wider()
    _two_cores()
