import re

import pytest

from tests.scripts import link_table
from tests.support.paths import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize("name", ["README.md", "docs/python.md", "docs/tutorial-engineer.md"])
def test_the_examples_in_the_docs_print_what_they_say(name, capsys):
    code = "\n".join(
        re.findall(r"```python\n(.*?)```", (ROOT / name).read_text(encoding="utf-8"), re.DOTALL)
    )
    exec(code, {})
    assert (
        capsys.readouterr().out.splitlines()
        == re.findall(r"^print.*  # (.*)", code, re.MULTILINE)
        != []
    )


def test_the_table_of_link_keys_is_that_of_the_declarations():
    written = link_table.PAGE.read_text(encoding="utf-8")
    assert written == link_table.page_with_present_table(), "Run `make docs`."


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_file_that_a_page_names_exists(page):
    text = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for target in re.findall(r"\]\((?!http|#)([^)#]+)", text):
        assert (page.parent / target).exists(), target
    for name in re.findall(r"`([\w/]+/\w+\.(?:py|js|css))`", text):
        if "pendulum" not in name and "width/" not in name:  # The reader is to write these.
            assert any(ROOT.glob(name)) or any(ROOT.glob(f"rice_dashboard/**/{name}")), name
