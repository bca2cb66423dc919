"""HoloViews plots that are rendered once, and from then on only get new data.

Redrawing an overlay through HoloViews costs ten times as much as replacing the data behind it.
"""

from typing import Any

import holoviews as hv
from bokeh.models import BoxZoomTool, ColumnDataSource, HoverTool, Range1d, ResetTool, VArea

from ..results.tables import Range, Table


class LivePlots:
    """Plots stacked over one time axis. Each element draws the table that its group names."""

    def __init__(self, overlays: dict[str, Any], tables: dict[str, Table], ranges: dict[str, Range]) -> None:
        self._sources = {name: ColumnDataSource(dict(table), name=name, syncable=False) for name, table in tables.items()}
        self._ranges = {name: Range1d(*span, name=f"{name} range") for name, span in ranges.items()}
        self._spans = dict(ranges)
        self.figures = [self._render(name, overlay) for name, overlay in overlays.items()]
        for figure in self.figures[:-1]:
            figure.xaxis.update(axis_label=None, major_label_text_alpha=0, major_label_standoff=-12)

    def _render(self, name: str, overlay: Any) -> Any:
        plot = hv.renderer("bokeh").get_plot(overlay.opts(backend="bokeh", default_tools=[]))
        for layer in plot.subplots.values():
            element, renderer = layer.current_frame, layer.handles.get("glyph_renderer")
            if element.group not in self._sources:
                continue
            renderer.update(data_source=self._sources[element.group], selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
            if isinstance(element, hv.Area):  # HoloViews would join the columns into one outline
                x, high, low = (dimension.name for dimension in element.dimensions())
                fill = {"fill_color": renderer.glyph.fill_color, "fill_alpha": renderer.glyph.fill_alpha}
                renderer.glyph = VArea(x=x, y1=low, y2=high, **fill)
        figure = plot.state
        zoom, hovers = BoxZoomTool(dimensions="width"), [t for t in figure.tools if isinstance(t, HoverTool)]
        figure.toolbar.update(tools=[*hovers, zoom, ResetTool()], active_drag=zoom, active_scroll=None, logo=None)
        figure.update(name=name, x_range=self._ranges["t"], y_range=self._ranges[name], toolbar_location=None)
        figure.update(min_border_left=84, min_border_right=12, min_border_top=4, min_border_bottom=4, sizing_mode="stretch_both")
        figure.outline_line_color = None
        figure.output_backend = "canvas"  # WebGL is no faster at this size, and slow without a graphics card
        if not overlay.opts.get("plot").kwargs.get("logy"):
            figure.yaxis.ticker.desired_num_ticks = 4
        for legend in figure.legend:
            legend.update(padding=0, margin=2, border_line_alpha=0)
            figure.add_layout(legend, "above")
        return figure

    def relabel(self, figure: int, labels: list[str]) -> None:
        """Rename the first entries of a legend."""
        for item, label in zip(self.figures[figure].legend.items, labels, strict=False):
            item.label = label

    def update(self, tables: dict[str, Table], ranges: dict[str, Range]) -> None:
        for name, table in tables.items():
            self._sources[name].data = dict(table)
        for name, (start, end) in ranges.items():
            if self._spans[name] != (start, end):  # otherwise the visitor's zoom stays
                self._spans[name] = start, end
                self._ranges[name].update(start=start, end=end, reset_start=start, reset_end=end)
