"""One Bokeh plot shows any chart by changing in place."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from bokeh import models
from bokeh.document import Document

from rice_dashboard.charts.chart import Axis, Chart, Dots, Line
from rice_dashboard.charts.layers import COLUMNS
from rice_dashboard.charts.live_chart import LiveChart
from rice_dashboard.charts.palette import PALETTES
from rice_dashboard.charts.prepared import prepared

PALETTE = PALETTES["light"]
CURVE = Line([0.0, 0.002], [1.0, np.nan], name="curve")
CHART = Chart(
    "example",
    x=Axis.of("time", "s", (0, 0.002)),
    y=Axis("height", (1, 10), log=True),
    marks=[CURVE, Dots([0.001], [2.0])],
)


def data_of(live_chart):
    sources = [renderer.data_source for renderer in live_chart.figure.renderers]
    return {source.name: source.data for source in sources}


def test_a_chart_is_drawn_in_the_units_of_its_axes():
    live_chart = LiveChart()
    live_chart.show(prepared(CHART, PALETTE))

    figure = live_chart.figure
    assert list(data_of(live_chart)) == list(COLUMNS)
    assert data_of(live_chart)["curves"]["x"][0] == [0, 2]
    assert (figure.x_range.start, figure.x_range.end) == (0, 2)
    assert figure.xaxis.axis_label == "time (ms)"
    assert isinstance(figure.y_scale, models.LogScale)
    assert figure.yaxis.ticker.ticks[:4] == [1, 2, 5, 10]


def test_only_the_columns_that_have_changed_are_sent():
    live_chart = LiveChart()
    live_chart.show(prepared(CHART, PALETTE))
    document = Document()
    document.add_root(live_chart.figure)
    events = []
    document.on_change(lambda event: events.append(event))
    live_chart.show(prepared(replace(CHART, marks=[CURVE, Dots([0.001], [3.0])]), PALETTE))
    assert [(event.model.name, event.cols) for event in events] == [("dots", ["y"])]


def test_two_plots_share_no_model_since_a_model_can_be_on_one_page_only():
    assert LiveChart().figure.references().isdisjoint(LiveChart().figure.references())


@pytest.mark.slow
def test_the_page_does_not_import_holoviews():
    code = "import sys, rice_dashboard.dashboard.server; print('holoviews' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
