"""The three plots of the Crossings tab.

An element's group names the table it draws, and its dimensions name the columns. So the page can render a
plot once and then replace the tables' data.
"""

import math
from dataclasses import dataclass
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
from bokeh.models import HoverTool

from ..results.paths import PATHS
from ..results.tables import Table
from ..scenario.scenario import Scenario
from .style import DASHES, MARKERS, PALETTES, SYMBOLS, Palette


@dataclass(frozen=True)
class Look:
    """All that the plots depend on besides their tables."""

    levels: int
    directions: tuple[str, ...]
    log_time: bool
    log_intensity: bool
    palette: Palette

    @classmethod
    def of(cls, s: Scenario) -> "Look":
        directions = tuple(direction for direction in DASHES if direction in s.show)
        return cls(len(s.u), directions, s.t_axis == "log", s.mu_axis == "log", PALETTES[s.theme])

    @property
    def colours(self) -> list[tuple[int, str]]:
        return list(enumerate(self.palette.levels[: self.levels]))

    def marks(self, direction: str, colour: str) -> dict[str, str]:
        fill = self.palette.paper if direction == "down" else colour
        return {"marker": MARKERS[direction], "fill_color": fill, "line_color": colour}


def _draw(kind: Any, tables: dict[str, Table], table: str, *columns: str, label: str = "", **style: Any) -> Any:
    names = ["t", *columns]
    element = kind({name: tables[table][name] for name in names}, "t", list(columns), group=table, label=label)
    return element.opts(backend="bokeh", show_legend=bool(label), **style)


def _key(label: str, kind: Any, **style: Any) -> Any:
    """An entry in the legend, with nothing in the plot."""
    return kind([(math.nan, math.nan)], "t", label=label).opts(backend="bokeh", **style)


def _hover(tables: dict[str, Table], table: str, column: str, rows: list[str], side: str) -> Any:
    """An invisible line that reports the table's row under the pointer. `[name]` in a row is that column."""
    html = "".join(f"<div>{row}</div>" for row in rows).replace("[", "@").replace("]", "{%.5g}")
    formats = {f"@{name}": "printf" for name in tables[table]}
    tool = HoverTool(tooltips=html, formatters=formats, mode="vline", attachment=side, visible=False)
    return _draw(hv.Curve, tables, table, column, alpha=0, tools=[tool])


def _readings(look: Look, reading: str, joint: str) -> list[str]:
    return [
        joint.join(
            f'<span style="color:{colour}">{SYMBOLS[direction]}</span> ' + reading.format(f"{direction}{i}")
            for direction in look.directions
        )
        for i, colour in look.colours
    ]


def _frame(elements: list[Any], look: Look, ylabel: str, **options: Any) -> Any:
    shared = {"logx": look.log_time, "xlabel": "time t (s)", "ylabel": ylabel, "title": "", "show_grid": True}
    legend = {"legend_position": "top_right", "legend_cols": 10, "legend_limit": 200, "legend_opts": {"click_policy": "none"}}
    return hv.Overlay(elements).opts(backend="bokeh", responsive=True, **shared, **legend, **options)


def paths_plot(tables: dict[str, Table], look: Look, names: list[str]) -> Any:
    """Its legend begins with the `names` of the levels."""
    ink, muted = look.palette.ink, look.palette.muted
    elements = [_key(names[i], hv.Curve, color=colour, line_width=3) for i, colour in look.colours]
    elements += [_draw(hv.Area, tables, "paths", "high", "low", label="mean ± σₓ", color=muted, alpha=0.17, line_alpha=0)]
    elements += [_draw(hv.Curve, tables, "paths", "mean", color=muted, line_width=1, line_dash=[4, 3])]
    for n in range(PATHS - 1):
        elements += [_draw(hv.Curve, tables, "paths", f"x{n}", color=muted, alpha=0.6, line_width=1)]
    elements += [_draw(hv.Curve, tables, "paths", f"x{PATHS - 1}", label="sample paths", color=ink, line_width=1.4)]
    for i, colour in look.colours:
        elements += [_draw(hv.Curve, tables, "paths", f"u{i}", color=colour, line_width=1.6)]
        for direction in "up", "down":
            marks = look.marks(direction, colour)
            elements += [_draw(hv.Scatter, tables, "marks", f"{direction}{i}", "size", size="size", **marks)]
    rows = ["<b>t = [t]</b>", "mean [mean], σₓ [sigma]", "paths " + ", ".join(f"[x{n}]" for n in range(PATHS))]
    return _frame([*elements, _hover(tables, "paths", "mean", rows, "horizontal")], look, "position X (m)")


def intensity_plot(tables: dict[str, Table], look: Look) -> Any:
    noisy, smooth, key = [], [], []
    for direction in reversed(look.directions):
        main = direction == look.directions[0]
        for i, colour in look.colours:
            column, size = f"{direction}{i}", 5 if direction == "total" else 6
            noisy += [_draw(hv.Curve, tables, "simulation", column, color=colour, line_width=1, alpha=0.3)]
            noisy += [_draw(hv.Scatter, tables, "simulation", column, size=size, alpha=0.55, **look.marks(direction, colour))]
            line = {"color": look.palette.deepened(colour), "line_dash": DASHES[direction], "line_width": 2 if main else 1.4}
            smooth += [_draw(hv.Curve, tables, "theory", column, **line)]
    for direction in look.directions:
        key += [_key(direction, hv.Curve, color=look.palette.ink, line_dash=DASHES[direction], line_width=1.6)]
    for direction in look.directions:
        key += [_key(f"simulated {direction}", hv.Scatter, size=8, **look.marks(direction, look.palette.muted))]
    exact = ["<b>Exact at t = [t]</b>", *_readings(look, "[{0}]", "<br>")]
    simulated = ["<b>Simulated around t = [t]</b>", *_readings(look, "[{0}] ± [{0}_error]", "<br>")]
    hovers = [_hover(tables, "theory", "anchor", exact, "left"), _hover(tables, "simulation", "anchor", simulated, "right")]
    return _frame([*noisy, *smooth, *key, *hovers], look, "crossing intensity μ (1/s)", logy=look.log_intensity)


def residual_plot(tables: dict[str, Table], look: Look) -> Any:
    muted = look.palette.muted
    elements = [hv.HSpan(-2, 2).opts(backend="bokeh", color=muted, alpha=0.13, line_alpha=0)]
    for direction in reversed(look.directions):
        for i, colour in look.colours:
            elements += [_draw(hv.Scatter, tables, "simulation", f"{direction}{i}_residual", size=4.5, alpha=0.7, **look.marks(direction, colour))]
    rows = ["<b>Around t = [t]</b>", *_readings(look, "([{0}] − [{0}_exact]) / [{0}_error] = [{0}_residual]", "<br>")]
    hover = _hover(tables, "simulation", "zero", rows, "horizontal")
    return _frame([*elements, hover], look, "sim − exact,\nin errors", show_legend=False)
