"""Charts as a picture for print or for slides, drawn by Matplotlib from the same layers as on the page."""

import io
import textwrap
import threading
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import lines, patches
from matplotlib.figure import Figure

from rice_dashboard.charts.chart import Chart, Dots, Line
from rice_dashboard.charts.layers import Table, dot_groups, layers, rows
from rice_dashboard.charts.palette import PALETTES

_PALETTE = PALETTES["light"]
_POINTS = 0.75  # to a pixel of the page
_MARKERS = {
    "circle": "o",
    "triangle": "^",
    "inverted_triangle": "v",
    "diamond": "d",
    "limit": "$↧$",
}
_STYLE: Any = {
    "font.size": 9,
    "axes.linewidth": 0.7,
    "pdf.fonttype": 42,
    "svg.hashsalt": "rice-dashboard",
}
_UNDATED = {
    "svg": ("Description", {"Date": None}),
    "pdf": ("Subject", {"CreationDate": None}),
    "png": ("Description", {}),
}
FORMATS = tuple(_UNDATED)
_drawing = threading.Lock()  # Matplotlib's settings are shared by all threads


def _draw_layer(axes: Any, layer: str, table: Table, depth: int) -> None:
    if layer == "dots":
        for (colour, fill, marker, alpha), (x, y, size) in dot_groups(table):
            style = {
                "color": fill,
                "edgecolors": colour,
                "alpha": alpha,
                "linewidth": 0.6,
                "zorder": depth,
            }
            axes.scatter(x, y, (size * _POINTS * 0.8) ** 2, marker=_MARKERS[marker], **style)
        return
    for row in rows(table):
        x, y, style = (
            row["x"],
            row["y"],
            {"color": row["colour"], "alpha": row.get("alpha"), "zorder": depth},
        )
        if layer == "patches":
            axes.fill(x, y, linewidth=0, **style)
        elif layer == "labels":
            place = {
                "ha": row["align"],
                "va": row["baseline"].replace("middle", "center"),
                "clip_on": True,
            }
            axes.text(
                float(x), float(y), row["text"], fontsize=8, parse_math=False, **place, **style
            )
        else:
            axes.plot(x, y, linestyle=row["dash"], linewidth=row["width"] * _POINTS, **style)


def _handle(name: str, mark: Any) -> Any:
    colour = _PALETTE[mark.colour]
    if isinstance(mark, Line):
        style: Any = {"linestyle": mark.dash, "linewidth": mark.width * _POINTS}
        return lines.Line2D([], [], label=name, color=colour, **style)
    if isinstance(mark, Dots):
        style = {
            "marker": _MARKERS[mark.marker],
            "markerfacecolor": _PALETTE.fill(mark),
            "markersize": 4.5,
        }
        return lines.Line2D([], [], label=name, color=colour, linestyle="none", **style)
    return patches.Patch(label=name, color=colour, alpha=mark.alpha, linewidth=0)


def _draw(axes: Any, chart: Chart, labelled: bool, columns: int) -> None:
    for side, axis in ("x", chart.x), ("y", chart.y):
        limits = tuple(end / axis.scale for end in axis.span)
        axes.set(**{f"{side}scale": "log" if axis.log else "linear", f"{side}lim": limits})
    axes.set_xlabel(
        chart.x.label * labelled, parse_math=False
    )  # a label may be a name from a visitor's file
    axes.set_ylabel(chart.y.label, parse_math=False)
    axes.tick_params(which="both", direction="in", top=True, right=True, labelbottom=labelled)
    for depth, (layer, table) in enumerate(layers(chart, _PALETTE).items()):
        _draw_layer(axes, layer, table, depth)
    if handles := [_handle(name, mark) for name, mark in chart.key.items()]:
        columns = min(columns, 4 if len(handles) > 6 or len(handles) == 4 else 3)
        place = {
            "loc": "lower center",
            "bbox_to_anchor": (0.5, 1),
            "ncols": columns,
            "columnspacing": 1.2,
        }
        axes.legend(handles=handles, frameon=False, fontsize=8, borderaxespad=0.1, **place)


def picture(
    charts: Sequence[Chart], form: str, description: str, beside: bool = False, title: str = ""
) -> bytes:
    """Stacked, or two to a row. The file holds no date, so the same charts give the same bytes."""
    across = 2 if beside and len(charts) > 1 else 1
    down, (field, undated), file = -(-len(charts) // across), _UNDATED[form], io.BytesIO()
    size = (9.5, 1.2 + 3 * down) if across == 2 else (7, 4.2 + 0.7 * down)
    with _drawing, mpl.rc_context(_STYLE):
        figure = Figure(size, layout="constrained")
        grid = figure.add_gridspec(
            down, across, height_ratios=None if beside else [chart.height for chart in charts]
        )
        for chart, place in zip(charts, np.ndindex(down, across), strict=False):
            _draw(
                figure.add_subplot(grid[place]), chart, beside or chart is charts[-1], 4 // across
            )
        if title:
            figure.suptitle(textwrap.fill(title, 95), fontsize=10, parse_math=False)
        figure.savefig(file, format=form, dpi=220, metadata={field: description, **undated})
    return file.getvalue()
