"""The colours of each theme. A series has one colour everywhere."""

from dataclasses import dataclass

from ..sheets.chart import Colour, Dots

PATTERNS = {"solid": "none", "dashed": "7 4", "dotted": "2 3", "dashdot": "9 4 2 4"}  # in pixels


@dataclass(frozen=True)
class Palette:
    series: tuple[str, ...]  # after Okabe and Ito's set for colour-blind readers, adjusted to the background
    ink: str
    muted: str
    alert: str
    paper: str

    def __getitem__(self, colour: Colour) -> str:
        return self.series[colour % len(self.series)] if isinstance(colour, int) else str(getattr(self, colour))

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
        ("#0b6bb5", "#d1540a", "#00876a", "#b8508f", "#a87900", "#6a4fc7", "#2b9bc9", "#7a5240"),
        ink="#1c2430", muted="#6b7686", alert="#d6204b", paper="#ffffff",
    ),
    "dark": Palette(
        ("#5cb8f5", "#ff9a52", "#3ed0a5", "#f08fc8", "#f0d24a", "#b09cff", "#a5e3f7", "#cfa890"),
        ink="#e8ecf2", muted="#98a3b3", alert="#ff6b81", paper="#141a22",
    ),
}  # fmt: skip
