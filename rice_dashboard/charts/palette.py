"""The colours of each theme, and the weight of the presenter mode. A series has one colour everywhere."""

from dataclasses import dataclass, replace

from rice_dashboard.charts.chart import Colour, Dots

_PATTERNS = {"solid": (), "dashed": (7, 4), "dotted": (2, 3), "dashdot": (9, 4, 2, 4)}  # in pixels


@dataclass(frozen=True)
class Palette:
    series: tuple[str, ...]  # kept apart under each kind of colour blindness, and from the paper
    ink: str
    muted: str
    alert: str
    paper: str
    weight: float = 1  # a factor on the width of lines, and less so on the size of points and type

    @property
    def size(self) -> float:
        return (1 + self.weight) / 2

    def pattern(self, dash: str) -> str:
        return " ".join(str(round(length * self.size)) for length in _PATTERNS[dash]) or "none"

    def __getitem__(self, colour: Colour) -> str:
        return (
            self.series[colour % len(self.series)]
            if isinstance(colour, int)
            else str(getattr(self, colour))
        )

    def deepened(self, colour: Colour) -> str:
        """A series's colour moved towards the ink, so that its line stands out from its points."""
        if isinstance(colour, str):
            return self[colour]
        channels = zip(bytes.fromhex(self[colour][1:]), bytes.fromhex(self.ink[1:]), strict=True)
        return "#" + bytes(round(0.75 * own + 0.25 * ink) for own, ink in channels).hex()

    def fill(self, dots: Dots) -> str:
        """Downcrossings are hollow, so that small triangles can be told apart."""
        return self.paper if dots.marker == "inverted_triangle" else self[dots.colour]


PALETTES = {
    "light": Palette(
        ("#0b6bb5", "#d0550a", "#07a26b", "#cc70a7", "#8e5b30", "#623474", "#003392", "#572810"),
        ink="#1c2430",
        muted="#6b7686",
        alert="#d6204b",
        paper="#ffffff",
    ),
    "dark": Palette(
        ("#5cb8f5", "#ff9d55", "#66ffbb", "#ec5d95", "#fed844", "#808cfe", "#b7fc95", "#b6895e"),
        ink="#e8ecf2",
        muted="#98a3b3",
        alert="#ff6b81",
        paper="#141a22",
    ),
}
PRESENTED = {theme: replace(palette, weight=2) for theme, palette in PALETTES.items()}
