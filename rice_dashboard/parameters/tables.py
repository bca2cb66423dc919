"""A parameter whose value is a table of two columns."""

from dataclasses import dataclass
from typing import Any

from rice_dashboard.arguments import shown
from rice_dashboard.notation.typed import list_items, read_decimal, spell
from rice_dashboard.parameters.declaration import Declaration

MOST_BYTES = 1_000_000  # of a file or a text from which a table is read
MOST_ROWS = 5000
MOST_ROWS_IN_A_LINK = 100
_TOO_LONG = "too-long"  # A link has this word in place of a longer table.


@dataclass(frozen=True)
class Points:
    """The rows of a table. As text, they are written as a link has them."""

    x: tuple[float, ...]
    y: tuple[float, ...]

    @property
    def fit_a_link(self) -> bool:
        return len(self.x) <= MOST_ROWS_IN_A_LINK

    def __str__(self) -> str:
        if not self.fit_a_link:
            return _TOO_LONG
        return ",".join(f"{spell(x)}:{spell(y)}" for x, y in zip(self.x, self.y, strict=True))


class Table(Declaration[Points]):
    """Pairs of numbers. A colon stands within a pair, and a comma between two."""

    def parse(self, text: str) -> Points:
        if text.strip() == _TOO_LONG:
            raise ValueError(
                f"A link holds a table of up to {MOST_ROWS_IN_A_LINK} rows, but this one had more. "
                "Paste or drop the table again."
            )
        rows = [item.split(":") for item in list_items(text)]
        for row in rows:
            if len(row) != 2:
                raise ValueError(
                    f"A row of {self.name} must be two numbers, but it is {shown(':'.join(row))}. "
                    "Write the rows like 20:0.01,80:0.04."
                )
        columns = [[float(read_decimal(self.name, row[side])) for row in rows] for side in (0, 1)]
        return Points(*map(tuple, columns))

    def checked(self, value: Any) -> Points:
        if not 2 <= len(value.x) <= MOST_ROWS:
            raise ValueError(
                f"On the page a table may have 2 to {MOST_ROWS:,} rows, but this has "
                f"{len(value.x):,}. Average neighbouring rows, or use Spectrum in Python."
            )
        return value

    def allowed_values(self) -> str:
        return f"2 to {MOST_ROWS_IN_A_LINK} pairs, like `20:0.01,80:0.04`"
