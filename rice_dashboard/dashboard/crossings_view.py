"""The Crossings tab: paths, intensities and residuals over one time axis, with the key numbers below."""

from typing import Any

import numpy as np
import panel as pn

from ..plots.crossings import Look, intensity_plot, paths_plot, residual_plot
from ..results.comparison import simulation_table
from ..results.curves import intensity_range, intensity_table
from ..results.paths import path_tables, position_range
from ..results.tables import Range, Table
from ..results.wording import level_name
from .key_numbers import KeyNumbers
from .live_plots import LivePlots
from .simulator import Simulator
from .store import Store

_SHARES = (28, 49, 23)  # of the height


class CrossingsView(pn.viewable.Viewer):
    def __init__(self, store: Store, simulator: Simulator) -> None:
        super().__init__()
        self._store, self._simulator = store, simulator
        self._look: Look | None = None
        self._panes = [
            pn.pane.Bokeh(margin=0, sizing_mode="stretch_width", styles={"height": f"{share}%"}) for share in _SHARES
        ]
        self._numbers = KeyNumbers(store, simulator)
        self._draw_theory()
        store.param.watch(self._draw_theory, "scenario", precedence=1)
        simulator.param.watch(self._draw_simulation, "comparison")

    def _draw_theory(self, *_: Any) -> None:
        s = self._store.scenario
        theory, paths = intensity_table(s), path_tables(s)
        low, high = intensity_range(s, theory)
        self._middle = np.sqrt(low) * np.sqrt(high) if low else high / 2
        tables = {"theory": theory | {"anchor": np.full(theory["t"].size, self._middle)}, **paths}
        ranges = {"t": s.span, "intensity": (low, high), "position": position_range(paths["paths"])}
        look, names = Look.of(s), [level_name(level) for level in s.u]
        if look == self._look:
            self._plots.relabel(0, names)
            self._plots.update(tables, ranges)
            return self._draw_simulation() if self._simulator.comparison else None
        self._look = look
        simulation, residuals = self._simulation()
        tables["simulation"], ranges["residual"] = simulation, residuals
        overlays = {
            "position": paths_plot(tables, look, names),
            "intensity": intensity_plot(tables, look),
            "residual": residual_plot(tables, look),
        }
        self._plots: LivePlots = LivePlots(overlays, tables, ranges)
        for pane, figure in zip(self._panes, self._plots.figures, strict=True):
            pane.object = figure

    def _simulation(self) -> tuple[Table, Range]:
        comparison = self._simulator.comparison
        table = simulation_table(self._store.scenario, comparison)
        table |= {"anchor": np.full(table["t"].size, self._middle), "zero": np.zeros(table["t"].size)}
        largest = np.nanmax(np.abs(comparison.residual), initial=0) if comparison else 0
        reach = 4.5 if largest < 4.4 else 1.1 * largest
        return table, (-reach, reach)

    def _draw_simulation(self, *_: Any) -> None:
        if Look.of(self._store.scenario) == self._look:  # otherwise the plots are about to be replaced
            table, residuals = self._simulation()
            self._plots.update({"simulation": table}, {"residual": residuals})

    def __panel__(self) -> Any:
        height = {"height": "max(430px, calc(100vh - 205px))"}
        plots = pn.Column(*self._panes, sizing_mode="stretch_width", styles=height)
        return pn.Column(plots, self._numbers, sizing_mode="stretch_width")
