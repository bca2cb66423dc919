"""The Crossings tab: paths, intensities and residuals over one time axis, with the key numbers below."""

from typing import Any

import numpy as np
import panel as pn

from ..plots.crossings import Tables, coloured, intensity_plot, paths_plot, residual_plot
from ..plots.style import PALETTES
from ..processes.levels import DIRECTIONS
from ..results.comparison import residual_range, simulation_table
from ..results.curves import intensity_range, intensity_table
from ..results.paths import path_tables, position_range
from ..results.tables import Table
from ..results.wording import level_name
from .key_numbers import KeyNumbers
from .live_plots import LivePlots
from .simulator import Simulator
from .store import Store

_PLOTS = {"position": paths_plot, "intensity": intensity_plot, "residual": residual_plot}
_HOVER_ONLY = ("_error", "_exact")
_SHARES = (28, 49, 23)  # of the height


class CrossingsView(pn.viewable.Viewer):
    def __init__(self, store: Store, simulator: Simulator) -> None:
        super().__init__()
        self._store, self._simulator = store, simulator
        self._theme: str | None = None
        self._panes = [
            pn.pane.Bokeh(margin=0, sizing_mode="stretch_width", styles={"height": f"{share}%"}) for share in _SHARES
        ]
        self._numbers = KeyNumbers(store, simulator)
        self._draw_theory()
        store.param.watch(self._draw_theory, "scenario", precedence=1)
        simulator.param.watch(self._draw_simulation, "comparison")

    def _by_level(self, table: Table, **heights: float) -> Table:
        """A table of curves with each level's name and colour, and the heights at which its hovers stand."""
        s = self._store.scenario
        names = np.array([level_name(level) for level in s.u[: len(table["t"])]], object)
        lines = {name: np.full_like(table["t"], height) for name, height in heights.items()}
        return coloured(table, PALETTES[s.theme]) | {"name": names} | lines

    def _simulation_tables(self) -> Tables:
        table, palette = simulation_table(self._simulator.comparison), PALETTES[self._store.scenario.theme]
        points = {name: column.ravel() for name, column in table.items() if not name.endswith(_HOVER_ONLY)}
        level = np.repeat(np.arange(len(table["t"])), table["t"].shape[1])
        return {
            "simulation": self._by_level(table, anchor=self._middle, zero=0),
            "points": coloured(points, palette, level),
        }

    def _draw_theory(self, *_: Any) -> None:
        s, palette = self._store.scenario, PALETTES[self._store.scenario.theme]
        theory, (paths, levels, marks) = intensity_table(s), path_tables(s)
        low, high = intensity_range(s, theory)
        self._middle = np.sqrt(low) * np.sqrt(high) if low else high / 2
        deep = np.array([palette.deepened(colour) for colour in palette.levels[: len(s.u)]], object)
        tables = {
            "theory": self._by_level(theory, anchor=self._middle) | {"deep": deep},
            "paths": paths,
            "levels": self._by_level(levels),
            "marks": coloured(marks, palette, marks["level"]),
        }
        if s.theme != self._theme:
            self._theme, tables = s.theme, tables | self._simulation_tables()
            self._plots = LivePlots({name: plot(tables, palette) for name, plot in _PLOTS.items()}, tables)
        else:
            self._plots.update(tables | (self._simulation_tables() if self._simulator.comparison else {}))
        self._plots.hide([d + suffix for d in DIRECTIONS if d not in s.show for suffix in ("", "_residual")])
        self._plots.set_axis("t", s.span, s.t_axis == "log")
        self._plots.set_axis("position", position_range(paths, levels))
        self._plots.set_axis("intensity", (low, high), s.mu_axis == "log")
        self._plots.set_axis("residual", residual_range(self._simulator.comparison))
        for pane, figure in zip(self._panes, self._plots.figures.values(), strict=True):
            if pane.object is not figure:
                pane.object = figure

    def _draw_simulation(self, *_: Any) -> None:
        self._plots.update(self._simulation_tables())
        self._plots.set_axis("residual", residual_range(self._simulator.comparison))

    def __panel__(self) -> Any:
        height = {"height": "max(430px, calc(100vh - 205px))"}
        plots = pn.Column(*self._panes, sizing_mode="stretch_width", styles=height)
        return pn.Column(plots, self._numbers, sizing_mode="stretch_width")
