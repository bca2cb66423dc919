"""Time to accuracy on one core.

The score is the CPU time × the mean squared relative error against the exact bin averages.
"""

import importlib.util
import math
import statistics
import time
from typing import NamedTuple

import numpy as np

import rice_dashboard as rd
from benchmarks import rivals
from benchmarks.stepping import EDGES, LEVEL, OSCILLATOR
from benchmarks.vectors import vector_width

BASELINE = "plain numba loop"


class Case(NamedTuple):
    counter: rivals.Counter
    trajectories: int
    seeds: int  # how many to average over


def _compare(
    title: str,
    process: rd.Process,
    edges: np.ndarray,
    level: float,
    cases: dict[str, Case],
    since: float,
) -> None:
    """Print the least time of all seeds, and their mean error in the bins from `since` on.

    The error of one seed is itself uncertain by half.
    """
    exact = rd.expected_crossings(process, edges[:-1], edges[1:], level).total
    judged = edges[:-1] >= since
    times: dict[str, list[float]] = {name: [] for name in cases}
    errors: dict[str, list[float]] = {name: [] for name in cases}
    for seed in range(max(case.seeds for case in cases.values())):
        for name, case in cases.items():
            if seed < case.seeds:
                start = time.process_time()
                counted = case.counter(case.trajectories, seed) / case.trajectories
                times[name].append(time.process_time() - start)
                errors[name].append(float(np.mean((counted[judged] / exact[judged] - 1) ** 2)))

    print(f"\n{title:40}{'trajectories':>13}{'CPU':>10}{'rms error':>11}{'better by':>12}")
    baseline_score = min(times[BASELINE]) * statistics.mean(errors[BASELINE])
    for name, case in cases.items():
        seconds = min(times[name])
        error = statistics.mean(errors[name])
        gain = baseline_score / (seconds * error)
        print(
            f"{name:40}{case.trajectories:13,}{seconds:8.2f} s{math.sqrt(error):11.2%}{gain:11.4g}×"
        )


def _oscillator() -> None:
    steps = rivals.steps(EDGES)
    cases = {
        BASELINE: Case(rivals.plain_loop(OSCILLATOR, steps, LEVEL), 15_000, seeds=12),
        "vectorised NumPy": Case(
            rivals.vectorised_numpy(OSCILLATOR, steps, LEVEL), 15_000, seeds=6
        ),
        "gjf": Case(rivals.ours(OSCILLATOR, EDGES, LEVEL, method="gjf"), 100_000, seeds=12),
        "auto": Case(rivals.ours(OSCILLATOR, EDGES, LEVEL), 400_000, seeds=12),
    }
    if importlib.util.find_spec("diffrax"):
        cases["diffrax"] = Case(rivals.diffrax_heun(OSCILLATOR, steps, LEVEL), 4_000, seeds=6)
    _compare("Damped oscillator (target: 55×)", OSCILLATOR, EDGES, LEVEL, cases, since=2)


def _brownian_motion() -> None:
    process = rd.Process(beta=1)
    edges = np.geomspace(1, 1e4, 21)
    level = 0.0  # From rest, this is the mean.
    baseline = rivals.plain_loop(process, rivals.steps(edges), level)
    baseline(1, 0)  # This compiles it.
    cases = {
        BASELINE: Case(baseline, 100_000, seeds=1),  # Its error is all bias.
        "gjf": Case(rivals.ours(process, edges, "mean", method="gjf"), 100_000, seeds=1),
        "auto": Case(rivals.ours(process, edges, "mean"), 100_000, seeds=8),
    }
    _compare("Brownian motion (target: 100×)", process, edges, level, cases, since=1)


if __name__ == "__main__":
    print(f"\n{vector_width()}")
    _oscillator()
    _brownian_motion()
