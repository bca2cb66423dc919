"""The kind of parameter that holds a scenario's levels."""

import re
from typing import Any

from rice_dashboard.notation.typed import list_items, read_decimal
from rice_dashboard.parameters.declaration import Declaration
from rice_dashboard.parameters.numbers import SliderRange, require_size
from rice_dashboard.processes.duffing import HOPS
from rice_dashboard.processes.levels import EXTREMA, MEANS, as_level

Levels = tuple[float | str, ...]  # Each is a number or a name.

# A link can name only the means. The other two are for the simulations that a tab asks for.
_NAMES = (*MEANS, EXTREMA, HOPS)


def last_number(levels: Levels) -> float | None:
    """Return the last level that is a number. It is the one that the slider moves."""
    numbers = [level for level in levels if not isinstance(level, str)]
    return numbers[-1] if numbers else None


def with_level(levels: Levels, place: int, value: float) -> Levels:
    return (*levels[:place], value, *levels[place + 1 :])


def with_last_number(levels: Levels, value: float) -> Levels:
    """Replace the last level that is a number, or add one if there is none."""
    places = [place for place, level in enumerate(levels) if not isinstance(level, str)]
    return with_level(levels, places[-1] if places else len(levels), value)


class LevelList(Declaration[Levels]):
    """From one to `most` levels, separated by commas."""

    def __init__(
        self, default: Levels, *, most: int, slider: tuple[float, float, float], **declaration: Any
    ) -> None:
        super().__init__(default, **declaration)
        self.most = most
        self.slider = SliderRange(*slider)

    def _parse_one(self, text: str, unit: str) -> float | str:
        name = re.sub("[ _]", "-", text)
        if name in MEANS:
            return name
        kind = "a number, mean or moving-mean"
        return float(read_decimal("A level", text, unit, kind=kind, example="0, 1.5, mean"))

    def parse(self, text: str, unit: str | None = None) -> Levels:
        """Read the levels in a unit, which by default is the declared one."""
        unit = self.unit if unit is None else unit
        return tuple(dict.fromkeys(self._parse_one(item, unit) for item in list_items(text)))

    def checked(self, value: Any) -> Levels:
        if not 1 <= len(value) <= self.most:
            raise ValueError(
                f"{self.name} takes 1 to {self.most} levels, but got {len(value)}. "
                "List them like 0, 1, mean."
            )
        for level in value:
            as_level(level, names=_NAMES)
            if not isinstance(level, str):
                require_size("a level", level)
        return tuple(value)

    def allowed_values(self) -> str:
        return f"1 to {self.most} of: a number, `mean`, `moving-mean`"
