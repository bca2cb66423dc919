"""Checks that Windows and both kinds of Mac get every dependency as a wheel.

A package without a wheel has to be compiled, which fails on most laptops. An installer takes the
newest version whether or not it has one. So the versions are first chosen as an installer would
choose them, and only then are wheels demanded. This needs the package index, but installs nothing.
"""

import subprocess
import sys

from tests.support.paths import ROOT

PYTHONS = {
    "x86_64-pc-windows-msvc": ["3.11", "3.12", "3.13", "3.14"],
    "aarch64-apple-darwin": ["3.11", "3.12", "3.13", "3.14"],
    "x86_64-apple-darwin": ["3.11", "3.12", "3.13"],  # Its last numba does not run on 3.14.
}


def resolve(system, python, *arguments, requirements=None):
    command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", "--no-header"]
    target = ["--python-platform", system, "--python-version", python]
    return subprocess.run(
        [*command, *target, *arguments], input=requirements, capture_output=True, text=True
    )


def obstacle(system, python):
    """Return uv's account of what cannot be had as a wheel, or an empty text."""
    result = resolve(system, python, ROOT / "pyproject.toml", "--extra", "test")
    if result.returncode == 0:
        result = resolve(system, python, "-", "--only-binary", ":all:", requirements=result.stdout)
    return result.stderr if result.returncode else ""


def main():
    has_failed = False
    for system, pythons in PYTHONS.items():
        for python in pythons:
            reason = obstacle(system, python)
            print(f"{system}, Python {python}: {reason or 'every dependency has a wheel'}")
            if reason:
                has_failed = True
    sys.exit(1 if has_failed else 0)


if __name__ == "__main__":
    main()
