"""What the Scaling tab draws around its curves: the regimes, their asymptotes, and the time scales."""

from fractions import Fraction

import numpy as np

from rice_dashboard.charts.chart import Axis, Label, Line, Mark, Patch
from rice_dashboard.processes.process import Process, frequency
from rice_dashboard.scenario.processes import process_of
from rice_dashboard.tabs.scaling.collapse import SYMBOLS, Frame, scales_of
from rice_dashboard.tabs.shared.regimes import Regime, regimes

_LAWS = {-2.0: "μ ∝ t⁻²", -1.5: "μ ∝ t⁻³ᐟ²", -1.0: "μ ∝ t⁻¹", -0.5: "μ ∝ t⁻¹ᐟ²"}
_TINTS = {-2.0: 3, -1.5: 1, -1.0: 2, -0.5: 0, 0.0: 5}
_LETTER = 0.0075  # about the share of the axis that a letter takes


def _seen(p: Process, x: Axis, unit: float) -> list[tuple[Regime, np.ndarray]]:
    """The regimes in view, each with the shares of the axis at which it starts and ends."""
    shares = [
        (regime, np.clip(x.share([regime.start / unit, regime.end / unit]), 0, 1))
        for regime in regimes(p)
    ]
    return [(regime, ends) for regime, ends in shares if ends[1] > ends[0]]


def _marked(p: Process) -> dict[str, float]:
    """Too damped to swing, an oscillator has no period to speak of."""
    return {name: t for name, t in scales_of(p).items() if name != "period" or frequency(p)}


def shading(p: Process, x: Axis, y: Axis, unit: float) -> list[Mark]:
    marks: list[Mark] = [
        Patch.between(x.at(ends), *y.span, _TINTS[regime.power], 0.06)
        for regime, ends in _seen(p, x, unit)
    ]
    return marks + [
        Line([t / unit] * 2, y.span, "muted", dash="dotted", width=1.2) for t in _marked(p).values()
    ]


def _law(regime: Regime, power: float, log: bool) -> str:
    """On log axes, the slope of the asymptote as drawn."""
    slope = f"slope {Fraction(regime.power + power)}".replace("-", "−")
    law = _LAWS.get(regime.power, f"μ → {regime.limit}")
    return law if not log else f"{slope}\n{law}" if power else slope


def names(p: Process, x: Axis, y: Axis, unit: float, power: float) -> list[Mark]:
    """Of the regimes along the top, where they fit, and of the time scales along the bottom."""
    marks: list[Mark] = []
    for regime, ends in _seen(p, x, unit):
        for name in regime.name, regime.name.replace(" ", "\n"):
            text = f"{name}\n{_law(regime, power, x.log)}"
            if ends[1] - ends[0] > _LETTER * (1 if x.log else 2) * max(map(len, text.split("\n"))):
                marks += [Label(x.at(ends.mean()), y.at(0.975), text, "ink", "center", "top")]
                break
    before, height = -1.0, 0.0
    for t, name in sorted((t, name) for name, t in _marked(p).items()):
        if 0 <= (share := float(x.share(t / unit))) < 0.98:
            before, height = share, height + 0.05 if share - before < 0.02 else 0.01
            marks += [
                Label(x.at(share + 0.004), y.at(height + 0.005), SYMBOLS[name], "ink", "left")
            ]
    return marks


def asymptotes(frame: Frame, member: int, x: Axis) -> list[Mark]:
    """Each runs on past its regime, so that it shows where the curve leaves it."""
    p, unit, marks = process_of(list(frame.members.values())[member]), frame.units[member], list[Mark]()
    for regime, (start, end) in _seen(p, x, unit):
        first, last = (max(start - 0.2, 0), min(end + 0.2, 1)) if x.log else (1e-3, 1)
        t = unit * x.at(np.linspace(first, last, 200))
        height = regime.factor * t**regime.power * frame.factor(member, t)
        marks += [Line(t / unit, height, "ink", f"{regime.name} asymptote", "dashed", 1.2, 0.8)]
    return marks
