"""Level crossings of the inertial random process Ẍ + βẊ + ω₀²X + γ = kξ.

The package gives the exact theory of Masoliver and Palassini (2023), and simulations that check it.
The names in `__all__` are public, and the submodules are private. A bad argument raises a
ValueError that gives the rule, the value and a remedy.

Examples
--------
A damped oscillator starts at rest. It reaches the level 1 more often as it settles.

>>> import math
>>> import rice_dashboard as rd
>>> oscillator = rd.Process(beta=0.5, omega0=1)
>>> print(rd.intensity(oscillator, [0.5, math.inf], level=1).up.round(4))
[0.     0.0965]
"""

from rice_dashboard.processes.duffing import Duffing
from rice_dashboard.processes.levels import Crossings
from rice_dashboard.processes.process import Process
from rice_dashboard.processes.resetting import Resetting
from rice_dashboard.processes.spectrum import Spectrum
from rice_dashboard.records.counting import Counted, count_crossings
from rice_dashboard.records.reading.record import Record, read_record
from rice_dashboard.records.results import Analysed, analyse
from rice_dashboard.records.spectrum_file import read_spectrum
from rice_dashboard.risk import SimulatedExceedance, simulate_exceedance
from rice_dashboard.runner.passage import first_passage_times
from rice_dashboard.runner.run import simulate
from rice_dashboard.simulation.ensemble import Simulation
from rice_dashboard.simulation.sampling import Paths, sample_paths
from rice_dashboard.theory.counts import expected_crossings
from rice_dashboard.theory.exceedance import (
    Exceedance,
    exceedance,
    level_for_return_period,
    level_for_risk,
    return_period,
)
from rice_dashboard.theory.moments import Moments, moments
from rice_dashboard.theory.rice import Extrema, extrema, gaussian_intensity, intensity
from rice_dashboard.theory.scaling import (
    TimeScales,
    scaling_f,
    scaling_g,
    scaling_h,
    scaling_q,
    time_scales,
)
from rice_dashboard.theory.variance import count_variance
from rice_dashboard.view import View

__all__ = [
    "Analysed",
    "Counted",
    "Crossings",
    "Duffing",
    "Exceedance",
    "Extrema",
    "Moments",
    "Paths",
    "Process",
    "Record",
    "Resetting",
    "SimulatedExceedance",
    "Simulation",
    "Spectrum",
    "TimeScales",
    "View",
    "analyse",
    "count_crossings",
    "count_variance",
    "exceedance",
    "expected_crossings",
    "extrema",
    "first_passage_times",
    "gaussian_intensity",
    "intensity",
    "level_for_return_period",
    "level_for_risk",
    "moments",
    "read_record",
    "read_spectrum",
    "return_period",
    "sample_paths",
    "scaling_f",
    "scaling_g",
    "scaling_h",
    "scaling_q",
    "simulate",
    "simulate_exceedance",
    "time_scales",
]
