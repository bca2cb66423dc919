"""Keeps a chart's axes as they were, so that a dragged curve is seen to grow or shrink."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import Axis, Chart, Label, Line, Mark, Patch

# A label within this fraction of an axis from its end belongs to the frame, not to a curve.
_MARGIN = 0.07


class HeldAxes(NamedTuple):
    """The axes that the chart of this name is to keep. Without `x`, that axis is free."""

    name: str
    x: Axis | None
    y: Axis


def _kept(fitted: Axis, held: Axis | None) -> Axis:
    if held is not None and (held.name, held.log) == (fitted.name, fitted.log):
        return held
    return fitted


def _with_ends_moved(values: ArrayLike, fitted: Axis, kept: Axis) -> Array:
    """A guide that reached the ends of the fitted axis now reaches those of the kept one."""
    moved = np.array(values, float)
    for old_end, new_end in zip(fitted.span, kept.span, strict=True):
        moved[np.asarray(values) == old_end] = new_end
    return moved


def _label_place(value: ArrayLike, fitted: Axis, kept: Axis) -> ArrayLike:
    share = fitted.share(value)
    is_at_an_end = 0 <= share <= _MARGIN or 1 - _MARGIN <= share <= 1
    return kept.at(share) if is_at_an_end else value


def _on_kept_axes(mark: Mark, chart: Chart, x: Axis, y: Axis) -> Mark:
    if isinstance(mark, Label):
        return replace(mark, x=_label_place(mark.x, chart.x, x), y=_label_place(mark.y, chart.y, y))
    if isinstance(mark, Patch) or (isinstance(mark, Line) and not mark.name):
        return replace(
            mark, x=_with_ends_moved(mark.x, chart.x, x), y=_with_ends_moved(mark.y, chart.y, y)
        )
    return mark


def with_held_axes(chart: Chart, held: Sequence[HeldAxes]) -> Chart:
    """Give a chart the axes that are held for it, if they still measure the same things."""
    for axes in held:
        if axes.name == chart.name:
            x = _kept(chart.x, axes.x)
            y = _kept(chart.y, axes.y)
            if (x, y) != (chart.x, chart.y):
                marks = [_on_kept_axes(mark, chart, x, y) for mark in chart.marks]
                return replace(chart, x=x, y=y, marks=marks)
    return chart
