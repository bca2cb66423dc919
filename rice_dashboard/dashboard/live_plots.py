"""HoloViews plots that are rendered once, and from then on changed in place.

Rendering takes about a second, and replacing the data behind a plot a few milliseconds.
"""

from collections.abc import Collection
from functools import partial
from typing import Any

import holoviews as hv
from bokeh import models
from bokeh.core.properties import field
from bokeh.models.annotations.legends import LegendItem

from ..results.tables import Range, Table

# Short labels, so that the plots stay aligned. Bokeh's own would be 0.000e+0.
_LABEL = """
const value = Number(tick.toPrecision(12)), size = Math.max(...ticks.map(Math.abs))
const plain = (size >= 1e-3 && size < 1e5) || value == 0
return (plain ? String(value) : value.toExponential().replace("+", "")).replaceAll("-", "−")
"""
_AXES: dict[bool, tuple[Any, Any, Any]] = {
    False: (models.LinearScale, models.BasicTicker, partial(models.CustomJSTickFormatter, code=_LABEL)),
    True: (models.LogScale, models.LogTicker, models.LogTickFormatter),
}


def _data(table: Table) -> dict[str, Any]:
    return {
        name: column if column.ndim == 1 and column.dtype != object else list(column) for name, column in table.items()
    }


def _read_columns(renderer: Any, element: Any) -> None:
    """Point a glyph at the columns that its element names, where HoloViews has made its own from them."""
    names = [dimension.name for dimension in element.dimensions()]
    renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None, hover_glyph=None)
    if isinstance(element, hv.Area):
        fill = {"fill_color": renderer.glyph.fill_color, "fill_alpha": renderer.glyph.fill_alpha}
        renderer.glyph = models.VArea(x=names[0], y2=names[1], y1=names[2], **fill)
    elif isinstance(element, hv.Contours):
        renderer.glyph.update(xs=names[0], ys=names[1])
    for style, value in element.opts.get("style", backend="bokeh").kwargs.items():
        if value in names:
            setattr(renderer.glyph, "line_color" if style == "color" else style, field(value))


class LivePlots:
    """Plots stacked over the time axis "t". Each element draws the table that its group names.

    A plot's name is also the name of its vertical axis.
    """

    def __init__(self, overlays: dict[str, Any], tables: dict[str, Table]) -> None:
        self._sources = {name: models.ColumnDataSource(name=name, syncable=False) for name in tables}
        self._ranges = {name: models.Range1d(name=f"{name} range") for name in ("t", *overlays)}
        self._axes: dict[str, tuple[Range, bool]] = {}
        self._drawing: list[tuple[str, Any]] = []  # a column, and a renderer or legend entry for it
        self.update(tables)
        self.figures = {name: self._render(name, overlay) for name, overlay in overlays.items()}
        for figure in list(self.figures.values())[:-1]:
            figure.xaxis.update(axis_label=None, major_label_text_alpha=0, major_label_standoff=-12)

    def _render(self, name: str, overlay: Any) -> Any:
        plot = hv.renderer("bokeh").get_plot(overlay.opts(backend="bokeh", default_tools=[]))
        plot.document = None  # or the visitor's document keeps the HoloViews objects alive, which breaks `--warm`
        figure, legend = plot.state, []
        for layer in plot.subplots.values():
            element, renderer = layer.current_frame, layer.handles.get("glyph_renderer")
            if source := self._sources.get(element.group):
                renderer.data_source = source
                _read_columns(renderer, element)
                label = field(element.label) if element.label in source.data else element.label
                entries = [LegendItem(label=label, renderers=[renderer])] if element.label else []
                legend += entries
                self._drawing += [(element.dimensions()[1].name, model) for model in (renderer, *entries)]
        for box in figure.legend:
            box.update(items=legend, padding=0, margin=2, border_line_alpha=0)
            figure.center.remove(box)
            figure.add_layout(box, "above")
        figure.update(
            name=name, x_range=self._ranges["t"], y_range=self._ranges[name], sizing_mode="stretch_both",
            tools=[tool for tool in figure.tools if isinstance(tool, models.HoverTool)], toolbar_location=None,
            min_border_left=84, min_border_right=22, min_border_top=4, min_border_bottom=4, outline_line_color=None,
            output_backend="canvas",  # WebGL is no faster at this size, and slow without a graphics card
        )  # fmt: skip
        return figure

    def update(self, tables: dict[str, Table]) -> None:
        for name, table in tables.items():
            self._sources[name].data = _data(table)

    def hide(self, columns: Collection[str]) -> None:
        """Hide what draws these columns, and show the rest."""
        for column, model in self._drawing:
            model.visible = column not in columns

    def set_axis(self, name: str, span: Range, log: bool = False) -> None:
        if (old := self._axes.get(name)) == (span, log):
            return
        self._axes[name] = span, log
        self._ranges[name].update(start=span[0], end=span[1])
        if old and old[1] == log:
            return
        scale, ticker, formatter = _AXES[log]
        side = "x" if name == "t" else "y"
        for figure in self.figures.values() if name == "t" else [self.figures[name]]:
            ticks = ticker(desired_num_ticks=6 if name == "t" else 4)
            setattr(figure, f"{side}_scale", scale())
            getattr(figure, f"{side}axis").update(ticker=ticks, formatter=formatter())
            getattr(figure, f"{side}grid").update(ticker=ticks)
