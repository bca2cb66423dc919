"""Plays a tab's charts forward in time.

That happens in the browser, so a class can watch at no cost to the server.
"""

import param
from panel.custom import JSComponent

from rice_dashboard.dashboard.markup import static


class Player(JSComponent):
    """A play button and a time bar, which draw back the curtain of each plot from left to right.

    A plot gets its curtain from `LiveChart.hang_curtain`.
    """

    frames = param.List(doc="A caption for each moment. Without any, the curtains stay open.")
    take = param.Integer(0, doc="Counts the restarts. At each change, it plays from the start.")

    _esm = static("player.js")
    _stylesheets = (static("markup.css"), static("buttons.css"))
