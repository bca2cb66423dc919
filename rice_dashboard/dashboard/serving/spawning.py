"""Starts a fresh Python process that loads no more than it needs."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing import resource_tracker
from types import ModuleType
from typing import Any

_lock = threading.Lock()


@contextmanager
def _main_script_hidden() -> Iterator[None]:
    """multiprocessing would import this program's main script in the new process.

    It has no option against that. For `panel serve` it would load all of Panel, which takes
    seconds and 100 MB.
    """
    script = sys.modules["__main__"]
    sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """A process inherits this, and so prints no traceback if Ctrl-C comes while it is loading."""
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # Starting this later would let the signal through again.
    earlier = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, earlier)


def spawn(main: Callable[..., None], *arguments: Any) -> int:
    """Call a function in a new process, and give that process's id."""
    # The matrices are tiny, so the threads of a BLAS would only spin on cores that others need.
    for variable in "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS":
        os.environ.setdefault(variable, "1")

    process = multiprocessing.get_context("spawn").Process(target=main, args=arguments)
    with _lock, _main_script_hidden(), _ctrl_c_held_back():
        process.start()
    assert process.pid is not None
    return process.pid
