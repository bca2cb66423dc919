"""What `method="gjf"` would count with infinitely many trajectories.

Its gap to the theory is the bias of the step. The integrator is linear, so two successive samples
are jointly normal, and the chance that they lie on opposite sides of a level has a closed form. The
bias is only ever reported, and never corrects a simulation.
"""

from typing import cast

import numpy as np
from scipy.special import ndtr

from rice_dashboard.arguments import Array
from rice_dashboard.processes.normal import opposite_signs
from rice_dashboard.simulation.gjf_plan import FIXED, HELD, GjfTables
from rice_dashboard.simulation.plan import Plan


def _level_from_mean(kind: int, position: Array, mean: Array) -> tuple[Array, Array]:
    """Return how far a level is above the mean, at the start of each step and at its end."""
    if kind == FIXED:
        distance = position - mean
        return distance[:-1], distance[1:]
    half_travel = np.diff(mean) / 2 if kind == HELD else np.zeros(mean.size - 1)
    return half_travel, -half_travel


def _changes_of_side(before: Array, after: Array, correlation: Array) -> tuple[Array, Array]:
    """Return the chance of a change of side in each step, and that of up minus that of down.

    The level is `before` deviations above the mean at the start of a step, and `after` at its end.
    """
    return opposite_signs(before, after, correlation), ndtr(before) - ndtr(after)


def expected_counts(plan: Plan) -> Array:
    """Return the counts for one trajectory of a gjf plan, shaped (up/down/total, levels, bins)."""
    # numba is slow to import, so it is left until a kernel is needed.
    from rice_dashboard.simulation.gjf_kernel import sample_moments

    tables = cast(GjfTables, plan.tables)
    mean, variance, covariance = sample_moments(
        tables.start_root, tables.lengths, tables.coefficients, tables.mean_y0
    )

    # A fixed start is taken as a very narrow one.
    sigma = np.sqrt(variance)
    narrow = sigma[(sigma > 0).argmax()] * 1e-30
    sigma[sigma == 0] = narrow if narrow else 1e-130
    correlation = covariance[1:] / sigma[:-1] / sigma[1:]

    counted = tables.bin_of_step >= 0
    bins = tables.bin_of_step[counted]
    counts = []
    for kind, position in zip(tables.level_kinds, tables.level_positions.T, strict=True):
        before, after = _level_from_mean(kind, position, mean)
        total, net = _changes_of_side(before / sigma[:-1], after / sigma[1:], correlation)
        if before[0] == 0 and variance[0] == 0:  # Leaving the level at the start is not a crossing.
            total[0] = net[0] = 0
        up = (total + net) / 2
        down = (total - net) / 2
        counts.append([np.bincount(bins, chance[counted]) for chance in (up, down, total)])
    return np.swapaxes(counts, 0, 1)
