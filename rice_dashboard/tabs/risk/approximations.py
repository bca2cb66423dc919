"""The names and the styles of the three approximations to the chance of passing.

With the expected number of exits ⟨N⟩, the first two are

    Rice's bound    ⟨N⟩, plus the chance of starting beyond the level, and at most 1
    Poisson         1 − exp(−⟨N⟩)

Vanmarcke's estimate allows for exits that come in clumps. `theory.exceedance` computes all three.
"""

from typing import NamedTuple

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.charts.chart import Key, Line, Mark, guide_key, line_key
from rice_dashboard.notation.terms import Term
from rice_dashboard.theory.exceedance import Exceedance

_BOUND = Term("Rice’s bound", "The expected number of exits. The chance cannot be higher.")
_POISSON = Term("Poisson", "The chance if exits came independently of one another.")
_VANMARCKE = Term("Vanmarcke", "An estimate that allows for exits that come in clumps.")


class Approximation(NamedTuple):
    name: str
    values: Array  # They are NaN if the approximation does not apply.
    colour: int
    dash: str


def each_approximation(chances: Exceedance) -> list[Approximation]:
    return [
        Approximation(_BOUND, chances.bound, colour=1, dash="solid"),
        Approximation(_POISSON, chances.poisson, colour=2, dash="dashed"),
        Approximation(_VANMARCKE, chances.vanmarcke, colour=3, dash="dashdot"),
    ]


def approximation_lines(
    x: Array, chances: Exceedance, exact: bool = True
) -> tuple[list[Mark], Key]:
    """Return a line for each approximation that applies, and their legend.

    Lines that are not exact get no name, so that they are neither read on hover nor exported.
    """
    lines: list[Mark] = []
    key: Key = {}
    for name, values, colour, dash in each_approximation(chances):
        applies = np.isfinite(values)
        if applies.any():
            lines.append(
                Line(x[applies], values[applies], colour, name if exact else "", dash, width=2)
            )
            key[name] = line_key(colour, dash) if exact else guide_key(colour, dash)
    return lines, key
