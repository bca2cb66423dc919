"""How the path kernel makes a path cross the level, for an event too rare to wait for.

The path is drawn freely up to the time t of the crossing. Then the state S at each earlier node is
shifted by its covariance with the state T = (x, y) at t:

    S → S + Cov(S, T) Cov(T, T)⁻¹ (wanted − T).

For a Gaussian process that gives exactly the law of a path that has the wanted state at t.
"""

import math

import numpy as np

from rice_dashboard.arguments import Array, Integers
from rice_dashboard.simulation.jit import compiled
from rice_dashboard.simulation.moves import ROOT
from rice_dashboard.simulation.path_drawing import DEPTH, STEP, piece_move
from rice_dashboard.simulation.path_plan import PathMoves
from rice_dashboard.simulation.plan import Colour

_FAST = 3  # From a mean of this many deviations on, the speed at a crossing is nearly normal.


@compiled
def _draw_speed(mean: float, uniform0: float, uniform1: float, g: float) -> tuple[float, float]:
    """Draw the speed s > 0 of a crossing, in deviations, where the velocity has the given mean.

    Crossings have speeds in proportion to s φ(s − mean). The draw is from a law near that: a normal
    one for a large mean, and otherwise a gamma law of shape 2. Returns s, and the ratio of
    s φ(s − mean) to the density that it was drawn from.
    """
    if mean > _FAST:
        return mean + g, max(mean + g, 0.0)
    rate = (math.sqrt(mean * mean + 8) - mean) / 2
    speed = -math.log(uniform0 * uniform1) / rate
    exponent = rate * speed - (speed - mean) ** 2 / 2
    return speed, math.exp(exponent) / (rate * rate * math.sqrt(2 * math.pi))


@compiled
def carry_covariance(variables: int, move: Array, before: Array, after: Array) -> None:
    """Set the covariance after a move to flow · before · flowᵀ + root · rootᵀ."""
    for row in range(variables):
        for column in range(row + 1):
            total = 0.0
            for i in range(variables):
                total += move[row, ROOT + i] * move[column, ROOT + i]
                for j in range(variables):
                    total += move[row, i] * before[i, j] * move[column, j]
            after[row, column] = after[column, row] = total


@compiled
def force_crossing(
    colour: Colour,
    nodes: Array,
    covariances: Array,
    cut_node: int,
    pieces: Integers,
    moves: PathMoves,
    forcing: Array,
    start: Array,
    draws: tuple[float, float, float],
) -> float:
    """Shift the nodes up to `cut_node`, so that the path crosses 0 upwards there.

    `covariances` holds that of the state at the start of each step. After those it has room for the
    nodes inside the step that is cut. `draws` are two uniform numbers and a normal, for the speed.

    Returns y p(0, y), the integrand of Rice's formula, over the density that y was drawn from.
    """
    variables = np.int64(2 if colour is None else 3)
    cut_step = pieces[cut_node, STEP]
    offset = len(forcing) - cut_step  # A node n inside the cut step has covariances[n + offset].

    # The mean and the covariance of a free path are carried up to the cut.
    mean_x, mean_y = start[0, 0], start[1, 0]
    for n in range(cut_node):
        move, dx, dy = piece_move(moves, forcing, pieces[n, STEP], pieces[n, DEPTH])
        mean_x, mean_y = (
            move[0, 0] * mean_x + move[0, 1] * mean_y + dx,
            move[1, 0] * mean_x + move[1, 1] * mean_y + dy,
        )
        if n >= cut_step:
            place = n + offset if n > cut_step else n
            carry_covariance(variables, move, covariances[place], covariances[n + 1 + offset])
    xx = covariances[cut_node + offset, 0, 0]
    xy = covariances[cut_node + offset, 0, 1]
    yy = covariances[cut_node + offset, 1, 1]

    # Given x = 0, the velocity is normal, with the mean mean_y − slope · mean_x.
    slope = xy / xx
    sigma = math.sqrt(max(yy - slope * xy, 1e-15 * yy))
    uniform0, uniform1, g = draws
    speed, weight = _draw_speed((mean_y - slope * mean_x) / sigma, uniform0, uniform1, g)

    # The pull starts as Cov(T, T)⁻¹ (wanted − T). Going back, each piece multiplies it by the
    # transpose of its flow, so that a node's own covariance times the pull is its shift.
    miss_x = -nodes[cut_node, 0]
    miss_y = speed * sigma - nodes[cut_node, 1]
    pull_y = (miss_y - slope * miss_x) / sigma**2
    pull = miss_x / xx - slope * pull_y, pull_y, 0.0
    for n in range(cut_node, -1, -1):
        place = n + offset if n > cut_step else n
        for row in range(variables):
            for column in range(variables):
                nodes[n, row] += covariances[place, row, column] * pull[column]
        earlier = max(n - 1, 0)
        move = piece_move(moves, forcing, pieces[earlier, STEP], pieces[earlier, DEPTH])[0]
        pull_z = 0.0
        if colour is not None:
            pull_z = move[0, 2] * pull[0] + move[1, 2] * pull[1] + move[2, 2] * pull[2]
        pull = (
            move[0, 0] * pull[0] + move[1, 0] * pull[1],
            move[0, 1] * pull[0] + move[1, 1] * pull[1],
            pull_z,
        )

    # The shift gives these only up to rounding.
    nodes[cut_node, 0] = 0.0
    nodes[cut_node, 1] = speed * sigma
    return weight * sigma * math.exp(-mean_x * mean_x / (2 * xx)) / math.sqrt(2 * math.pi * xx)
