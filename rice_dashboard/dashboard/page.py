"""The shell: reads the link, and puts the views around one store."""

from functools import partial
from html import escape
from typing import Any

import panel as pn
import panel_material_ui as pmui

from rice_dashboard.dashboard import controls
from rice_dashboard.dashboard.bench import RecordSession
from rice_dashboard.dashboard.conditional import when
from rice_dashboard.dashboard.guide import guide
from rice_dashboard.dashboard.header import header
from rice_dashboard.dashboard.look import THEMES, shell
from rice_dashboard.dashboard.markup import STATIC, Markup
from rice_dashboard.dashboard.podium import podium
from rice_dashboard.dashboard.record_controls import record_controls
from rice_dashboard.dashboard.record_view import RecordView
from rice_dashboard.dashboard.serving import patches
from rice_dashboard.dashboard.serving.garbage import set_aside
from rice_dashboard.dashboard.serving.hosting import prepare
from rice_dashboard.dashboard.share import Share
from rice_dashboard.dashboard.sheet_view import SheetView
from rice_dashboard.dashboard.sidebar import sidebar
from rice_dashboard.dashboard.simulator import Simulator
from rice_dashboard.dashboard.store import Store
from rice_dashboard.dashboard.toolbar import toolbar
from rice_dashboard.dashboard.window import Window
from rice_dashboard.scenario.links import from_query, to_query

TITLE = "Rice Dashboard"
_MOST_MESSAGES = 8
_WITHOUT_A_FIELD = ("lesson", "step", "reveal", "pin", "offer")  # so their refusals are shown here


def _notice(store: Store, messages: list[str]) -> Any:
    """What could not be used of the link, or could not be done. It goes when the visitor changes something."""

    def show(title: str, messages: list[str]) -> None:
        if len(messages) > _MOST_MESSAGES:
            messages = [
                *messages[:_MOST_MESSAGES],
                f"{len(messages) - _MOST_MESSAGES} more are not listed.",
            ]
        items = "".join(f"<li>{escape(message)}</li>" for message in messages)
        html = f'<div class="notice" role="alert"><b>{title}</b><ul>{items}</ul></div>'
        notice.param.update(html=html if messages else "", visible=bool(messages))

    def on_change(*_: Any) -> None:
        show(
            "That could not be done",
            [store.problems[key] for key in _WITHOUT_A_FIELD if key in store.problems],
        )

    notice = Markup(sizing_mode="stretch_width", margin=(8, 12, 0, 12))
    show("Part of this link could not be used", messages)
    store.param.watch(on_change, ["scenario", "problems"])
    return notice


def build_page() -> Any:
    """The page for the visitor whose request is being served."""
    pn.extension("katex")
    prepare()
    set_aside()
    patches.use_own_files()
    arguments = pn.state.session_args.items()
    scenario, messages = from_query(
        {
            key: values[-1].decode(errors="replace")
            for key, values in arguments
            if not key.startswith("bokeh-")
        }
    )
    pn.config.theme = "dark" if scenario.theme == "dark" else "default"
    store = Store(scenario)
    simulator, bench = Simulator(store), RecordSession()
    window = Window(query=pn.bind(to_query, store.param.scenario), margin=0)
    window.param.watch(lambda _: store.change("view", "data"), "drops")
    view = SheetView(store, simulator, bench)
    page = pmui.Page(
        title=TITLE,
        site_url="",  # or the title would be a link that loses the view
        logo=STATIC / "logo.svg",
        favicon=STATIC / "logo.svg",
        header=[header(store, Share(store, simulator, bench, view, window))],
        sidebar=[
            when(
                store,
                lambda s: s.view != "data" and s.present == "off",
                partial(sidebar, store, simulator),
                margin=0,
            ),
            when(
                store,
                lambda s: s.view != "data" and s.present == "on",
                partial(podium, store),
                margin=0,
            ),
            when(
                store,
                lambda s: s.view == "data",
                partial(record_controls, bench),
                margin=0,
                styles={"--large": "1"},
            ),
        ],
        main=[
            _notice(store, messages),
            guide(store),
            toolbar(store),
            when(
                store,
                lambda s: s.view == "data",
                partial(RecordView, store, bench),
                sizing_mode="stretch_width",
            ),
            view,
            window,
        ],
        sidebar_width=controls.WIDTH + 40,
        sidebar_resizable=False,
        sidebar_variant="persistent",
        busy_indicator=None,
        theme_config=THEMES,
        sx=pn.bind(lambda s: shell(s.present == "on", bool(s.lesson)), store.param.scenario),
    )
    patches.ignore_busy_flag(page)
    page.param.watch(
        lambda event: store.change("theme", "dark" if event.new else "light"), "dark_theme"
    )
    pn.state.onload(patches.send_at_once)
    pn.state.onload(simulator.start)
    return page
