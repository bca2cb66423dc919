"""The path between two known states: where it can reach, and the law of its midpoint.

The mean of this bridge stays inside the hull of four control points, as a Bézier curve does: the
two ends, and each end moved along its tangent for a time called the *lever*. Noise adds a *margin*
of six deviations around that. The kernels read these tables through `piece`.
"""

import numpy as np

from rice_dashboard.arguments import Array, require
from rice_dashboard.processes.constant import constant_transition
from rice_dashboard.processes.matrices import Transition, cholesky
from rice_dashboard.processes.process import Coefficients
from rice_dashboard.simulation.moves import frozen_transition, white_equivalent

MAX_DEPTH = 48  # A step is halved at most this often.
_MARGIN = 6.0  # This is in standard deviations.
_LEAST_VARIANCE = 1e-290  # Below this, the noise in a piece is about to underflow.

HULL_COLUMNS = 4

# A variable at the midpoint has a factor for each of the three variables at the start, for the
# three at the end, for the force, and for three standard normals. They begin at these columns.
MIDPOINT_COLUMNS = 10
_START, _END, _FORCE, _NORMALS = 0, 3, 6, 7

# Of an array over (groups, depths + 1), these pick the piece at each depth, and its half.
_WHOLE = np.s_[:, :-1]
_HALF = np.s_[:, 1:]


def _matrix_axes_last(matrices: Array) -> Array:
    return np.moveaxis(matrices, (0, 1), (-2, -1))


def _lever(beta: Array | float, length: Array) -> Array:
    """Return (sinh βh − βh)/β(cosh βh − 1) for a piece of length h.

    That is h/3 for a short piece and 1/β for a long one. βh is clipped where it has reached these.
    """
    clipped = np.clip(beta * length, 0.01, 100.0)
    numerator = length * (np.sinh(clipped) - clipped)
    return numerator / (np.cosh(clipped) - 1) / np.maximum(beta * length, clipped)


def _midpoint_table(pieces: Transition, known: int) -> Array:
    """Return the law of the midpoint, given the start and the first `known` variables at the end.

    For a known start, the midpoint M and the end E are jointly normal. Knowing E moves the mean of
    M by gain · (E − its mean), and takes gain · Cov(E, M) off its covariance, where the gain is
    Cov(M, E) Cov(E, E)⁻¹.

    The table is shaped (groups, depths, 3, MIDPOINT_COLUMNS).
    """
    flow = _matrix_axes_last(pieces.flow)
    covariance = _matrix_axes_last(pieces.covariance)
    response = _matrix_axes_last(pieces.response[:, None])

    end_covariance = covariance[_WHOLE][..., :known, :known]
    end_with_middle = (flow[_HALF] @ covariance[_HALF])[..., :known, :]
    # The end is measured in its own deviations, so that units drop out.
    sigma = np.sqrt(np.diagonal(end_covariance, axis1=-2, axis2=-1))[..., None]
    correlation = end_covariance / sigma / sigma.mT
    gain = (np.linalg.solve(correlation, end_with_middle / sigma) / sigma).mT
    remaining = covariance[_HALF] - gain @ end_with_middle
    root = cholesky(np.moveaxis(remaining, (-2, -1), (0, 1)))

    variables = len(root)
    table = np.zeros((*gain.shape[:2], 3, MIDPOINT_COLUMNS))
    rows = table[..., :variables, :]
    rows[..., _START : _START + variables] = flow[_HALF] - gain @ flow[_WHOLE][..., :known, :]
    rows[..., _END : _END + known] = gain
    rows[..., _FORCE : _FORCE + 1] = gain @ response[_WHOLE][..., :known, :] - response[_HALF]
    rows[..., _NORMALS : _NORMALS + variables] = _matrix_axes_last(root)
    return table


def _hull_table(
    unit_noise: Coefficients, k: Array | float, lengths: Array, midpoints: Array, extrema: bool
) -> Array:
    """Return the lever, 1/(length − 2 · lever), and the margins in position and in velocity.

    `midpoints` is the table for k = 1. The result is shaped (groups, depths, HULL_COLUMNS).
    """
    tau = unit_noise.noise_time
    white = white_equivalent(unit_noise, extrema)
    length = lengths[_WHOLE]
    scale = _MARGIN * k
    if tau:
        # Coloured noise is nowhere stronger than white.
        midpoints = _midpoint_table(constant_transition(white, lengths), known=2)
        if not extrema:
            # In a time far below τ, it also departs less from a constant force.
            scale = scale * np.minimum(length / (2 * tau), 1)
    sigma_x = midpoints[..., 0, _NORMALS]
    sigma_y = np.hypot(midpoints[..., 1, _NORMALS], midpoints[..., 1, _NORMALS + 1])
    lever = _lever(white.beta, length)
    return np.stack([lever, 1 / (length - 2 * lever), scale * sigma_x, scale * sigma_y], axis=-1)


def _scaled_to_noise(midpoints: Array, k: Array | float, extrema: bool) -> Array:
    """Turn the table of midpoints for k = 1 into that for the real k.

    The force and every variable scale with k, but ζ and the normals do not. Each factor is
    multiplied by the scale of its variable over the scale of its term.
    """
    third_scale = k if extrema else 1.0
    of_variable = np.stack(np.broadcast_arrays(k, k, third_scale), axis=-1)[..., None]
    of_state = of_variable.mT
    of_force = of_variable[..., :1, :]
    of_term = np.concatenate([of_state, of_state, of_force, np.ones_like(of_state)], axis=-1)
    return midpoints * (of_variable / of_term)


def bridge_table(frozen: Coefficients, lengths: Array, extrema: bool) -> Array:
    """Return a row for each group of steps and each depth of halving.

    A row holds the hull, and then the factors for x, y and z at the midpoint. Under white noise,
    all that concerns z is 0.
    """
    piece_lengths = lengths[:, None] * 0.5 ** np.arange(MAX_DEPTH + 1)
    beta, omega0, k = (
        np.reshape(value, (-1, 1)) if np.ndim(value) else value
        for value in (frozen.beta, frozen.omega0, frozen.k)
    )
    unit_noise = Coefficients(beta, omega0, k=1.0, gamma=0.0, noise_time=frozen.noise_time)
    pieces = frozen_transition(unit_noise, piece_lengths, extrema)
    require(
        pieces.covariance[0, 0] > _LEAST_VARIANCE,
        piece_lengths,
        "A step must be long enough for double precision to hold its noise",
        "Use other units.",
    )

    # For extrema, X is not held to its value at the end: in a short piece, its rounding would
    # outweigh the noise. Each piece still has its exact law, and so the mean count is exact.
    variables = len(pieces.flow)
    midpoints = _midpoint_table(pieces, known=variables - 1 if extrema else variables)

    hull = _hull_table(unit_noise, k, piece_lengths, midpoints, extrema)
    factors = _scaled_to_noise(midpoints, k, extrema).reshape(lengths.size, MAX_DEPTH, -1)
    return np.concatenate([hull, factors], axis=-1)
