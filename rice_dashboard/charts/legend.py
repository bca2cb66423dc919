"""A chart's legend as HTML.

Unlike Bokeh's legend it wraps, can be read aloud, and changes without a new layout of the plot.
"""

from html import escape

from rice_dashboard.charts.alt_text import summary
from rice_dashboard.charts.chart import Chart, Dots, LegendSample, Line
from rice_dashboard.charts.palette import Palette
from rice_dashboard.notation.terms import help_of

# These are SVG paths, in a box of 22 by 12 pixels.
_LINE_PATH = "M0 6h22"
_PATCH_PATH = "M4 0h14v12h-14z"
_MARKER_PATHS = {
    "circle": "M7.5 6a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0 -7 0",
    "triangle": "M11 2l4 7h-8z",
    "inverted_triangle": "M11 10l4 -7h-8z",
    "diamond": "M11 1l3.5 5l-3.5 5l-3.5 -5z",
    "limit": "M7 1h8M11 1v10M8 7l3 4M14 7l-3 4",
}


def legend(chart: Chart, palette: Palette) -> str:
    """Write the legend, and the summary, which is read aloud and shown while it has the focus."""
    return (
        f'<div class="legend">{legend_entries(chart, palette)}</div>'
        f'<p class="summary" role="note" tabindex="0" id="summary">{escape(summary(chart))}</p>'
    )


def legend_entries(chart: Chart, palette: Palette) -> str:
    return "".join(_entry(text, sample, palette) for text, sample in chart.key.items())


def _entry(text: str, sample: LegendSample, palette: Palette) -> str:
    picture = f'<svg width="22" height="12" aria-hidden="true">{_svg_path(sample, palette)}</svg>'
    help_line = f' aria-description="{escape(help_of(text))}"' if help_of(text) else ""
    return f"<span{help_line}>{picture}{escape(text)}</span>"


def _svg_path(sample: LegendSample, palette: Palette) -> str:
    colour = palette.of_sample(sample)
    if isinstance(sample, Line):
        return (
            f'<path d="{_LINE_PATH}" stroke="{colour}" stroke-width="{sample.width}" '
            f'stroke-dasharray="{palette.pattern(sample.dash)}"/>'
        )
    if isinstance(sample, Dots):
        outline = _MARKER_PATHS[sample.marker]
        return f'<path d="{outline}" stroke="{colour}" fill="{palette.fill(sample)}"/>'
    return f'<path d="{_PATCH_PATH}" fill="{colour}" opacity="{sample.alpha}"/>'
