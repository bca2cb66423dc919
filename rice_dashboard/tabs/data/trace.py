"""The marks on the chart of the record itself: its trace, its crossings and its spikes.

They cover only the time span in view, and their number is bounded, so that drawing them costs the
same for any length of record.
"""

import math

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import MARKERS, Dots, Key, Mark
from rice_dashboard.charts.ranges import Range
from rice_dashboard.records.analysis import OUTLINE_STRIDE, Analysis
from rice_dashboard.tabs.shared.directions import DIRECTION_COLOURS

_PIXEL_COLUMNS = 1200  # about as many as the chart is wide
_MOST_SAMPLES_DRAWN = 3 * _PIXEL_COLUMNS
_MOST_DOTS = 600
ZOOM_HINT = "zoom in to mark"  # The legend begins so, if the crossings are too many to mark.
_MANY_DOTS = 200  # From this many on, they are drawn smaller.


def trace(analysis: Analysis, span: Range) -> tuple[Array, Array]:
    """Give the times and values of a line through the samples in a span, and one beyond each end.

    Where those are too many, it runs through the least and the greatest in each column of pixels.
    """
    t, x = analysis.signal.t, analysis.signal.x
    start, end = np.searchsorted(t, span)
    first = max(start - 1, 0)
    stop = min(end + 1, t.size)
    if stop - first <= _MOST_SAMPLES_DRAWN:
        # A view would keep the whole record alive.
        return t[first:stop].copy(), x[first:stop].copy()

    if stop - first <= 2 * OUTLINE_STRIDE * _PIXEL_COLUMNS:
        return _envelope(t[first:stop], lows=x[first:stop], highs=x[first:stop])
    entries = slice(first // OUTLINE_STRIDE, math.ceil(stop / OUTLINE_STRIDE))
    lows, highs = analysis.outline[:, entries]
    return _envelope(t[::OUTLINE_STRIDE][entries], lows, highs)


def _envelope(t: Array, lows: Array, highs: Array) -> tuple[Array, Array]:
    """Give a line with two points in each column of pixels. A NaN breaks it where time jumps."""
    starts = np.linspace(0, t.size, _PIXEL_COLUMNS, endpoint=False).astype(int)
    times = t[starts]
    extremes = np.column_stack([np.fmin.reduceat(lows, starts), np.fmax.reduceat(highs, starts)])

    steps = np.diff(times)
    columns_after_jumps = np.flatnonzero(steps > 3 * np.median(steps)) + 1
    breaks = 2 * columns_after_jumps
    line_times = np.insert(np.repeat(times, 2), breaks, np.nan)
    line_values = np.insert(extremes.ravel(), breaks, np.nan)
    return line_times, line_values


def crossing_marks(analysis: Analysis, span: Range) -> tuple[list[Mark], Key]:
    """Mark the crossings in a span, unless they are too many. The legend counts them."""
    counted = analysis.counted
    times_by_direction = {
        "up": counted.up_times[_within(counted.up_times, span)],
        "down": counted.down_times[_within(counted.down_times, span)],
    }
    count = sum(times.size for times in times_by_direction.values())
    if count > _MOST_DOTS:
        hint = f"{ZOOM_HINT} these {count:,} crossings"
        return [], {hint: Dots([], [], DIRECTION_COLOURS["up"], MARKERS["up"])}

    size = 8 if count < _MANY_DOTS else 5
    marks: list[Mark] = []
    key: Key = {}
    for direction, times in times_by_direction.items():
        marker = MARKERS[direction]
        colour = DIRECTION_COLOURS[direction]
        marks.append(Dots(times, analysis.level, colour, marker, size))
        key[f"{times.size} {direction}"] = Dots([], [], colour, marker)
    return marks, key


def spike_marks(analysis: Analysis, span: Range, value_span: Range) -> tuple[list[Mark], Key]:
    """Mark the spikes in a span, or some of them. One that is off the chart sits at its edge."""
    all_times, _ = analysis.signal.spikes
    times, values = analysis.signal.spikes[:, _within(all_times, span)]
    if not times.size:
        return [], {}
    stride = math.ceil(times.size / _MOST_DOTS)
    heights = np.clip(values[::stride], *value_span)
    dots = Dots(times[::stride], heights, colour="alert", marker="diamond", size=9)
    label = "spikes, left out" if analysis.treatment.drop_spikes else "spikes"
    return [dots], {label: Dots([], [], colour="alert", marker="diamond")}


def _within(times: Array, span: Range) -> slice:
    first, stop = np.searchsorted(times, span)
    return slice(first, stop)
