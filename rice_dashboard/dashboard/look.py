"""How Material's components look: the two themes, the header, and the shell on a narrow screen.

A style here is what Material calls `sx`: CSS as a dictionary, in which "&" is the component itself.
"""

from typing import Any

from rice_dashboard.charts.palette import PALETTES, PRESENTED, Palette
from rice_dashboard.dashboard.serving.patches import (
    PAGE_CLOSED_SIDEBAR,
    PAGE_LOGO,
    PAGE_MAIN,
    PAGE_SIDE,
    PAGE_SIDEBAR,
    PAGE_SIDEBAR_CONTENT,
    PAGE_TITLE,
    PAGE_TITLE_BOX,
)
from rice_dashboard.scenario.scenario import Scenario

Style = dict[str, Any]


# The style sheets in static/ change their layout at the same widths.
_NARROW = "@media (max-width: 1100px)"
_PHONE = "@media (max-width: 700px)"
_HEADER_COLOUR = "#14283f"
_PRESENTER_MAGNIFICATION = 1.4

HEADER_TABS: Style = {
    "& .MuiTab-root": {
        "minHeight": "48px",
        "minWidth": 0,
        "padding": "6px 15px",
        "fontSize": "16px",
        "color": "#c3d0e0",
    },
    "& .MuiTab-root.Mui-selected": {"color": "#fff"},
    "& .MuiTabs-indicator": {"height": "3px", "backgroundColor": "#ff9a52"},
    _NARROW: {
        "& .MuiTab-root": {
            "minHeight": "40px",
            "padding": "6px 4px",
            "fontSize": "15px",
            "flexGrow": 1,
        }
    },
}

# These are for the menus in the header.
MENU: Style = {
    "color": "#fff",
    "fontSize": "15px",
    "& .MuiButton-endIcon": {"marginLeft": 0},
    _PHONE: {"minWidth": 0, "padding": "6px", "& .MuiButton-endIcon": {"display": "none"}},
}
MENU_THEME = {
    "palette": {"background": {"paper": "#1d3856"}},
    "components": {"MuiMenuItem": {"defaultProps": {"dense": True}}},
}

_SHELL: Style = {
    "height": "100dvh",
    "& .MuiAppBar-root": {
        "backgroundColor": _HEADER_COLOUR,
        "color": "#fff",
        "backgroundImage": "none",
        "boxShadow": "none",
    },
    "& .MuiToolbar-root": {"minHeight": "48px"},
    # The page's progress bar never runs, and has no name for a screen reader.
    "& .MuiLinearProgress-root": {"visibility": "hidden"},
    f"& {PAGE_TITLE}": {"fontSize": "19px", "whiteSpace": "nowrap"},
    f"& {PAGE_LOGO}": {"height": "32px !important"},
    # The header grows by a row, into which layout.css moves the tabs.
    _NARROW: {
        "& .MuiToolbar-root": {
            "minHeight": "84px",
            "paddingBottom": "40px",
            "boxSizing": "border-box",
        }
    },
}

# On a phone the controls lie below the plots, so that both are in view.
_SHELL_ON_A_PHONE: Style = {
    "flexDirection": "column-reverse",
    "& .MuiAppBar-root .MuiToolbar-root": {
        "paddingInline": "14px 4px",
        "& > button": {"marginRight": 0},
    },
    f"& {PAGE_TITLE_BOX}": {"display": "none"},
    f"& {PAGE_MAIN}": {"width": "100%", "margin": "0 !important", "minHeight": 0, "flex": "1 1 0"},
    f"& {PAGE_SIDE}": {
        "flex": "0 0 var(--controls, 30%)",
        "width": "100%",
        "minHeight": 0,
        "borderTop": 2,
        "borderColor": "divider",
    },
    f"& {PAGE_SIDE}:has({PAGE_CLOSED_SIDEBAR})": {"display": "none"},
    f"& {PAGE_SIDE} .MuiToolbar-root": {"display": "none"},
    f"& {PAGE_SIDE} .MuiDrawer-root, & {PAGE_SIDE} .MuiDrawer-root {PAGE_SIDEBAR}": {
        "width": "100%",
        "height": "100%",
        "border": 0,
    },
    f"& {PAGE_SIDE} {PAGE_SIDEBAR_CONTENT}": {"alignSelf": "center"},
    "--large": 1,  # There is no room for larger text, even in the presenter mode.
}
# A lesson's text takes room from the controls, the charts and the toolbar.
_LESSON_ON_A_PHONE: Style = {"--controls": "17%", "--charts": "400px", "--tools": "none"}


def shell(presenting: bool, in_lesson: bool) -> Style:
    """Give the style of the whole page.

    It sets the CSS variable `--large`, by which text is magnified in the presenter mode.
    """
    on_a_phone = _SHELL_ON_A_PHONE
    if in_lesson:
        on_a_phone = on_a_phone | _LESSON_ON_A_PHONE
    magnification = _PRESENTER_MAGNIFICATION if presenting else 1
    return _SHELL | {"--large": magnification, _PHONE: on_a_phone}


def _theme(name: str) -> dict[str, Any]:
    """Make a Material theme in the colours of the charts, with a clear ring around the focus."""
    palette = PALETTES[name]
    is_dark = name == "dark"
    ring = {"outline": "2px solid currentColor", "outlineOffset": "-2px"}
    return {
        "palette": {
            "primary": {"main": palette[0]},
            "warning": {"main": "#ffb74d" if is_dark else "#a84b00"},
            "success": {"main": "#7bd881" if is_dark else "#1e6b24"},
            "background": {"default": palette.paper, "paper": palette.paper},
            "text": {"primary": palette.ink, "secondary": "#b8c1ce" if is_dark else "#525c6b"},
        },
        "typography": {"button": {"textTransform": "none"}},
        "shape": {"borderRadius": 6},
        "components": {
            "MuiButtonBase": _when_focused("root", ring),
            "MuiSwitch": _when_focused("switchBase", {"outlineColor": palette.ink}),
            "MuiSlider": _when_focused("thumb", ring | {"outlineOffset": "3px"}),
        },
    }


def _when_focused(part: str, style: Style) -> dict[str, Style]:
    """Style one part of a component for the time that it has the keyboard's focus."""
    return {"styleOverrides": {part: {"&.Mui-focusVisible": style}}}


THEMES = {name: _theme(name) for name in PALETTES}


def palette_of(scenario: Scenario) -> Palette:
    """Give the palette in which a scenario's charts are drawn."""
    palettes = PRESENTED if scenario.present == "on" else PALETTES
    return palettes[scenario.theme]
