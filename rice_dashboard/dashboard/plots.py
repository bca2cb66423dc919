"""The plots of the page. All tabs draw on the same few, so a change of tab builds nothing."""

from typing import Any

import panel as pn

from rice_dashboard.charts.chart import Chart
from rice_dashboard.charts.legend import legend
from rice_dashboard.charts.live_chart import LiveChart
from rice_dashboard.charts.palette import Palette
from rice_dashboard.dashboard.markup import Markup, laid

_LEAST_HEIGHT = 24  # pixels, of any plot
_HEIGHT_OF_LABELS = 46  # pixels, below a horizontal axis


class _Slot:
    """A plot under its legend."""

    def __init__(self) -> None:
        self.live_chart = LiveChart()
        self.legend = Markup(margin=(0, 20, 0, 24), sizing_mode="stretch_width")
        plot = pn.pane.Bokeh(
            self.live_chart.figure, margin=0, sizing_mode="stretch_both", styles={"min-height": "0"}
        )
        self.view = pn.Column(self.legend, plot, sizing_mode="stretch_both")

    def frame(self, chart: Chart, place: int, labelled: bool, palette: Palette) -> None:
        self.live_chart.frame(chart, labelled, palette)
        self.legend.html = legend(chart, palette)
        least_height = _LEAST_HEIGHT + (_HEIGHT_OF_LABELS if labelled else 0)
        row, column = divmod(place, 2)
        self.view.styles = {
            "flex": f"{chart.height} 1 {least_height * palette.size:g}px",  # in a stack
            "grid-area": f"{row + 1} / {column + 1}",  # side by side
            "min-height": "0",
            "min-width": "0",
        }


def _grid_template(count: int) -> str:
    rows = max((count + 1) // 2, 1)
    columns = 2 if count > 1 else 1
    return f"repeat({rows}, minmax(0, 1fr)) / repeat({columns}, minmax(0, 1fr))"


class Plots:
    def __init__(self) -> None:
        self.view: Any = pn.Column(sizing_mode="stretch_both", **laid("charts"))
        self._slots: list[_Slot] = []

    def draw(self, charts: list[Chart], palette: Palette, beside: bool, least_height: int) -> None:
        """Stack charts over one horizontal axis, or set them `beside` each other, two to a row."""
        while len(self._slots) < len(charts):
            self._slots.append(_Slot())
        for place, slot in enumerate(self._slots):
            slot.view.visible = place < len(charts)
            if slot.view.visible:
                is_lowest = place == len(charts) - 1
                slot.frame(charts[place], place, beside or is_lowest, palette)
        if len(self.view) < len(self._slots):
            self.view.objects = [slot.view for slot in self._slots]

        display = "grid" if beside else "flex"
        styles = {
            "min-height": f"{least_height}px",
            "display": display if charts else "none",
            "grid-template": _grid_template(len(charts)),
        }
        self.view.param.update(visible=bool(charts), styles=styles)
        for slot, chart in zip(self._slots, charts, strict=False):
            slot.live_chart.fill(chart, palette)

    def hang_curtains(self, palette: Palette) -> None:
        """Give each plot the cover that `Player` draws back."""
        for slot in self._slots:
            slot.live_chart.hang_curtain(palette)
