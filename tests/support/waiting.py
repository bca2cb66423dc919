"""Waiting for a condition. No test may depend on how long that takes."""

import os
import time

# These seconds only end a test that hangs, so they are far more than a busy machine needs.
# While you work on a failing test, `PATIENCE=15 make test ARGS=...` gives up sooner.
PATIENCE = float(os.environ.get("PATIENCE", 300))


def until(holds, pause=0.01, sleep=time.sleep):
    """Return once `holds()` is true. It is asked again after each `pause`, in seconds."""
    deadline = time.monotonic() + PATIENCE
    while not holds():
        if time.monotonic() > deadline:
            raise TimeoutError(f"The condition did not hold within {PATIENCE:g} s.")
        sleep(pause)
