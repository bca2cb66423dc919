"""Each private or undocumented part of numba still does what the kernels need of it."""

import contextlib
import gc
import re
import sys
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest
from numba.core import event

from rice_dashboard.simulation import jit, numba_internals
from rice_dashboard.simulation.numba_internals import (
    NO_C_WRAPPER,
    NO_PYTHON_WRAPPER,
    NO_REFERENCE_COUNTING,
    WORD,
    above,
    cached_by_version,
    reinterpret,
    trailing_zeros,
    without_compiling,
)


@contextlib.contextmanager
def on_failure(advice):
    """Say what to do about a wrong result, or about any error that numba raises."""
    try:
        yield
    except Exception as error:
        raise AssertionError(
            f"numba {numba.__version__} has changed something that "
            f"rice_dashboard/simulation/numba_internals.py relies on. {advice}"
        ) from error


@pytest.fixture
def cached_constant(tmp_path, monkeypatch):
    """A function that makes a kernel which returns a constant, as a new process would.

    The constant is not in the kernel's file, so numba cannot see it change.
    """
    monkeypatch.setitem(sys.modules, "kernel", sys.modules[__name__])  # The cache imports this.
    source = tmp_path / "kernel.py"
    source.write_text("def constant():\n    return VALUE\n")

    def make(value, compiler):
        module = {"__name__": "kernel", "VALUE": value}
        exec(compile(source.read_text(), source, "exec"), module)
        return compiler(module["constant"])

    return make


def version(name):
    return lambda function: cached_by_version(function, name, {})


def test_reference_counting_can_be_turned_off():
    def counts_references(**options):
        function = numba.njit(**options)(lambda values: values)
        function(np.zeros(1))
        (listing,) = function.inspect_llvm().values()
        first_function = listing.split("\ndefine ")[1].split("\n}")[0]
        return "NRT_incref" in first_function or "atomicrmw" in first_function

    with on_failure(
        "Find what has replaced the option `_nrt`, and put it in NO_REFERENCE_COUNTING. If nothing "
        "has, empty that, and see what it costs with `python -m benchmarks.stepping`."
    ):
        assert counts_references()
        assert not counts_references(**NO_REFERENCE_COUNTING)


def test_cached_code_is_used_only_for_its_own_version(cached_constant):
    with on_failure(
        "Cache files are no longer named after `__qualname__`, so an edited kernel would run stale "
        "code. Give `cached_by_version` another way to keep versions apart."
    ):
        assert cached_constant(1, version("old"))() == 1
        assert cached_constant(2, version("old"))() == 1
        assert cached_constant(2, version("new"))() == 2


def test_a_change_to_the_fingerprint_compiles_the_kernels_afresh(cached_constant, monkeypatch):
    def result(value, fingerprint):
        monkeypatch.setattr(jit, "FINGERPRINT", fingerprint)
        return cached_constant(value, jit.cached)()

    assert result(1, "released") == 1
    assert result(2, "released") == 1
    assert result(2, "edited") == 2


def test_cached_code_is_loaded_without_getting_ready_to_compile(cached_constant, monkeypatch):
    with on_failure(
        "Mend `_QuickCache`, or put `cache=True` in its place. That loads the same code, a fifth "
        "of a second later."
    ):
        assert cached_constant(1, version("any"))() == 1
        kernel = cached_constant(2, version("any"))
        monkeypatch.setattr(kernel.targetctx, "refresh", lambda: 1 / 0)
        assert kernel() == 1


def test_garbage_is_not_collected_while_a_kernel_compiles(cached_constant):
    collecting = []

    class Witness(event.Listener):
        def on_start(self, _):
            collecting.append(gc.isenabled())

        on_end = on_start

    with (
        on_failure(
            "numba no longer compiles through a kernel's `compile`. Wrap what it now calls."
        ),
        event.install_listener("numba:compile", Witness()),
    ):
        cached_constant(1, version("any"))()
        assert collecting == [False, False]
        assert gc.isenabled()


def test_wrappers_can_be_left_out():
    def functions(**options):
        function = numba.njit("int64(int64)", **options)(lambda number: number)
        (listing,) = function.inspect_llvm().values()
        return len(re.findall(r"^define .*lambda", listing, re.MULTILINE))

    with on_failure(
        "Find what has replaced NO_C_WRAPPER and NO_PYTHON_WRAPPER, or empty them. The kernels "
        "then take longer to compile."
    ):
        assert functions() == 3
        assert functions(**NO_C_WRAPPER, **NO_PYTHON_WRAPPER) == 1


def test_a_function_that_cannot_be_cached_is_compiled_all_the_same():
    without_a_file = eval("lambda: 3")
    with on_failure(
        "See what numba now raises when it has nowhere to cache, and catch that in "
        "`cached_by_version`. Otherwise a read-only installation cannot simulate."
    ):
        assert cached_by_version(without_a_file, "any", {})() == 3


def test_a_cache_that_can_only_be_read_is_used(cached_constant, tmp_path, monkeypatch):
    def refuse(folder):
        raise PermissionError(folder)

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    with on_failure("Mend `_InReadOnlyFolder`, or an image with a read-only root compiles afresh."):
        assert cached_constant(1, version("old"))() == 1
        monkeypatch.setattr(numba_internals, "make_writable_folder", refuse)
        monkeypatch.setattr("numba.core.caching.IndexDataCacheFile.save", lambda *_: refuse(""))
        assert cached_constant(2, version("old"))() == 1
        assert cached_constant(2, version("new"))() == 2


def test_the_cache_is_not_tried_with_tempfile_which_can_hang_on_windows(
    cached_constant, tmp_path, monkeypatch
):
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.delattr("tempfile.TemporaryFile")
    with on_failure("Find where numba now checks its folder, and mend `_CheckedLocator`."):
        assert cached_constant(1, version("any"))() == 1
        assert list(tmp_path.glob("__pycache__/*.nbc"))


STOPPING = (
    "A listener to the event 'numba:compile' no longer stops just the compilations of its own "
    "thread. Mend `without_compiling`, or let `dashboard/serving/job_context.py` always compile."
)


def test_a_compilation_is_stopped_and_cached_code_is_not(cached_constant):
    with on_failure(STOPPING):
        kernel = cached_constant(1, version("any"))
        assert not without_compiling(kernel)
        assert kernel.signatures == []
        assert kernel() == 1
        assert without_compiling(cached_constant(1, version("any")))


def test_another_thread_may_compile_meanwhile():
    kernel = numba.njit(lambda: 1)
    with on_failure(STOPPING), ThreadPoolExecutor(1) as thread:
        assert without_compiling(lambda: thread.submit(kernel).result())
        assert kernel.signatures == [()]


@pytest.mark.parametrize("length", [8, WORD])
def test_a_vector_comparison_gives_a_bit_for_each_lane(length, monkeypatch):
    monkeypatch.setattr(numba_internals, "_compared_at_once", lambda _: length)
    values = np.random.default_rng(0).standard_normal(2 * WORD)
    values[5:9] = 0.25, np.nan, np.inf, -np.inf
    first = 3
    lanes_above = np.flatnonzero(values[first : first + WORD] > 0.25)
    with on_failure(
        "Rewrite `above` for this numba and llvmlite. A plain loop over the 64 values gives the "
        "same word, more slowly."
    ):
        word = numba.njit(lambda values, first: above(values, first, 0.25))(values, first)
        assert word == sum(1 << lane for lane in lanes_above.tolist())


def test_a_number_is_reinterpreted_bit_for_bit():
    with on_failure(
        "Rewrite `reinterpret`. NumPy's `view` does the same, but compiles more slowly."
    ):
        both_ways = numba.njit(
            lambda x, bits: (reinterpret(x, np.uint64), reinterpret(bits, np.float32))
        )
        assert both_ways(-2.0, np.int32(0x3FC00000)) == (0xC000_0000_0000_0000, 1.5)


def test_trailing_zeros_give_the_place_of_the_lowest_bit():
    with on_failure(
        "Rewrite `trailing_zeros` for this llvmlite. A plain loop that shifts the word gives the "
        "same number, more slowly."
    ):
        lowest = numba.njit(lambda word: trailing_zeros(word))
        for place in range(WORD):
            assert lowest(np.uint64(1 << place | 1 << (WORD - 1))) == place
