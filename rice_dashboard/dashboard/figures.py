"""The menu of the paper's figures, and the caption of the open one."""

from dataclasses import replace
from typing import Any

import panel as pn
import panel_material_ui as pmui

from ..scenario.figures import FIGURES, PAPER_TRAJECTORIES
from ..scenario.scenario import Scenario
from ..sheets.views import experiments
from .controls import shown, when
from .markup import Markup
from .store import Store


def figure_menu(store: Store) -> Any:
    items = [{"label": f"{number}. {figure.title}", "number": number} for number, figure in FIGURES.items()]
    theme = {
        "palette": {"background": {"paper": "#1d3856"}},
        "components": {"MuiMenuItem": {"defaultProps": {"dense": True}}},
    }
    sx = {"color": "#fff", "fontSize": "15px"}
    menu = pmui.MenuButton(label="Figures", items=items, variant="text", sx=sx, theme_config=theme)
    menu.on_click(lambda item: store.change("figure", item["number"]))
    return menu


def _changed(s: Scenario) -> bool:
    """Whether more than the precision or the look differs from the figure."""
    own = FIGURES[s.figure].scenario if s.figure else s
    return replace(s, theme=own.theme, trajectories=own.trajectories, seed=own.seed) != own


def _caption(s: Scenario) -> str:
    if not s.figure:
        return ""
    figure, note = FIGURES[s.figure], " (changed)" if _changed(s) else ""
    return f'<div class="caption"><b>Figure {s.figure}{note}. {figure.title}.</b> {figure.caption}</div>'


def figure_bar(store: Store) -> Any:
    def button(label: str, key: str, value: Any, icon: str = "") -> Any:
        options = {"size": "small", "variant": "text", "margin": 0, "align": "center"}
        made = pmui.Button(
            label=label, **options, **({"icon": icon, "icon_size": "22px", "sx": _ICON_ONLY} if icon else {})
        )
        made.on_click(lambda _: store.change(key, value(store.scenario.figure)))
        return made

    def build() -> Any:
        precise = button("10⁶ trajectories", "trajectories", lambda _: PAPER_TRAJECTORIES)
        return pn.Row(
            Markup(
                html=pn.bind(_caption, store.param.scenario),
                sizing_mode="stretch_width",
                margin=(4, 8, 4, 12),
                align="center",
            ),
            shown(store, lambda s: experiments(s) and s.trajectories < PAPER_TRAJECTORIES, precise),
            shown(store, _changed, button("Reset", "figure", lambda n: n)),
            button("Previous figure", "figure", lambda n: (n - 2) % len(FIGURES) + 1, "chevron_left"),
            button("Next figure", "figure", lambda n: n % len(FIGURES) + 1, "chevron_right"),
            button("Close the caption", "figure", lambda _: 0, "close"),
            sizing_mode="stretch_width",
            styles={"min-height": "48px", "border-radius": "8px", "background": "var(--mui-palette-action-hover)"},
        )

    return when(
        store,
        lambda s: s.figure and s.view == FIGURES[s.figure].scenario.view,
        build,
        sizing_mode="stretch_width",
        margin=(6, 12, 2, 12),
    )


_ICON_ONLY = {
    "fontSize": 0,
    "minWidth": "34px",
    "& .MuiButton-startIcon": {"margin": 0},
}  # the label is still read aloud
