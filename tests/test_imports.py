import subprocess
import sys


def test_importing_the_package_loads_no_heavy_library():
    heavy = {"panel", "bokeh", "holoviews", "dask", "distributed", "numba"}
    code = f"import sys, rice_dashboard; print(*{heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []
