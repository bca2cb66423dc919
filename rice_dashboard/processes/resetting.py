"""A linear process that is sent back to its start at random times. It is not in the paper."""

from dataclasses import KW_ONLY, dataclass

from rice_dashboard.arguments import described, positive
from rice_dashboard.processes.process import Process, require_constant


@dataclass(frozen=True)
class Resetting:
    """A `Process` that is sent back to its start, at the times of a Poisson process.

    At a reset the position and the velocity return to (x₀, y₀), and coloured noise is drawn afresh.
    The jump is no crossing. Even a free particle then has a stationary rate of crossings.

    It goes into `intensity`, `expected_crossings`, `return_period`, `simulate` and `sample_paths`,
    with levels that are numbers.

    Parameters
    ----------
    process : Process
        The process between two resets. It has a fixed start and constant coefficients.
    rate : float
        The mean number of resets per unit time, above 0.

    Raises
    ------
    ValueError
        If the process has a stationary start or coefficients that depend on time.

    Examples
    --------
    The jumps carry paths back down, so a level is crossed upwards more often than downwards.

    >>> import math
    >>> import rice_dashboard as rd
    >>> searcher = rd.Resetting(rd.Process(), rate=0.5)
    >>> settled = rd.intensity(searcher, math.inf, level=1)
    >>> print(f"{settled.up:.4f} {settled.down:.4f}")
    0.0974 0.0072
    """

    process: Process
    _: KW_ONLY
    rate: float

    def __post_init__(self) -> None:
        if not isinstance(self.process, Process):
            raise ValueError(
                f"process must be a linear Process, but it is {described(self.process)}. "
                "Give one with a fixed start, such as Process(beta=1)."
            )
        if self.process.stationary:
            raise ValueError(
                "Resetting needs a fixed start to return to, but the process has stationary=True. "
                "Give it x0 and y0 instead."
            )
        require_constant(self.process, "Resetting", "Give a number for it.")
        object.__setattr__(self, "rate", positive("rate", self.rate))


def require_numeric(level: object) -> None:
    """Refuse a named level or one that moves, for a process that is reset."""
    if isinstance(level, str) or callable(level):
        raise ValueError(
            f"Under resetting a level must be a number, but it is {described(level)}. "
            "Give one such as 1."
        )
