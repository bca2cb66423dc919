"""The time to count the crossings of a spectrum to a given accuracy, beside plain NumPy.

The plain method draws Gaussian amplitudes, takes an inverse FFT, and counts changes of side between
samples. It is given the fewest samples with which it misses at most half of the allowed error, and
no allowance is made for its other errors. Both methods then need the same number of paths, so the
ratio of their times for one path is that of their times to the accuracy.
"""

import math
import os
import time
from collections.abc import Callable
from functools import partial

if hasattr(os, "sched_setaffinity"):  # before the pool is sized
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

import numpy as np
from scipy.fft import next_fast_len
from scipy.special import owens_t

import rice_dashboard as rd
from benchmarks.vectors import vector_width
from rice_dashboard.processes.correlation import position_correlation
from rice_dashboard.processes.spectrum import shape_of

NAVMAT = rd.Spectrum([20, 80, 350, 2000], [0.01, 0.04, 0.04, 0.007], interpolation="loglog")
SPECTRA = {
    "Flat band": rd.Spectrum.band(low=0, high=1),
    "NAVMAT": NAVMAT,
    "JONSWAP, cut at 5 fp": rd.Spectrum.jonswap(hs=4, tp=10, cutoff=0.5),
    "JONSWAP": rd.Spectrum.jonswap(hs=4, tp=10),
}
ACCURACIES = 0.01, 0.003, 0.001
HEIGHT = 2  # The level is so many deviations above the mean.
PERIODS = 100  # A path lasts for so many mean periods.
PADDING = 1.2  # The period of the plain FFT is so many times that, so that the ends are unrelated.
PLAIN_VALUES_AT_ONCE = 2**17  # So many fit in the cache.


def plain_step(spectrum: rd.Spectrum, accuracy: float) -> float:
    """Find the longest step at which sampling misses at most half of the allowed error."""
    level = HEIGHT * math.sqrt(spectrum.moment(0))
    step = rd.return_period(spectrum, 0) / 4
    while True:
        rho = position_correlation(shape_of(spectrum), step)
        sampled_rate = 2 * owens_t(HEIGHT, math.sqrt((1 - rho) / (1 + rho))) / step
        if 1 - sampled_rate * rd.return_period(spectrum, level) <= accuracy / 2:
            return step
        step /= 1.02


def plain_count(spectrum: rd.Spectrum, duration: float, step: float, paths: int) -> float:
    """Return the mean number of upcrossings between the samples of a path."""
    samples = math.ceil(duration / step)
    length = next_fast_len(math.ceil(PADDING * samples), real=True)
    f = np.fft.rfftfreq(length, duration / samples)
    amplitudes = length / 2 * np.sqrt(np.trim_zeros(spectrum.at(f), "b") * f[1])
    level = HEIGHT * math.sqrt(spectrum.moment(0))

    generator = np.random.default_rng(0)
    at_once = max(PLAIN_VALUES_AT_ONCE // length, 4)
    rounds = math.ceil(paths / at_once)
    crossings = 0
    for _ in range(rounds):
        normals = generator.standard_normal((at_once, 2 * amplitudes.size)).view(complex)
        above = np.fft.irfft(normals * amplitudes, length)[:, : samples + 1] > level
        crossings += int(np.count_nonzero(above[:, 1:] > above[:, :-1]))
    return crossings / (rounds * at_once)


def our_count(spectrum: rd.Spectrum, duration: float, paths: int) -> float:
    level = HEIGHT * math.sqrt(spectrum.moment(0))
    result = rd.simulate(spectrum, [0, duration], level, trajectories=paths)
    return float(result.intensity.up[0, 0] * duration)


def timed(count: Callable[[int], float], paths: int) -> tuple[float, float]:
    """Return a mean count, and the processor time that it took for each path."""
    start = time.process_time()
    result = count(paths)
    return result, (time.process_time() - start) / paths


def main() -> None:
    print(f"\n{vector_width()}")
    our_count(NAVMAT, 1e-3, 1)  # This loads the kernel.
    print(
        f"\n{'Upcrossings of 2σ, one core':28}{'accuracy':>9}{'plain':>17}{'ours':>17}{'gain':>8}"
    )
    for name, spectrum in SPECTRA.items():
        duration = PERIODS * rd.return_period(spectrum, 0)
        count, seconds = timed(partial(our_count, spectrum, duration), 50_000)
        for accuracy in ACCURACIES:
            step = plain_step(spectrum, accuracy)
            plain, plain_seconds = timed(partial(plain_count, spectrum, duration, step), 8_000)
            print(
                f"{name:28}{accuracy:9.1%}{plain:8.2f}{1e6 * plain_seconds:6.0f} µs"
                f"{count:8.2f}{1e6 * seconds:6.0f} µs{plain_seconds / seconds:7.1f}×"
            )
    print(f"The exact count is {PERIODS * math.exp(-(HEIGHT**2) / 2):.2f}.")


if __name__ == "__main__":
    main()
