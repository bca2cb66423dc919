"""The colours of each theme, and the weight of the lines. A series has one colour everywhere."""

from dataclasses import dataclass, replace

from rice_dashboard.charts.chart import Colour, Dots, LegendSample, Line

# These are the lengths in pixels of the strokes and the gaps, in turn.
_DASH_PATTERNS = {"solid": (), "dashed": (7, 4), "dotted": (2, 3), "dashdot": (9, 4, 2, 4)}
_INK_IN_A_DEEPENED_COLOUR = 0.25


@dataclass(frozen=True)
class Palette:
    """How charts look in one theme. `palette[colour]` gives a mark's colour as "#rrggbb".

    Attributes
    ----------
    series
        The colours of the numbered series. Under each kind of colour blindness they stay apart
        from one another and from the paper.
    ink, muted, alert
        The colours for what matters, for what only guides the eye, and for what is wrong.
    paper
        The colour of the background.
    weight
        A factor on the width of lines.
    """

    series: tuple[str, ...]
    ink: str
    muted: str
    alert: str
    paper: str
    weight: float = 1

    @property
    def size(self) -> float:
        """The factor on points, dashes and text, which grow half as much as lines do."""
        return (1 + self.weight) / 2

    def __getitem__(self, colour: Colour) -> str:
        if isinstance(colour, int):
            return self.series[colour % len(self.series)]
        return str(getattr(self, colour))

    def pattern(self, dash: str) -> str:
        """Write a kind of dash as SVG and Bokeh take it, such as "7 4"."""
        lengths = [str(round(length * self.size)) for length in _DASH_PATTERNS[dash]]
        return " ".join(lengths) if lengths else "none"

    def deepened(self, colour: Colour) -> str:
        """Move a series's colour towards the ink, so that its line stands out from its points."""
        if isinstance(colour, str):
            return self[colour]
        mixed = [
            round((1 - _INK_IN_A_DEEPENED_COLOUR) * channel + _INK_IN_A_DEEPENED_COLOUR * ink)
            for channel, ink in zip(_channels(self[colour]), _channels(self.ink), strict=True)
        ]
        return "#" + bytes(mixed).hex()

    def of_sample(self, sample: LegendSample) -> str:
        """Give the colour of a sample in a legend, which is that of its marks on the chart."""
        if isinstance(sample, Line) and sample.name:
            return self.deepened(sample.colour)
        return self[sample.colour]

    def fill(self, dots: Dots) -> str:
        """Give the colour inside dots. Inverted triangles are hollow, to differ even when small."""
        return self.paper if dots.marker == "inverted_triangle" else self[dots.colour]


def _channels(colour: str) -> bytes:
    """Give the red, green and blue of "#rrggbb"."""
    return bytes.fromhex(colour.removeprefix("#"))


PALETTES = {
    "light": Palette(
        series=(
            "#0b6bb5",
            "#d0550a",
            "#07a26b",
            "#cc70a7",
            "#8e5b30",
            "#623474",
            "#003392",
            "#572810",
        ),
        ink="#1c2430",
        muted="#6b7686",
        alert="#d6204b",
        paper="#ffffff",
    ),
    "dark": Palette(
        series=(
            "#5cb8f5",
            "#ff9d55",
            "#66ffbb",
            "#ec5d95",
            "#fed844",
            "#808cfe",
            "#b7fc95",
            "#b6895e",
        ),
        ink="#e8ecf2",
        muted="#98a3b3",
        alert="#ff6b81",
        paper="#141a22",
    ),
}
# The presenter mode draws the same colours with heavier lines.
PRESENTED = {theme: replace(palette, weight=2) for theme, palette in PALETTES.items()}
