"""The shell: reads the link, puts the views around one store, and keeps the address bar current."""

from functools import partial
from html import escape
from typing import Any

import panel as pn
import panel_material_ui as pmui
from panel.util import edit_readonly

from ..plots.style import PALETTES
from ..scenario.links import from_query, to_query
from . import controls
from .bench import Bench
from .figures import figure_bar, figure_menu
from .garbage import set_aside
from .hosting import prepare, send_at_once, use_own_files
from .markup import STATIC, AddressBar, Gestures, Markup
from .record_controls import record_controls
from .record_view import RecordView
from .sheet_view import SheetView
from .sidebar import sidebar
from .simulator import Simulator
from .store import Store
from .toolbar import toolbar

TITLE = "Rice Dashboard"
_MOST_MESSAGES = 8
_VIEWS = {"crossings": "Crossings", "scaling": "Scaling", "risk": "Risk", "data": "Your data", "theory": "Theory"}
_TABS = {
    "& .MuiTab-root": {"minHeight": "48px", "fontSize": "16px", "color": "#c3d0e0"},
    "& .MuiTab-root.Mui-selected": {"color": "#fff"},
    "& .MuiTabs-indicator": {"height": "3px", "backgroundColor": "#ff9a52"},
}
_HEADER = {
    "& .MuiAppBar-root": {
        "backgroundColor": "#14283f",
        "color": "#fff",
        "backgroundImage": "none",
        "boxShadow": "none",
    },
    "& .MuiToolbar-root": {"minHeight": "48px"},
    "& .title": {"fontSize": "19px"},
    "& .logo": {"height": "32px !important"},
}


def _theme(name: str) -> dict[str, Any]:
    palette, dark = PALETTES[name], name == "dark"
    return {
        "palette": {
            "primary": {"main": palette[0]},
            "warning": {"main": "#ffb74d" if dark else "#a84b00"},
            "background": {"default": palette.paper, "paper": palette.paper},
            "text": {"primary": palette.ink},
        },
        "typography": {"button": {"textTransform": "none"}},
        "shape": {"borderRadius": 6},
    }


def _notice(store: Store, messages: list[str]) -> Any:
    """What could not be used of the link. It goes when the visitor changes something."""
    if len(messages) > _MOST_MESSAGES:
        messages = [*messages[:_MOST_MESSAGES], f"{len(messages) - _MOST_MESSAGES} more are not listed."]
    items = "".join(f"<li>{escape(message)}</li>" for message in messages)
    html = f'<div class="notice" role="alert"><b>Part of this link could not be used</b><ul>{items}</ul></div>'
    notice = Markup(
        html=html if messages else "", visible=bool(messages), sizing_mode="stretch_width", margin=(8, 12, 0, 12)
    )
    store.param.watch(lambda _: setattr(notice, "visible", False), "scenario")
    return notice


def build_page() -> Any:
    """The page for the visitor whose request is being served."""
    pn.extension("katex")
    prepare()
    set_aside()
    use_own_files()
    arguments = pn.state.session_args.items()
    scenario, messages = from_query(
        {key: values[-1].decode(errors="replace") for key, values in arguments if not key.startswith("bokeh-")}
    )
    pn.config.theme = "dark" if scenario.theme == "dark" else "default"
    store = Store(scenario=scenario)
    simulator, bench = Simulator(store), Bench()
    address = AddressBar(query=pn.bind(to_query, store.param.scenario), margin=0)
    gestures = Gestures(margin=0)
    gestures.param.watch(lambda _: store.change("view", "data"), "drops")
    tabs = controls.tabs(store, "view", _VIEWS, _TABS)
    credit = Markup(html='<span class="credit">after Masoliver and Palassini (2023)</span>', align="center")
    page = pmui.Page(
        title=TITLE,
        logo=STATIC / "logo.svg",
        favicon=STATIC / "logo.svg",
        header=[pn.Row(tabs, credit, figure_menu(store), sizing_mode="stretch_width", margin=(0, 0, 0, 110))],
        sidebar=[
            controls.when(store, lambda s: s.view != "data", partial(sidebar, store, simulator), margin=0),
            controls.when(store, lambda s: s.view == "data", partial(record_controls, bench), margin=0),
        ],
        main=[
            _notice(store, messages),
            figure_bar(store),
            toolbar(store),
            controls.when(
                store, lambda s: s.view == "data", partial(RecordView, store, bench), sizing_mode="stretch_width"
            ),
            SheetView(store, simulator, bench),
            address,
            gestures,
        ],
        sidebar_width=controls.WIDTH + 40,
        sidebar_resizable=False,
        busy_indicator=None,
        theme_config={name: _theme(name) for name in PALETTES},
        sx=_HEADER,
    )
    with edit_readonly(page):
        page.busy = False  # or it would follow the server's flag, and redraw for every visitor's every event
    page.param.watch(lambda event: store.change("theme", "dark" if event.new else "light"), "dark_theme")
    pn.state.onload(send_at_once)
    pn.state.onload(simulator.start)
    return page
