"""The current sheet: its charts, or why there are none, then the key numbers, the remarks and the offers.

All tabs draw on the same few plots, so changing tab renders nothing.
"""

from html import escape
from typing import Any

import panel as pn
import panel_material_ui as pmui

from ..plots.style import PALETTES
from ..sheets.sheet import Sheet
from ..sheets.views import sheet
from .bench import Bench
from .key_numbers import key_numbers, listing
from .legend import legend
from .live_chart import LiveChart
from .markup import Markup
from .notes import notes
from .record_view import record_sheet
from .simulator import Simulator
from .store import Store

_AXIS = 46  # px, for the labels of a horizontal axis
_LAST = 9  # of the watchers: see `LiveChart.fill`


class _Slot:
    """A plot under its legend."""

    def __init__(self) -> None:
        self.chart, self.legend = LiveChart(), Markup(margin=(0, 20, 0, 60), sizing_mode="stretch_width")
        plot = pn.pane.Bokeh(self.chart.figure, margin=0, sizing_mode="stretch_both", styles={"min-height": "0"})
        self.view = pn.Column(self.legend, plot, sizing_mode="stretch_both")


class SheetView(pn.viewable.Viewer):
    def __init__(self, store: Store, simulator: Simulator, bench: Bench) -> None:
        super().__init__()
        self._store, self._simulator, self._bench = store, simulator, bench
        self._slots = list[_Slot]()
        self._stack = pn.Column(sizing_mode="stretch_both")
        self._headline = Markup(sizing_mode="stretch_width", margin=(0, 12))
        self._remarks = Markup(sizing_mode="stretch_width", margin=(4, 12))
        self._offers = pn.FlexBox(margin=(0, 12, 4, 12), gap="8px")
        self._drawn: tuple[Any, Any] = None, None
        self._sheet: Sheet
        self._draw()
        store.param.watch(self._draw, ["scenario", "problems"], precedence=_LAST)
        simulator.param.watch(self._on_simulation, ["counts", "found", "phase"], precedence=_LAST)
        bench.param.watch(self._draw, "outcome", precedence=_LAST)
        bench.cleanups.append(lambda: setattr(self, "_drawn", (None, None)))

    def _on_simulation(self, *_: Any) -> None:
        if self._store.scenario is self._drawn[0]:  # otherwise the new scenario is about to be drawn
            self._draw()

    def _draw(self, *_: Any) -> None:
        s = self._store.scenario
        found = self._bench.outcome if s.view == "data" else self._simulator.found
        if s is self._drawn[0] and found is self._drawn[1]:
            return self._draw_remarks(self._sheet)
        self._drawn, self._sheet = (
            (s, found),
            record_sheet(self._bench, s.part) if s.view == "data" else sheet(s, found),
        )
        self._draw_remarks(self._sheet)
        self._draw_offers(self._sheet)
        self._arrange(self._sheet)
        for slot, chart in zip(self._slots, self._sheet.charts, strict=False):
            slot.chart.fill(chart, PALETTES[s.theme])

    def _draw_remarks(self, shown: Sheet) -> None:
        self._headline.html = f'<p class="headline">{escape(shown.headline)}</p>' if shown.headline else ""
        story, *rest = map(escape, [*shown.remarks, self._store.problems.get("offer", "")])
        text = f"<p>{story} <small>{' '.join(rest)}</small></p>"
        obstacle = f'<div class="obstacle" role="status">{text}</div>'
        if shown.charts:
            self._remarks.html = key_numbers(self._store.scenario, self._simulator, shown.cards) + text
        else:
            self._remarks.html = listing(shown.rows) + text if shown.rows else obstacle

    def _arrange(self, shown: Sheet) -> None:
        s, charts = self._store.scenario, shown.charts
        self._slots += [_Slot() for _ in charts[len(self._slots) :]]
        for place, (slot, chart) in enumerate(zip(self._slots, charts, strict=False)):
            labelled = shown.beside or chart is charts[-1]
            slot.chart.frame(chart, labelled)
            slot.legend.html = legend(chart.key, PALETTES[s.theme])
            room = {
                "flex": f"{chart.height} 1 {_AXIS * labelled}px",
                "grid-area": f"{place // 2 + 1} / {place % 2 + 1}",
            }
            slot.view.styles = room | {"min-height": "0", "min-width": "0"}
        for place, slot in enumerate(self._slots):
            slot.view.visible = place < len(charts)
        if len(self._stack) < len(self._slots):
            self._stack.objects = [slot.view for slot in self._slots]
        rows, columns = (f"repeat({n or 1}, minmax(0, 1fr))" for n in ((len(charts) + 1) // 2, min(len(charts), 2)))
        display = "none" if not charts else "grid" if shown.beside else "flex"
        flow = {
            "min-height": "250px" if s.view == "data" else "400px",
            "display": display,
            "grid-template": f"{rows} / {columns}",
        }
        self._stack.param.update(visible=bool(charts), styles=flow)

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
        parts = self._headline, self._stack, self._remarks, self._offers
        main = pn.Column(*parts, sizing_mode="stretch_both", styles={"min-width": "0"})
        return pn.Row(notes(self._store), main, sizing_mode="stretch_both")
