import subprocess
import sys


def test_importing_the_package_loads_no_heavy_library():
    heavy = {"panel", "bokeh", "holoviews", "dask", "distributed", "numba"}
    code = f"import sys, rice_dashboard; print(*{heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []


def test_the_theory_and_the_plan_of_a_simulation_never_load_numba():
    code = """
import sys, rice_dashboard as rd
from rice_dashboard.simulation.ensemble import make_plan
p = rd.Process(beta=0.5, omega0=1)
rd.intensity(p, 1.0, 1), rd.expected_crossings(p, 0, 5, 1), rd.exceedance(p, 5, 2)
for method in "auto", "gjf":
    make_plan(p, [0, 1], 1, 100, method, None)
print(*{"numba", "llvmlite"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []
