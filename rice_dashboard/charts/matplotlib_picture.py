"""Charts as a picture for print or slides, drawn by Matplotlib from the same layers as the page."""

import io
import math
import textwrap
import threading
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
from matplotlib import lines, patches
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from rice_dashboard.charts.chart import Chart, Dots, LegendSample, Line
from rice_dashboard.charts.layers import Table, dot_groups, layers, rows
from rice_dashboard.charts.palette import PALETTES

FORMATS = ("svg", "pdf", "png")

_PALETTE = PALETTES["light"]
_POINTS_PER_PIXEL = 0.75
_DOT_SHRINKAGE = 0.8  # Dots are a little smaller in print than on the page.
_DOTS_PER_INCH = 220
_TITLE_LINE_LENGTH = 95
_INCHES_ABOVE = 2.4
_MOST_LEGEND_COLUMNS = 4  # across the whole picture
_MARKERS = {
    "circle": "o",
    "triangle": "^",
    "inverted_triangle": "v",
    "diamond": "d",
    "limit": "$↧$",
}
_SETTINGS: dict[Any, Any] = {
    "font.size": 9,
    "axes.linewidth": 0.7,
    "pdf.fonttype": 42,  # With TrueType fonts, the text of a PDF can be edited.
    "svg.hashsalt": "rice-dashboard",  # The ids in an SVG file would otherwise be random.
}
# Matplotlib's settings are shared by all threads.
_settings_lock = threading.Lock()


def picture(
    charts: Sequence[Chart],
    form: str,
    description: str,
    beside: bool = False,
    title: str = "",
    above: Chart | None = None,
) -> bytes:
    """Draw the charts as a file in one of the `FORMATS`, with a description in its metadata.

    They are stacked, or two to a row if `beside`. A chart `above` them has the whole width. The
    file holds no date, so the same charts give the same bytes.
    """
    metadata = _metadata(form, description)
    file = io.BytesIO()
    with _settings_lock, mpl.rc_context(_SETTINGS):
        figure = _figure(charts, beside, above)
        if title:
            wrapped_title = textwrap.fill(title, _TITLE_LINE_LENGTH)
            figure.suptitle(wrapped_title, fontsize=10, parse_math=False)
        figure.savefig(file, format=form, dpi=_DOTS_PER_INCH, metadata=metadata)
    return file.getvalue()


def _metadata(form: str, description: str) -> dict[str, str | None]:
    """Each format has its own names for the description and for the date, which is left out."""
    by_format: dict[str, dict[str, str | None]] = {
        "svg": {"Description": description, "Date": None},
        "pdf": {"Subject": description, "CreationDate": None},
        "png": {"Description": description},
    }
    return by_format[form]


def _figure(charts: Sequence[Chart], beside: bool, above: Chart | None) -> Figure:
    if beside and len(charts) > 1:
        column_count = 2
        row_count = math.ceil(len(charts) / 2)
        inches = (9.5, 1.2 + 3 * row_count)
    else:
        column_count = 1
        row_count = len(charts)
        inches = (7, 4.2 + 0.7 * row_count)

    figure = Figure(inches, layout="constrained")
    panel = figure if above is None else _add_chart_above(figure, above)
    heights = None if beside else [chart.height for chart in charts]
    grid = panel.add_gridspec(row_count, column_count, height_ratios=heights)
    for index, chart in enumerate(charts):
        axes = panel.add_subplot(grid[divmod(index, column_count)])
        has_own_axis = beside or chart.x.name != charts[-1].x.name
        _set_axes(axes, chart, labelled=has_own_axis or chart is charts[-1])
        _draw_marks(axes, chart)
        _draw_legend(axes, chart, most_columns=_MOST_LEGEND_COLUMNS // column_count)
    return figure


def _add_chart_above(figure: Figure, chart: Chart) -> SubFigure:
    """Make a figure taller, draw a chart at its top, and give the room that is left below."""
    height = figure.get_figheight()
    figure.set_figheight(height + _INCHES_ABOVE)
    grid = figure.add_gridspec(2, 1, height_ratios=[_INCHES_ABOVE, height])
    axes = figure.add_subfigure(grid[0]).add_subplot()
    _set_axes(axes, chart, labelled=True)
    _draw_marks(axes, chart)
    _draw_legend(axes, chart, _MOST_LEGEND_COLUMNS)
    return figure.add_subfigure(grid[1])


def _set_axes(axes: Axes, chart: Chart, labelled: bool) -> None:
    """In a stack, only the lowest chart has its horizontal axis `labelled`."""
    axes.set_xscale("log" if chart.x.log else "linear")
    axes.set_xlim(chart.x.drawn_span)
    axes.set_yscale("log" if chart.y.log else "linear")
    axes.set_ylim(chart.y.drawn_span)
    # A label may be a name from a visitor's file, so it is never read as a formula.
    axes.set_xlabel(chart.x.label if labelled else "", parse_math=False)
    axes.set_ylabel(chart.y.label, parse_math=False)
    axes.tick_params(which="both", direction="in", top=True, right=True, labelbottom=labelled)


def _draw_marks(axes: Axes, chart: Chart) -> None:
    for zorder, (layer, table) in enumerate(layers(chart, _PALETTE).items()):
        if layer == "patches":
            _draw_patches(axes, table, zorder)
        elif layer == "dots":
            _draw_dots(axes, table, zorder)
        elif layer == "labels":
            _draw_labels(axes, table, zorder)
        else:
            _draw_lines(axes, table, zorder)


def _draw_patches(axes: Axes, table: Table, zorder: int) -> None:
    for row in rows(table):
        axes.fill(
            row["x"], row["y"], linewidth=0, color=row["colour"], alpha=row["alpha"], zorder=zorder
        )


def _draw_dots(axes: Axes, table: Table, zorder: int) -> None:
    for dots in dot_groups(table):
        diameter = dots.size * _POINTS_PER_PIXEL * _DOT_SHRINKAGE
        axes.scatter(
            dots.x,
            dots.y,
            s=diameter**2,
            marker=_MARKERS[dots.marker],
            color=dots.fill,
            edgecolors=dots.colour,
            alpha=dots.alpha,
            linewidth=0.6,
            zorder=zorder,
        )


def _draw_labels(axes: Axes, table: Table, zorder: int) -> None:
    for row in rows(table):
        axes.text(
            float(row["x"]),
            float(row["y"]),
            row["text"],
            fontsize=8,
            parse_math=False,
            horizontalalignment=row["align"],
            verticalalignment=row["baseline"].replace("middle", "center"),
            clip_on=True,
            color=row["colour"],
            zorder=zorder,
        )


def _draw_lines(axes: Axes, table: Table, zorder: int) -> None:
    for row in rows(table):
        axes.plot(
            row["x"],
            row["y"],
            linestyle=row["dash"],
            linewidth=row["width"] * _POINTS_PER_PIXEL,
            color=row["colour"],
            alpha=row["alpha"],
            zorder=zorder,
        )


def _draw_legend(axes: Axes, chart: Chart, most_columns: int) -> None:
    """Put the legend above the plot."""
    handles = [_legend_handle(text, sample) for text, sample in chart.key.items()]
    if not handles:
        return
    # Three columns are enough, unless a fourth saves a row.
    wanted_columns = 4 if len(handles) == 4 or len(handles) > 6 else 3
    axes.legend(
        handles=handles,
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=min(wanted_columns, most_columns),
        columnspacing=1.2,
        borderaxespad=0.1,
        frameon=False,
        fontsize=8,
    )


def _legend_handle(text: str, sample: LegendSample) -> Artist:
    colour = _PALETTE.of_sample(sample)
    if isinstance(sample, Line):
        line = lines.Line2D([], [], label=text, color=colour)
        line.set(linestyle=sample.dash, linewidth=sample.width * _POINTS_PER_PIXEL)
        return line
    if isinstance(sample, Dots):
        return lines.Line2D(
            [],
            [],
            label=text,
            color=colour,
            linestyle="none",
            marker=_MARKERS[sample.marker],
            markerfacecolor=_PALETTE.fill(sample),
            markersize=4.5,
        )
    return patches.Patch(label=text, color=colour, alpha=sample.alpha, linewidth=0)
