"""Everything that the page shows, in one frozen value. Its fields are the keys of a link."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from ..processes.arguments import Array, finite, one_of, positive, shown, whole
from ..processes.levels import DIRECTIONS, Level, as_level
from ..processes.process import Process
from ..simulation.ensemble import METHODS
from ..theory.counts import require_resolvable

# The keys that only some processes have.
PROCESSES = {"acceleration": (), "brownian": ("beta",), "damped": ("beta", "omega0", "start"), "undamped": ("omega0",)}
CHOICES = {
    "process": tuple(PROCESSES),
    "start": ("fixed", "stationary"),
    "method": METHODS,
    "t_axis": ("linear", "log"),
    "mu_axis": ("linear", "log"),
    "view": ("crossings",),
    "theme": ("light", "dark"),
}
WHOLE = {"trajectories": (1, 10**9), "seed": (0, 2**64), "bins": (2, 1000)}
NUMBERS = ("beta", "omega0", "k", "gamma", "x0", "y0", "t_min", "t_max", "dt")
MAX_LEVELS = 8
SMALLEST, LARGEST = 1e-30, 1e30  # keeps products such as k²t³ within double precision


def _require_size(name: str, value: float) -> None:
    if value and not SMALLEST <= abs(value) <= LARGEST:
        raise ValueError(
            f"The size of {name} must be from {SMALLEST:g} to {LARGEST:g}, but it is {shown(value)}. Use other units."
        )


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """The defaults give a link its meaning, so they never change.

    A value that the chosen process lacks is kept, for when the process is chosen again, but has no effect.
    """

    process: str = "damped"
    beta: float = 0.1
    omega0: float = 1.0
    k: float = 1.0
    gamma: float = 0.0
    start: str = "fixed"
    x0: float = 0.0
    y0: float = 2.0
    u: tuple[Level, ...] = (2.5,)
    t_max: float = 30.0
    t_min: float = 0.0
    bins: int = 120
    trajectories: int = 100_000
    seed: int = 0
    method: str = "auto"
    dt: float | None = None
    show: tuple[str, ...] = DIRECTIONS
    t_axis: str = "linear"
    mu_axis: str = "linear"
    view: str = "crossings"
    theme: str = "light"

    def __post_init__(self) -> None:
        for key, choices in CHOICES.items():
            one_of(key, getattr(self, key), choices)
        for key, (least, most) in WHOLE.items():
            whole(key, getattr(self, key), least, most)
        for key in NUMBERS:
            if (value := getattr(self, key)) is not None:
                _require_size(key, (positive if key in ("t_max", "dt") else finite)(key, value))
        if not 1 <= len(self.u) <= MAX_LEVELS:
            raise ValueError(f"u takes 1 to {MAX_LEVELS} levels, but got {len(self.u)}. List them like 0, 1, mean.")
        for level in map(as_level, self.u):
            _require_size("a level", 0 if isinstance(level, str) else level)
        if not [one_of("show", direction, DIRECTIONS) for direction in self.show]:
            raise ValueError("At least one curve must be shown, but none is. Choose total, up or down.")
        if not 0 <= self.t_min < self.t_max * (1 - 1e-9):
            raise ValueError(
                f"The time range must run forward from 0 or later, but it is {shown(self.t_min)} "
                f"to {shown(self.t_max)}. Make t_max larger than t_min."
            )
        require_resolvable(self.model, np.array(self.t_max))

    def has(self, key: str) -> bool:
        """Whether a key has any effect here."""
        if key in ("beta", "omega0", "start"):
            return key in PROCESSES[self.process]
        if key in ("x0", "y0"):
            return not (self.has("start") and self.start == "stationary")
        return key != "dt" or self.method == "gjf"

    @cached_property
    def model(self) -> Process:
        given = {key: getattr(self, key) for key in ("beta", "omega0", "k", "gamma", "x0", "y0") if self.has(key)}
        return Process(**given, stationary=not self.has("x0"))

    @property
    def span(self) -> tuple[float, float]:
        """The time range shown. A log axis cannot start at 0, and then covers three decades."""
        return self.t_min or (self.t_max / 1000 if self.t_axis == "log" else 0.0), self.t_max

    def times(self, count: int, end: float | None = None) -> Array:
        """Times evenly spaced along the axis."""
        return (np.geomspace if self.t_axis == "log" else np.linspace)(self.span[0], end or self.t_max, count)

    @property
    def edges(self) -> Array:
        return self.times(self.bins + 1)

    @property
    def experiment(self) -> "Scenario":
        """The scenario without the choices that only affect how it is drawn."""
        return replace(self, show=DIRECTIONS, mu_axis="linear", theme="light")


KEYS = tuple(field.name for field in fields(Scenario))
