"""The shell of the page. It reads the link, and puts the views around one store."""

from typing import Any

import panel as pn
import panel_material_ui as pmui

from rice_dashboard.dashboard.bars import sidebar, toolbar
from rice_dashboard.dashboard.content_view import ContentView
from rice_dashboard.dashboard.guide import guide
from rice_dashboard.dashboard.header import header
from rice_dashboard.dashboard.look import THEMES, shell
from rice_dashboard.dashboard.markup import STATIC
from rice_dashboard.dashboard.notice import notice
from rice_dashboard.dashboard.serving import patches
from rice_dashboard.dashboard.serving.garbage import set_aside
from rice_dashboard.dashboard.serving.hosting import prepare
from rice_dashboard.dashboard.share import Share
from rice_dashboard.dashboard.visit import Visit
from rice_dashboard.dashboard.widgets.base import WIDTH
from rice_dashboard.dashboard.window import Window
from rice_dashboard.scenario.links import from_query, to_query
from rice_dashboard.scenario.query import Query
from rice_dashboard.scenario.scenario import Scenario

TITLE = "Rice Dashboard"


def _query_of_the_request() -> Query:
    """If a key is given twice, the last one counts. Bokeh adds keys of its own."""
    return {
        key: values[-1].decode(errors="replace")
        for key, values in pn.state.session_args.items()
        if not key.startswith("bokeh-")
    }


def _shell_style(scenario: Scenario) -> dict[str, Any]:
    return shell(presenting=scenario.present == "on", in_lesson=bool(scenario.lesson))


def build_page() -> Any:
    """Build the page for the visitor whose request is being served."""
    pn.extension("katex")
    prepare()
    set_aside()
    patches.use_own_files()

    scenario, about_the_link = from_query(_query_of_the_request())
    pn.config.theme = "dark" if scenario.theme == "dark" else "default"
    visit = Visit(scenario)
    store = visit.store
    window = Window(query=pn.bind(to_query, store.param.scenario), margin=0)
    content = ContentView(visit)
    page = pmui.Page(
        title=TITLE,
        site_url="",  # Otherwise the title would be a link that loses the view.
        logo=STATIC / "logo.svg",
        favicon=STATIC / "logo.svg",
        header=[header(visit, Share(visit, content, window))],
        sidebar=[sidebar(visit)],
        main=[notice(store, about_the_link), guide(store), toolbar(visit), content.view, window],
        sidebar_width=WIDTH + 40,
        sidebar_resizable=False,
        sidebar_variant="persistent",
        busy_indicator=None,
        theme_config=THEMES,
        sx=pn.bind(_shell_style, store.param.scenario),
    )
    patches.ignore_busy_flag(page)

    def on_theme_switch(event: Any) -> None:
        store.change("theme", "dark" if event.new else "light")

    page.param.watch(on_theme_switch, "dark_theme")
    window.param.watch(lambda event: store.change("view", "data"), "drops")
    pn.state.onload(patches.send_at_once)
    pn.state.onload(visit.simulator.start)
    return page
