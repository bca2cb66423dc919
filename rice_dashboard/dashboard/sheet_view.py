"""The current sheet: its charts, or why there are none, then the key numbers, the remarks and the offers.

All tabs draw on the same few plots, so changing tab renders nothing.
"""

from html import escape
from typing import Any

import panel as pn
import panel_material_ui as pmui
from bokeh.models import Range1d

from ..plots.style import PALETTES
from ..sheets.sheet import Sheet
from ..sheets.views import sheet
from .key_numbers import key_numbers
from .legend import legend
from .live_chart import LiveChart
from .markup import Markup
from .notes import notes
from .simulator import Simulator
from .store import Store

_LAST = 9  # of the watchers: see `LiveChart.fill`


class _Slot:
    """A plot under its legend."""

    def __init__(self, x_range: Range1d) -> None:
        self.chart, self.legend = LiveChart(x_range), Markup(margin=(0, 20, 0, 60), sizing_mode="stretch_width")
        plot = pn.pane.Bokeh(self.chart.figure, margin=0, sizing_mode="stretch_both", styles={"min-height": "0"})
        self.view = pn.Column(self.legend, plot, sizing_mode="stretch_both")


class SheetView(pn.viewable.Viewer):
    def __init__(self, store: Store, simulator: Simulator) -> None:
        super().__init__()
        self._store, self._simulator = store, simulator
        self._x_range, self._slots = Range1d(), list[_Slot]()
        self._stack = pn.Column(sizing_mode="stretch_both", styles={"min-width": "0"})
        self._body = pn.Row(notes(store), self._stack, sizing_mode="stretch_both", styles={"min-height": "430px"})
        self._remarks = Markup(sizing_mode="stretch_width", margin=(4, 12))
        self._offers = pn.FlexBox(margin=(0, 12, 4, 12), gap="8px")
        self._drawn: tuple[Any, Any] = None, None
        self._sheet: Sheet
        self._draw()
        store.param.watch(self._draw, ["scenario", "problems"], precedence=_LAST)
        simulator.param.watch(self._on_simulation, ["counts", "found", "phase"], precedence=_LAST)

    def _on_simulation(self, *_: Any) -> None:
        if self._store.scenario is self._drawn[0]:  # otherwise the new scenario is about to be drawn
            self._draw()

    def _draw(self, *_: Any) -> None:
        s, found = self._store.scenario, self._simulator.found
        if s is self._drawn[0] and found is self._drawn[1]:
            return self._draw_remarks(self._sheet)
        self._drawn, self._sheet = (s, found), sheet(s, found)
        self._draw_remarks(self._sheet)
        self._draw_offers(self._sheet)
        self._arrange(self._sheet)
        for slot, chart in zip(self._slots, self._sheet.charts, strict=False):
            slot.chart.fill(chart, PALETTES[s.theme])

    def _draw_remarks(self, shown: Sheet) -> None:
        story, *rest = map(escape, [*shown.remarks, self._store.problems.get("offer", "")])
        text = f"<p>{story} <small>{' '.join(rest)}</small></p>"
        obstacle = f'<div class="obstacle" role="status">{text}</div>'
        self._remarks.html = key_numbers(self._store.scenario, self._simulator) + text if shown.charts else obstacle

    def _arrange(self, shown: Sheet) -> None:
        s, charts = self._store.scenario, shown.charts
        self._slots += [_Slot(self._x_range) for _ in charts[len(self._slots) :]]
        for slot, chart in zip(self._slots, charts, strict=False):
            slot.chart.frame(chart, lowest=chart is charts[-1])
            slot.legend.html = legend(chart.key, PALETTES[s.theme])
            slot.view.styles = {"flex": f"{chart.height} 1 0", "min-height": "0"}
        for place, slot in enumerate(self._slots):
            slot.view.visible = place < len(charts)
        if len(self._stack) < len(self._slots):
            self._stack.objects = [slot.view for slot in self._slots]
        self._body.visible = bool(charts)

    def _draw_offers(self, shown: Sheet) -> None:
        self._offers.justify_content = "flex-start" if shown.charts else "center"
        if [button.label for button in self._offers] != list(shown.offers):
            self._offers.objects = [
                pmui.Button(label=label, on_click=self._take, size="small", variant="outlined", margin=0)
                for label in shown.offers
            ]

    def _take(self, event: Any) -> None:
        self._store.update(self._sheet.offers.get(event.obj.label, {}))

    def __panel__(self) -> Any:
        return pn.Column(self._body, self._remarks, self._offers, sizing_mode="stretch_both")
