"""The width of the stationary spectrum, which sets how much crossings clump.

This is not in the paper. With the scaled frequency x = ω/ω₀ and the damping ratio ζ = β/2ω₀, the
spectrum of an oscillator is

    S(x) ∝ 1 / {[(x² − 1)² + (2ζx)²] [1 + (ω₀τx)²]}.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from rice_dashboard.arguments import Array, Indices
from rice_dashboard.processes.process import Process, constants
from rice_dashboard.processes.spectral_integrals import spectral_width
from rice_dashboard.processes.spectrum import Spectrum, shape_of
from rice_dashboard.theory.quadrature import Panels, integrate, rule_for

# The integrals have two intervals. Up to x = ½ their variable is x. From there on it is the
# detuning x − 1, which resolves the resonance however narrow it is.
_LOW, _RESONANT = 0, 1

# From x and the detuning, this gives two functions by which to weight the spectrum.
_Weights = Callable[[Array, Array], list[Array]]


@lru_cache(maxsize=64)
def bandwidth(process: Process | Spectrum) -> float:
    """Return Vanmarcke's δ. With the one-sided spectral moments λₙ = ∫xⁿS dx,

        δ² = 1 − λ₁²/λ₀λ₂.

    That cancels for a very narrow resonance. So for an oscillator it is computed as
    ∫(x − x̄)²S dx / λ₂, where x̄ = λ₁/λ₀ is the mean frequency.
    """
    if isinstance(process, Spectrum):
        return spectral_width(shape_of(process))
    lambda0, lambda1 = _spectral_integrals(process, lambda x, _: [np.ones_like(x), x])
    mean_frequency = lambda1 / lambda0

    def second_order_weights(x: Array, detuning: Array) -> list[Array]:
        if mean_frequency < 0.5:
            return [(x - mean_frequency) ** 2, x * x]
        mean_detuning = mean_frequency - 1
        return [(detuning - mean_detuning) ** 2, x * x]

    central_moment, lambda2 = _spectral_integrals(process, second_order_weights)
    return math.sqrt(central_moment / lambda2)


def _spectral_integrals(process: Process, weights: _Weights) -> Array:
    """Integrate the spectrum times each of two weights, over all positive frequencies."""
    beta, omega0, _, _ = constants(process)
    zeta = beta / (2 * omega0)
    scaled_tau = omega0 * process.noise_time

    def integrands(variable: Array, owner: Indices) -> Array:
        resonant = owner[:, None] == _RESONANT
        x = np.where(resonant, variable + 1, variable)
        detuning = np.where(resonant, variable, variable - 1)
        oscillator = (detuning * (x + 1)) ** 2 + (2 * zeta * x) ** 2
        noise = 1 + (scaled_tau * x) ** 2
        return np.array(weights(x, detuning)) / oscillator / noise

    narrowest_feature = min(zeta, 1 / zeta, 1 / scaled_tau if scaled_tau else 1)
    panels = _octaves(narrowest_feature)
    return integrate(rule_for(integrands), panels, intervals=2).sum(axis=1)


def _octaves(narrowest_feature: float) -> Panels:
    """Make panels that double in width away from x = 0, and to both sides of the resonance."""
    finest = math.floor(math.log2(narrowest_feature)) - 2
    low = np.append(0, 2.0 ** np.arange(finest, 0))  # These edges go from 0 to ½.
    far_tail = 2.0 ** np.arange(50 - finest)
    resonant = np.concatenate([-np.flip(low[1:]), low, far_tail])
    return Panels(
        lo=np.append(low[:-1], resonant[:-1]),
        hi=np.append(low[1:], resonant[1:]),
        owner=np.repeat([_LOW, _RESONANT], [low.size - 1, resonant.size - 1]),
    )
