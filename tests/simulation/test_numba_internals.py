"""Each private or undocumented part of numba still does what the kernels need of it."""

import contextlib
import runpy
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest

from rice_dashboard.simulation import jit
from rice_dashboard.simulation.numba_internals import (
    NO_REFERENCE_COUNTING,
    WORD,
    above,
    cached_by_version,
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


def test_a_change_to_any_file_beside_the_kernels_compiles_them_afresh(cached_constant, tmp_path):
    folder = tmp_path / "simulation"
    folder.mkdir()
    shutil.copy(jit.__file__, folder)

    def result(value, callee_source):
        (folder / "callee.py").write_text(callee_source)
        return cached_constant(value, runpy.run_path(str(folder / "jit.py"))["cached"])()

    assert result(1, "# As released.") == 1
    assert result(2, "# As released.") == 1
    assert result(2, "# Edited.") == 2


def test_a_function_that_cannot_be_cached_is_compiled_all_the_same():
    without_a_file = eval("lambda: 3")
    with on_failure(
        "See what numba now raises when it has nowhere to cache, and catch that in "
        "`cached_by_version`. Otherwise a read-only installation cannot simulate."
    ):
        assert cached_by_version(without_a_file, "any", {})() == 3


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


def test_a_vector_comparison_gives_a_bit_for_each_lane():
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


def test_trailing_zeros_give_the_place_of_the_lowest_bit():
    with on_failure(
        "Rewrite `trailing_zeros` for this llvmlite. A plain loop that shifts the word gives the "
        "same number, more slowly."
    ):
        lowest = numba.njit(lambda word: trailing_zeros(word))
        for place in range(WORD):
            assert lowest(np.uint64(1 << place | 1 << (WORD - 1))) == place
