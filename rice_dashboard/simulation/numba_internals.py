"""Every use of a private or undocumented part of numba and llvmlite, each with its reason.

A new release may change any of these without notice. Each therefore has a test, in
tests/simulation/test_numba_internals.py, that fails if it has lost its effect.
"""

import threading
from collections.abc import Callable, Sequence
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import event
from numba.core.base import BaseContext
from numba.core.typing import Context, Signature
from numba.extending import intrinsic

# numba counts the references to an array whenever one is sliced or passed on, which would cost as
# much as the short loops of a kernel. This option turns that off. The function cannot allocate.
NO_REFERENCE_COUNTING = {"_nrt": False}

WORD = 64  # The bits of one integer stand for this many lanes.

_Generator = Callable[[BaseContext, ir.IRBuilder, Signature, Sequence[ir.Value]], ir.Value]


def cached_by_version(function: Callable[..., Any], version: str, options: dict[str, Any]) -> Any:
    """Compile a function, and keep it on disk under a name that includes the version.

    numba checks only the function's own file for changes, so it would load stale code after an edit
    to something that the function calls. It names its cache files after `__qualname__`, and the
    version is added to that.

    If no folder can be written to, numba raises a plain RuntimeError. The function is then compiled
    afresh in each process.
    """
    function.__qualname__ += f"_{version}"
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:
        return numba.njit(**options)(function)


class _NotCached(BaseException):
    """This is not an `Exception`, which numba would report as a failure of its own."""


class _CompilationStopper(event.Listener):
    """A listener that stops any compilation in the thread that made it."""

    def __init__(self) -> None:
        self._thread = threading.get_ident()

    def on_start(self, _: event.Event) -> None:
        if threading.get_ident() == self._thread:
            raise _NotCached

    def on_end(self, _: event.Event) -> None:
        pass


def without_compiling(work: Callable[[], object]) -> bool:
    """Do the work, unless it needs code that is not in the cache. Return whether it was done.

    numba has no way to ask whether a function is cached. But it announces a compilation only after
    the cache has missed, and an exception in a listener to that event stops it cleanly.
    """
    try:
        with event.install_listener("numba:compile", _CompilationStopper()):
            work()
    except _NotCached:
        return False
    return True


@intrinsic
def above(
    _: Context, values: types.Array, first: types.Integer, threshold: types.Float
) -> tuple[Signature, _Generator]:
    """Return a word whose bit i tells whether values[first + i] > threshold.

    Processors do this in a few vector instructions, which numba does not find by itself. Writing
    them out needs the address of an array's data, from `make_array`, and llvmlite's vectors.
    """

    def generate(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        arguments: Sequence[ir.Value],
    ) -> ir.Value:
        values, first, threshold = arguments
        doubles = ir.VectorType(ir.DoubleType(), WORD)
        index = ir.IntType(32)

        data = context.make_array(signature.args[0])(context, builder, values).data
        address = builder.bitcast(builder.gep(data, [first]), doubles.as_pointer())
        loaded = builder.load(address, align=8)

        # The threshold is put into element 0 of a vector, and copied from there to all the others.
        in_first = builder.insert_element(doubles(None), threshold, index(0))
        thresholds = builder.shuffle_vector(in_first, in_first, ir.VectorType(index, WORD)(None))
        return builder.bitcast(builder.fcmp_ordered(">", loaded, thresholds), ir.IntType(WORD))

    return types.uint64(types.float64[::1], types.intp, types.float64), generate


@intrinsic
def trailing_zeros(_: Context, word: types.Integer) -> tuple[Signature, _Generator]:
    """Return the place of the lowest bit that is set, in one instruction.

    numba has this only in a private module. Built from llvmlite's `cttz`, it needs no such import.
    """

    def generate(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        arguments: Sequence[ir.Value],
    ) -> ir.Value:
        undefined_for_zero = ir.IntType(1)(0)
        return builder.cttz(arguments[0], undefined_for_zero)

    return types.uint64(types.uint64), generate
