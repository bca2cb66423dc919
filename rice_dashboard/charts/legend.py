"""A chart's key as HTML. Unlike Bokeh's legend it wraps, can be read aloud, and changes without a new layout."""

from html import escape

from rice_dashboard.charts.alt_text import summary
from rice_dashboard.charts.chart import Chart, Dots, Line, Patch
from rice_dashboard.charts.palette import Palette

_MARKERS = {
    "circle": "M7.5 6a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0 -7 0",
    "triangle": "M11 2l4 7h-8z",
    "inverted_triangle": "M11 10l4 -7h-8z",
    "diamond": "M11 1l3.5 5l-3.5 5l-3.5 -5z",
    "limit": "M7 1h8M11 1v10M8 7l3 4M14 7l-3 4",
}


def _sample(mark: Line | Dots | Patch, palette: Palette) -> str:
    colour = palette[mark.colour]
    if isinstance(mark, Line):
        stroke = f'stroke="{colour}" stroke-width="{mark.width}" stroke-dasharray="{palette.pattern(mark.dash)}"'
        return f'<path d="M0 6h22" {stroke}/>'
    if isinstance(mark, Dots):
        return f'<path d="{_MARKERS[mark.marker]}" stroke="{colour}" fill="{palette.fill(mark)}"/>'
    return f'<path d="M4 0h14v12h-14z" fill="{colour}" opacity="{mark.alpha}"/>'


def legend(chart: Chart, palette: Palette) -> str:
    """With its summary, which is read aloud, and shown while it has the focus."""
    items = (
        f'<span><svg width="22" height="12" aria-hidden="true">{_sample(mark, palette)}</svg>{escape(name)}</span>'
        for name, mark in chart.key.items()
    )
    said = f'<p class="summary" role="note" tabindex="0" id="summary">{escape(summary(chart))}</p>'
    return f'<div class="legend">{"".join(items)}</div>{said}'
