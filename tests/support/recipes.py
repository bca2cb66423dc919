"""The code that docs/architecture.md has its reader write."""

import re

from tests.support.paths import ROOT


def recipe(thing):
    """The first block of Python under the heading "Adding a <thing>"."""
    text = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    return re.search(rf"## Adding a {thing}\n.*?```python\n(.*?)```", text, re.DOTALL)[1]
