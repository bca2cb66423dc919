"""What the Scaling tab draws around its curves: the regimes, their asymptotes and the time scales.

Places along an axis are given as shares of it, from 0 at its start to 1 at its end.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from rice_dashboard.charts.chart import Axis, Label, Line, Mark, Patch
from rice_dashboard.processes.levels import MEAN
from rice_dashboard.processes.process import frequency
from rice_dashboard.tabs.scaling.collapse import SYMBOLS, Member, scales_of
from rice_dashboard.tabs.shared.regimes import Regime, regimes
from rice_dashboard.theory.rice import intensity

# A regime's text and colour follow from its power of t.
_LAWS = {-2.0: "μ ∝ t⁻²", -1.5: "μ ∝ t⁻³ᐟ²", -1.0: "μ ∝ t⁻¹", -0.5: "μ ∝ t⁻¹ᐟ²"}
_COLOURS = {-2.0: 3, -1.5: 1, -1.0: 2, -0.5: 0, 0.0: 5}

_LETTER_WIDTH = 0.0075
_SYMBOL_WIDTH = 0.035
_SYMBOL_HEIGHT = 0.065
_LOWEST_SYMBOL = 0.01
_ROOM_FOR_SYMBOLS = 0.3
# On a log axis an asymptote runs so far past its regime, to show where the curve leaves it.
_ASYMPTOTE_OVERHANG = 0.2
# On a linear axis it starts just after t = 0, where it diverges.
_ASYMPTOTE_START = 1e-3
_ASYMPTOTE_POINTS = 200


class _VisibleRegime(NamedTuple):
    """A regime, with the shares of the axis at which it starts and ends."""

    regime: Regime
    start: float
    end: float


def _visible_regimes(member: Member, x: Axis) -> list[_VisibleRegime]:
    visible = []
    for regime in regimes(member.process):
        shares = x.share([regime.start / member.unit, regime.end / member.unit])
        start, end = np.clip(shares, 0, 1)
        if end > start:
            visible.append(_VisibleRegime(regime, start, end))
    return visible


def _marked_scales(member: Member) -> dict[str, float]:
    """Return the time scales. An oscillator that is too damped to swing has no period to mark."""
    scales = scales_of(member.process)
    if not frequency(member.process):
        scales.pop("period", None)
    return scales


def shading(member: Member, x: Axis, y: Axis) -> list[Mark]:
    """Tint each regime, and draw a vertical line at each time scale."""
    marks: list[Mark] = []
    for regime, start, end in _visible_regimes(member, x):
        colour = _COLOURS[regime.power]
        marks.append(Patch.between(x.at([start, end]), *y.span, colour=colour, alpha=0.06))
    for time_scale in _marked_scales(member).values():
        place = time_scale / member.unit
        marks.append(Line([place, place], y.span, colour="muted", dash="dotted", width=1.2))
    return marks


def asymptotes(member: Member, x: Axis) -> list[Mark]:
    """Draw μₘ ≈ factor · t^power for each regime. Eq. (73) has the three of Brownian motion."""
    marks: list[Mark] = []
    for regime, start, end in _visible_regimes(member, x):
        if x.log:
            first = max(start - _ASYMPTOTE_OVERHANG, 0)
            last = min(end + _ASYMPTOTE_OVERHANG, 1)
        else:
            first, last = _ASYMPTOTE_START, 1
        t = member.unit * x.at(np.linspace(first, last, _ASYMPTOTE_POINTS))
        height = regime.factor * t**regime.power * member.factor(t)
        name = f"{regime.name} asymptote"
        marks.append(Line(t / member.unit, height, name=name, dash="dashed", width=1.2, alpha=0.8))
    return marks


def _law_text(regime: Regime, member: Member, x: Axis) -> str:
    """Write a regime's law. On log axes, give the slope of its asymptote as that is drawn."""
    law = _LAWS.get(regime.power, f"μ → {regime.limit}")
    if not x.log:
        return law
    slope = f"slope {Fraction(regime.power + member.power)}".replace("-", "−")
    if member.power:  # The slope is then not the power of the law, so both are needed.
        return f"{slope}\n{law}"
    return slope


def regime_labels(member: Member, x: Axis, y: Axis) -> list[Mark]:
    """Name the regimes along the top: in one line, or else a word to a line, or else not at all."""
    room_per_letter = _LETTER_WIDTH if x.log else 2 * _LETTER_WIDTH
    marks: list[Mark] = []
    for regime, start, end in _visible_regimes(member, x):
        for name in regime.name, regime.name.replace(" ", "\n"):
            text = f"{name}\n{_law_text(regime, member, x)}"
            longest_line = max(len(line) for line in text.split("\n"))
            if end - start > room_per_letter * longest_line:
                marks.append(Label(x.at((start + end) / 2), y.at(0.975), text, baseline="top"))
                break
    return marks


def _clear_height(member: Member, time: float, y: Axis) -> float:
    t = np.array([time])
    (of_curve,) = y.share(intensity(member.process, t, MEAN).total * member.factor(t))
    return of_curve + _ROOM_FOR_SYMBOLS / 2 if of_curve < _ROOM_FOR_SYMBOLS else _LOWEST_SYMBOL


def time_scale_labels(member: Member, x: Axis, y: Axis) -> list[Mark]:
    """Name the time scales along the bottom, or above the curve where that is low.

    A symbol that would cover the last stands above it.
    """
    marks: list[Mark] = []
    previous_share = -math.inf
    height = 0.0
    in_order = sorted((time, name) for name, time in _marked_scales(member).items())
    for time_scale, name in in_order:
        share = float(x.share(time_scale / member.unit))
        if not 0 <= share < 1 - _SYMBOL_WIDTH:
            continue
        if share - previous_share < _SYMBOL_WIDTH:
            height += _SYMBOL_HEIGHT
        else:
            height = _clear_height(member, time_scale, y)
        marks.append(Label(x.at(share + 0.004), y.at(height + 0.005), SYMBOLS[name], align="left"))
        previous_share = share
    return marks
