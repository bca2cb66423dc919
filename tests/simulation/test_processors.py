"""The kernels, compiled afresh for this processor and for the plainest of its family."""

import json
import os
import platform
import subprocess
import sys

import numpy as np
import pytest

from tests.support.paths import ROOT

pytestmark = pytest.mark.skipif(
    platform.machine() not in ("x86_64", "AMD64"), reason="Reads x86 instructions."
)


@pytest.mark.long
def test_without_avx_the_loops_are_still_vectorised_and_the_results_right(tmp_path):
    plain = {
        "NUMBA_CPU_NAME": "x86-64",
        "NUMBA_CPU_FEATURES": "+sse2",
        "NUMBA_CACHE_DIR": str(tmp_path),
    }
    code = """
import json, numpy as np, rice_dashboard as rd
from benchmarks.vectors import registers, vector_width
from rice_dashboard.simulation import auto_kernel, block, gjf_kernel, normals, piece, search

def compiled_twice():
    modules = auto_kernel, block, gjf_kernel, normals, piece, search
    named = [item for module in modules for item in vars(module).items()]
    return [name for name, function in named if len(getattr(function, "signatures", [])) > 1]

p, edges, found = rd.Process(beta=0.3, omega0=1, y0=2), np.linspace(1, 41, 41), {}
for method, dt in ("auto", None), ("gjf", 0.01):
    run = rd.simulate(p, edges, [0, 1.5], trajectories=50_000, method=method, dt=dt)
    exact = [rd.expected_crossings(p, edges[:-1], edges[1:], level).total for level in (0, 1.5)]
    total = run.intensity.total
    found[method] = [((total - exact) / run.error.total).tolist(), total.sum() / np.sum(exact)]
print(json.dumps([found, registers(), vector_width(), compiled_twice()]))
"""
    found, loops, width, compiled_twice = json.loads(
        subprocess.check_output([sys.executable, "-c", code], env=os.environ | plain, cwd=ROOT)
    )
    for z, ratio in found.values():
        assert 0.75 < np.std(z) < 1.25
        assert ratio == pytest.approx(1, abs=0.003)
    assert {
        loops[name] for name in ("normals.fill", "gjf_kernel._advance", "auto_kernel._advance")
    } == {"xmm"}
    assert not {"ymm", "zmm"} & set(loops.values())
    assert "128 bits" in width
    assert compiled_twice == []
