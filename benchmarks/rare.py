"""How the cost of a simulated probability, to 2%, depends on how rare the event is."""

import math
import os
import time

if hasattr(os, "sched_setaffinity"):  # before the pool is sized
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

import rice_dashboard as rd
from benchmarks.vectors import vector_width

OSCILLATOR = rd.Process(beta=0.314, omega0=7.85, k=math.sqrt(2 * math.pi))


def main() -> None:
    print(f"\n{vector_width()}")
    rd.simulate_exceedance(OSCILLATOR, 1, 0.5)  # This loads the kernel.
    print(f"\n{'Two-sided exceedance, one core':34}{'probability':>12}{'time':>10}{'cost':>8}")
    times: list[float] = []
    for level in 0.98, 1.6, 2.4, 3.2:
        start = time.process_time()
        result = rd.simulate_exceedance(OSCILLATOR, 30, level, two_sided=True)
        times.append(time.process_time() - start)
        name = f"u = {level}"
        cost = times[-1] / times[0]
        print(f"{name:34}{result.probability:12.2g}{times[-1]:8.2f} s{cost:7.1f}×")


if __name__ == "__main__":
    main()
