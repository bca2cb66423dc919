"""The decorators that compile the kernels.

A kernel is fast because its loops over lanes compile to vector instructions, and some of its style
follows from that. It multiplies by booleans and joins them with `&` and `|`, where a branch would
stop a loop from vectorising. It reads all that it needs before it writes, since the compiler cannot
tell that two arrays do not overlap. `benchmarks.vectors` shows whether the loops still vectorise.

The compiler may fuse a product and a sum into one operation, so regrouping a formula can change
the last bit of a seeded result.

A first visitor waits for the compiler, and three more rules keep that short:

- A kernel makes no arrays. Its `run` makes them in plain Python, and hands them over.
- Only an entry point can be called from Python. Test an inner function from a compiled one.
- A whole number that is written out gets a cast, such as `np.int64(0)`, before it is passed on.
  Otherwise numba compiles the function that takes it once more, for just that value.
"""

from collections.abc import Callable
from typing import Any

import numba

from rice_dashboard.simulation.fingerprint import FINGERPRINT
from rice_dashboard.simulation.numba_internals import (
    NO_C_WRAPPER,
    NO_PYTHON_WRAPPER,
    NO_REFERENCE_COUNTING,
    cached_by_version,
)

# Kernels release the interpreter lock, and divide by zero as NumPy does, without a check.
_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract"},
    **NO_REFERENCE_COUNTING,
    **NO_C_WRAPPER,
}
_INNER_OPTIONS = {**_OPTIONS, **NO_PYTHON_WRAPPER}
_REORDERING_OPTIONS = {**_INNER_OPTIONS, "fastmath": {"contract", "reassoc", "nsz"}}

# numba converts between Python's numbers and NumPy's freely, so a type checker cannot follow a call
# of a compiled function.
Decorator = Callable[[Callable[..., Any]], Any]

# Most inner functions take this one.
compiled: Decorator = numba.njit(**_INNER_OPTIONS)

# A loop over lanes vectorises only if the calls in it disappear, which this one ensures.
inlined: Decorator = numba.njit(forceinline=True, **_INNER_OPTIONS)

# A sum over lanes vectorises only if its terms may be reordered, which this one allows.
reordered: Decorator = numba.njit(**_REORDERING_OPTIONS)


def cached(function: Callable[..., Any]) -> Any:
    """Compile an entry point, and keep it on disk until any file in this folder changes."""
    return cached_by_version(function, FINGERPRINT, _OPTIONS)
