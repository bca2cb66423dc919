"""One HTML file in which sliders choose among curves that were worked out beforehand.

HoloViews draws the plots, and a short script gives them each slider's curves. A `HoloMap` could be
saved with sliders of its own, but they have no names for a screen reader, and it takes 0.4 s for
each setting.
"""

from base64 import b64encode
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # Importing it makes the options of that backend known.
import jinja2
import numpy as np
from bokeh.embed import json_item
from bokeh.settings import settings

from rice_dashboard.arguments import Array
from rice_dashboard.charts.alt_text import summary
from rice_dashboard.charts.chart import Axis, Chart, Line
from rice_dashboard.charts.legend import legend_entries
from rice_dashboard.charts.palette import PALETTES

_TEMPLATE = Path(__file__).with_name("slider_page.html")
_PALETTE = PALETTES["light"]
# Numbers are stored in single precision, unless an axis has more decades than that can hold, or is
# too narrow for its seven digits.
_SINGLE_RANGE = (1e-30, 1e30)
_NARROWEST_SINGLE = 1e-3

# A curve is known from one setting to the next by its colour, its dash, its width, and by how many
# of that style come before it.
_Style = tuple[str, str, float, int]


@dataclass(frozen=True)
class PageSlider:
    """A slider with the text of each of its stops, of which `start` is the first to be shown."""

    label: str
    help: str
    stops: list[str]
    start: int


def _needs_double(axis: Axis) -> bool:
    sizes = [abs(end) for end in axis.drawn_span if end]
    low, high = axis.drawn_span
    is_narrow = high - low < _NARROWEST_SINGLE * max(sizes)
    return is_narrow or min(sizes) < _SINGLE_RANGE[0] or max(sizes) > _SINGLE_RANGE[1]


def _names_of(chart: Chart) -> tuple[str, str, str]:
    return chart.name, chart.x.name, chart.y.name


def _styled_curves(chart: Chart) -> dict[_Style, Line]:
    seen: Counter[tuple[str, str, float]] = Counter()
    curves = {}
    for line in chart.marks:
        if isinstance(line, Line):
            style = _PALETTE.deepened(line.colour), line.dash, line.width
            curves[(*style, seen[style])] = line
            seen[style] += 1
    return curves


class SliderPage:
    """Gathers the curves for each setting of the sliders, and then writes the page.

    The `first` charts decide which plots there are, and their units.
    """

    def __init__(self, first: Sequence[Chart], sliders: Sequence[PageSlider]) -> None:
        self._first = first
        self._sliders = sliders
        self._styles: list[dict[_Style, int]] = [{} for _ in first]  # with the number of each
        self._settings: dict[str, Any] = {}
        self._texts: dict[str, int] = {}  # Whatever recurs is stored once, under a number.
        self.size = 0  # in bytes, of what has been gathered

    def add(self, stops: Sequence[int], charts: Sequence[Chart], caption: str) -> None:
        """Take what is to be shown when the sliders stand at these stops."""
        by_names = {_names_of(chart): chart for chart in charts}
        plots = []
        for first, styles in zip(self._first, self._styles, strict=True):
            chart = by_names.get(_names_of(first))
            plots.append(None if chart is None else self._plot(chart, first, styles))
        if charts and None in plots:
            caption += " At this setting a plot is left empty, since it would need other axes."
        name = ",".join(map(str, stops))
        self._settings[name] = {"caption": self._stored(caption), "plots": plots}
        self.size += len(str(self._settings[name]))

    def _plot(self, chart: Chart, first: Chart, styles: dict[_Style, int]) -> dict[str, Any]:
        curves = {}
        for style, line in _styled_curves(chart).items():
            x = self._stored_array(np.asarray(line.x, float) / first.x.scale, chart.x)
            y = self._stored_array(np.asarray(line.y, float) / first.y.scale, chart.y)
            curves[styles.setdefault(style, len(styles))] = [x, y]
        return {
            "x": [float(end / first.x.scale) for end in chart.x.span],
            "y": [float(end / first.y.scale) for end in chart.y.span],
            "legend": self._stored(legend_entries(chart, _PALETTE)),
            "summary": self._stored(summary(chart)),
            "curves": curves,
        }

    def _stored_array(self, values: Array, axis: Axis) -> int:
        """The text starts with the number of bytes that each value takes."""
        size = 8 if _needs_double(axis) else 4
        with np.errstate(over="ignore", under="ignore"):  # Such values lie far off the plot.
            data = values.astype(f"<f{size}").tobytes()
        return self._stored(f"{size}{b64encode(data).decode()}")

    def _stored(self, text: str) -> int:
        if text not in self._texts:
            self._texts[text] = len(self._texts)
            self.size += len(text.encode("unicode_escape"))
        return self._texts[text]

    def html(self, title: str, footnote: str) -> str:
        environment = jinja2.Environment(autoescape=True)
        environment.policies["json.dumps_kwargs"] = {}  # BokehJS needs the keys in their order.
        template = environment.from_string(_TEMPLATE.read_text(encoding="utf-8"))
        figures = [
            json_item(_figure(chart, styles))
            for chart, styles in zip(self._first, self._styles, strict=True)
        ]
        return template.render(
            title=title,
            footnote=footnote,
            sliders=self._sliders,
            bokeh=(settings.bokehjs_path() / "js/bokeh.min.js").read_text(encoding="utf-8"),
            data={"figures": figures, "settings": self._settings, "texts": list(self._texts)},
        )


def _figure(chart: Chart, styles: dict[_Style, int]) -> Any:
    """Make a plot with a placeholder for each curve, whose source is named after its number."""
    x = hv.Dimension("x", label=chart.x.label.replace("\n", " "))
    y = hv.Dimension("y", label=chart.y.label.replace("\n", " "))
    curves = [
        hv.Curve((chart.x.drawn_span, chart.y.drawn_span), x, y).opts(
            backend="bokeh", color=colour, line_dash=dash, line_width=width
        )
        for colour, dash, width, _ in styles
    ]
    overlay = hv.Overlay(curves).opts(
        backend="bokeh",
        responsive=True,
        show_grid=True,
        show_legend=False,
        toolbar=None,
        title="",
        fontscale=1.15,
        logx=chart.x.log,
        xlim=chart.x.drawn_span,
        logy=chart.y.log,
        ylim=chart.y.drawn_span,
    )
    figure = hv.render(overlay, backend="bokeh")
    figure.update(name=chart.name, tools=[], min_border_left=84, min_border_right=24)
    for number, renderer in enumerate(figure.renderers):
        renderer.data_source.name = str(number)
    return figure
