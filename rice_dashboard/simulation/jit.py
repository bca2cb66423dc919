"""How the kernels are compiled and cached."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))

Decorator = Callable[[Callable[..., Any]], Any]

allocating: Decorator = numba.njit(**_OPTIONS)
# Most inner functions allocate nothing, and do without reference counting, which would cost as much as their loops.
compiled: Decorator = numba.njit(_nrt=False, **_OPTIONS)
# For a function called in a loop over lanes, which vectorises only if the call disappears.
inlined: Decorator = numba.njit(_nrt=False, forceinline=True, **_OPTIONS)
# For a sum over lanes, which vectorises only if its terms may be reordered.
reordered: Decorator = numba.njit(_nrt=False, **{**_OPTIONS, "fastmath": {"contract", "reassoc", "nsz"}})


def cached(function: Callable[..., Any]) -> Any:
    """Compile an entry point and keep it on disk, if there is anywhere to write."""
    # numba checks only the entry point's own file for changes. The cache is named after all of them.
    function.__qualname__ += "_" + hashlib.sha256(_SOURCES).hexdigest()[:12]
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        return numba.njit(**_OPTIONS)(function)
