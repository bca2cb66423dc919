"""How the cost of a simulated probability, to 2%, depends on the rarity and the duration."""

import math
import os
import time

if hasattr(os, "sched_setaffinity"):  # before the pool is sized
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

import rice_dashboard as rd
from benchmarks.vectors import vector_width

OSCILLATOR = rd.Process(beta=0.314, omega0=7.85, k=math.sqrt(2 * math.pi))
MAST = rd.Process.oscillator(frequency=2, damping_ratio=0.02, rms=0.01)
STORM = rd.Spectrum.jonswap(hs=4, tp=10)
DURATIONS = {"six minutes": 360, "an hour": 3600, "a year": 31_557_600}


def by_duration(title: str, process: rd.Process | rd.Spectrum, level: float) -> None:
    rd.simulate_exceedance(process, 1, level)  # This loads the kernel.
    print(f"\n{title:34}{'probability':>12}{'time':>10}{'cost':>8}")
    times: list[float] = []
    for name, duration in DURATIONS.items():
        start = time.process_time()
        result = rd.simulate_exceedance(process, duration, level)
        times.append(time.process_time() - start)
        print(f"{name:34}{result.probability:12.2g}{times[-1]:8.2f} s{times[-1] / times[0]:7.1f}×")


def by_rarity() -> None:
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


def main() -> None:
    print(f"\n{vector_width()}")
    by_rarity()
    by_duration("2 Hz, 2% damping, 6.5σ", MAST, 0.065)
    by_duration("JONSWAP, 10 s, 6σ", STORM, 6)


if __name__ == "__main__":
    main()
