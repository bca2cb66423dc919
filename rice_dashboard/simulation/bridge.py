"""The path between two known states: where it can reach, and the law of its midpoint.

The mean of this bridge stays inside the hull of four control points, as a Bézier curve does: the two ends,
and each end moved along its tangent for the time `lever`. Noise adds REACH deviations around that.
"""

import numpy as np

from rice_dashboard.arguments import Array, require
from rice_dashboard.processes.constant import constant_transition
from rice_dashboard.processes.matrices import Transition, cholesky
from rice_dashboard.processes.process import Coefficients
from rice_dashboard.simulation.moves import frozen_transition, rough_twin

REACH = 6.0
DEPTH = 48  # halvings of a step
HULL, TERMS = 4, 10  # columns of the hull, and of each variable at the midpoint
_WHOLE, _HALF = np.s_[:, :-1], np.s_[:, 1:]


def _lever(beta: Array, h: Array) -> Array:
    """(sinh βh − βh)/β(cosh βh − 1), which is h/3 for a short step and 1/β for a long one."""
    x = np.clip(beta * h, 0.01, 100.0)
    return h * (np.sinh(x) - x) / (np.cosh(x) - 1) / np.maximum(beta * h, x)


def _midpoints(steps: Transition, known: int) -> Array:
    """(lengths, depths, 3, TERMS), given the start and the first `known` variables at the end."""
    flow, noise, response = (
        np.moveaxis(matrix, (0, 1), (-2, -1))
        for matrix in (steps.flow, steps.covariance, steps.response[:, None])
    )
    # The end is measured in its own deviations, so that units drop out.
    end, cross = noise[_WHOLE][..., :known, :known], (flow[_HALF] @ noise[_HALF])[..., :known, :]
    sigma = np.sqrt(np.diagonal(end, axis1=-2, axis2=-1))[..., None]
    gain = (np.linalg.solve(end / sigma / sigma.mT, cross / sigma) / sigma).mT
    root = cholesky(np.moveaxis(noise[_HALF] - gain @ cross, (-2, -1), (0, 1)))
    table, n = np.zeros((*gain.shape[:2], 3, TERMS)), len(root)
    table[..., :n, :n], table[..., :n, 3 : 3 + known] = (
        flow[_HALF] - gain @ flow[_WHOLE][..., :known, :],
        gain,
    )
    table[..., :n, 6:7] = gain @ response[_WHOLE][..., :known, :] - response[_HALF]
    table[..., :n, 7 : 7 + n] = np.moveaxis(root, (0, 1), (-2, -1))
    return table


def bridges(frozen: Coefficients, lengths: Array, turning: bool = False) -> Array:
    """One row for each step and each depth of halving.

    The hull comes first: the lever, 1/(h − 2·lever), and the reach of the noise in position and in velocity.
    Then each variable at the midpoint, as factors of the three at the start, the three at the end, the force,
    and three standard normals. Under white noise all that concerns the third variable is 0.
    """
    h, tau = lengths[:, None] * 0.5 ** np.arange(DEPTH + 1), frozen.noise_time
    beta, omega0, k = (
        np.reshape(value, (-1, 1)) if np.ndim(value) else value for value in frozen[:3]
    )
    unit = Coefficients(beta, omega0, 1.0, 0.0, tau)
    steps, twin = frozen_transition(unit, h, turning), rough_twin(unit, turning)
    rule = "A step must be long enough for double precision to hold its noise"
    require(steps.covariance[0, 0] > 1e-290, h, rule, "Use other units.")
    # Between extrema, X is not held to its value at the end: in a short piece, its rounding would outweigh the noise.
    # Each piece still has its exact law, and so has the mean count.
    table = _midpoints(steps, len(steps.flow) - turning)

    # Coloured noise is nowhere stronger than white, and departs less from a constant force in a time far below τ.
    reach = _midpoints(constant_transition(twin, h), 2) if tau else table
    factor = REACH * k * (np.minimum(h[_WHOLE] / (2 * tau), 1) if tau and not turning else 1)
    lever = _lever(twin.beta, h[_WHOLE])
    hull = (
        lever,
        1 / (h[_WHOLE] - 2 * lever),
        factor * reach[..., 0, 7],
        factor * np.hypot(*reach[..., 1, 7:9].T).T,
    )

    size = np.stack(np.broadcast_arrays(k, k, k if turning else 1.0), axis=-1)[..., None]
    table *= size / np.concatenate(
        [size.mT, size.mT, size[..., :1, :], np.ones_like(size.mT)], axis=-1
    )
    return np.concatenate([np.stack(hull, axis=-1), table.reshape(*lever.shape, -1)], axis=-1)
