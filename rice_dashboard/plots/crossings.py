"""The three plots of the Crossings tab.

An element's group names the table it draws, and its dimensions name the columns. Levels are rows, not
elements. So the page can render the plots once, and from then on only replace the tables' data.
"""

from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np
from bokeh.models import CustomJSHover, HoverTool

from ..processes.levels import DIRECTIONS
from ..results.paths import PATHS
from ..results.tables import Table
from .style import DASHES, MARKERS, SYMBOLS, Palette

Tables = dict[str, Table]
# A cell of a table of curves is an array, of which the hover shows the entry under the pointer.
_READING = """
const number = typeof value == "number" ? value : value[special_vars.segment_index]
return Number.isFinite(number) ? number.toPrecision(+format).replace("-", "−") : "–"
"""


def _draw(kind: Any, tables: Tables, table: str, *columns: str, label: str = "", **style: Any) -> Any:
    """A style or a label that names one of the table's columns takes its values from there."""
    styled = [value for value in style.values() if isinstance(value, str) and value in tables[table]]
    names = list(dict.fromkeys(["t", *columns, *styled]))
    data: Any = {name: tables[table][name] for name in names}
    if kind is hv.Contours:  # several lines, each in one style
        data = [dict(zip(names, row, strict=True)) for row in zip(*data.values(), strict=True)]
    keys = 2 if kind is hv.Contours else 1
    element = kind(data, names[:keys], names[keys:], group=table, label=label)
    return element.opts(backend="bokeh", show_legend=bool(label), **style)


def _marks(direction: str, palette: Palette) -> dict[str, str]:
    fill = palette.paper if direction == "down" else "colour"
    return {"marker": MARKERS[direction], "fill_color": fill, "line_color": "colour"}


def _hover(kind: Any, tables: Tables, table: str, column: str, html: str, side: Any = "horizontal") -> Any:
    """An invisible line that reports the table under the pointer. `@column{n}` has n significant digits."""
    reading = CustomJSHover(code=_READING)
    formats: dict[str, Any] = {f"@{name}": reading for name, values in tables[table].items() if values.dtype == float}
    html = f'<div style="font-size:13px">{html}</div>'
    tool = HoverTool(tooltips=html, formatters=formats, mode="vline", attachment=side)
    return _draw(kind, tables, table, column, color="black", line_alpha=0, tools=[tool])


def _readings(heading: str, reading: str) -> str:
    """The level's colour and name with a heading, then a line for each direction, whose column stands for `#`."""
    lines = (f"<br>{SYMBOLS[direction]} {reading.replace('#', '@' + direction)}" for direction in DIRECTIONS)
    return f'<span style="color:@colour">■</span> <b>@name</b> {heading}' + "".join(lines)


def _frame(elements: list[Any], ylabel: str, **options: Any) -> Any:
    shared = {"xlabel": "time t (s)", "ylabel": ylabel, "title": "", "show_grid": True, "responsive": True}
    legend = {"legend_cols": 10, "legend_opts": {"click_policy": "none"}}
    return hv.Overlay(elements).opts(backend="bokeh", **shared, **legend, **options)


def coloured(table: Table, palette: Palette, level: Any = None) -> Table:
    """The table with the colour of each row's level, which by default is the row's own position."""
    level = np.arange(len(table["t"])) if level is None else level
    return table | {"colour": np.array(palette.levels, object)[level]}


def paths_plot(tables: Tables, palette: Palette) -> Any:
    ink, muted = palette.ink, palette.muted
    elements = [
        _draw(hv.Area, tables, "paths", "high", "low", label="mean ± σₓ", color=muted, alpha=0.17, line_alpha=0),
        _draw(hv.Curve, tables, "paths", "mean", color=muted, line_width=1, line_dash=[4, 3]),
        *(_draw(hv.Curve, tables, "paths", f"x{n}", color=muted, alpha=0.6, line_width=1) for n in range(PATHS - 1)),
        _draw(hv.Curve, tables, "paths", f"x{PATHS - 1}", label="sample paths", color=ink, line_width=1.4),
        _draw(hv.Contours, tables, "levels", "x", label="name", color="colour", line_width=1.8),
        _draw(hv.Scatter, tables, "marks", "rise", size="size", **_marks("up", palette)),
        _draw(hv.Scatter, tables, "marks", "fall", size="size", **_marks("down", palette)),
    ]
    html = "<b>t = @t{6}</b><br>mean @mean{4}, σₓ @sigma{4}<br>paths " + ", ".join(f"@x{n}{{3}}" for n in range(PATHS))
    return _frame([*elements, _hover(hv.Curve, tables, "paths", "mean", html)], "position X (m)")


def intensity_plot(tables: Tables, palette: Palette) -> Any:
    elements = []
    for direction in DIRECTIONS:
        dots = {"size": 5 if direction == "total" else 6, "alpha": 0.55, **_marks(direction, palette)}
        elements += [
            _draw(hv.Contours, tables, "simulation", direction, color="colour", line_width=1, alpha=0.3),
            _draw(hv.Scatter, tables, "points", direction, label=f"simulated {direction}", **dots),
        ]
    for direction in DIRECTIONS:
        line = {"color": "deep", "line_dash": DASHES[direction], "line_width": 2 if direction == "total" else 1.4}
        elements += [_draw(hv.Contours, tables, "theory", direction, label=f"exact {direction}", **line)]
    elements += [
        _hover(hv.Contours, tables, "theory", "anchor", _readings("exact, t = @t{6}", "#{6}"), "left"),
        _hover(hv.Contours, tables, "simulation", "anchor", _readings("simulated", "#{4} ± #_error{2}"), "right"),
    ]
    return _frame(elements, "crossing intensity μ (1/s)")


def residual_plot(tables: Tables, palette: Palette) -> Any:
    html = _readings("around t = @t{6}", "(#{4} − #_exact{4}) / #_error{2} = #_residual{2}")
    elements = [
        hv.HSpan(-2, 2).opts(backend="bokeh", color=palette.muted, alpha=0.13, line_alpha=0),
        *(
            _draw(hv.Scatter, tables, "points", f"{d}_residual", size=4.5, alpha=0.7, **_marks(d, palette))
            for d in DIRECTIONS
        ),
        _hover(hv.Contours, tables, "simulation", "zero", html),
    ]
    return _frame(elements, "sim − exact,\nin errors", show_legend=False)
