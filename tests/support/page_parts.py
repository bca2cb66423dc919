"""Parts of the page as Panel objects, without a server or a browser."""

from unittest import mock

import panel as pn

from rice_dashboard.dashboard.visit import Visit


def visit_of(scenario):
    """A visit whose simulator never starts."""
    without_a_session = mock.patch.object(type(pn.state), "on_session_destroyed")
    with without_a_session:
        visit = Visit(scenario)
    visit.simulator.start = lambda **options: None
    return visit


def widgets_in_view(layout):
    """All the widgets in a layout that are not hidden, in their order."""
    if not layout.visible:
        return []
    if isinstance(layout, pn.Row | pn.Column):
        return [widget for part in layout for widget in widgets_in_view(part)]
    return [layout] if isinstance(layout, pn.widgets.WidgetBase) else []


def widget(layout, kind, label):
    """The one widget in view of this kind whose label starts so."""
    (found,) = [
        each
        for each in widgets_in_view(layout)
        if isinstance(each, kind) and each.label.startswith(label)
    ]
    return found
