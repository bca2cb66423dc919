"""What `method="gjf"` would count with infinitely many trajectories. Its gap to the theory is the step bias.

The integrator is linear, so two successive samples are jointly normal, and the chance that they lie on
opposite sides of a level has a closed form. It is only ever reported, and never corrects a simulation.
"""

import numpy as np
from scipy.special import ndtr

from rice_dashboard.arguments import Array
from rice_dashboard.processes.normal import opposite_signs
from rice_dashboard.processes.pause import PAUSE
from rice_dashboard.simulation.gjf_plan import FIXED, HELD, GjfTables
from rice_dashboard.simulation.plan import Plan

_CHUNK = 20_000  # steps


def _changes_of_side(h: Array, k: Array, rho: Array) -> Array:
    """The chance of one in each step, and of an upcrossing minus that of a downcrossing."""
    PAUSE.get()()
    return np.array([opposite_signs(h, k, rho), ndtr(h) - ndtr(k)])


def expected_counts(plan: Plan) -> Array:
    """Per trajectory, shaped (up/down/total, levels, bins)."""
    from rice_dashboard.simulation.gjf_kernel import sample_moments  # see `batch_sums`

    root, bins, lengths, rows, starts, _, kinds, heights, _ = GjfTables(*plan.tables)
    mean, variance, covariance = sample_moments(root, lengths, rows, starts[2])
    sigma, counted = np.sqrt(variance), bins >= 0
    sigma[sigma == 0] = (
        sigma[(sigma > 0).argmax()] * 1e-30 or 1e-130
    )  # a fixed start, as a very narrow one
    rho = covariance[1:] / sigma[:-1] / sigma[1:]
    counts = []
    for kind, height in zip(kinds, heights.T, strict=True):
        half = np.diff(mean) / 2 * (kind == HELD)
        before, after = (
            ((height - mean)[:-1], (height - mean)[1:]) if kind == FIXED else (half, -half)
        )
        h, k = before / sigma[:-1], after / sigma[1:]
        parts = (np.s_[first : first + _CHUNK] for first in range(0, h.size, _CHUNK))
        total, net = np.hstack([_changes_of_side(h[part], k[part], rho[part]) for part in parts])
        if before[0] == 0 == variance[0]:  # leaving the level at the start is not a crossing
            total[0] = net[0] = 0
        chances = (total + net) / 2, (total - net) / 2, total
        counts.append([np.bincount(bins[counted], chance[counted]) for chance in chances])
    return np.swapaxes(counts, 0, 1)
