"""The record's own spectrum as a process, for the Risk tab."""

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.models.model import Changes
from rice_dashboard.notation.numbers import rounded
from rice_dashboard.parameters.tables import MOST_ROWS, Points
from rice_dashboard.records.analysis import Analysis
from rice_dashboard.records.fit import Fit
from rice_dashboard.records.spectrum import measured_density
from rice_dashboard.tabs.data.naming import Naming

_UNIT_KEYS = {"m": "m", "g": "g", "m/s²": "acceleration", "m/s^2": "acceleration"}
_DEVIATIONS_TO_THE_LEVEL = 4


def _with_few_rows(frequency: Array, density: Array) -> tuple[Array, Array]:
    """Average neighbouring rows, ever more of them at higher frequencies, and keep the area."""
    if frequency.size <= MOST_ROWS:
        return frequency, density
    starts = np.unique(np.geomspace(1, frequency.size, MOST_ROWS).astype(int)) - 1
    counts = np.diff(starts, append=frequency.size)
    fewer_frequencies = np.add.reduceat(frequency, starts) / counts
    fewer_densities = np.add.reduceat(density, starts) / counts
    area_ratio = np.trapezoid(density, frequency) / np.trapezoid(fewer_densities, fewer_frequencies)
    return fewer_frequencies, area_ratio * fewer_densities


def spectrum_in_risk(analysis: Analysis, naming: Naming) -> Changes:
    """Return the keys that open it, for the duration of the record."""
    signal, fit = analysis.signal, analysis.fit
    measured = measured_density(signal, fit.segment_length if isinstance(fit, Fit) else None)
    frequency, density = _with_few_rows(*measured)
    return {
        "view": "risk",
        "detail": "overview",
        "figure": 0,
        "process": "spectrum",
        "shape": "table",
        "table": Points(tuple(frequency.tolist()), tuple(density.tolist())),
        "interpolation": "linear",
        "unit": _UNIT_KEYS.get(naming.unit, "other"),
        "response": "none",
        "u": (rounded(_DEVIATIONS_TO_THE_LEVEL * signal.sigma_x, 2),),
        "t_min": 0.0,
        "t_max": rounded(signal.t[-1] - signal.t[0], 2),
    }
