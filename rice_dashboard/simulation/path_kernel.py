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

from ..processes.arguments import Array
from .bridge import DEPTH
from .jit import cached, compiled, inlined
from .normals import STATE_SIZE, fill, seed, uniform
from .path_plan import COUNT, COUNT_SQUARED, DIGITS, FIRST_PASSAGE, INTERVAL, INTERVALS, SCORE, TOTAL, TOTALS
from .plan import LANES
from .search import hull_of, midpoint, plain

Integers = NDArray[np.int64]
Source = tuple[NDArray[np.uint64], NDArray[np.float32], Integers]  # a generator, its normals, and how many are used


@inlined
def _normals(source: Source) -> tuple[float, float]:
    random, normals, used = source
    if used[0] == LANES:
        fill(random, normals)
        used[0] = 0
    used[0] += 2
    return normals[used[0] - 2], normals[used[0] - 1]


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


@compiled
def _advance(
    nodes: Array, first: int, last: int, pieces: Integers, kinds: Integers, moves: Array, force: float, source: Source
) -> None:
    x, y = nodes[first, 0], nodes[first, 1]
    for n in range(first, last):
        m = moves[kinds[pieces[n, 0]], pieces[n, 1]]
        g, h = _normals(source)
        x, y = (
            m[0] * x + m[1] * y + (m[4] * g - m[7] * force),
            m[2] * x + m[3] * y + (m[5] * g + m[6] * h - m[8] * force),
        )
        nodes[n + 1, 0], nodes[n + 1, 1] = x, y


@compiled
def _speed(drift: float, u: float, v: float, g: float) -> tuple[float, float]:
    """A speed s > 0 from a law near s φ(s − drift), and the ratio of that to the density drawn from."""
    if drift > 3:
        return drift + g, max(drift + g, 0.0)
    rate = (math.sqrt(drift * drift + 8) - drift) / 2
    s = -math.log(u * v) / rate
    return s, math.exp(rate * s - (s - drift) ** 2 / 2) / (rate * rate * math.sqrt(2 * math.pi))


@compiled
def _pin(
    nodes: Array, last: int, pieces: Integers, kinds: Integers, moves: Array, start: Array,
    force: float, u: float, v: float, g: float,
) -> float:  # fmt: skip
    """Make node `last` an upcrossing of 0. Returns y p(0, y) over the density of y as drawn."""
    x, y, xx, xy, yy = start[0], start[1], start[2] ** 2, start[2] * start[3], start[3] ** 2 + start[4] ** 2
    for n in range(last):
        nodes[n, 2], nodes[n, 3], nodes[n, 4] = xx, xy, yy
        a, b, c, d, e, f, h, give_x, give_y = moves[kinds[pieces[n, 0]], pieces[n, 1]]
        x, y = a * x + b * y - give_x * force, c * x + d * y - give_y * force
        with_x, with_y = a * xx + b * xy, a * xy + b * yy
        yy = c * c * xx + 2 * c * d * xy + d * d * yy + f * f + h * h
        xx, xy = a * with_x + b * with_y + e * e, c * with_x + d * with_y + e * f
    slope = xy / xx
    spread = math.sqrt(yy - slope * xy)
    speed, weight = _speed((y - slope * x) / spread, u, v, g)
    off_x, off_y = -nodes[last, 0], speed * spread - nodes[last, 1]
    pull_y = (off_y - slope * off_x) / spread**2
    pull_x = off_x / xx - slope * pull_y
    nodes[last, 0], nodes[last, 1] = 0.0, speed * spread
    for n in range(last - 1, -1, -1):
        m = moves[kinds[pieces[n, 0]], pieces[n, 1]]
        pull_x, pull_y = m[0] * pull_x + m[2] * pull_y, m[1] * pull_x + m[3] * pull_y
        nodes[n, 0] += nodes[n, 2] * pull_x + nodes[n, 3] * pull_y
        nodes[n, 1] += nodes[n, 3] * pull_x + nodes[n, 4] * pull_y
    return weight * spread * math.exp(-x * x / (2 * xx)) / math.sqrt(2 * math.pi * xx)


@compiled
def _walk(
    nodes: Array, count: int, pieces: Integers, bins: Integers, kinds: Integers, lengths: Array, bridges: Array,
    force: float, gap: float, source: Source, later: Array, intervals: Array, sums: Array,
) -> tuple[int, int, int]:  # fmt: skip
    """The exits of a path, its upcrossings, and the time bin of its first exit. Tallies counts and intervals."""
    exits = ups = 0
    first, start, previous = -1, 0.0, -1.0
    for n in range(count):
        step, depth, waiting = pieces[n, 0], pieces[n, 1], 0
        x0, y0, x1, y1 = nodes[n, 0], nodes[n, 1], nodes[n + 1, 0], nodes[n + 1, 1]
        length = lengths[kinds[step]] / (1 << depth)
        while True:
            row = bridges[kinds[step], min(depth, DEPTH - 1)]
            hull = hull_of(row)
            clear = plain((x0, y0, x1, y1), hull) and (gap == math.inf or plain((x0 + gap, y0, x1 + gap, y1), hull))
            lost = hull[0] * (abs(y0) + abs(y1)) + hull[2] < 1e-14 * abs(x0)  # in the rounding of the height
            if depth < DEPTH and not clear and not lost and math.isfinite(x1):
                depth, length = depth + 1, length / 2
                later[waiting, 0], later[waiting, 1], later[waiting, 2], later[waiting, 3] = x1, y1, depth, length
                g, h = _normals(source)
                (x1, y1), waiting = midpoint((x0, y0, x1, y1), row, force, g, h), waiting + 1
                continue
            if x0 <= 0 < x1:
                when = start + length * x0 / (x0 - x1)
                if previous >= 0 and when - previous > intervals[0]:
                    sums[INTERVAL, min(np.searchsorted(intervals, when - previous), INTERVALS) - 1] += 1
                exits, ups, previous = exits + 1, ups + 1, when
            exits += x1 < -gap <= x0
            start += length
            if not waiting:
                break
            waiting -= 1
            x0, y0 = x1, y1
            x1, y1, depth, length = later[waiting, 0], later[waiting, 1], int(later[waiting, 2]), later[waiting, 3]
        if exits and first < 0:
            first = bins[step]
        if n + 1 == count or bins[pieces[n + 1, 0]] != bins[step]:
            sums[COUNT, bins[step]] += ups
            sums[COUNT_SQUARED, bins[step]] += ups * ups
    return exits, ups, first


@cached
def run(
    key: np.uint64, first: int, last: int, sums: Array,
    starts: Array, forces: Array, gap: float, bins: Integers, kinds: Integers, lengths: Array, moves: Array,
    bridges: Array, chances: Array, unit: float, count_width: int, intervals: Array,
) -> None:  # fmt: skip
    """Add paths `first` up to `last` to the sums. Column 0 of FIRST_PASSAGE is for a start beyond the limit.

    The score of a conditioned path is in multiples of `unit`, so that its square does not underflow.
    """
    steps = kinds.size
    nodes, pieces = np.empty((steps + DIGITS + 2, 5)), np.empty((steps + DIGITS + 1, 2), np.int64)
    source = np.empty(STATE_SIZE, np.uint64), np.empty(LANES, np.float32), np.empty(1, np.int64)
    later = np.empty((DEPTH, 4))
    count, before = _lay_out(pieces, steps, -1, 0)
    for path in range(first, last):
        if path % LANES == 0:
            seed(source[0], key, path // LANES)
            source[2][0] = LANES
        cell = min(np.searchsorted(chances, uniform(key, 4 * path)), chances.size - 1) if chances.size else 0
        (side, step), weight = divmod(cell, steps), 0.0
        start, force, (g, h) = starts[side], forces[side], _normals(source)
        nodes[0, 0], nodes[0, 1] = start[0] + start[2] * g, start[1] + start[3] * g + start[4] * h
        if chances.size:
            count, before = _lay_out(pieces, steps, step, int(uniform(key, 4 * path + 1) * (1 << DIGITS)) | 1)
            _advance(nodes, 0, before, pieces, kinds, moves, force, source)
            draws = uniform(key, 4 * path + 2), uniform(key, 4 * path + 3), float(_normals(source)[0])
            weight = _pin(nodes, before, pieces, kinds, moves, start, force, *draws)
            weight *= lengths[kinds[step]] / (chances[cell] - (chances[cell - 1] if cell else 0.0))
        _advance(nodes, before, count, pieces, kinds, moves, force, source)
        exits, ups, passage = _walk(
            nodes, count, pieces, bins, kinds, lengths, bridges, force, gap, source, later, intervals, sums
        )
        inside = -gap <= nodes[0, 0] <= 0
        score = weight * inside / max(exits, 1) / unit if chances.size else 1.0 * (exits > 0 or not inside)
        sums[SCORE, 0] += score
        sums[SCORE, 1] += score * score
        sums[TOTAL, min(ups // count_width, TOTALS - 1)] += 1
        if exits or not inside:
            sums[FIRST_PASSAGE, passage + 1 if inside else 0] += 1
