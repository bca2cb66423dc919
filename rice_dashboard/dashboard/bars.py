"""The sidebar and the toolbar, which show the controls that the open tab asks for."""

from typing import Any

import panel as pn

from rice_dashboard.dashboard.markup import laid
from rice_dashboard.dashboard.presenter import PresenterControls
from rice_dashboard.dashboard.visit import Visit
from rice_dashboard.dashboard.widgets.stack import Alternatives
from rice_dashboard.tabs.controls import Control, RecordPlot, Tabs
from rice_dashboard.tabs.registry import sidebar_of, tab_of


def _usual_column() -> Any:
    return pn.Column(margin=(6, 14))


def _presenter_column() -> Any:
    return pn.Column(margin=(14, 14), styles={"gap": "12px"})


def _column_in_small_type() -> Any:
    return pn.Column(margin=(6, 14), styles={"--large": "1"})


def sidebar(visit: Visit) -> Any:
    stacks = Alternatives(visit, pn.Column(margin=0))
    presenter_controls = PresenterControls()

    def redraw() -> None:
        scenario = visit.store.scenario
        if tab_of(scenario).sidebar is not None:  # The presenter mode leaves it as it is.
            stacks.show(scenario.view, sidebar_of(scenario), _column_in_small_type)
        elif scenario.present == "on":
            stacks.show("presenter mode", presenter_controls.of(scenario), _presenter_column)
        else:
            stacks.show("usual sidebar", sidebar_of(scenario), _usual_column)

    redraw()
    visit.store.on_change(redraw)
    return stacks.view


def _row_for(controls: list[Control]) -> Any:
    """On a phone a row of tools scrolls sideways, but one that starts with tabs wraps."""
    first = controls[0] if controls else None
    if isinstance(first, RecordPlot):
        return pn.Column(sizing_mode="stretch_width", margin=0)
    style = "wrapping" if isinstance(first, Tabs) else "tools"
    return pn.Row(sizing_mode="stretch_width", margin=(0, 12), **laid(style))


def toolbar(visit: Visit) -> Any:
    stacks = Alternatives(visit, pn.Column(sizing_mode="stretch_width", margin=0))

    def redraw() -> None:
        scenario = visit.store.scenario
        tab = tab_of(scenario)
        controls = tab.toolbar(scenario)
        # A class that follows a lesson sees only the controls of its step.
        hidden = bool(scenario.lesson) and scenario.present == "on" and not tab.uses_record
        stacks.show(scenario.view, [] if hidden else controls, lambda: _row_for(controls))

    redraw()
    visit.store.on_change(redraw)
    return stacks.view
