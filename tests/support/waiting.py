"""Waiting for a condition. No test may depend on how long that takes."""

import time

# Seconds. It only ends a test that hangs, so it is far more than a busy machine needs.
PATIENCE = 300


def until(holds, pause=0.01):
    """Return once `holds()` is true."""
    deadline = time.monotonic() + PATIENCE
    while not holds():
        if time.monotonic() > deadline:
            raise TimeoutError(f"The condition did not hold within {PATIENCE} s.")
        time.sleep(pause)
