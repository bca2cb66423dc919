"""Whole paths against a limit, one at a time. Heights are from the upper level, and the lower is at −gap.

A path that is to cross the lower level is mirrored, so that its heights are precise where it matters.

A path is a list of nodes, joined by pieces whose length is that of a step, halved `depth` times. Crossings within
a piece are found as in `search`, but for both levels at once, since they must see the same path.

For a rare event, a path is made to cross outwards at a random time and speed. It is drawn freely up to that time,
and then shifted by its covariance with the state there, which gives exactly the conditional law. With N exits in
all it scores |y| p(u, y, t)/N over the density of the draw. The mean score is the chance that N ≥ 1.
"""

import math

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array, Integers
from rice_dashboard.simulation.bridge import DEPTH
from rice_dashboard.simulation.jit import cached, compiled, inlined
from rice_dashboard.simulation.normals import STATE_SIZE, fill, seed, uniform
from rice_dashboard.simulation.path_plan import (
    COUNT,
    COUNT_SQUARED,
    DIGITS,
    FIRST_PASSAGE,
    INTERVAL,
    INTERVALS,
    SCORE,
    TOTAL,
    TOTALS,
)
from rice_dashboard.simulation.plan import LANES
from rice_dashboard.simulation.search import Colour, hull_of, midpoint, plain, terms_of

Source = tuple[
    NDArray[np.uint64], NDArray[np.float32], Integers
]  # a generator, its normals, and how many are used
Moves = tuple[
    Integers, Array, Integers, Array
]  # the kinds of step and their moves, the shapes and their halvings


@inlined
def _normals(colour: Colour, source: Source) -> tuple[float, float, float]:
    """The third is 0 under white noise."""
    random, normals, used = source
    count = 2 if colour is None else 3
    if used[0] + count > LANES:
        fill(random, normals)
        used[0] = 0
    first, used[0] = used[0], used[0] + count
    return normals[first], normals[first + 1], 0.0 if colour is None else normals[first + 2]


@compiled
def _lay_out(pieces: Integers, steps: int, chosen: int, digits: int) -> tuple[int, int]:
    """Fill in each piece's step and depth. The chosen step is cut at the binary fraction `digits`, which is odd.

    Returns the number of pieces, and of those before the cut.
    """
    count = before = 0
    for step in range(steps):
        if step != chosen:
            pieces[count, 0], pieces[count, 1], count = step, 0, count + 1
            continue
        for depth in range(1, DIGITS + 1):
            if digits >> (DIGITS - depth) & 1:
                pieces[count, 0], pieces[count, 1], count = step, depth, count + 1
        before = count
        for depth in range(DIGITS, 0, -1):
            if ((1 << DIGITS) - digits) >> (DIGITS - depth) & 1:
                pieces[count, 0], pieces[count, 1], count = step, depth, count + 1
    return count, before


@inlined
def _move(moves: Moves, pushes: Array, step: int, depth: int) -> tuple[Array, float, float]:
    """The flow and the root of a piece, and what the forces add to its height and velocity."""
    kinds, wholes, shapes, parts = moves
    if not depth:
        return wholes[kinds[step]], pushes[step, 0], pushes[step, 1]
    m = parts[shapes[step], depth]
    return m, -m[0, 6] * pushes[step, 2], -m[1, 6] * pushes[step, 2]


@compiled
def _advance(
    colour: Colour,
    nodes: Array,
    first: int,
    last: int,
    pieces: Integers,
    moves: Moves,
    pushes: Array,
    source: Source,
) -> None:
    x, y, z = nodes[first, 0], nodes[first, 1], nodes[first, 2]
    for n in range(first, last):
        (m, dx, dy), (g, h, j) = (
            _move(moves, pushes, pieces[n, 0], pieces[n, 1]),
            _normals(colour, source),
        )
        dx, dy = dx + m[0, 3] * g, dy + m[1, 3] * g + m[1, 4] * h
        if colour is not None:
            dx, dy, z = (
                dx + m[0, 2] * z,
                dy + m[1, 2] * z,
                m[2, 2] * z + m[2, 3] * g + m[2, 4] * h + m[2, 5] * j,
            )
        x, y = m[0, 0] * x + m[0, 1] * y + dx, m[1, 0] * x + m[1, 1] * y + dy
        nodes[n + 1, 0], nodes[n + 1, 1], nodes[n + 1, 2] = x, y, z


@compiled
def _speed(drift: float, u: float, v: float, g: float) -> tuple[float, float]:
    """A speed s > 0 from a law near s φ(s − drift), and the ratio of that to the density drawn from."""
    if drift > 3:
        return drift + g, max(drift + g, 0.0)
    rate = (math.sqrt(drift * drift + 8) - drift) / 2
    s = -math.log(u * v) / rate
    return s, math.exp(rate * s - (s - drift) ** 2 / 2) / (rate * rate * math.sqrt(2 * math.pi))


@compiled
def _carry(size: int, m: Array, before: Array, after: Array) -> None:
    """The covariance after a move."""
    for a in range(size):
        for b in range(a + 1):
            total = 0.0
            for c in range(size):
                total += m[a, 3 + c] * m[b, 3 + c]
                for d in range(size):
                    total += m[a, c] * before[c, d] * m[b, d]
            after[a, b] = after[b, a] = total


@compiled
def _pin(
    colour: Colour,
    nodes: Array,
    spreads: Array,
    last: int,
    pieces: Integers,
    moves: Moves,
    pushes: Array,
    start: Array,
    u: float,
    v: float,
    g: float,
) -> float:
    """Make node `last` an upcrossing of 0. Returns y p(0, y) over the density of y as drawn.

    `spreads` holds the covariance at the start of each step, and after that has room for those within the chosen one.
    """
    size, x, y, chosen = 2 if colour is None else 3, start[0, 0], start[1, 0], pieces[last, 0]
    skip = len(pushes) - chosen
    for n in range(last):
        m, dx, dy = _move(moves, pushes, pieces[n, 0], pieces[n, 1])
        x, y = m[0, 0] * x + m[0, 1] * y + dx, m[1, 0] * x + m[1, 1] * y + dy
        if n >= chosen:
            _carry(size, m, spreads[n + skip * (n > chosen)], spreads[n + 1 + skip])
    xx, xy, yy = spreads[last + skip, 0, 0], spreads[last + skip, 0, 1], spreads[last + skip, 1, 1]
    slope = xy / xx
    spread = math.sqrt(max(yy - slope * xy, 1e-15 * yy))
    speed, weight = _speed((y - slope * x) / spread, u, v, g)
    off_x, off_y = -nodes[last, 0], speed * spread - nodes[last, 1]
    pull_y = (off_y - slope * off_x) / spread**2
    pull = off_x / xx - slope * pull_y, pull_y, 0.0
    for n in range(last, -1, -1):
        for a in range(size):
            for b in range(size):
                nodes[n, a] += spreads[n + skip * (n > chosen), a, b] * pull[b]
        m = _move(moves, pushes, pieces[max(n - 1, 0), 0], pieces[max(n - 1, 0), 1])[0]
        pull_z = (
            0.0 if colour is None else m[0, 2] * pull[0] + m[1, 2] * pull[1] + m[2, 2] * pull[2]
        )
        pull = m[0, 0] * pull[0] + m[1, 0] * pull[1], m[0, 1] * pull[0] + m[1, 1] * pull[1], pull_z
    nodes[last, 0], nodes[last, 1] = 0.0, speed * spread
    return weight * spread * math.exp(-x * x / (2 * xx)) / math.sqrt(2 * math.pi * xx)


@compiled
def _walk(
    colour: Colour,
    nodes: Array,
    count: int,
    pieces: Integers,
    bins: Integers,
    shapes: Integers,
    lengths: Array,
    bridges: Array,
    pushes: Array,
    gap: float,
    source: Source,
    later: Array,
    intervals: Array,
    sums: Array,
) -> tuple[int, int, int]:
    """The exits of a path, its upcrossings, and the time bin of its first exit. Tallies counts and intervals."""
    exits = ups = 0
    first, start, previous = -1, 0.0, -1.0
    for n in range(count):
        step, depth, waiting = pieces[n, 0], pieces[n, 1], 0
        x0, y0, x1, y1 = nodes[n, 0], nodes[n, 1], nodes[n + 1, 0], nodes[n + 1, 1]
        z0, z1, length = nodes[n, 2], nodes[n + 1, 2], lengths[shapes[step]] / (1 << depth)
        while True:
            row = bridges[shapes[step], min(depth, DEPTH - 1)]
            hull = hull_of(row)
            clear = plain((x0, y0, x1, y1), hull) and (
                gap == math.inf or plain((x0 + gap, y0, x1 + gap, y1), hull)
            )
            lost = hull[0] * (abs(y0) + abs(y1)) + hull[2] < 1e-14 * abs(
                x0
            )  # in the rounding of the height
            if depth < DEPTH and not clear and not lost and math.isfinite(x1):
                depth, length = depth + 1, length / 2
                later[waiting, 0], later[waiting, 1], later[waiting, 2] = x1, y1, z1
                later[waiting, 3], later[waiting, 4], waiting = depth, length, waiting + 1
                g, h, j = _normals(colour, source)
                x1, y1, z1 = midpoint(
                    colour, terms_of(row), (x0, y0, x1, y1), z0, z1, pushes[step, 2], g, h, j
                )
                continue
            if x0 <= 0 < x1:
                when = start + length * x0 / (x0 - x1)
                if previous >= 0 and when - previous > intervals[0]:
                    sums[
                        INTERVAL, min(np.searchsorted(intervals, when - previous), INTERVALS) - 1
                    ] += 1
                exits, ups, previous = exits + 1, ups + 1, when
            exits += x1 < -gap <= x0
            start += length
            if not waiting:
                break
            waiting -= 1
            x0, y0, z0, x1, y1, z1 = (
                x1,
                y1,
                z1,
                later[waiting, 0],
                later[waiting, 1],
                later[waiting, 2],
            )
            depth, length = int(later[waiting, 3]), later[waiting, 4]
        if exits and first < 0:
            first = bins[step]
        if n + 1 == count or bins[pieces[n + 1, 0]] != bins[step]:
            sums[COUNT, bins[step]] += ups
            sums[COUNT_SQUARED, bins[step]] += ups * ups
    return exits, ups, first


@cached
def run(
    key: np.uint64,
    first: int,
    last: int,
    sums: Array,
    colour: Colour,
    starts: Array,
    forces: Array,
    gap: float,
    bins: Integers,
    moves: Moves,
    lengths: Array,
    bridges: Array,
    chances: Array,
    unit: float,
    count_width: int,
    intervals: Array,
) -> None:
    """Add paths `first` up to `last` to the sums. Column 0 of FIRST_PASSAGE is for a start beyond the limit.

    The score of a conditioned path is in multiples of `unit`, so that its square does not underflow.
    """
    steps, shapes, spreads = bins.size, moves[2], np.zeros((bins.size + DIGITS + 4, 3, 3))
    nodes, pieces = np.zeros((steps + DIGITS + 2, 3)), np.empty((steps + DIGITS + 1, 2), np.int64)
    source = np.empty(STATE_SIZE, np.uint64), np.empty(LANES, np.float32), np.empty(1, np.int64)
    later = np.empty((DEPTH, 5))
    count, before = _lay_out(pieces, steps, -1, 0)
    _carry(3, starts[0], spreads[-1], spreads[0])  # from zeros
    for step in range(steps):
        _carry(3, moves[1][moves[0][step]], spreads[step], spreads[step + 1])
    for path in range(first, last):
        if path % LANES == 0:
            seed(source[0], key, path // LANES)
            source[2][0] = LANES
        cell = (
            min(np.searchsorted(chances, uniform(key, 4 * path)), chances.size - 1)
            if chances.size
            else 0
        )
        (side, step), weight = divmod(cell, steps), 0.0
        start, pushes, (g, h, j) = starts[side], forces[side], _normals(colour, source)
        for a in range(3):
            nodes[0, a] = start[a, 0] + start[a, 3] * g + start[a, 4] * h + start[a, 5] * j
        if chances.size:
            count, before = _lay_out(
                pieces, steps, step, int(uniform(key, 4 * path + 1) * (1 << DIGITS)) | 1
            )
            _advance(colour, nodes, 0, before, pieces, moves, pushes, source)
            draws = (
                uniform(key, 4 * path + 2),
                uniform(key, 4 * path + 3),
                float(_normals(colour, source)[0]),
            )
            weight = _pin(colour, nodes, spreads, before, pieces, moves, pushes, start, *draws)
            weight *= lengths[shapes[step]] / (chances[cell] - (chances[cell - 1] if cell else 0.0))
        _advance(colour, nodes, before, count, pieces, moves, pushes, source)
        exits, ups, passage = _walk(
            colour,
            nodes,
            count,
            pieces,
            bins,
            shapes,
            lengths,
            bridges,
            pushes,
            gap,
            source,
            later,
            intervals,
            sums,
        )
        inside = -gap <= nodes[0, 0] <= 0
        score = (
            weight * inside / max(exits, 1) / unit
            if chances.size
            else 1.0 * (exits > 0 or not inside)
        )
        sums[SCORE, 0] += score
        sums[SCORE, 1] += score * score
        sums[TOTAL, min(ups // count_width, TOTALS - 1)] += 1
        if exits or not inside:
            sums[FIRST_PASSAGE, passage + 1 if inside else 0] += 1
