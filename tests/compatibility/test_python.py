"""Scripts that were written for the release still run."""

import pytest

import rice_dashboard as rd

from .surface import describe_name, recorded

RELEASED = recorded("python")


def assert_accepts_the_same_calls(parameters, released):
    assert {name: parameters.get(name) for name in released} == released
    for name in parameters.keys() - released.keys():
        added = parameters[name]
        assert "default" in added or "variadic" in added["kind"], f"{name} is new, and required."


def test_every_name_is_still_public():
    assert set(RELEASED) <= set(rd.__all__)


@pytest.mark.parametrize("name", RELEASED)
def test_a_name_accepts_the_same_calls(name):
    assert_accepts_the_same_calls(describe_name(name)["parameters"], RELEASED[name]["parameters"])


@pytest.mark.parametrize("name", [name for name in RELEASED if "fields" in RELEASED[name]])
def test_a_dataclass_keeps_its_fields_in_their_order(name):
    present, released = describe_name(name), RELEASED[name]
    kept = [field for field in present["fields"] if field in released["fields"]]
    assert kept == released["fields"]
    assert present["frozen"] == released["frozen"]


@pytest.mark.parametrize("name", [name for name in RELEASED if "methods" in RELEASED[name]])
def test_a_class_keeps_its_properties_and_methods(name):
    present, released = describe_name(name), RELEASED[name]
    assert set(released["properties"]) <= set(present["properties"])
    assert set(released["methods"]) <= set(present["methods"])
    for method, parameters in released["methods"].items():
        assert_accepts_the_same_calls(present["methods"][method], parameters)
