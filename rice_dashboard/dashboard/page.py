"""The page's HTML, which the browser shows at once, while it loads Bokeh and connects."""

from base64 import b64encode
from functools import cache
from pathlib import Path

import bokeh
import jinja2
import panel as pn
from bokeh.document import Document
from panel.io.resources import DIST_DIR

from rice_dashboard.dashboard.look import theme_rules
from rice_dashboard.dashboard.parts.content import MOST_PLOTS
from rice_dashboard.dashboard.serving.garbage import set_aside
from rice_dashboard.dashboard.serving.hosting import prepare
from rice_dashboard.dashboard.store import Store
from rice_dashboard.dashboard.visit import Visit
from rice_dashboard.scenario.links import from_query
from rice_dashboard.scenario.query import Query
from rice_dashboard.scenario.topics import needs_an_example

TITLE = "Rice Dashboard"

_FOLDER = Path(__file__).parent
_STYLE_SHEETS = (
    "shell.css",
    "buttons.css",
    "controls.css",
    "content.css",
    "plots.css",
    "notes.css",
)
# They are joined into one script, so each can call what another defines. The last starts it all.
_SCRIPTS = (
    "serving/bokehjs_patches.js",
    "static/morph.js",
    "static/formulas.js",
    "static/controls.js",
    "static/menus.js",
    "static/player.js",
    "static/plots.js",
    "static/handles.js",
    "static/zoom.js",
    "static/readout.js",
    "static/help.js",
    "static/history.js",
    "static/steady.js",
    "static/upload.js",
    "static/errands.js",
    "static/connection.js",
    "static/start.js",
)


def _read(path: str) -> str:
    return (_FOLDER / path).read_text(encoding="utf-8")


def _katex_folder() -> Path:
    """Find Panel's copy of KaTeX, whose folder is named after its version."""
    return next(Path(DIST_DIR, "bundled", "katex").glob("*/dist/katex.min.js")).parent


@cache
def _template() -> jinja2.Template:
    """All of our own files are written into the page, so no request has to wait for another."""
    logo = b64encode(_read("static/logo.svg").encode()).decode()
    style_sheets = [_read(f"static/{name}") for name in _STYLE_SHEETS]
    katex = _katex_folder()
    constants = {
        "style": "\n".join([theme_rules(), *style_sheets]),
        "script": "\n".join(map(_read, _SCRIPTS)),
        "icons": _read("static/icons.svg"),
        "logo": f"data:image/svg+xml;base64,{logo}",
        "katex": f"static/extensions/panel/{katex.relative_to(DIST_DIR).as_posix()}",
        "has_katex_fonts": (katex / "fonts").is_dir(),
        "bokeh_version": bokeh.__version__,
        "most_plots": MOST_PLOTS,
    }
    # The parts are HTML already, in which whatever a visitor wrote has been escaped.
    return jinja2.Environment().from_string(_read("static/page.html"), globals=constants)


def _query_of_the_request() -> Query:
    """If a key is given twice, the last one counts. Bokeh adds keys of its own."""
    return {
        key: values[-1].decode(errors="replace")
        for key, values in pn.state.session_args.items()
        if not key.startswith("bokeh-")
    }


def _way_to_the_root(document: Document) -> str:
    """The page is also served as /app/, from where the server's files are one folder up."""
    request = getattr(document.session_context, "request", None)
    return "../" if getattr(request, "path", "").endswith("/") else ""


class Page:
    """The page for one request."""

    def __init__(self, query: Query) -> None:
        scenario, messages = from_query(query)
        self._store = Store(scenario, messages)
        if needs_an_example(scenario, query):
            self._store.change("topic", scenario.topic)
            self._store.about_the_link = messages

    def servable(self) -> None:
        """Fill the document that is being served."""
        prepare()
        set_aside()
        document = pn.state.curdoc
        visit = Visit(document, self._store)
        document.title = TITLE
        document.template = _template()
        document.template_variables.update(parts=visit.parts, root=_way_to_the_root(document))


def build_page() -> Page:
    """Build the page for the visitor whose request is being served."""
    return Page(_query_of_the_request())
