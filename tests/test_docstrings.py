"""Every public name has a numpydoc docstring, with an example that gives what it shows."""

import dataclasses
import doctest
import inspect
import re

import pytest

import rice_dashboard as rd


def is_method(member):
    """To `inspect`, a cached property is a routine too."""
    return inspect.isroutine(member) and callable(member)


def public_objects():
    """The public functions and classes by their names, and the public methods of the classes."""
    objects = {}
    for name in rd.__all__:
        objects[name] = member = getattr(rd, name)
        if inspect.isclass(member):
            for attribute in vars(member):
                if not attribute.startswith("_") and is_method(getattr(member, attribute)):
                    objects[f"{name}.{attribute}"] = getattr(member, attribute)
    return objects


PUBLIC = public_objects()


def section(docstring, title):
    found = re.search(rf"^{title}\n-+\n(.*?)(?=^\w[\w ]*\n-+\n|\Z)", docstring, re.M | re.S)
    return found[1] if found else ""


def names_listed(text):
    """The names in the headings of a section's entries, such as `start, end : float`."""
    headings = re.findall(r"^([\w*][\w*, ]*?)(?: :.*)?$", text, re.M)
    return {name.strip(" *") for heading in headings for name in heading.split(",")}


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_lists_the_arguments_and_the_result(name):
    member = PUBLIC[name]
    docstring = inspect.getdoc(member)
    signature = inspect.signature(member)
    listed = names_listed(section(docstring, "Parameters"))
    if dataclasses.is_dataclass(member):
        listed |= names_listed(section(docstring, "Attributes"))
        assert set(signature.parameters) <= listed
    else:
        assert set(signature.parameters) - {"self"} == listed
    if not inspect.isclass(member) and signature.return_annotation is not None:
        assert section(docstring, "Returns")


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_of_a_docstring_gives_what_it_shows(name):
    examples = section(inspect.getdoc(PUBLIC[name]), "Examples")
    test = doctest.DocTestParser().get_doctest(examples, {}, name, None, None)
    assert any(example.want for example in test.examples), "The example must show a result."
    report = []
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
    assert not runner.run(test, out=report.append).failed, "".join(report)
