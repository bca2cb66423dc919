"""The yardstick for the page: one slider, and three curves whose data it replaces."""

import numpy as np
import panel as pn
import panel_material_ui as pmui
from bokeh.models import ColumnDataSource
from bokeh.plotting import figure

T = np.linspace(0, 30, 400)


def curves(beta: float) -> dict:
    return {"t": T} | {f"y{n}": np.exp(-beta * T) * np.sin(T + n) for n in range(3)}


source = ColumnDataSource(curves(0.1), name="curves")
plot = figure(name="intensity", sizing_mode="stretch_width", height=400)
for n in range(3):
    plot.line("t", f"y{n}", source=source)
slider = pmui.FloatSlider(label="β", start=0, end=3, step=0.01, value=0.1)
slider.param.watch(lambda event: source.update(data=curves(event.new)), "value")
pn.Column(slider, plot, sizing_mode="stretch_width").servable()
