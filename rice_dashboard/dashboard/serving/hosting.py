"""Sets up the process that serves the page."""

import asyncio
import os
from functools import cache

from bokeh.settings import settings

from rice_dashboard.dashboard.serving import compiling, patches, pools


@cache
def prepare() -> None:
    """Set up the process. Only the first call has an effect."""
    patches.ignore_closed_tabs()
    # Bokeh would check the same page again for each visitor.
    if "BOKEH_VALIDATE_DOC" not in os.environ:  # The tests set it, to have the page checked.
        settings.perform_document_validation = False


@cache
def start_workers() -> asyncio.Task[None]:
    """Start the worker processes. This must be called on the event loop, and acts only once."""
    pools.DRAWING.start()
    pools.SIMULATING.start()
    return asyncio.create_task(compiling.compile_the_rest())  # The cache keeps the task alive.
