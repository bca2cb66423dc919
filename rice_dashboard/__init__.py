"""Level crossings of the inertial random process Ẍ + βẊ + ω₀²X + γ = kξ: exact theory and simulation."""

from .processes.levels import Crossings
from .processes.process import Process
from .runner import simulate
from .simulation.ensemble import Simulation
from .theory.counts import expected_crossings
from .theory.moments import Moments, moments
from .theory.rice import gaussian_intensity, intensity
from .theory.scaling import TimeScales, scaling_f, scaling_g, scaling_h, scaling_q, time_scales

__all__ = [
    "Crossings",
    "Moments",
    "Process",
    "Simulation",
    "TimeScales",
    "expected_crossings",
    "gaussian_intensity",
    "intensity",
    "moments",
    "scaling_f",
    "scaling_g",
    "scaling_h",
    "scaling_q",
    "simulate",
    "time_scales",
]
