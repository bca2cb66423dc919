"""What the browser must know of each plot to drag, zoom and read it, and what a drag then does."""

from typing import Any

from rice_dashboard.arguments import finite
from rice_dashboard.charts.chart import Axis, Handle
from rice_dashboard.charts.prepared import PreparedChart
from rice_dashboard.dashboard.parts.content import RECORD, placed_charts
from rice_dashboard.dashboard.parts.form import Form
from rice_dashboard.dashboard.picture import Picture
from rice_dashboard.dashboard.record_summary import Trace
from rice_dashboard.scenario.level_list import with_level
from rice_dashboard.tabs.shared.intensity import TIME_AXIS

Description = dict[str, Any]


def _axis(axis: Axis) -> Description:
    """The span is in SI units, which the scale divides for drawing."""
    return {
        "name": axis.name,
        "unit": axis.unit,
        "span": [float(end) for end in axis.span],
        "scale": axis.scale,
        "log": axis.log,
    }


def _handle(form: Form, handle: Handle) -> Description:
    store = form.store

    def on_drag(dragged: Any) -> None:
        value = finite("The dragged value", dragged)
        if handle.item is None:
            store.change(handle.key, value)
        elif value not in store.value(handle.key):  # Two levels must not become one.
            store.change(handle.key, with_level(store.value(handle.key), handle.item, value))

    action = f"drag {handle.key} {handle.item}"
    form.bind(action, on_drag)
    return {
        "action": action,
        "name": handle.name,
        "along": handle.along,
        "position": float(handle.position),
        "across": handle.across,
        "offset": handle.offset,
        "factor": handle.factor,
    }


def _record_zoom(form: Form, trace: Trace) -> Description:
    def on_zoom(times: Any) -> None:
        if times:
            start, end = (finite("A time of the window", time) for time in times)
            form.store.window = trace.window(start, end)
        else:
            form.store.window = None

    form.bind("zoom the record", on_zoom)
    first, last = trace.extent
    return {"action": "zoom the record", "first": float(first), "last": float(last)}


def _zoom(form: Form, picture: Picture, place: int, chart: PreparedChart) -> Description | None:
    """Plots with the same action move together. They stay between the times `first` and `last`."""
    if place == RECORD and picture.record and picture.record.trace:
        return _record_zoom(form, picture.record.trace)
    if not picture.zoomable or chart.x.name != TIME_AXIS:
        return None
    form.bind("zoom", lambda times: form.store.change("zoom", times))
    return {"action": "zoom", "first": 0, "last": None}


def gestures(form: Form, picture: Picture) -> Description:
    """Describe the plots for static/plots.js. Those of one `stack` share their read-out."""
    plots = [
        {
            "place": place,
            "name": chart.name,
            "stack": len(picture.plots) - 1 if picture.shares_the_last_axis(place) else place,
            "x": _axis(chart.x),
            "y": _axis(chart.y),
            "handles": [_handle(form, handle) for handle in chart.handles],
            "zoom": _zoom(form, picture, place, chart),
        }
        for place, chart in placed_charts(picture).items()
    ]
    return {"plots": plots, "are_held": bool(form.painter.request.held)}
