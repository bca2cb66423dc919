"""Links and lesson files that were written for the release keep their meaning."""

import pytest

import rice_dashboard as rd

from .surface import recorded

RELEASED = recorded("links")


def canonical(links):
    return {link: rd.View(link).link for link in links}


@pytest.mark.parametrize("key", RELEASED["keys"])
def test_a_key_keeps_its_default(key):
    context, default = RELEASED["keys"][key]["applies in"], RELEASED["keys"][key]["default"]
    assert rd.View(context, **{key: default}).link == rd.View(context).link


@pytest.mark.parametrize("key", RELEASED["keys"])
def test_a_key_keeps_its_choices_and_its_range(key):
    links = RELEASED["keys"][key]["links"]
    assert canonical(links) == links


@pytest.mark.parametrize("link", RELEASED["links"])
def test_a_link_is_written_back_the_same(link):
    written = RELEASED["links"][link]
    assert rd.View(link).link == written
    assert rd.View(written).link == written


@pytest.mark.parametrize("lesson", RELEASED["lessons"])
def test_each_step_of_a_lesson_opens_the_same_view(lesson):
    """Two of these lessons are a teacher's own, from the files in `lessons/`."""
    links = RELEASED["lessons"][lesson]
    assert canonical(links) == links


@pytest.mark.parametrize("link", RELEASED["refusals"])
def test_a_bad_link_is_refused_with_the_name_of_its_fault(link):
    with pytest.raises(ValueError, match=rf"\b{RELEASED['refusals'][link]}\b"):
        rd.View(link)
