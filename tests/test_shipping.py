"""The package as it is shipped: its metadata, its pins, its sdist and wheel, and its recipes."""

import os
import re
import shutil
import subprocess
import sys
import tarfile
import tomllib
import zipfile

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.version import Version
from playwright.sync_api import expect

import rice_dashboard as rd
from rice_dashboard.scenario.capacity import Capacity
from tests.support.driving import assert_theory, settled
from tests.support.paths import ROOT
from tests.support.servers import serving

# This keeps every process of the server from importing numba, until a file appears.
GATE = """import os, sys, time
def wait(event, arguments):
    while event == "import" and arguments[0] == "numba" and not os.path.exists({gate!r}):
        time.sleep(0.1)
sys.addaudithook(wait)
"""


INTEL_MAC = {"sys_platform": "darwin", "platform_machine": "x86_64"}
LINUX = {"sys_platform": "linux", "platform_machine": "x86_64"}


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


PROJECT = tomllib.loads(text_of("pyproject.toml"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
IMAGE_PYTHON = re.search(r"BASE_IMAGE=python:([\d.]+)", text_of("Dockerfile"))[1]


def requirements(lines, system, python=IMAGE_PYTHON):
    """Return those requirements that apply to a system."""
    environment = system | {"python_version": python, "python_full_version": f"{python}.0"}
    return [
        requirement
        for requirement in map(Requirement, lines)
        if requirement.marker is None or requirement.marker.evaluate(environment)
    ]


def pins(system, python=IMAGE_PYTHON):
    pinned = requirements(text_of("constraints.txt").splitlines(), system, python)
    return {pin.name: Version(str(pin.specifier).removeprefix("==")) for pin in pinned}


def test_the_conda_environment_has_the_same_requirements():
    *packages, pip = yaml.safe_load(text_of("environment.yml"))["dependencies"]
    by_conda = [
        str(requirement)
        for requirement in requirements(PROJECT["dependencies"] + EXTRAS["formats"], LINUX)
        if requirement.name not in ("bokeh", "holoviews", "panel", "param")
    ]
    assert sorted(packages) == sorted([f"python={IMAGE_PYTHON}", "pip", *by_conda])
    assert pip == {"pip": ["."]}


def test_the_version_stands_in_one_place():
    assert "version" not in yaml.safe_load(text_of("CITATION.cff"))
    for path in ROOT.glob("rice_dashboard/**/*.py"):
        assert f'"{PROJECT["version"]}"' not in path.read_text(encoding="utf-8"), path


def test_the_licence_and_its_holders_are_the_same_everywhere():
    citation = yaml.safe_load(text_of("CITATION.cff"))
    assert citation["license"] == PROJECT["license"] == "BSD-3-Clause"
    assert citation["authors"] == PROJECT["authors"]
    assert PROJECT["authors"][0]["name"].lower() in text_of("LICENSE").lower()


def test_the_constraints_hold_only_versions():
    for line in text_of("constraints.txt").splitlines():
        assert re.fullmatch(r"[\w-]+==[\w.]+( ; [^/@]+)?", line)


@pytest.mark.parametrize("system", [LINUX, INTEL_MAC], ids=["linux", "intel-mac"])
def test_all_that_the_image_installs_is_pinned_within_its_bounds(system):
    pinned = pins(system)
    for requirement in requirements(PROJECT["dependencies"] + EXTRAS["formats"], system):
        assert requirement.name in pinned, "Run `make constraints`."
        assert pinned[requirement.name] in requirement.specifier, "Run `make constraints`."


def test_only_an_intel_mac_is_held_to_the_last_numba_that_has_a_wheel_for_it():
    assert pins(INTEL_MAC)["numba"] < Version("0.63") <= pins(LINUX)["numba"]


@pytest.mark.parametrize("name", ["bokeh", "panel"])
def test_only_the_minor_versions_that_ci_tests_are_allowed(name):
    (allowed,) = [
        requirement.specifier
        for requirement in requirements(PROJECT["dependencies"], LINUX)
        if requirement.name == name
    ]
    (oldest,) = [Version(bound.version) for bound in allowed if bound.operator == ">="]
    minors = {minor for minor in range(100) if f"{oldest.major}.{minor}.99" in allowed}
    assert minors == {oldest.minor, pins(LINUX)[name].minor}
    assert f"{oldest.major + 1}.0" not in allowed


def test_the_container_has_room_for_the_records_that_it_admits():
    service = yaml.safe_load(text_of("compose.yaml"))["services"]["dashboard"]
    for_records = int(service["environment"]["RICE_MAX_MEMORY"])
    assert for_records == Capacity().memory
    assert for_records + 1200 <= 1000 * int(service["mem_limit"].removesuffix("g"))


def test_the_readme_asks_uv_for_the_python_that_ci_tests_and_its_lock_file_is_ignored():
    assert set(re.findall(r"uv run --python (\S+)", text_of("README.md"))) == {IMAGE_PYTHON}
    assert "uv.lock" in text_of(".gitignore").splitlines()


def write_program(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n", encoding="utf-8")
    path.chmod(0o755)
    return path


def python_that_claims(version, path):
    """Write a program that answers the Makefile's questions as another Python would."""
    claim = f"import sys; sys.version_info = {version}"
    return write_program(
        path,
        f"""case $1 in
        -c) exec "{sys.executable}" -c "{claim}; $2";;
        --version) echo Python {version[0]}.{version[1]};;
        esac""",
    )


@pytest.fixture
def make(tmp_path):
    """A function that runs `make run` in an empty project."""
    if sys.platform == "win32" or not shutil.which("make"):
        pytest.skip("This needs make and a POSIX shell.")
    for name in "Makefile", "pyproject.toml":
        shutil.copy(ROOT / name, tmp_path)
    # The make that runs these tests would pass its own settings on.
    environment = {"PATH": f"{tmp_path / 'bin'}:{os.environ['PATH']}"}

    def run(*arguments):
        command = ["make", "run", *arguments]
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)

    return run


def test_make_refuses_an_old_python_before_it_makes_anything(make, tmp_path):
    python_that_claims((3, 9), tmp_path / "bin/python3")
    result = make()
    assert result.returncode != 0
    assert b"Python 3.11 or later is needed, but python3 is Python 3.9." in result.stderr
    assert b"but python3.99 is not found." in make("PYTHON=python3.99").stderr
    assert not (tmp_path / ".venv").exists()


@pytest.mark.parametrize(
    ("in_venv", "arguments", "is_replaced"),
    [
        ((3, 9), [], True),
        ((3, 12), [], False),
        ((3, 12), ["PYTHON=python3"], True),
        ((3, 13), ["PYTHON=python3"], False),
    ],
)
def test_make_replaces_a_venv_whose_python_is_too_old_or_not_the_one_named(
    make, tmp_path, in_venv, arguments, is_replaced
):
    python_that_claims((3, 13), tmp_path / "bin/python3")
    python_that_claims(in_venv, tmp_path / ".venv/bin/python")
    for name in "pyvenv.cfg", "with-formats":
        (tmp_path / ".venv" / name).touch()
    planned = make("--dry-run", *arguments).stdout
    assert (b"venv --clear" in planned) == is_replaced
    assert (b"pip install" in planned) == is_replaced


def project_files(folder):
    """Return the files that the tests may need, without what tools have left among them."""
    names = {path.name for path in folder.glob("*.*") if path.suffix in (".py", ".toml", ".yml")}
    for part in "assets", "benchmarks", "docs", "examples", "rice_dashboard", "tests":
        for path in (folder / part).rglob("*"):
            is_left_over = "__pycache__" in path.parts or path.name.startswith(".")
            if path.is_file() and not is_left_over:
                names.add(path.relative_to(folder).as_posix())
    return names


def uv(*arguments):
    """Run uv with the tools that are installed, and without the network."""
    options = ["--quiet", "--offline", "--no-cache", "--python", sys.executable]
    subprocess.run([sys.executable, "-m", "uv", *arguments, *options], check=True)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The sdist, and the wheel that is built from it."""
    folder = tmp_path_factory.mktemp("built")
    # Building leaves files in the source, and an old list of files there would hide an omission.
    left_over = shutil.ignore_patterns(".git", ".venv", ".*_cache", "*.egg-info", "build", "dist")
    shutil.copytree(ROOT, folder / "source", ignore=left_over)
    uv("build", folder / "source", "--no-build-isolation", "--out-dir", folder)
    return next(folder.glob("*.tar.gz")), next(folder.glob("*.whl"))


@pytest.mark.long
def test_the_sdist_holds_what_the_tests_need_and_the_wheel_holds_the_whole_package(built):
    sdist, wheel = built
    with tarfile.open(sdist) as archive:
        in_sdist = {name.partition("/")[2] for name in archive.getnames()}
    recipes = {".gitignore", "compose.yaml", "constraints.txt", "Dockerfile", "Makefile"}
    assert project_files(ROOT) | recipes | {"CITATION.cff", "LICENSE"} <= in_sdist
    assert [name for name in in_sdist if "__pycache__/" in name or name == "uv.lock"] == []

    with zipfile.ZipFile(wheel) as archive:
        in_wheel = set(archive.namelist())
    assert {name for name in project_files(ROOT) if name.startswith("rice_dashboard/")} <= in_wheel
    assert f"rice_dashboard-{PROJECT['version']}.dist-info/licenses/LICENSE" in in_wheel


@pytest.mark.long
def test_a_wheel_serves_the_page_which_works_during_the_first_compilation(visit, built, tmp_path):
    _, wheel = built
    site, gate = tmp_path / "site", tmp_path / "gate"
    uv("pip", "install", "--no-deps", "--target", site, wheel)
    (site / "sitecustomize.py").write_text(GATE.format(gate=str(gate)), encoding="utf-8")

    command = [site / "bin/rice-dashboard"]
    environment = {**os.environ, "PYTHONPATH": str(site)}
    environment.pop("NUMBA_CACHE_DIR", None)
    with serving(command, tmp_path / "log", env=environment, cwd=tmp_path) as (url, _):
        page = visit(f"{url}/app?process=brownian")
        expect(page.get_by_text("Preparing the simulator")).to_be_visible()
        page.get_by_role("slider", name="β").press("ArrowRight")
        assert_theory(page, rd.Process(beta=0.105, y0=2), [2.5])
        gate.touch()
        expect(page.get_by_text("Simulation agrees")).to_be_visible()
        settled(page)
    assert list(site.rglob("*.nbi"))  # so it was the installed copy that ran
