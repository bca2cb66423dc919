"""The rule for a clock that jumps or repeats itself, which is the same wherever a record is used.

A jump is a gap, across which nothing is counted. Samples that share one stamp of a coarse clock are
spread evenly up to its next tick.
"""

import numpy as np

from rice_dashboard.arguments import Array, Indices, Mask
from rice_dashboard.records.chunks import chunks
from rice_dashboard.records.durations import duration_text
from rice_dashboard.records.gaps import sample_for_quantiles, with_gaps_interpolated

_JUMP = 1.6  # A step is a jump if it is over this many times the 90th percentile of the steps.


def times_and_jumps(stamps: Array) -> tuple[Array, Indices]:
    """Give rising times from the first sample, and the samples before which the clock jumps."""
    t = np.ascontiguousarray(with_gaps_interpolated(stamps))
    if np.any(t[1:] < t[:-1]):
        t = np.maximum.accumulate(t)
    if t[0] != 0:
        t = t - t[0]

    is_tick = t[1:] != t[:-1]  # At a tick, the clock shows a new time.
    if is_tick.all():
        return t, np.flatnonzero(_are_jumps(np.diff(t))) + 1

    tick_lengths = np.diff(t)[is_tick]
    is_jump = _are_jumps(tick_lengths)
    # The length of a tick before a jump is not known, nor is that of the last. They are taken to be
    # typical.
    typical_length = np.median(tick_lengths[~is_jump], overwrite_input=True)
    tick_lengths[is_jump] = typical_length
    tick_lengths = np.append(tick_lengths, typical_length)
    tick_edges = np.flatnonzero(np.concatenate([[True], is_tick, [True]]))
    if t is stamps:
        t = t.copy()
    _space_repeats(t, tick_edges, tick_lengths)
    return t, tick_edges[1:-1][is_jump]


def times_with_gaps(t: Array, jumps: Indices) -> Array:
    """Add a time in the middle of each jump, for the missing sample that marks it."""
    return np.insert(t, jumps, (t[jumps - 1] + t[jumps]) / 2) if jumps.size else t


def values_with_gaps(x: Array, jumps: Indices) -> Array:
    """Add a missing sample in each jump."""
    return np.insert(x, jumps, np.nan) if jumps.size else np.ascontiguousarray(x)


def notes_on_clock(stamps: Array) -> tuple[str, ...]:
    """Tell of the jumps and the repeated stamps, if there are any."""
    if _is_regular(stamps):
        return ()
    notes = []
    t, jumps = times_and_jumps(stamps)
    if jumps.size:
        lengths = t[jumps] - t[jumps - 1]
        start = t[jumps[lengths.argmax()] - 1]
        notes.append(
            f"Jumps in time, which are gaps: {jumps.size:,}. The longest lasts "
            f"{duration_text(lengths.max(), 3)}, from {duration_text(start, 6)}."
        )
    repeat_count = np.count_nonzero(stamps[1:] == stamps[:-1])
    if repeat_count:
        notes.append(
            f"Samples that repeat the time of the one before: {repeat_count:,}. "
            "They are counted as evenly spread up to the next time."
        )
    return tuple(notes)


def _is_regular(stamps: Array) -> bool:
    """Tell quickly that no step can be a jump or a repeat, as in most records."""
    shortest, longest = np.inf, 0.0
    for chunk in chunks(stamps.size - 1):
        steps = np.diff(stamps[chunk.start : chunk.stop + 1])
        shortest = np.minimum(shortest, steps.min())
        longest = np.maximum(longest, steps.max())
    return bool(shortest > 0 and longest <= _JUMP * shortest)


def _are_jumps(tick_lengths: Array) -> Mask:
    long_tick = np.quantile(sample_for_quantiles(tick_lengths), 0.9, method="lower")
    return tick_lengths > _JUMP * long_tick


def _space_repeats(t: Array, tick_edges: Indices, tick_lengths: Array) -> None:
    """Space the samples that share one time of a coarse clock evenly, up to its next tick.

    Tick n holds the samples from `tick_edges[n]` up to the next edge. `t` is changed in place.
    """
    for chunk in chunks(t.size):
        samples = np.arange(chunk.start, chunk.stop)
        ticks = np.searchsorted(tick_edges, samples, side="right") - 1
        sample_counts = tick_edges[ticks + 1] - tick_edges[ticks]
        t[chunk] += (samples - tick_edges[ticks]) * (tick_lengths[ticks] / sample_counts)
