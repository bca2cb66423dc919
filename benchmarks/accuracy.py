"""Time to accuracy on one core: CPU time × mean squared relative error against the exact bin averages."""

import importlib.util
import math
import time
from typing import Any

import numpy as np

import rice_dashboard as rd

from . import rivals
from .stepping import EDGES, LEVEL, P

Cases = dict[
    str, tuple[rivals.Counter, int, int]
]  # with the trajectories, and how many seeds to average over


def _table(
    title: str, p: rd.Process, edges: np.ndarray, level: float, since: float, cases: Cases
) -> None:
    """The time is the least of all seeds', and the error their mean: that of one seed is itself uncertain by half."""
    exact, judged = (
        rd.expected_crossings(p, edges[:-1], edges[1:], level).total,
        edges[:-1] >= since,
    )
    laps: dict[str, list[tuple[float, Any]]] = {name: [] for name in cases}
    for seed in range(max(seeds for *_, seeds in cases.values())):
        for name, (count, trajectories, seeds) in cases.items():
            if seed < seeds:
                start = time.process_time()
                found = count(trajectories, seed) / trajectories
                laps[name].append(
                    (time.process_time() - start, np.mean((found[judged] / exact[judged] - 1) ** 2))
                )
    print(f"\n{title:40}{'trajectories':>13}{'CPU':>10}{'rms error':>11}{'better by':>12}")
    scores = {
        name: (min(t for t, _ in own), sum(e for _, e in own) / len(own))
        for name, own in laps.items()
    }
    for name, (seconds, error) in scores.items():
        gain = math.prod(scores["plain numba loop"]) / (seconds * error)
        print(f"{name:40}{cases[name][1]:13,}{seconds:8.2f} s{np.sqrt(error):11.2%}{gain:11.4g}×")


def main() -> None:
    taken = rivals.steps(EDGES)
    cases: Cases = {
        "plain numba loop": (rivals.plain_loop(P, taken, LEVEL), 15_000, 12),
        "vectorised NumPy": (rivals.vectorised_numpy(P, taken, LEVEL), 15_000, 6),
        "gjf": (rivals.ours(P, EDGES, LEVEL, method="gjf"), 100_000, 12),
        "auto": (rivals.ours(P, EDGES, LEVEL), 400_000, 12),
    }
    if importlib.util.find_spec("diffrax"):
        cases["diffrax"] = rivals.diffrax_heun(P, taken, LEVEL), 4_000, 6
    _table("Damped oscillator (target: 25×, aim 50×)", P, EDGES, LEVEL, 2, cases)

    p, edges = rd.Process(beta=1), np.geomspace(1, 1e4, 21)  # from rest, the mean is the level 0
    baseline = rivals.plain_loop(p, rivals.steps(edges), 0.0)
    baseline(1, 0)
    cases = {
        "plain numba loop": (baseline, 100_000, 1),  # its error is all bias
        "gjf": (rivals.ours(p, edges, "mean", method="gjf"), 100_000, 1),
        "auto": (rivals.ours(p, edges, "mean"), 100_000, 8),
    }
    _table("Brownian motion (target: 100×)", p, edges, 0.0, 1, cases)


if __name__ == "__main__":
    main()
