"""How Material's components look: the two themes, the header, and the shell on a narrow screen."""

from typing import Any

from rice_dashboard.charts.palette import PALETTES, PRESENTED, Palette
from rice_dashboard.scenario.scenario import Scenario

_NARROW, _PHONE = "@media (max-width: 1100px)", "@media (max-width: 700px)"  # as in layout.css
CREDIT = "After Masoliver and Palassini, Phys. Rev. E 107, 024111 (2023)."
_NAVY = "#14283f"
HEADER_TABS = {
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
MENU = {
    "color": "#fff",
    "fontSize": "15px",
    "& .MuiButton-endIcon": {"marginLeft": 0},
    _PHONE: {"minWidth": 0, "padding": "6px", "& .MuiButton-endIcon": {"display": "none"}},
}
MENU_THEME = {
    "palette": {"background": {"paper": "#1d3856"}},
    "components": {"MuiMenuItem": {"defaultProps": {"dense": True}}},
}
_SHELL = {
    "height": "100dvh",
    "& .MuiAppBar-root": {
        "backgroundColor": _NAVY,
        "color": "#fff",
        "backgroundImage": "none",
        "boxShadow": "none",
    },
    "& .MuiToolbar-root": {"minHeight": "48px"},
    "& .MuiLinearProgress-root": {"visibility": "hidden"},  # it never runs, and has no name
    "& .title": {"fontSize": "19px", "whiteSpace": "nowrap"},
    "& .logo": {"height": "32px !important"},
    _NARROW: {
        "& .MuiToolbar-root": {
            "minHeight": "84px",
            "paddingBottom": "40px",
            "boxSizing": "border-box",
        }
    },
}
_ON_A_PHONE: dict[str, Any] = {  # the controls lie below the plots, so that both are in view
    "flexDirection": "column-reverse",
    "& .MuiAppBar-root .MuiToolbar-root": {
        "paddingInline": "14px 4px",
        "& > button": {"marginRight": 0},
    },
    "& :has(> * > .title)": {"display": "none"},
    "& main": {"width": "100%", "margin": "0 !important", "minHeight": 0, "flex": "1 1 0"},
    "& nav": {
        "flex": "0 0 var(--controls, 30%)",
        "width": "100%",
        "minHeight": 0,
        "borderTop": 2,
        "borderColor": "divider",
    },
    "& nav:has(.sidebar[style*=hidden])": {"display": "none"},
    "& nav .MuiToolbar-root": {"display": "none"},
    "& nav .MuiDrawer-root, & nav .MuiDrawer-root .sidebar": {
        "width": "100%",
        "height": "100%",
        "border": 0,
    },
    "& nav .sidebar > div": {"alignSelf": "center"},
}


def shell(presenting: bool, in_lesson: bool) -> dict[str, Any]:
    """Type that follows `--large` grows in the presenter mode. On a phone, a lesson's text needs that room and more."""
    phone = {"--large": 1} | (
        {"--controls": "17%", "--charts": "400px", "--tools": "none"} if in_lesson else {}
    )
    return _SHELL | {"--large": 1.4 if presenting else 1, _PHONE: _ON_A_PHONE | phone}


def _theme(name: str) -> dict[str, Any]:
    palette, dark = PALETTES[name], name == "dark"
    ring = {"outline": "2px solid currentColor", "outlineOffset": "-2px"}
    return {
        "palette": {
            "primary": {"main": palette[0]},
            "warning": {"main": "#ffb74d" if dark else "#a84b00"},
            "success": {"main": "#7bd881" if dark else "#1e6b24"},
            "background": {"default": palette.paper, "paper": palette.paper},
            "text": {"primary": palette.ink, "secondary": "#b8c1ce" if dark else "#525c6b"},
        },
        "typography": {"button": {"textTransform": "none"}},
        "shape": {"borderRadius": 6},
        "components": {
            "MuiButtonBase": {"styleOverrides": {"root": {"&.Mui-focusVisible": ring}}},
            "MuiSwitch": {
                "styleOverrides": {
                    "switchBase": {"&.Mui-focusVisible": {"outlineColor": palette.ink}}
                }
            },
            "MuiSlider": {
                "styleOverrides": {"thumb": {"&.Mui-focusVisible": ring | {"outlineOffset": "3px"}}}
            },
        },
    }


THEMES = {name: _theme(name) for name in PALETTES}


def palette_of(s: Scenario) -> Palette:
    return (PRESENTED if s.present == "on" else PALETTES)[s.theme]
