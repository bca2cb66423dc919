"""The kernels are made ready without holding up this process, which may be serving a page."""

import functools
import os
import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from rice_dashboard.simulation.ensemble import KERNELS, compile_kernels, load_kernel

# A child process that starts here imports this very copy of the package.
_PACKAGE_PARENT = Path(__file__).parents[2]


def _prepare(kernel: str) -> None:
    """Make one kernel ready to run.

    Compiling takes the interpreter lock for seconds. So a child process fills the cache, and this
    one loads from it. If the child fails, or has nowhere to write, this one compiles after all.
    """
    if load_kernel(kernel):
        return
    code = f"from {compile_kernels.__module__} import compile_kernels; compile_kernels({kernel!r})"
    command = [sys.executable, "-c", code]
    subprocess.run(command, cwd=_PACKAGE_PARENT, check=False, capture_output=True)
    compile_kernels(kernel)


@functools.cache
def warm() -> dict[str, Future[None]]:
    """Start to prepare the kernels, one after another, and return a future for each by name."""
    thread = ThreadPoolExecutor(1, thread_name_prefix="rice-warm")
    return {kernel: thread.submit(_prepare, kernel) for kernel in KERNELS}


if hasattr(os, "register_at_fork"):  # Threads do not survive a fork.
    os.register_at_fork(after_in_child=warm.cache_clear)
