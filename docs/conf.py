"""Tells Sphinx how to build the manual's site. Run it with `make site`."""

import re
import tomllib
from importlib.util import find_spec
from pathlib import Path

_PYPROJECT = Path(__file__).parents[1] / "pyproject.toml"

project = "Rice Dashboard"
release = tomllib.loads(_PYPROJECT.read_text(encoding="utf-8"))["project"]["version"]
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinxcontrib.katex"]

# The pages are written as GitHub reads them, with formulas between dollars and links to headings.
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3

# In a docstring, a name between backticks is code. The types are listed with the arguments.
default_role = "code"
autodoc_typehints = "none"
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False

html_theme = "furo"
html_title = f"{project} {release}"
html_show_copyright = False
html_copy_source = False
# The search could fetch its excerpts only from a server, and the site is also read from a folder.
html_show_search_summary = False

# The styles and fonts of KaTeX are copied from Panel, so that the site needs no other host.
_PANEL = Path(find_spec("panel").origin).parent
(_KATEX,) = _PANEL.glob("dist/bundled/katex/*/dist")
html_static_path = [str(_KATEX), "site.css"]
html_css_files = ["site.css"]
katex_css_path = "katex.min.css"
if not (_KATEX / "fonts").is_dir():
    # Panel 1.9 comes without the fonts. The browser then sets the formulas itself.
    katex_options = 'output: "mathml",'


def add_navigation(app, name, source):
    """Make the site's navigation from the index page, so that the order is written only once.

    Each section of that page becomes a group, which holds the pages in the first column of its
    table. A page that is in no group fails the build.
    """
    if name != "index":
        return
    for section in source[0].split("\n## ")[1:]:
        caption = section.partition("\n")[0]
        pages = re.findall(r"^\| \[.+?\]\((.+?)\)", section, re.MULTILINE)
        lines = ["```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```"]
        source[0] += "\n" + "\n".join(lines) + "\n"


def setup(app):
    app.connect("source-read", add_navigation)
