"""The kernel that finds every crossing of the paths of a spectrum.

Paths are drawn in *groups*, side by side in the lanes of the arrays. A group is a block, or for
long paths a part of one, so that memory stays bounded. In a piece whose control points change sign
once, there is one crossing. One with more changes is halved until that holds.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array
from rice_dashboard.simulation.block import aligned_zeros
from rice_dashboard.simulation.jit import cached, compiled, inlined
from rice_dashboard.simulation.normals import STATE_SIZE, GeneratorState, fill, seed
from rice_dashboard.simulation.plan import LANES
from rice_dashboard.simulation.spectral_conditioning import force_crossings
from rice_dashboard.simulation.spectral_plan import ExitTables, Pieces, SpectralTables
from rice_dashboard.simulation.spectral_synthesis import POINTS, Singles, Synthesis, Synthesiser

_UP, _DOWN = range(2)
_MAX_DEPTH = 24  # A piece is halved at most this often, which is to the rounding of its points.
_START, _WIDTH = POINTS, POINTS + 1  # A half that waits has its place after its control points.

# A group holds about so many coefficients, which fit in the cache. But it has enough lanes to fill
# the vectors, unless they would then hold more than the limit.
_CACHED_COEFFICIENTS = 2**16
_MOST_COEFFICIENTS = 2**23
_LANES_TO_FILL_VECTORS = 32

Counts = NDArray[np.int32]


class _Workspace(NamedTuple):
    """The arrays that are made once for a batch, and used by each of its groups."""

    points: Singles  # (6, lanes): the control points of the present piece
    changes: Counts  # (lanes,): how often they change sides of the present level
    halves: Array  # (_MAX_DEPTH + 1, 8)
    counts: Counts  # (levels, up and down, lanes), in the present bin
    starts_inside: NDArray[np.bool_]  # (lanes,): below the first level, and above any second one
    first_exit: Array  # (lanes,)


@cached
def _draw_normals(generator: GeneratorState, key: np.uint64, group: int, normals: Singles) -> None:
    seed(generator, key, group)
    for row in range(len(normals)):
        fill(generator, normals[row])


@inlined
def _set_control_points(
    points: Singles, coefficients: Singles, first: int, matrix: Singles
) -> None:
    """Find the control points of a piece, but for the first. Its coefficients begin at `first`."""
    c0, c1, c2 = coefficients[first], coefficients[first + 1], coefficients[first + 2]
    c3, c4, c5 = coefficients[first + 3], coefficients[first + 4], coefficients[first + 5]
    for k in range(1, POINTS):
        m0, m1, m2 = matrix[k, 0], matrix[k, 1], matrix[k, 2]
        m3, m4, m5 = matrix[k, 3], matrix[k, 4], matrix[k, 5]
        point = points[k]
        for lane in range(point.size):
            earlier = m0 * c0[lane] + m1 * c1[lane] + m2 * c2[lane]
            point[lane] = earlier + m3 * c3[lane] + m4 * c4[lane] + m5 * c5[lane]


@inlined
def _count_changes(points: Singles, level: Singles, changes: Counts) -> int:
    """Count in each lane how often the control points change sides, and return the most."""
    p0, p1, p2, p3, p4, p5 = points[0], points[1], points[2], points[3], points[4], points[5]
    u0, u1, u2, u3, u4, u5 = level[0], level[1], level[2], level[3], level[4], level[5]
    most = np.int32(0)
    for lane in range(changes.size):
        a0, a1, a2 = np.int32(p0[lane] > u0), np.int32(p1[lane] > u1), np.int32(p2[lane] > u2)
        a3, a4, a5 = np.int32(p3[lane] > u3), np.int32(p4[lane] > u4), np.int32(p5[lane] > u5)
        count = np.int32((a0 ^ a1) + (a1 ^ a2) + (a2 ^ a3) + (a3 ^ a4) + (a4 ^ a5))
        changes[lane] = count
        most = max(most, count)
    return int(most)


@inlined
def _count_single_crossings(start: Singles, level: float, changes: Counts, counts: Counts) -> None:
    up, down = counts[_UP], counts[_DOWN]
    for lane in range(changes.size):
        single = np.int32(changes[lane] == 1)
        from_above = np.int32(start[lane] > level)
        up[lane] += single & (from_above ^ 1)
        down[lane] += single & from_above


@compiled
def _search(halves: Array, timed_direction: int) -> tuple[int, int, float]:
    """Halve the curve in the first row of `halves`, from left to right, to find where it crosses 0.

    Returns its upcrossings and downcrossings, and the fraction at which it first crosses in the
    timed direction. That is `inf` if it does not, or if the direction is neither of the two.
    """
    ups = downs = 0
    first = np.inf
    halves[0, _START] = 0.0
    halves[0, _WIDTH] = 1.0
    top = 0
    while top >= 0:
        curve = halves[top]
        changes = 0
        for k in range(POINTS - 1):
            changes += (curve[k] > 0) != (curve[k + 1] > 0)
        crosses = (curve[0] > 0) != (curve[POINTS - 1] > 0)
        direction = _DOWN if curve[0] > 0 else _UP
        is_timed = crosses and direction == timed_direction and first == np.inf

        if (changes > 1 or is_timed) and curve[_WIDTH] > 0.5**_MAX_DEPTH:
            # De Casteljau's construction leaves the right half in place, below the left one.
            left = halves[top + 1]
            for k in range(POINTS):
                left[k] = curve[0]
                for i in range(POINTS - 1 - k):
                    curve[i] = (curve[i] + curve[i + 1]) / 2
            left[_START] = curve[_START]
            left[_WIDTH] = curve[_WIDTH] = curve[_WIDTH] / 2
            curve[_START] += curve[_WIDTH]
            top += 1
            continue

        ups += crosses and direction == _UP
        downs += crosses and direction == _DOWN
        if is_timed:
            first = curve[_START] + curve[_WIDTH] / 2
        top -= 1
    return ups, downs, first


@compiled
def _tally(counts: Counts, used: int, sums: Array) -> None:
    """Add the first `used` lanes to the sums of one bin, as `block.tally` does."""
    for level in range(len(counts)):
        up_sum = down_sum = up_squares = down_squares = total_squares = 0
        for lane in range(used):
            ups, downs = counts[level, _UP, lane], counts[level, _DOWN, lane]
            up_sum += ups
            down_sum += downs
            up_squares += ups * ups
            down_squares += downs * downs
            total_squares += (ups + downs) * (ups + downs)
        sums[level, 0] += up_sum
        sums[level, 1] += down_sum
        sums[level, 2] += up_squares
        sums[level, 3] += down_squares
        sums[level, 4] += total_squares


@inlined
def _start_paths(coefficients: Singles, pieces: Pieces, work: _Workspace) -> None:
    """Put the start of each path where the first piece takes it from: in the last control point."""
    has_lower_level = len(pieces.levels) > 1
    lower = pieces.levels[1, 0, 0] if has_lower_level else -np.inf
    matrix = pieces.matrices[pieces.matrix_of_piece[0]]
    for lane in range(work.changes.size):
        start = np.float32(0)
        for m in range(POINTS):
            start += matrix[0, m] * coefficients[m, lane]
        work.points[POINTS - 1, lane] = start
        work.starts_inside[lane] = lower < start <= pieces.levels[0, 0, 0]
        work.first_exit[lane] = np.inf


@inlined
def _count_piece(pieces: Pieces, piece: int, level: int, timed: bool, work: _Workspace) -> None:
    """Count the crossings of one level. An exit goes up through level 0, or down through 1."""
    points, changes, halves, counts, _, first_exit = work
    level_points = pieces.levels[level, min(piece, pieces.levels.shape[1] - 1)]
    most = _count_changes(points, level_points, changes)
    if most:
        _count_single_crossings(points[0], level_points[0], changes, counts[level])
    if most < (1 if timed else 2):
        return

    for lane in range(changes.size):
        may_be_first = timed and changes[lane] > 0 and first_exit[lane] > pieces.start[piece]
        if changes[lane] > 1 or may_be_first:
            for k in range(POINTS):
                halves[0, k] = np.float64(points[k, lane]) - level_points[k]
            ups, downs, fraction = _search(halves, level if may_be_first else -1)
            if changes[lane] > 1:
                counts[level, _UP, lane] += ups
                counts[level, _DOWN, lane] += downs
            time = pieces.start[piece] + fraction * pieces.length[piece]
            first_exit[lane] = min(first_exit[lane], time)


@cached
def _follow_group(
    coefficients: Singles, pieces: Pieces, work: _Workspace, used: int, timed: bool, sums: Array
) -> None:
    """Add the crossings of a group to the sums. Those of the last bin stay in the workspace."""
    points, counts = work.points, work.counts
    _start_paths(coefficients, pieces, work)
    for piece in range(pieces.start.size):
        time_bin = pieces.bin[piece]
        if piece == 0 or pieces.bin[piece - 1] != time_bin:
            for level in range(len(counts)):
                for lane in range(work.changes.size):
                    counts[level, _UP, lane] = counts[level, _DOWN, lane] = 0

        # A piece begins exactly where the last one ended, or a crossing could fall between them.
        for lane in range(work.changes.size):
            points[0, lane] = points[POINTS - 1, lane]
        matrix = pieces.matrices[pieces.matrix_of_piece[piece]]
        _set_control_points(points, coefficients, pieces.interval[piece], matrix)
        for level in range(len(counts)):
            _count_piece(pieces, piece, level, timed, work)

        if piece + 1 == pieces.start.size or pieces.bin[piece + 1] != time_bin:
            _tally(counts, used, sums[time_bin])


def _lanes(synthesis: Synthesis) -> int:
    """Return the size of a group, which divides that of a block."""
    lanes = LANES
    while lanes > _LANES_TO_FILL_VECTORS and lanes * synthesis.size > _CACHED_COEFFICIENTS:
        lanes //= 2
    while lanes * synthesis.size > _MOST_COEFFICIENTS:
        lanes //= 2
    return lanes


def _workspace(synthesis: Synthesis, pieces: Pieces) -> _Workspace:
    lanes = _lanes(synthesis)
    return _Workspace(
        points=aligned_zeros((POINTS, lanes), np.float32),
        changes=aligned_zeros((lanes,), np.int32),
        halves=np.zeros((_MAX_DEPTH + 1, _WIDTH + 1)),
        counts=aligned_zeros((len(pieces.levels), 2, lanes), np.int32),
        starts_inside=np.zeros(lanes, bool),
        first_exit=np.zeros(lanes),
    )


def _groups(
    key: np.uint64, first: int, last: int, synthesis: Synthesis
) -> Iterator[tuple[range, Singles]]:
    """Yield the numbers of the paths in each group, and their coefficients.

    Each group seeds the generator from its own number, so a path does not depend on its batch.
    """
    lanes = _lanes(synthesis)
    synthesiser = Synthesiser(synthesis)
    generator = aligned_zeros((STATE_SIZE,), np.uint64)
    count = synthesiser.normals_per_path * lanes
    normals = aligned_zeros((count // LANES + 1, LANES), np.float32)
    for start in range(first, last, lanes):
        _draw_normals(generator, key, start // lanes, normals)
        coefficients = synthesiser.coefficients(normals.ravel()[:count].reshape(-1, lanes))
        yield range(start, min(start + lanes, last)), coefficients


def run(key: np.uint64, first: int, last: int, sums: Array, tables: SpectralTables) -> None:
    """Add the crossings of paths `first` up to `last` to the sums, shaped (bins, levels, 5)."""
    synthesis, pieces = tables
    work = _workspace(synthesis, pieces)
    for paths, coefficients in _groups(key, first, last, synthesis):
        _follow_group(coefficients, pieces, work, len(paths), False, sums)


def score_exits(key: np.uint64, first: int, last: int, sums: Array, tables: ExitTables) -> None:
    """Add the scores of paths `first` up to `last`, and their squares, to the one row of sums."""
    synthesis, pieces, forcing = tables
    work = _workspace(synthesis, pieces)
    unused_sums = np.zeros((1, len(pieces.levels), 5))
    for paths, coefficients in _groups(key, first, last, synthesis):
        if forcing is not None:
            generator = np.random.default_rng([int(key), paths.start])
            weights = force_crossings(coefficients, synthesis, pieces, forcing, generator)
        _follow_group(coefficients, pieces, work, 0, False, unused_sums)

        exits = work.counts[0, _UP] + work.counts[1:, _DOWN].sum(axis=0)
        if forcing is None:
            scores = np.where(work.starts_inside & (exits == 0), 0.0, 1.0)
        else:
            scores = np.where(work.starts_inside, weights / np.maximum(exits, 1), 0.0)
        scores = scores[: len(paths)]
        sums[0] += scores.sum(), np.sum(scores * scores)


def first_exits(key: np.uint64, first: int, last: int, tables: ExitTables) -> Array:
    """Return the time at which each free path is first beyond the threshold, or `inf`."""
    synthesis, pieces, _ = tables
    work = _workspace(synthesis, pieces)
    unused_sums = np.zeros((1, len(pieces.levels), 5))
    times = []
    for paths, coefficients in _groups(key, first, last, synthesis):
        _follow_group(coefficients, pieces, work, 0, True, unused_sums)
        times.append(np.where(work.starts_inside, work.first_exit, 0.0)[: len(paths)])
    return np.concatenate(times)
