"""A simulation against the theory averaged over the same bins."""

from dataclasses import astuple, dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import chdtri

from ..processes.arguments import Array
from ..processes.levels import Crossings
from ..scenario.scenario import Scenario
from ..simulation.ensemble import Simulation
from ..theory.counts import expected_crossings
from .tables import Table, columns
from .wording import level_name, number

_CHANCE = 1e-7  # that one stretch of bins raises a false alarm; a page holds a few thousand stretches
_ENOUGH = 5  # errors above zero, for a bin's residual to be about normal


def exact_counts(s: Scenario) -> Array:
    """The expected crossings in each bin, shaped (up/down/total, levels, bins)."""
    edges = s.edges
    return np.stack([astuple(expected_crossings(s.model, edges[:-1], edges[1:], level)) for level in s.u], axis=1)


@dataclass(frozen=True)
class Comparison:
    """Intensities shaped (up/down/total, levels, bins)."""

    scenario: Scenario
    trajectories: int
    simulated: Array
    error: Array
    exact: Array

    @property
    def residual(self) -> Array:
        """(simulated − exact)/error, or NaN where there are too few crossings for that to mean much."""
        enough = np.maximum(self.simulated, self.exact) > _ENOUGH * self.error
        return np.where(enough, (self.simulated - self.exact) / self.error, np.nan)

    @property
    def centres(self) -> Array:
        return self.scenario.times(2 * self.scenario.bins + 1)[1::2]


def compare(s: Scenario, simulation: Simulation, counts: Array) -> Comparison:
    simulated, error = np.array(astuple(simulation.intensity)), np.array(astuple(simulation.error))
    return Comparison(s, simulation.trajectories, simulated, error, counts / np.diff(s.edges))


def simulation_table(s: Scenario, c: Comparison | None) -> Table:
    """Without a comparison, the same columns with no rows."""
    values = (c.simulated, c.error, c.exact, c.residual) if c else np.empty((4, 3, len(s.u), 0))
    table = {"t": c.centres if c else np.empty(0)}
    for suffix, array in zip(("", "_error", "_exact", "_residual"), values, strict=True):
        table |= columns((Crossings(*level) for level in array.swapaxes(0, 1)), suffix)
    return table


@dataclass(frozen=True)
class Verdict:
    agrees: bool | None  # None when there is too little to go on
    headline: str
    detail: str


def _worst_stretch(residual: Array) -> tuple[float, int, int, slice]:
    """The run of bins that most exceeds both chance and a bias of one error bar, which makes ⟨z²⟩ = 2.

    Returns its ⟨z²⟩ over that threshold, its direction, its level and its bins.
    """
    squares, bins = np.nan_to_num(residual**2), residual.shape[-1]
    found = []
    for width in {min(width, bins) for width in (1, 4, 16, 64, bins)}:
        used = np.maximum(sliding_window_view(np.isfinite(residual), width, axis=-1).sum(axis=-1), 1)
        threshold = np.maximum(chdtri(np.arange(1, width + 1), _CHANCE)[used - 1], 2 * used)
        excess = sliding_window_view(squares, width, axis=-1).sum(axis=-1) / threshold
        direction, level, first = map(int, np.unravel_index(excess.argmax(), excess.shape))
        found.append((float(excess.max()), direction, level, slice(first, first + width)))
    return max(found, key=lambda stretch: stretch[0])


def verdict(c: Comparison) -> Verdict:
    residual, s = c.residual, c.scenario
    judged = residual[np.isfinite(residual)]
    if not judged.size:
        return Verdict(None, "Too few crossings to judge", "Add trajectories, or bring a level nearer to the paths.")
    excess, direction, level, bins = _worst_stretch(residual)
    if excess <= 1:
        within = np.mean(np.abs(judged) < 2)
        return Verdict(True, "Simulation agrees", f"{within:.0%} of points lie within two error bars. Chance gives 95%.")

    usable = np.isfinite(residual[direction, level, bins])
    simulated, exact = (a[direction, level, bins][usable] for a in (c.simulated, c.exact))
    off = np.abs(simulated - exact).sum() / max(exact.sum(), 1e-300)
    side = "low" if np.mean(simulated < exact) > 0.8 else "high" if np.mean(simulated > exact) > 0.8 else "off"
    size = f"{number(100 * off, 2)}%" if off < 10 else "far too"
    where = f"{size} {side} for {level_name(s.u[level])}, t = {number(s.edges[bins.start], 3)} to {number(s.edges[bins.stop], 3)}."
    if s.method == "gjf":
        return Verdict(False, "Step bias exceeds the error bar", f"{where} Shorten dt, or use exact steps.")
    return Verdict(False, "Simulation strays beyond its error bars", f"{where} Bins share paths: try another seed.")
