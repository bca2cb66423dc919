"""Sets up the process that serves the page, and its connections."""

import contextlib
import os
import sys
import threading
from functools import cache

import panel as pn
from bokeh.settings import settings
from panel.io.resources import get_dist_path

from rice_dashboard.dashboard.serving.logs import ignore_closed_tabs, ignore_resent_widgets
from rice_dashboard.runner.warming import warm


@cache
def prepare() -> None:
    ignore_closed_tabs()
    ignore_resent_widgets()
    warming = threading.Timer(
        3, warm
    )  # loading numba would hold up a page that is asked for at once
    warming.daemon = True
    warming.start()
    sys.setswitchinterval(
        0.0005
    )  # or a slider would wait 5 ms for a job's thread, at each array operation
    if "BOKEH_VALIDATE_DOC" not in os.environ:  # the tests set it
        settings.perform_document_validation = (
            False  # a tenth of a visit's cost, to check the same page again
        )


def use_own_files() -> None:
    """Panel would take style sheets from a CDN for a page that another process, or an expired session, had begun."""
    pn.state.curdoc.template_variables.setdefault("dist_url", get_dist_path())


def send_at_once() -> None:
    """For the current visitor. Bokeh writes a message in many small parts, which TCP would hold back for 40 ms."""
    with contextlib.suppress(AttributeError):  # under another server than Tornado, or none
        for connection in pn.state.curdoc.session_context.session._subscribed_connections:
            connection._socket.set_nodelay(True)
