"""A chart as a HoloViews overlay for Matplotlib, at the size of a figure in a journal."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import holoviews as hv
import holoviews.plotting.mpl
import matplotlib as mpl
import numpy as np
from matplotlib import lines, patches

from ..sheets.chart import Chart, Dots, Line
from .layers import Table, layers
from .style import PALETTES

_PALETTE = PALETTES["light"]
_POINTS = 0.75  # to a pixel of the page
_MARKERS = {"circle": "o", "triangle": "^", "inverted_triangle": "v", "diamond": "d", "limit": "$↧$"}
_BASELINES = {"top": "top", "middle": "center", "bottom": "bottom"}
_STYLE: Any = {"font.size": 9, "axes.linewidth": 0.7, "pdf.fonttype": 42, "svg.hashsalt": "rice-dashboard"}


def _rows(table: Table) -> Iterator[Any]:
    return (dict(zip(table, cells, strict=True)) for cells in zip(*table.values(), strict=True))


def _elements(layer: str, table: Table) -> Iterator[tuple[Any, dict[str, Any]]]:
    if layer == "dots":
        columns = {name: np.array(column) for name, column in table.items()}
        for style in dict.fromkeys(zip(*(table[name] for name in ("colour", "fill", "marker", "alpha")), strict=True)):
            colour, fill, marker, alpha = style
            own = (columns["colour"] == colour) & (columns["marker"] == marker)
            size = (columns["size"][own] * _POINTS * 0.8) ** 2
            points = hv.Points((columns["x"][own], columns["y"][own], size), vdims="size")
            yield (
                points,
                {
                    "s": "size",
                    "marker": _MARKERS[marker],
                    "color": fill,
                    "edgecolors": colour,
                    "alpha": alpha,
                    "linewidth": 0.6,
                },
            )
        return
    for row in _rows(table):
        if layer == "patches":
            yield (
                hv.Polygons([(row["x"], row["y"])]),
                {"facecolor": row["colour"], "alpha": row["alpha"], "linewidth": 0},
            )
        elif layer == "labels":
            label = hv.Text(float(row["x"]), float(row["y"]), row["text"], 8, row["align"], _BASELINES[row["baseline"]])
            yield label, {"color": row["colour"]}
        else:
            stroke = {"linestyle": row["dash"], "linewidth": row["width"] * _POINTS}
            yield hv.Curve((row["x"], row["y"])), stroke | {"color": row["colour"], "alpha": row["alpha"]}


def _handle(name: str, mark: Any) -> Any:
    colour = _PALETTE[mark.colour]
    if isinstance(mark, Line):
        style: Any = {"linestyle": mark.dash, "linewidth": mark.width * _POINTS}
        return lines.Line2D([], [], label=name, color=colour, **style)
    if isinstance(mark, Dots):
        style = {"marker": _MARKERS[mark.marker], "markerfacecolor": _PALETTE.fill(mark), "markersize": 4.5}
        return lines.Line2D([], [], label=name, color=colour, linestyle="none", **style)
    return patches.Patch(label=name, color=colour, alpha=mark.alpha, linewidth=0)


def _finish(chart: Chart, plot: Any, _: Any) -> None:
    axes = plot.handles["axis"]
    for side, axis in ("x", chart.x), ("y", chart.y):
        limits = tuple(end / axis.scale for end in axis.span)
        axes.set(**{f"{side}scale": "log" if axis.log else "linear", f"{side}lim": limits, f"{side}label": axis.label})
    axes.set(aspect="auto", box_aspect=0.66)
    axes.tick_params(which="both", direction="in", top=True, right=True)
    handles = [_handle(name, mark) for name, mark in chart.key.items()]
    columns = 4 if len(handles) > 6 or len(handles) == 4 else 3
    place = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": columns, "columnspacing": 1.2}
    axes.legend(handles=handles, frameon=False, fontsize=8, **place)


def overlay(chart: Chart) -> Any:
    drawn = (pair for layer, table in layers(chart, _PALETTE).items() for pair in _elements(layer, table))
    elements = [element.opts(backend="matplotlib", **style) for element, style in drawn]
    options = {"fig_inches": 7, "show_legend": False, "show_frame": True, "title": ""}
    return hv.Overlay(elements).opts(backend="matplotlib", hooks=[partial(_finish, chart)], **options)


def save(chart: Chart, path: Path, description: str) -> None:
    """As SVG or PDF, by the suffix. The file holds no date, so the same chart gives the same bytes."""
    metadata = (
        {"Description": description, "Date": None}
        if path.suffix == ".svg"
        else {"Subject": description, "CreationDate": None}
    )
    with mpl.rc_context(_STYLE):
        hv.render(overlay(chart), backend="matplotlib").savefig(path, bbox_inches="tight", metadata=metadata)
