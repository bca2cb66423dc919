"""Gets the kernels ready without holding up this process, whose other threads may be serving a page."""

import functools
import os
import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from rice_dashboard.simulation.ensemble import KERNELS, compile_kernels, load_kernel


def _prepare(kernel: str) -> None:
    """Compiling takes the interpreter lock for seconds. So a child process fills the cache, and this one loads it."""
    if not load_kernel(kernel):
        command = (
            f"from {compile_kernels.__module__} import compile_kernels; compile_kernels({kernel!r})"
        )
        subprocess.run(
            [sys.executable, "-c", command],
            cwd=Path(__file__).parents[2],
            check=False,
            capture_output=True,
        )
        compile_kernels(kernel)


@functools.cache
def warm() -> dict[str, Future[None]]:
    """For each kernel, when it is ready."""
    thread = ThreadPoolExecutor(1, thread_name_prefix="rice-warm")
    return {kernel: thread.submit(_prepare, kernel) for kernel in KERNELS}


if hasattr(os, "register_at_fork"):  # threads do not survive a fork
    os.register_at_fork(after_in_child=warm.cache_clear)
