"""Plays a sheet forward in time. That happens in the browser, so a class can watch at no cost to the server."""

import param
from panel.custom import JSComponent

from rice_dashboard.dashboard.markup import static


class Player(JSComponent):
    """It draws back the curtain of each plot: see `LiveChart.hang_curtain`."""

    frames = param.List(doc="A caption for each moment. Without any, the curtains stay open.")
    take = param.Integer(0, doc="It plays from the start when this changes.")

    _esm = static("player.js")
    _stylesheets = (static("markup.css"), static("buttons.css"))
