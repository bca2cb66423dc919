"""The package as it is installed: by conda, and from a wheel."""

import os
import re
import shutil
import subprocess
import sys
import tomllib

import pytest
import yaml
from playwright.sync_api import expect

import rice_dashboard as rd
from tests.support.driving import assert_theory, settled
from tests.support.paths import ROOT
from tests.support.servers import serving

# As sitecustomize.py, this holds the compiler back until a file appears.
# This keeps every process of the server from importing numba, until a file appears.
GATE = """import os, sys, time
def wait(event, arguments):
    while event == "import" and arguments[0] == "numba" and not os.path.exists({gate!r}):
        time.sleep(0.1)
sys.addaudithook(wait)
"""


def test_the_conda_environment_has_the_same_requirements():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    *packages, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    by_conda = [
        name
        for name in project["dependencies"] + project["optional-dependencies"]["formats"]
        if not re.match("bokeh|holoviews|panel|param", name)
    ]
    assert sorted(packages) == sorted([f"python{project['requires-python']}", "pip", *by_conda])
    assert pip == {"pip": ["."]}


@pytest.mark.long
def test_a_wheel_serves_the_page_which_works_during_the_first_compilation(visit, tmp_path):
    source, site, gate = tmp_path / "source", tmp_path / "site", tmp_path / "gate"
    shutil.copytree(
        ROOT / "rice_dashboard",
        source / "rice_dashboard",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    for name in "pyproject.toml", "README.md":
        shutil.copy(ROOT / name, source)
    offline = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation"]
    subprocess.run(
        [sys.executable, "-m", "pip", "install", *offline, "--target", site, source], check=True
    )
    shipped = {path.relative_to(site) for path in site.rglob("*")}
    assert {path.relative_to(source) for path in (source / "rice_dashboard").rglob("*")} <= shipped
    (site / "sitecustomize.py").write_text(GATE.format(gate=str(gate)))

    command = [site / "bin/rice-dashboard"]
    environment = {**os.environ, "PYTHONPATH": str(site)}
    environment.pop("NUMBA_CACHE_DIR", None)
    with serving(command, tmp_path / "log", env=environment, cwd=tmp_path) as (url, _):
        page = visit(f"{url}/app?process=brownian")
        expect(page.get_by_text("Preparing the simulator")).to_be_visible()
        page.get_by_role("slider", name="β").press("ArrowRight")
        assert_theory(page, rd.Process(beta=0.11, y0=2), [2.5])
        gate.touch()
        expect(page.get_by_text("Simulation agrees")).to_be_visible()
        settled(page)
    assert list(site.rglob("*.nbi"))  # so it was the installed copy that ran
