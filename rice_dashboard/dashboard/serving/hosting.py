"""Sets up the process that serves the page."""

import os
import sys
import threading
from functools import cache

from bokeh.settings import settings

from rice_dashboard.dashboard.serving import patches
from rice_dashboard.runner.warming import warm

# Loading numba at once would hold up a page that is asked for as soon as the server is up.
_SECONDS_BEFORE_WARMING = 3
# With Python's default, a slider would wait 5 ms for a job's thread at each array operation.
_SECONDS_BETWEEN_THREAD_SWITCHES = 0.0005


@cache
def prepare() -> None:
    """Set up the process. Only the first call has an effect."""
    patches.ignore_closed_tabs()
    patches.ignore_resent_widgets()
    _load_kernels_soon()
    sys.setswitchinterval(_SECONDS_BETWEEN_THREAD_SWITCHES)
    _skip_validation()


def _load_kernels_soon() -> None:
    timer = threading.Timer(_SECONDS_BEFORE_WARMING, warm)
    timer.daemon = True
    timer.start()


def _skip_validation() -> None:
    """Bokeh would check the same page again for each visitor, at a tenth of a visit's cost."""
    if "BOKEH_VALIDATE_DOC" not in os.environ:  # The tests set it, to have the page checked.
        settings.perform_document_validation = False
