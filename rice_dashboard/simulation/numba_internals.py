"""Every use of a private or undocumented part of numba and llvmlite, each with its reason.

A new release may change any of these without notice. Each therefore has a test, in
tests/simulation/test_numba_internals.py, that fails if it has lost its effect.
"""

import contextlib
import gc
import threading
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import caching, event
from numba.core.base import BaseContext
from numba.core.runtime import rtsys
from numba.core.typing import Context, Signature
from numba.extending import intrinsic

from rice_dashboard.folders import make_writable_folder

# numba counts the references to an array whenever one is sliced or passed on, which would cost as
# much as the short loops of a kernel. This option turns that off. The function cannot allocate.
NO_REFERENCE_COUNTING = {"_nrt": False}

# numba compiles two wrappers for each function, by which Python and C could call it. They take as
# long to compile as a small function. A call from Python to a function without its wrapper crashes.
NO_C_WRAPPER = {"no_cfunc_wrapper": True}
NO_PYTHON_WRAPPER = {"no_cpython_wrapper": True}

WORD = 64  # The bits of one integer stand for this many lanes.

_Generator = Callable[[BaseContext, ir.IRBuilder, Signature, Sequence[ir.Value]], ir.Value]


class _CheckedLocator(caching._CacheLocator):
    """A place for the cache. numba's own check that it is writable can hang on Windows."""

    def ensure_cache_path(self) -> None:
        make_writable_folder(Path(self.get_cache_path()))


class _InNamedFolder(_CheckedLocator, caching.UserProvidedCacheLocator):
    """The folder that NUMBA_CACHE_DIR names."""


class _BesideTheSource(_CheckedLocator, caching.InTreeCacheLocator):
    """The folder __pycache__ of the package."""


class _InUserFolder(_CheckedLocator, caching.UserWideCacheLocator):
    """The user's own folder for caches."""


class _InReadOnlyFolder(caching.UserProvidedCacheLocator):
    """The folder that NUMBA_CACHE_DIR names, if it can only be read, as in a read-only image."""

    def ensure_cache_path(self) -> None:
        pass


class _CacheInFirstUsablePlace(caching.CompileResultCacheImpl):
    _locator_classes = (_InNamedFolder, _BesideTheSource, _InUserFolder, _InReadOnlyFolder)


class _QuickCache(caching.FunctionCache):
    """numba's cache, which here loads machine code without first getting ready to compile.

    Getting ready imports numba's version of all of NumPy, and takes ten times as long as loading.
    """

    _impl_class = _CacheInFirstUsablePlace

    def save_overload(self, sig: Signature, data: object) -> None:
        with contextlib.suppress(OSError):  # The code runs even if the disk is read-only or full.
            super().save_overload(sig, data)

    def load_overload(self, sig: Signature, target_context: BaseContext) -> object:
        rtsys.initialize(target_context)  # The machine code may call numba's run-time library.
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)
        return None  # The guard has swallowed an error.


@contextlib.contextmanager
def _without_garbage_collection() -> Iterator[None]:
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def cached_by_version(function: Callable[..., Any], version: str, options: dict[str, Any]) -> Any:
    """Compile a function, and keep it on disk under a name that includes the version.

    numba checks only the function's own file for changes, so it would load stale code after an edit
    to something that the function calls. It names its cache files after `__qualname__`, and the
    version is added to that.

    If there is no place for the cache, numba raises a plain RuntimeError. The function is then
    compiled afresh in each process.

    Compiling makes millions of objects, which the garbage collector would go through again and
    again. So the collector rests during the method `compile`, which numba calls for new arguments.
    """
    function.__qualname__ += f"_{version}"
    kernel = numba.njit(**options)(function)
    with contextlib.suppress(RuntimeError):
        kernel._cache = _QuickCache(function)
    kernel.compile = _without_garbage_collection()(kernel.compile)
    return kernel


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


def _compared_at_once(context: BaseContext) -> int:
    """Return the length of the vectors whose comparison gives its bits in the fewest instructions.

    With AVX2, the bits of a long vector are gathered by shuffles that take longer than comparing.
    The processor's features are taken from the key of the cache, which keeps the two kinds apart.
    """
    _, _, listed = context.codegen().magic_tuple()
    features = listed.split(",")
    has_only_avx2 = "+avx2" in features and "+avx512f" not in features
    return 8 if has_only_avx2 else WORD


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
        length = _compared_at_once(context)
        doubles = ir.VectorType(ir.DoubleType(), length)
        index = ir.IntType(32)
        word_type = ir.IntType(WORD)

        # The threshold is put into element 0 of a vector, and copied from there to all the others.
        in_first = builder.insert_element(doubles(None), threshold, index(0))
        all_from_first = ir.VectorType(index, length)(None)
        thresholds = builder.shuffle_vector(in_first, in_first, all_from_first)

        data = context.make_array(signature.args[0])(context, builder, values).data
        vectors = builder.bitcast(builder.gep(data, [first]), doubles.as_pointer())
        word = word_type(0)
        for n in range(WORD // length):
            loaded = builder.load(builder.gep(vectors, [index(n)]), align=8)
            are_above = builder.fcmp_ordered(">", loaded, thresholds)
            bits = builder.bitcast(are_above, ir.IntType(length))
            in_place = builder.shl(builder.zext(bits, word_type), word_type(n * length))
            word = builder.or_(word, in_place)
        return word

    return types.uint64(types.float64[::1], types.intp, types.float64), generate


@intrinsic
def reinterpret(
    _: Context, number: types.Number, new_type: types.NumberClass
) -> tuple[Signature, _Generator]:
    """Return the number of another type, and of the same size, that has the same bits.

    NumPy's `view` does the same, but numba compiles a whole function for each kind of call to that.
    """

    def generate(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        arguments: Sequence[ir.Value],
    ) -> ir.Value:
        return builder.bitcast(arguments[0], context.get_value_type(signature.return_type))

    return new_type.instance_type(number, new_type), generate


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
