"""Colours and line styles. A level has one colour everywhere, and a direction one dash and one marker."""

from dataclasses import dataclass

DASHES = {"total": "solid", "up": "dashed", "down": "dotted"}
MARKERS = {"total": "circle", "up": "triangle", "down": "inverted_triangle"}
SYMBOLS = {"total": "●", "up": "▲", "down": "▼"}


@dataclass(frozen=True)
class Palette:
    levels: tuple[str, ...]  # after Okabe and Ito's set for colour-blind readers, adjusted to the background
    ink: str
    muted: str
    paper: str

    def deepened(self, colour: str) -> str:
        """A colour moved towards the ink, so that a line stands out from marks of the same level."""
        channels = zip(bytes.fromhex(colour[1:]), bytes.fromhex(self.ink[1:]), strict=True)
        return "#" + bytes(round(0.65 * own + 0.35 * ink) for own, ink in channels).hex()


PALETTES = {
    "light": Palette(
        ("#0b6bb5", "#d1540a", "#00876a", "#b8508f", "#a87900", "#6a4fc7", "#2b9bc9", "#7a5240"),
        ink="#1c2430", muted="#6b7686", paper="#ffffff",
    ),
    "dark": Palette(
        ("#5cb8f5", "#ff9a52", "#3ed0a5", "#f08fc8", "#f0d24a", "#b09cff", "#a5e3f7", "#cfa890"),
        ink="#e8ecf2", muted="#98a3b3", paper="#141a22",
    ),
}  # fmt: skip
