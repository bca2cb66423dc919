"""How the kernels are compiled and cached."""

import contextlib
import hashlib
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core import event

_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))

Decorator = Callable[[Callable[..., Any]], Any]

allocating: Decorator = numba.njit(**_OPTIONS)
# Most inner functions allocate nothing, and do without reference counting, which would cost as much as their loops.
compiled: Decorator = numba.njit(_nrt=False, **_OPTIONS)
# For a function called in a loop over lanes, which vectorises only if the call disappears.
inlined: Decorator = numba.njit(_nrt=False, forceinline=True, **_OPTIONS)
# For a sum over lanes, which vectorises only if its terms may be reordered.
reordered: Decorator = numba.njit(
    _nrt=False, **{**_OPTIONS, "fastmath": {"contract", "reassoc", "nsz"}}
)


def cached(function: Callable[..., Any]) -> Any:
    """Compile an entry point and keep it on disk, if there is anywhere to write."""
    # numba checks only the entry point's own file for changes. The cache is named after all of them.
    function.__qualname__ += "_" + hashlib.sha256(_SOURCES).hexdigest()[:12]
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        return numba.njit(**_OPTIONS)(function)


class _NotCached(BaseException):
    """Not an `Exception`, which numba would report as a failure of its own."""


class _Refusal(event.Listener):
    def __init__(self) -> None:
        self._thread = threading.get_ident()

    def on_start(self, _: Any) -> None:
        if threading.get_ident() == self._thread:
            raise _NotCached

    def on_end(self, _: Any) -> None:
        pass


def without_compiling(work: Callable[[], None]) -> bool:
    """Do the work, unless it needs code that is not in the cache. Returns whether it was done."""
    with contextlib.suppress(_NotCached), event.install_listener("numba:compile", _Refusal()):
        work()
        return True
    return False
