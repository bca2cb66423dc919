"""How the path kernel lays out the pieces of one path, and draws the states between them.

A path is a list of *nodes*, shaped (nodes, 3): the height, the velocity and z. Piece n joins node n
to node n + 1. The pieces are shaped (pieces, 2): the step that each lies in, and its depth, which
is how often that step is halved to give its length.
"""

from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array, Integers
from rice_dashboard.simulation.block import aligned_zeros
from rice_dashboard.simulation.jit import compiled, inlined
from rice_dashboard.simulation.moves import RESPONSE, ROOT
from rice_dashboard.simulation.normals import STATE_SIZE, GeneratorState, Normals, fill
from rice_dashboard.simulation.path_plan import (
    FORCE_IN_STEP,
    HEIGHT_GAIN,
    TIME_DIGITS,
    VELOCITY_GAIN,
    PathMoves,
)
from rice_dashboard.simulation.plan import LANES, Colour

STEP, DEPTH = range(2)  # These are the columns of the pieces.


class NormalSupply(NamedTuple):
    """Normals that are made LANES at a time, and handed out a few at a time."""

    generator: GeneratorState
    normals: Normals
    used: Integers  # Its one element is how many have been handed out.


def normal_supply() -> NormalSupply:
    """Make the arrays of a supply. A kernel seeds it for each block."""
    return NormalSupply(
        generator=aligned_zeros((STATE_SIZE,), np.uint64),
        normals=aligned_zeros((LANES,), np.float32),
        used=np.empty(1, np.int64),
    )


@inlined
def next_normals(colour: Colour, supply: NormalSupply) -> tuple[float, float, float]:
    """Return a normal for each variable of the state. The third is 0 under white noise."""
    generator, normals, used = supply
    count = 2 if colour is None else 3
    if used[0] + count > LANES:
        fill(generator, normals)
        used[0] = 0
    first = used[0]
    used[0] = first + count
    return normals[first], normals[first + 1], 0.0 if colour is None else normals[first + 2]


@compiled
def lay_out(pieces: Integers, steps: int, cut_step: int, digits: int) -> tuple[int, int]:
    """Fill in the pieces: one for each step, but for one that is cut at the share digits/2¹⁶.

    The time before the cut is a sum of pieces, one for each binary digit that is set, and so is the
    time after it. Their moves are thus all in one table. `digits` is odd, so neither is empty.

    Returns the number of pieces, and the node at the cut.
    """
    count = cut_node = 0
    for step in range(steps):
        if step != cut_step:
            pieces[count, STEP] = step
            pieces[count, DEPTH] = 0
            count += 1
            continue
        for depth in range(1, TIME_DIGITS + 1):
            if digits >> (TIME_DIGITS - depth) & 1:
                pieces[count, STEP] = step
                pieces[count, DEPTH] = depth
                count += 1
        cut_node = count
        digits_after = (1 << TIME_DIGITS) - digits
        for depth in range(TIME_DIGITS, 0, -1):
            if digits_after >> (TIME_DIGITS - depth) & 1:
                pieces[count, STEP] = step
                pieces[count, DEPTH] = depth
                count += 1
    return count, cut_node


@inlined
def piece_move(
    moves: PathMoves, forcing: Array, step: int, depth: int
) -> tuple[Array, float, float]:
    """Return the move across a piece, and what the forces add to its height and its velocity."""
    if depth == 0:
        move = moves.whole[moves.move_of_step[step]]
        return move, forcing[step, HEIGHT_GAIN], forcing[step, VELOCITY_GAIN]
    move = moves.halved[moves.bridge_of_step[step], depth]
    force = forcing[step, FORCE_IN_STEP]
    return move, -move[0, RESPONSE] * force, -move[1, RESPONSE] * force


@compiled
def draw_nodes(
    colour: Colour,
    nodes: Array,
    first: int,
    last: int,
    pieces: Integers,
    moves: PathMoves,
    forcing: Array,
    supply: NormalSupply,
) -> None:
    """Draw the nodes after `first`, up to `last`, each as flow · state + forces + root · g."""
    x, y, z = nodes[first, 0], nodes[first, 1], nodes[first, 2]
    for n in range(first, last):
        move, dx, dy = piece_move(moves, forcing, pieces[n, STEP], pieces[n, DEPTH])
        g0, g1, g2 = next_normals(colour, supply)
        dx = dx + move[0, ROOT] * g0
        dy = dy + move[1, ROOT] * g0 + move[1, ROOT + 1] * g1
        if colour is not None:
            dx = dx + move[0, 2] * z
            dy = dy + move[1, 2] * z
            z = (
                move[2, 2] * z
                + move[2, ROOT] * g0
                + move[2, ROOT + 1] * g1
                + move[2, ROOT + 2] * g2
            )
        x, y = move[0, 0] * x + move[0, 1] * y + dx, move[1, 0] * x + move[1, 1] * y + dy
        nodes[n + 1, 0] = x
        nodes[n + 1, 1] = y
        nodes[n + 1, 2] = z
