"""Level crossings of the inertial random process Ẍ + βẊ + ω₀²X + γ = kξ: exact theory and simulation."""

from .processes.levels import Crossings
from .processes.process import Process
from .runner import simulate
from .simulation.ensemble import Simulation
from .theory.counts import expected_crossings
from .theory.moments import Moments, moments
from .theory.rice import gaussian_intensity, intensity

__all__ = [
    "Crossings",
    "Moments",
    "Process",
    "Simulation",
    "expected_crossings",
    "gaussian_intensity",
    "intensity",
    "moments",
    "simulate",
]
