"""The colours of the page, which follow those of the charts."""

from rice_dashboard.charts.palette import PALETTES, PRESENTED, Palette
from rice_dashboard.scenario.scenario import Scenario

# These are for text that matters less, for a warning, and for good news.
_TEXT_COLOURS = {
    "light": {"quiet": "#525c6b", "warning": "#a84b00", "success": "#1e6b24"},
    "dark": {"quiet": "#b8c1ce", "warning": "#ffb74d", "success": "#7bd881"},
}


def theme_rules() -> str:
    """Write the CSS variables of each theme, which the style sheets in static/ use."""
    rules = []
    for name, palette in PALETTES.items():
        colours = {"ink": palette.ink, "paper": palette.paper, "accent": palette[0]}
        variables = [
            f"--{key}: {colour};" for key, colour in (colours | _TEXT_COLOURS[name]).items()
        ]
        rules.append(f".{name} {{ color-scheme: {name}; {' '.join(variables)} }}")
    return "\n".join(rules)


def palette_of(scenario: Scenario) -> Palette:
    """Give the palette in which a scenario's charts are drawn."""
    palettes = PRESENTED if scenario.present == "on" else PALETTES
    return palettes[scenario.theme]
