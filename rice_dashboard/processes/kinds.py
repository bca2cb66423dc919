"""Which kinds of process a function takes, and what stands in for a spectrum at one time."""

from rice_dashboard.arguments import Array, described
from rice_dashboard.processes.duffing import Duffing
from rice_dashboard.processes.levels import EXTREMA, Levels
from rice_dashboard.processes.process import Process, prepared
from rice_dashboard.processes.resetting import Resetting
from rice_dashboard.processes.spectrum import Spectrum, equivalent_oscillator, velocity_spectrum

Gaussian = Process | Spectrum
AnyProcess = Process | Spectrum | Resetting | Duffing

# This is what to do with each kind of process, where a function does not take it.
_REMEDIES: dict[type, str] = {
    Duffing: (
        "This needs a linear Process. No formula covers the transient of a Duffing oscillator: "
        "use simulate, or intensity at t = math.inf."
    ),
    Spectrum: "A spectrum has no equation of motion: give a Process.",
    Resetting: (
        "A Resetting goes into intensity, expected_crossings, return_period, simulate and "
        "sample_paths."
    ),
}
_ANY_OTHER_REMEDY = "Give one such as Process(beta=0.5, omega0=1)."


def require_kind(p: object, *kinds: type) -> None:
    """Refuse an argument `p` that is none of the given kinds of process."""
    if isinstance(p, kinds):
        return
    *others, last = (f"a {kind.__name__}" for kind in kinds)
    choices = f"{', '.join(others)} or {last}" if others else last
    remedy = _REMEDIES.get(type(p), _ANY_OTHER_REMEDY)
    raise ValueError(f"p must be {choices}, but it is {described(p)}. {remedy}")


def at_one_time(p: Gaussian) -> Process:
    """Return a linear process with the same law of (X, Y) at each time. Other kinds are refused."""
    require_kind(p, Process, Spectrum)
    return equivalent_oscillator(p) if isinstance(p, Spectrum) else p


def prepared_gaussian(p: Gaussian, end: Array | float) -> Gaussian:
    """Tabulate any functions of time up to the latest finite `end`. Other kinds are refused."""
    require_kind(p, Process, Spectrum)
    return p if isinstance(p, Spectrum) else prepared(p, end)


def with_same_rates(p: Gaussian, level: Levels) -> tuple[Process, Levels]:
    """Return a linear process and a level that have the same intensity of crossings."""
    if isinstance(p, Spectrum) and isinstance(level, str) and level == EXTREMA:
        return at_one_time(velocity_spectrum(p)), 0.0
    return at_one_time(p), level
