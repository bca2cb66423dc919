"""Waiting for a condition. No test may depend on how long that takes."""

import asyncio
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


async def soon(holds):
    """The same for a coroutine, which lets the event loop run meanwhile."""
    async with asyncio.timeout(PATIENCE):
        while not holds():
            await asyncio.sleep(0.01)
