"""The commands' one patch of a library still fits it."""

import argparse

import pytest

from rice_dashboard.cli import accept_negative_values


@pytest.mark.parametrize("value", ["-1e-3", "-1,0,1", "-.5", "-1,mean"])
def test_a_negative_value_is_not_taken_for_an_option(value):
    parser = argparse.ArgumentParser()
    accept_negative_values(parser)
    parser.add_argument("--levels", nargs="?")
    options, _unknown = parser.parse_known_args(["--levels", value])
    assert options.levels == value, "argparse has changed. Mend cli.accept_negative_values."
