"""Compiles each kernel into numba's cache, when it is first wanted or else when the server is idle.

The first screen's kernel is compiled before any worker that simulates is started; see pools.py.
"""

import asyncio
import contextlib
import functools

from rice_dashboard.dashboard.serving.pools import DRAWING, SIMULATING
from rice_dashboard.dashboard.serving.workers import TaskFailed, WorkerLost
from rice_dashboard.simulation.ensemble import KERNELS, compile_kernels

_IDLE_SECONDS = 3
_LOOKS_WHILE_IDLE = 30

_compiling: dict[str, asyncio.Task[None]] = {}


@functools.cache
def _lock(_method: str) -> asyncio.Lock:
    """The kernels of one method share a file in the cache, so only one may be written at a time."""
    return asyncio.Lock()


async def _compile(kernel: str, is_wanted: bool) -> None:
    method, *_ = kernel.split()
    async with _lock(method):
        # After a failure, the worker that needs the kernel tries by itself, and reports the reason.
        with contextlib.suppress(TaskFailed, WorkerLost):
            await SIMULATING.run(compile_kernels, kernel, is_slow=not is_wanted)


async def wait_for(kernel: str, is_wanted: bool = True) -> None:
    """Return once a kernel has been compiled. That goes on even if the caller stops waiting."""
    if kernel not in _compiling:
        _compiling[kernel] = asyncio.create_task(_compile(kernel, is_wanted))
    await asyncio.shield(_compiling[kernel])


async def _wait_until_idle() -> None:
    idle_looks = 0
    while idle_looks < _LOOKS_WHILE_IDLE:
        await asyncio.sleep(_IDLE_SECONDS / _LOOKS_WHILE_IDLE)
        is_busy = DRAWING.tasks_running or SIMULATING.tasks_running
        is_starting = not SIMULATING.launcher.has_launched
        idle_looks = 0 if is_busy or is_starting else idle_looks + 1


async def compile_the_rest() -> None:
    for kernel in KERNELS[1:]:
        await _wait_until_idle()
        await wait_for(kernel, is_wanted=False)
