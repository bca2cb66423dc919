"""The decorators that compile the kernels.

A kernel is fast because its loops over lanes compile to vector instructions, and some of its style
follows from that. It multiplies by booleans and joins them with `&` and `|`, where a branch would
stop a loop from vectorising. It reads all that it needs before it writes, since the compiler cannot
tell that two arrays do not overlap. `benchmarks.vectors` shows whether the loops still vectorise.

The compiler may fuse a product and a sum into one operation, so regrouping a formula can change
the last bit of a seeded result.
"""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

from rice_dashboard.simulation.numba_internals import NO_REFERENCE_COUNTING, cached_by_version

# Kernels release the interpreter lock, and divide by zero as NumPy does, without a check.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
_REORDERING_OPTIONS = {**_OPTIONS, "fastmath": {"contract", "reassoc", "nsz"}}

_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
_SOURCE_HASH = hashlib.sha256(_SOURCES).hexdigest()[:12]

# numba converts between Python's numbers and NumPy's freely, so a type checker cannot follow a call
# of a compiled function.
Decorator = Callable[[Callable[..., Any]], Any]

# Most inner functions take this one. They cannot make arrays.
compiled: Decorator = numba.njit(**NO_REFERENCE_COUNTING, **_OPTIONS)

# An inner function that makes arrays takes this one.
allocating: Decorator = numba.njit(**_OPTIONS)

# A loop over lanes vectorises only if the calls in it disappear, which this one ensures.
inlined: Decorator = numba.njit(**NO_REFERENCE_COUNTING, forceinline=True, **_OPTIONS)

# A sum over lanes vectorises only if its terms may be reordered, which this one allows.
reordered: Decorator = numba.njit(**NO_REFERENCE_COUNTING, **_REORDERING_OPTIONS)


def cached(function: Callable[..., Any]) -> Any:
    """Compile an entry point, and keep it on disk until any file in this folder changes."""
    return cached_by_version(function, _SOURCE_HASH, _OPTIONS)
