"""β, ω₀ and k of the oscillator whose spectrum is most like a record's, by Whittle's likelihood.

The model is the spectrum that Welch's method would be expected to measure, so neither the window
nor aliasing biases it. A flat floor stands for the instrument's own noise.

The fit works on the signal in units of its deviation, with time in samples. Its four parameters
are θ = (ln β, ln ω₀, ln k, floor).

An overdamped oscillator, such as a trapped bead, decays at two rates. The faster is often beyond
the sampling, and then no parameter is determined by itself. The slower still is, and gives the
corner frequency of the spectrum:

    f_c = λ/2π,   λ = β/2 − √(β²/4 − ω₀²) ≈ ω₀²/β
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array
from rice_dashboard.records.rounding import factor_text
from rice_dashboard.records.signal import Signal, Treatment
from rice_dashboard.records.spectrum import (
    FIRST_BIN,
    LONGEST_SEGMENT,
    Edges,
    Welch,
    group_edges,
    group_means,
    longest_segment,
    standardised,
)

_FEWEST_SAMPLES = 256
_LEAST_POWER = 1e-30  # It stands in for 0, which has no logarithm.

# The band that is fitted ends where the power has fallen to a share of its peak, or at a share of
# the low-pass, below which the filter changes little. But it reaches at least to a certain bin.
# It begins above a high-pass by the same ratio.
_SHARE_OF_PEAK = 1e-4
_SHARE_OF_LOW_PASS = 0.6
_LEAST_BAND_END = 12
_FEWEST_EDGES = 4  # of the groups of bins above a high-pass

# These are lengths of a segment, in memory times of the oscillator.
_MEMORIES_TO_RESOLVE = 60
_FEWEST_MEMORIES = 4

_TOLERATED_MISFIT = 0.1  # in the logarithm of the spectrum
_LARGEST_RELATIVE_ERROR = 0.5
_LARGEST_MISFIT_WITH_A_CORNER = math.log(1.5)


class Corner(NamedTuple):
    frequency: float
    error: float  # one deviation


@dataclass(frozen=True)
class Fit:
    """The fitted parameters, and both spectra with an entry for each group of bins."""

    values: Array  # β, ω₀ and k
    errors: Array  # one deviation of each
    frequency: Array  # in cycles per unit time
    measured: Array  # a one-sided density
    fitted: Array  # likewise
    scatter: Array  # the relative error of the measured density
    in_band: NDArray[np.bool_]  # whether the group was fitted
    objection: str  # why the fit is poor, if it is
    corner: Corner | None  # only if the oscillator is overdamped, and the record determines it
    segment_length: int  # in samples

    @property
    def is_determined(self) -> NDArray[np.bool_]:
        """Whether each parameter is known well enough for its value to mean something."""
        # Beyond a corner the likelihood is flat towards a larger β, which its error understates.
        tolerated = _LARGEST_RELATIVE_ERROR / 2 if self.corner else _LARGEST_RELATIVE_ERROR
        return self.errors <= tolerated * self.values


@dataclass(frozen=True)
class _Solution:
    """The best fit with segments of one length, in the fit's own units."""

    welch: Welch
    edges: Edges
    band: slice  # the bins that were fitted
    values: Array  # β, ω₀ and k
    information: Array  # Fisher's, on θ
    power: Array  # of the model, in every bin

    @property
    def relative_errors(self) -> Array:
        return np.sqrt(np.abs(np.diag(np.linalg.inv(self.information))))[:3]

    @property
    def memories(self) -> float:
        """The length of a segment, in memory times: 1/β, or β/2ω₀² if the oscillator creeps."""
        beta, omega0, _ = self.values
        return self.welch.length * min(beta, 2 * omega0**2 / beta)


def fit_of(signal: Signal, treatment: Treatment) -> Fit:
    """Fit a noisy oscillator to a signal, at the frequencies that its treatment left alone."""
    if signal.x.size < _FEWEST_SAMPLES or signal.gaps.size > signal.x.size / 5:
        raise ValueError(
            f"A fit needs {_FEWEST_SAMPLES} samples with at most a fifth of them missing, but "
            f"there are {signal.x.size:,} with {signal.gaps.size:,} gaps. Choose another stretch."
        )
    solution = _resolved_solution(signal, treatment)
    welch, edges = solution.welch, solution.edges
    measured = group_means(welch.power, edges)
    fitted = group_means(solution.power, edges)
    scatter = 1 / np.sqrt(welch.independent_per_bin * np.diff(edges))
    in_band = (edges[:-1] >= solution.band.start) & (edges[1:] <= solution.band.stop)
    log_ratios = np.log(np.maximum(measured, _LEAST_POWER) / fitted)
    misfit = _misfit(log_ratios[in_band], scatter[in_band])
    corner = _corner(solution, signal.dt) if misfit < _LARGEST_MISFIT_WITH_A_CORNER else None

    dt = signal.dt
    values = solution.values * [1 / dt, 1 / dt, signal.sigma_x / dt**1.5]
    density_unit = 2 * dt * signal.sigma_x**2
    return Fit(
        values=values,
        errors=values * solution.relative_errors,
        frequency=(edges[:-1] + edges[1:] - 1) / (2 * welch.length * dt),
        measured=measured * density_unit,
        fitted=fitted * density_unit,
        scatter=scatter,
        in_band=in_band,
        objection=_objection(solution, misfit, corner),
        corner=corner,
        segment_length=welch.length,
    )


def _resolved_solution(signal: Signal, treatment: Treatment) -> _Solution:
    """Fit with ever longer segments, until they resolve the peak or can be no longer."""
    x = standardised(signal)
    low_pass, high_pass = treatment.low_pass, treatment.high_pass
    lowest_frequency = high_pass * signal.dt / _SHARE_OF_LOW_PASS if high_pass else 0.0
    highest_frequency = _SHARE_OF_LOW_PASS * low_pass * signal.dt if low_pass else 0.5

    # The first length that is tried spans about 1000 radians of the signal's motion.
    longest = longest_segment(x.size)
    wanted = min(1000 * signal.sigma_x / (signal.sigma_y * signal.dt + 1e-200), LONGEST_SEGMENT)
    length = min(2 ** math.ceil(math.log2(wanted)), longest)
    while True:
        solution = _solve(Welch(x, length), lowest_frequency, highest_frequency)
        if solution.memories > _MEMORIES_TO_RESOLVE or length == longest:
            return solution
        length = min(8 * length, longest)


def _band(welch: Welch, edges: Edges, lowest_frequency: float, highest_frequency: float) -> slice:
    """Choose the bins to fit."""
    smoothed = group_means(welch.power, edges)
    last_strong_group = np.flatnonzero(smoothed > _SHARE_OF_PEAK * smoothed.max())[-1]
    end = min(edges[last_strong_group + 1], int(highest_frequency * welch.length))
    end = max(end, min(_LEAST_BAND_END, edges[-1]))
    start = max(FIRST_BIN, math.ceil(lowest_frequency * welch.length))
    if start > FIRST_BIN and np.count_nonzero((start <= edges) & (edges <= end)) < _FEWEST_EDGES:
        raise ValueError(
            "A fit needs a band of frequencies that no filter has changed, but this one is too "
            "narrow. Lower the high-pass, or raise the low-pass."
        )
    return slice(start, end)


class _Whittle:
    """The likelihood of a measured spectrum within a band of bins, as a function of θ."""

    def __init__(self, welch: Welch, band: slice) -> None:
        self._welch = welch
        self._band = band
        self._measured = np.maximum(welch.power[band], _LEAST_POWER)
        # The floor is in units of the power in the band's top fifth, so that it is of order 1.
        top_bin_count = self._measured.size // 5 + 1
        self._floor_unit = np.median(self._measured[-top_bin_count:])

    def model(self, theta: Array) -> Array:
        """Give the power that is expected in every bin."""
        beta, omega0, k = np.exp(theta[:3])
        variance = k * k / (2 * beta * omega0**2)
        return variance * self._welch.expected_power(beta, omega0) + theta[3] * self._floor_unit

    def residuals(self, theta: Array) -> Array:
        """Give the deviance of each bin, so that least squares maximises the likelihood.

        With r = measured/model, Whittle's −ln L is Σ (r − 1 − ln r), apart from a constant.
        """
        ratio = self._measured / self.model(theta)[self._band]
        return np.sign(ratio - 1) * np.sqrt(2 * np.maximum(ratio - 1 - np.log(ratio), 0))

    def first_guess(self) -> Array:
        """Give the best of a few oscillators of variance 1, from lightly to heavily damped."""
        power = self._measured
        omega = 2 * np.pi * np.arange(self._welch.power.size)[self._band] / self._welch.length
        median_omega = omega[np.searchsorted(np.cumsum(power), power.sum() / 2)]
        rms_omega = math.sqrt(omega**2 @ power / power.sum())

        guesses = []
        for omega0 in (median_omega, rms_omega):
            for beta_over_omega0 in (0.01, 0.1, 1, 10):
                beta = beta_over_omega0 * omega0
                logarithms = np.log([beta, omega0, omega0 * math.sqrt(2 * beta)])
                guesses += [np.append(logarithms, floor) for floor in (0.05, 1)]
        return min(guesses, key=lambda theta: np.sum(self.residuals(theta) ** 2))

    def information(self, theta: Array, power: Array) -> Array:
        """Give Fisher's information on θ, given the model's `power` there."""
        step = 1e-4
        slopes = np.array(
            [
                np.log(self.model(theta + step * direction) / power)[self._band] / step
                for direction in np.eye(theta.size)
            ]
        )
        information = self._welch.independent_per_bin * slopes @ slopes.T
        # A parameter that the spectrum does not determine gets a huge error, not an exception.
        return information + 1e-9 * np.eye(theta.size)


def _solve(welch: Welch, lowest_frequency: float, highest_frequency: float) -> _Solution:
    """Fit a spectrum between two frequencies, in cycles per sample."""
    from scipy.optimize import least_squares

    edges = group_edges(welch.power)
    band = _band(welch, edges, lowest_frequency, highest_frequency)
    likelihood = _Whittle(welch, band)

    # No rate can be told that is far slower than a segment, and no ω₀ above Nyquist's, π.
    slowest = math.log(0.01 / welch.length)
    lower = [slowest, slowest, -np.inf, 0]
    upper = [math.log(100), math.log(math.pi), np.inf, np.inf]
    start = np.clip(likelihood.first_guess(), lower, upper)
    theta = least_squares(
        likelihood.residuals, start, bounds=(lower, upper), diff_step=1e-6, max_nfev=100
    ).x

    power = likelihood.model(theta)
    information = likelihood.information(theta, power)
    return _Solution(welch, edges, band, np.exp(theta[:3]), information, power)


def _misfit(log_ratios: Array, scatter: Array) -> float:
    """Give the rms of ln(measured/fitted) beyond its scatter, or 0 if chance could explain it."""
    if not log_ratios.size:
        return 0.0
    reduced_chi_square = np.mean((log_ratios / scatter) ** 2)
    if reduced_chi_square <= 1 + 6 * math.sqrt(2 / log_ratios.size):
        return 0.0
    return math.sqrt(max(np.mean(log_ratios**2 - scatter**2), 0))


def _corner(solution: _Solution, dt: float) -> Corner | None:
    """Give the corner frequency, if the oscillator is overdamped and the fitted band shows it.

    With r = √(β²/4 − ω₀²), λ is computed as ω₀²/(β/2 + r), in which nothing cancels. Its error
    follows from d ln λ = −(β/2r) d ln β + (1 + β/2r) d ln ω₀.
    """
    beta, omega0, _ = solution.values
    if beta <= 2 * omega0 or solution.memories < _FEWEST_MEMORIES:
        return None
    root = math.sqrt(beta**2 / 4 - omega0**2)
    frequency = omega0**2 / (beta / 2 + root) / (2 * math.pi)
    if not solution.band.start < frequency * solution.welch.length < solution.band.stop:
        return None

    # Errors are linear only nearby. So β, which may be free, is held to within a factor of e.
    information = solution.information + np.diag([1.0, 0, 0, 0])
    gradient = np.array([-beta / (2 * root), 1 + beta / (2 * root), 0, 0])
    relative_error = math.sqrt(abs(gradient @ np.linalg.solve(information, gradient)))
    if relative_error > _LARGEST_RELATIVE_ERROR:
        return None
    return Corner(float(frequency / dt), float(relative_error * frequency / dt))


def _objection(solution: _Solution, misfit: float, corner: Corner | None) -> str:
    """Say why a fit is poor, if it is."""
    if misfit > _TOLERATED_MISFIT:
        return (
            "the spectrum is not that of one noisy oscillator, "
            f"but off by a factor of {factor_text(math.exp(misfit))}"
        )
    if solution.memories < _FEWEST_MEMORIES:
        return "the record is too short to show how the motion dies down"
    if corner is None and solution.relative_errors.max() > _LARGEST_RELATIVE_ERROR:
        return "the record does not determine all three parameters"
    return ""
