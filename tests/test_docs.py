import re

import pytest

from tests.support.paths import ROOT


@pytest.mark.parametrize("name", ["README.md", "docs/python.md"])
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
