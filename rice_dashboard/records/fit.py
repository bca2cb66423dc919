"""β, ω₀ and k of the oscillator whose spectrum is most like a record's, by Whittle's likelihood.

The model is the spectrum that Welch's method would be expected to measure, so neither the window nor aliasing
biases it. A level floor stands for the instrument's own noise.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from rice_dashboard.arguments import Array
from rice_dashboard.processes.constant import displacement_left
from rice_dashboard.processes.pause import PAUSE
from rice_dashboard.records.signal import Signal, bridged

_RANGE = 1e-4  # of the peak: where the fitted band ends
_LONGEST, _FEWEST, _GROUPS = 2**17, 256, 60


@dataclass(frozen=True)
class Fit:
    values: Array  # β, ω₀ and k
    errors: Array
    frequency: Array  # of groups of bins, in cycles per unit time
    measured: Array  # one-sided densities
    fitted: Array
    scatter: Array  # the relative error of each measured one
    in_band: np.ndarray
    objection: str  # why the fit is poor, if it is


class _Welch:
    """Hann windows that overlap by half."""

    def __init__(self, x: Array, length: int) -> None:
        window, starts = (
            np.sin(np.pi * np.arange(length) / length) ** 2,
            range(0, x.size - length + 1, length // 2),
        )
        window /= np.linalg.norm(window)
        self.power, frames = (
            np.zeros(length // 2 + 1),
            np.lib.stride_tricks.sliding_window_view(x, length)[:: length // 2],
        )
        for first in range(0, len(starts), batch := max(2**19 // length, 1)):
            PAUSE.get()()
            self.power += (np.abs(fft.rfft(frames[first : first + batch] * window)) ** 2).sum(
                axis=0
            ) / len(starts)
        self._overlap = fft.irfft(np.abs(fft.rfft(window, 2 * length)) ** 2)[:length]
        # Windows and neighbouring bins share their samples. A bin is worth this many independent ones.
        shared = window[: length // 2] ** 2 @ window[length // 2 :] ** 2
        self.worth = (
            len(starts) ** 2
            / (len(starts) * np.sum(window**4) + 2 * (len(starts) - 1) * shared)
            / length
        )
        self.length = length

    def expected(self, beta: float, omega0: float) -> Array:
        """For unit variance, with rates per sample."""
        lagged = (
            displacement_left(beta, omega0, np.arange(self.length, dtype=float)) * self._overlap
        )
        return np.maximum(2 * fft.rfft(lagged).real - 1, 1e-15)


def _groups(power: Array) -> np.ndarray:
    """Edges of groups of bins: even on a log axis, and closer where the power is."""
    by_power = (
        np.searchsorted(
            np.cumsum(power[2:-1]), np.linspace(0, power[2:-1].sum(), _GROUPS // 3)[1:-1]
        )
        + 2
    )
    edges = np.union1d(np.geomspace(2, power.size - 1, _GROUPS).round().astype(int), by_power)
    return edges[np.unique((edges - 2) // 3, return_index=True)[1]]


def _averaged(values: Array, edges: np.ndarray) -> Array:
    return np.add.reduceat(values[: edges[-1]], edges[:-1]) / np.diff(edges)


def _solve(welch: _Welch, band: slice) -> tuple[Array, Array, Array]:
    """ln β, ln ω₀ and ln k per sample, their errors, and the spectrum."""
    from scipy.optimize import least_squares

    power = np.maximum(welch.power[band], 1e-30)
    omega, quiet = (
        2 * np.pi * np.arange(welch.power.size)[band] / welch.length,
        np.median(power[-(power.size // 5 + 1) :]),
    )

    def model(theta: Array) -> Array:
        PAUSE.get()()
        beta, omega0, k = np.exp(theta[:3])
        return k * k / (2 * beta * omega0**2) * welch.expected(beta, omega0) + theta[3] * quiet

    def deviance(theta: Array) -> Array:
        ratio = power / model(theta)[band]
        return np.sign(ratio - 1) * np.sqrt(2 * np.maximum(ratio - 1 - np.log(ratio), 0))

    middle, typical = (
        omega[np.searchsorted(np.cumsum(power), power.sum() / 2)],
        math.sqrt(omega**2 @ power / power.sum()),
    )
    guesses = [(ratio * w, w) for w in (middle, typical) for ratio in (0.01, 0.1, 1, 10)]
    starts = [
        np.append(np.log([b, w, w * math.sqrt(2 * b)]), floor)
        for b, w in guesses
        for floor in (0.05, 1)
    ]
    slowest = math.log(0.01 / welch.length)
    bounds = [slowest, slowest, -np.inf, 0], [math.log(100), math.log(math.pi), np.inf, np.inf]
    start = np.clip(min(starts, key=lambda theta: np.sum(deviance(theta) ** 2)), *bounds)
    theta = least_squares(deviance, start, bounds=bounds, diff_step=1e-6, max_nfev=100).x
    spectrum = model(theta)
    slopes = np.array(
        [np.log(model(theta + 1e-4 * step) / spectrum)[band] / 1e-4 for step in np.eye(4)]
    )
    information = welch.worth * slopes @ slopes.T
    return (
        theta[:3],
        np.sqrt(np.abs(np.diag(np.linalg.inv(information + 1e-9 * np.eye(4)))))[:3],
        spectrum,
    )


def _band(welch: _Welch, edges: np.ndarray, top: float) -> slice:
    """The two lowest bins are spoilt by removing the mean."""
    smooth = _averaged(welch.power, edges)
    faint = np.flatnonzero(smooth > _RANGE * smooth.max())[-1] + 1
    return slice(2, max(min(edges[faint], int(top * welch.length)), min(12, edges[-1])))


def fit_of(signal: Signal, low_pass: float | None) -> Fit:
    if signal.x.size < _FEWEST or signal.gaps.size > signal.x.size / 5:
        raise ValueError(
            f"A fit needs {_FEWEST} samples with at most a fifth of them missing, but there are {signal.x.size:,} with "
            f"{signal.gaps.size:,} gaps. Choose another stretch."
        )
    x, dt = (bridged(signal.x) - signal.mean) / signal.sigma, signal.dt
    longest = min(2 * fft.prev_fast_len(x.size // 8, real=True), _LONGEST)
    length = min(
        2
        ** math.ceil(math.log2(min(1000 * signal.sigma / (signal.speed * dt + 1e-200), _LONGEST))),
        longest,
    )
    while True:  # until the windows are long enough to resolve the peak
        edges = _groups((welch := _Welch(x, length)).power)
        band = _band(welch, edges, 0.6 * low_pass * dt if low_pass else 0.5)
        logs, relative, spectrum = _solve(welch, band)
        beta, omega0, _ = np.exp(logs)
        if (memories := length * min(beta, 2 * omega0**2 / beta)) > 60 or length == longest:
            break
        length = min(8 * length, longest)

    measured, fitted, in_band = (
        _averaged(welch.power, edges),
        _averaged(spectrum, edges),
        edges[1:] <= band.stop,
    )
    scatter, off = (
        1 / np.sqrt(welch.worth * np.diff(edges)),
        np.log(np.maximum(measured, 1e-30) / fitted)[in_band],
    )
    misfit = (
        math.sqrt(max(np.mean(off**2 - scatter[in_band] ** 2), 0)) if off.size else 0.0
    )  # beyond chance
    objection = ""
    if misfit > 0.1 and np.mean((off / scatter[in_band]) ** 2) > 1 + 6 * math.sqrt(2 / off.size):
        objection = f"the spectrum is not that of one noisy oscillator, but off by a factor of {math.exp(misfit):.1f}"
    elif memories < 4:
        objection = "the record is too short to show how the motion dies down"
    elif relative.max() > 0.5:
        objection = "the record does not determine all three parameters"
    values, density = (
        np.exp(logs) * [1 / dt, 1 / dt, signal.sigma / dt**1.5],
        2 * dt * signal.sigma**2,
    )
    frequency = (edges[:-1] + edges[1:] - 1) / (2 * length * dt)
    return Fit(
        values,
        values * relative,
        frequency,
        measured * density,
        fitted * density,
        scatter,
        in_band,
        objection,
    )
