"""How far a tab's slow work has come."""

import pickle
from dataclasses import dataclass
from typing import Any, NamedTuple

from rice_dashboard.arguments import Array


class Findings(NamedTuple):
    counts: tuple[Array, ...] = ()  # for each experiment, the exact crossings in each bin
    results: tuple[Any, ...] = ()  # for each experiment, a `Comparison` or an `Assessment`


@dataclass(frozen=True, eq=False)
class SimulationState:
    """One moment of the work.

    Attributes
    ----------
    phase
        One of "waiting", "compiling", "running", "done", "stopped" and "refused".
    refusal
        Why there is no simulation, in the phase "refused".
    trajectories
        How many each of the results has at least.
    packed
        The findings. They go from the worker that simulates to the one that draws, and the server
        between them spends no time on unpacking them.
    """

    phase: str = "waiting"
    refusal: str = ""
    trajectories: int = 0
    has_results: bool = False
    ended: bool = False
    packed: bytes = b""

    @classmethod
    def of(cls, findings: Findings, refusal: str = "") -> "SimulationState":
        phase = "running" if findings.results else "waiting"
        return cls(
            phase="refused" if refusal else phase,
            refusal=refusal,
            trajectories=min((result.trajectories for result in findings.results), default=0),
            has_results=bool(findings.results),
            packed=pickle.dumps(findings),
        )

    @property
    def is_busy(self) -> bool:
        return self.phase in ("waiting", "compiling", "running")

    @property
    def size(self) -> int:
        return len(self.packed)

    def findings(self) -> Findings:
        return pickle.loads(self.packed) if self.packed else Findings()


WAITING = SimulationState()
