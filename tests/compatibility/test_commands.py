"""Shell scripts that were written for the release still run, and can read what they get."""

import math

import pytest

from . import surface

RELEASED = surface.recorded("commands")


def assert_same_columns_first(columns, released):
    """New columns go last, because a script may take a column by its position."""
    assert columns[: len(released)] == released


def same_cell(text, released):
    try:
        return math.isclose(float(text), float(released), rel_tol=1e-9)
    except ValueError:  # The cell is empty, or holds a name.
        return text == released


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_a_command_keeps_its_flags_with_their_defaults_and_choices(command):
    flags, released = surface.describe_commands()[command], RELEASED["flags"][command]
    assert set(released) <= set(flags)
    for flag, described in flags.items():
        if flag not in released:
            assert "required" not in described, f"{flag} is new, and required."
            continue
        expected = released[flag]
        if "choices" in expected:
            choices = described.get("choices", expected["choices"])
            assert set(expected["choices"]) <= set(choices), flag
            described = described | {"choices": expected["choices"]}
        assert described == expected, flag


@pytest.mark.slow
@pytest.mark.parametrize("arguments", RELEASED["simulate"])
def test_simulate_writes_the_same_table(arguments):
    table, released = surface.describe_simulate(arguments), RELEASED["simulate"][arguments]
    assert table["link"] == released["link"]
    assert_same_columns_first(table["columns"], released["columns"])
    assert len(table["rows"]) == released["number of rows"]
    for place, released_row in released["some rows"].items():
        row = table["rows"][int(place)]
        for column, released_cell in released_row.items():
            assert same_cell(row[column], released_cell), f"Row {place} has another {column}."


@pytest.mark.parametrize("arguments", RELEASED["count"])
def test_count_writes_the_same_columns_keys_and_counts(arguments, tmp_path):
    report, released = surface.describe_count(arguments, tmp_path), RELEASED["count"][arguments]
    assert_same_columns_first(report["columns"], released["columns"])
    assert set(released["keys"]) <= set(report["keys"])
    assert report["counts"] == released["counts"]


@pytest.mark.slow
@pytest.mark.parametrize("arguments", RELEASED["figures"])
def test_figures_writes_the_same_files_and_columns(arguments, tmp_path):
    output, released = surface.describe_figures(arguments, tmp_path), RELEASED["figures"][arguments]
    assert set(released["files"]) <= set(output["files"])
    for name, table in released["tables"].items():
        assert output["tables"][name]["link"] == table["link"]
        assert_same_columns_first(output["tables"][name]["columns"], table["columns"])
