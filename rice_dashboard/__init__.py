"""Level crossings of the inertial random process Ẍ + βẊ + ω₀²X + γ = kξ: exact theory and simulation."""

from .processes.duffing import Duffing
from .processes.levels import Crossings
from .processes.process import Process
from .records.counting import Counted, count_crossings
from .records.reading import Record, read_record
from .risk import SimulatedExceedance, simulate_exceedance
from .runner.run import simulate
from .simulation.ensemble import Simulation
from .theory.counts import expected_crossings
from .theory.exceedance import Exceedance, exceedance, level_for_return_period, level_for_risk, return_period
from .theory.moments import Moments, moments
from .theory.rice import Extrema, extrema, gaussian_intensity, intensity
from .theory.scaling import TimeScales, scaling_f, scaling_g, scaling_h, scaling_q, time_scales
from .theory.variance import count_variance
from .view import View

__all__ = [
    "Counted",
    "Crossings",
    "Duffing",
    "Exceedance",
    "Extrema",
    "Moments",
    "Process",
    "Record",
    "SimulatedExceedance",
    "Simulation",
    "TimeScales",
    "View",
    "count_crossings",
    "count_variance",
    "exceedance",
    "expected_crossings",
    "extrema",
    "gaussian_intensity",
    "intensity",
    "level_for_return_period",
    "level_for_risk",
    "moments",
    "read_record",
    "return_period",
    "scaling_f",
    "scaling_g",
    "scaling_h",
    "scaling_q",
    "simulate",
    "simulate_exceedance",
    "time_scales",
]
