"""The damped oscillator as the paper prints it. **These formulas are wrong**, and are only ever drawn for comparison.

They leave the term −βX/2 out of the velocity. See docs/corrections.md.
"""

from dataclasses import replace

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.processes.levels import Crossings, Level
from rice_dashboard.processes.matrices import cholesky
from rice_dashboard.processes.process import Process, changing, frequency
from rice_dashboard.processes.transition import gaussian_state
from rice_dashboard.theory.rice import crossings, rates, rice_terms


def is_printed(p: Process) -> bool:
    """The paper covers 0 < β < 2ω₀, under white noise."""
    return not (changing(p) or p.noise_time) and p.beta > 0 and frequency(p) > 0


def printed_moments(p: Process, t: Array) -> tuple[Array, Array]:
    """σy² and σxy. A stationary start gives their printed limits."""
    b, w = p.beta, frequency(p)
    front, decay = p.k * p.k / (b * b + 4 * w * w), np.exp(-b * t) * (not p.stationary)
    var_y = (b * b + 2 * w * w) / b - decay * (
        b * np.cos(w * t) ** 2 - w * np.sin(2 * w * t) + 2 * w * w / b
    )
    cov_xy = 2 * w - decay * (b * np.sin(2 * w * t) + 2 * w * np.cos(2 * w * t))
    return front * var_y, front * cov_xy / (2 * w)


@np.errstate(invalid="ignore", divide="ignore")
def printed_intensity(p: Process, t: Array, level: Level) -> Crossings:
    """NaN at the earliest times, where the printed forms cancel to rounding error."""
    state, (var_y, cov_xy) = gaussian_state(p, t), printed_moments(p, t)
    lost = (t * np.sqrt(p.beta * frequency(p)) < 1e-5) & (not p.stationary)
    covariance = np.array(
        [[state.covariance[0, 0], cov_xy], [cov_xy, np.where(lost, np.nan, var_y)]]
    )
    root = cholesky(covariance)
    return crossings(
        *rates(rice_terms(replace(state, root=np.where(root[1, 1] > 0, root, np.nan)), level))
    )
