"""The path between two known states: where it can reach, and the law of its midpoint.

The mean of this bridge stays inside the hull of four control points, as a Bézier curve does: the two ends,
and each end moved along its tangent for the time `lever`. Noise adds REACH deviations around that.
"""

import numpy as np

from ..processes.arguments import Array, require
from ..processes.process import Process
from ..processes.transition import transition
from .plan import cholesky

REACH = 6.0
DEPTH = 48  # halvings of a step


def _lever(beta: float, h: Array) -> Array:
    """(sinh βh − βh)/β(cosh βh − 1), which is h/3 for a short step and 1/β for a long one."""
    x = np.clip(beta * h, 0.01, 100.0)
    return h * (np.sinh(x) - x) / (np.cosh(x) - 1) / np.maximum(beta * h, x)


def bridges(p: Process, lengths: Array) -> Array:
    """One row for each step length and each depth of halving. Its columns are

    0–3    the lever, 1/(h − 2·lever), and the reach of the noise in position and in velocity
    4–8    the mean position at the midpoint, as factors of (X₀, Y₀, X₁, Y₁, γ)
    9–13   the mean velocity there, likewise
    14–16  the Cholesky factors of the midpoint's covariance
    """
    h = lengths[:, None] * 0.5 ** np.arange(DEPTH + 1)
    steps = transition(p, h)
    require(
        steps.covariance[0, 0] > 1e-290,
        h,
        "A step must be long enough for double precision to hold its noise",
        "Use other units.",
    )
    flow, noise, response = (
        np.moveaxis(matrix, (0, 1), (-2, -1)) for matrix in (steps.flow, steps.covariance, steps.response[:, None])
    )
    whole, half = np.s_[:, :-1], np.s_[:, 1:]

    # Condition the midpoint on the end. The end is measured in its own deviations, so that units drop out.
    sigma = np.sqrt(np.diagonal(noise[whole], axis1=-2, axis2=-1))[..., None]
    cross = flow[half] @ noise[half]
    gain = (np.linalg.solve(noise[whole] / sigma / sigma.mT, cross / sigma) / sigma).mT
    mean = np.concatenate([flow[half] - gain @ flow[whole], gain, gain @ response[whole] - response[half]], axis=-1)
    a, b, c = cholesky(np.moveaxis(noise[half] - gain @ cross, (-2, -1), (0, 1)))

    lever = _lever(p.beta, h[whole])
    hull = np.stack([lever, 1 / (h[whole] - 2 * lever), REACH * a, REACH * np.hypot(b, c)], axis=-1)
    return np.concatenate([hull, mean[..., 0, :], mean[..., 1, :], np.stack([a, b, c], axis=-1)], axis=-1)
