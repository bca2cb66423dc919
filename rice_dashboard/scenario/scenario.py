"""Everything that the page shows, in one frozen value. Its fields are the keys of a link."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from rice_dashboard.arguments import Array, positive, shown
from rice_dashboard.processes.duffing import Duffing
from rice_dashboard.processes.levels import DIRECTIONS, Level
from rice_dashboard.processes.particle import particle, thermal_speed
from rice_dashboard.processes.process import Process, period
from rice_dashboard.scenario.forms import FORMS, changed, drifted, require_followable
from rice_dashboard.scenario.rules import (
    BEYOND,
    MAX_CURVES,
    PARAMETERS,
    PARTICLE,
    PROCESSES,
    require_allowed,
    require_size,
)
from rice_dashboard.theory.counts import require_resolvable

_COEFFICIENT_FORMS = ("drive", "drive_omega", "ageing", "burst")
_SOME_HAVE = frozenset(key for keys in PROCESSES.values() for key in keys)
# Stretching time by λ at the same k multiplies each parameter by this power of λ.
_STRETCH = {"beta": -1.0, "omega0": -1.0, "gamma": -0.5, "y0": 0.5, "x0": 1.5, "noise_time": 1.0}
_STRETCH |= {"drive": -0.5, "drive_omega": -1.0, "ageing": -1.0, "burst": 1.0, "drift": 0.5}
_NOISE_PERIODS = 10_000


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """The defaults give a link its meaning, so they never change.

    A value that the chosen process lacks is kept, for when the process is chosen again, but has no effect.
    """

    figure: int = 0
    lesson: str = ""
    step: int = 1
    reveal: str = "off"
    process: str = "damped"
    beta: float = 0.1
    omega0: float = 1.0
    k: float = 1.0
    radius: float = 1.5e-6
    density: float = 2200.0
    viscosity: float = 1.8e-5
    temperature: float = 293.0
    stiffness: float = 0.0
    alpha: float = -1.0
    cubic: float = 1.0
    gamma: float = 0.0
    noise_time: float = 0.0
    drive: float = 0.0
    drive_omega: float = 1.0
    ageing: float = 0.0
    burst: float = 0.0
    drift: float = 0.0
    start: str = "fixed"
    x0: float = 0.0
    y0: float = 2.0
    vary: str = "auto"
    values: tuple[float, ...] = ()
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
    overlay: tuple[str, ...] = ()
    plots: str = "all"
    paths: int = 20
    collapse: str = "off"
    tau: str = "auto"
    compensate: str = "none"
    s_axis: str = "log"
    s_max: float = 10.0
    strip: str = "residuals"
    topic: str = "rice"
    t: float = 7.0
    sides: str = "one"
    detail: str = "overview"
    part: str = "rates"
    view: str = "crossings"
    theme: str = "light"
    present: str = "off"
    pin: "Scenario | None" = None  # of which only the `PINNED` keys count

    def __post_init__(self) -> None:
        require_allowed(vars(self))
        if not 0 <= self.t_min < self.t_max * (1 - 1e-9):
            raise ValueError(
                f"The time range must run forward from 0 or later, but it is {shown(self.t_min)} "
                f"to {shown(self.t_max)}. Make t_max larger than t_min."
            )
        for key in "beta", "omega0", "k", "y0":  # a particle's, or a thermal start's
            require_size(key, getattr(self.base, key))
        if min(self.value("noise_time"), self.t_max * 1e4) > _NOISE_PERIODS * period(self.base):
            raise ValueError(
                f"noise_time may be up to {_NOISE_PERIODS:,} periods, past which crossings come in spikes too narrow "
                f"to draw, but it is {self.noise_time / period(self.base):.3g}. Lower it, or omega0."
            )
        if self.changes:
            require_followable(self.base, self.t_max, *map(self.value, _COEFFICIENT_FORMS))
        if isinstance(self.model, Process):
            require_resolvable(self.base, np.array(self.t_max))
        if len(self.values) > MAX_CURVES:
            raise ValueError(
                f"A family has up to {MAX_CURVES} values, but got {len(self.values)}. Leave some out."
            )
        if self.values and self.has("values"):
            self._members(self.vary)

    def has(self, key: str) -> bool:
        """Whether a key applies to this process and method."""
        if key in _SOME_HAVE and key not in PROCESSES[self.process]:
            return False
        if key in _COEFFICIENT_FORMS:
            return self.has("x0")
        if key in ("x0", "y0"):
            return (
                not self.has("start")
                or self.start == "fixed"
                or (key, self.start) == ("x0", "thermal")
            )
        if key == "vary":
            return self.process != "duffing" and (
                self.vary not in PARAMETERS or self.has(self.vary)
            )
        if key in ("step", "reveal"):
            return bool(self.lesson)
        if key == "values":
            return self.has("vary") and self.vary not in ("auto", "none")
        return key != "dt" or self.method == "gjf"

    def _given(self, *keys: str) -> dict[str, Any]:
        return {key: getattr(self, key) for key in keys if self.has(key)}

    def taken(self, keys: Iterable[str]) -> dict[str, Any]:
        return {key: getattr(self, key) for key in keys}

    def value(self, key: str) -> float:
        """0 for a parameter that the process lacks."""
        return getattr(self, key) if self.has(key) else 0.0

    @property
    def changes(self) -> bool:
        """Whether a coefficient or the levels depend on time."""
        return any(getattr(self, key) and self.has(key) for key in FORMS)

    @cached_property
    def model(self) -> Any:
        """A `Process`, or a `Duffing`."""
        if self.process == "duffing":
            return Duffing(**self._given("beta", "alpha", "cubic", "k", "x0", "y0"))
        return changed(self.base, self.t_max, *map(self.value, _COEFFICIENT_FORMS))

    @cached_property
    def levels(self) -> tuple[Level, ...]:
        """Those of `u`, as they move."""
        return tuple(drifted(level, self.t_max, self.value("drift")) for level in self.u)

    @property
    def cycle(self) -> float:
        """The shortest period, of the process or of its drive."""
        driven = self.value("drive") and self.drive_omega
        return min(period(self.model), 2 * math.pi / self.drive_omega if driven else math.inf)

    @cached_property
    def base(self) -> Process:
        """The process without what changes in time, and without the force of a Duffing oscillator."""
        p = (
            particle(**self._given(*PARTICLE))
            if self.has("radius")
            else Process(**self._given("beta", "omega0", "k"))
        )
        start = self._given("gamma", "x0", "y0", "noise_time")
        if self.has("x0") and not self.has("y0"):
            start["y0"] = thermal_speed(p)
        return replace(p, **start, stationary=not self.has("x0"))

    @property
    def varied(self) -> str:
        """What differs within the family: a key, "time" or "none". Scaling has a family unless told otherwise."""
        if self.process == "duffing" or self.view not in ("crossings", "scaling"):
            return "none"
        if self.view == "crossings" and self.plots in ("extrema", "count"):
            return "none"
        if self.vary != "auto" and self.has("vary"):
            return self.vary
        return "time" if self.view == "scaling" else "none"

    def typical(self, key: str) -> float:
        """A size for a parameter that is now 0."""
        if not self.has("radius"):
            return 1.0
        speed, beta = thermal_speed(self.base), self.base.beta
        sizes = {
            "y0": speed,
            "drift": speed,
            "gamma": speed * beta,
            "drive": speed * beta,
            "stiffness": 1e-4,
        }
        sizes |= {
            "noise_time": 1 / beta,
            "drive_omega": beta,
            "ageing": 1 / self.t_max,
            "burst": self.t_max / 10,
        }
        size = sizes.get(key, speed / beta)
        return float(f"{size:.1g}")

    def family(self) -> dict[float, "Scenario"]:
        """The members by their values. Without values, they are a tenth of the present one, itself, and ten times."""
        return (
            {1.0: self.simulation_spec()} if self.varied == "none" else self._members(self.varied)
        )

    def _members(self, key: str) -> dict[float, "Scenario"]:
        present = 1.0 if key == "time" else getattr(self, key) or self.typical(key)
        values = (self.has("values") and self.values) or [
            float(f"{present * n:.12g}") for n in (0.1, 1, 10)
        ]
        if key != "time":
            return {
                value: replace(self, vary="none", **{key: value}).simulation_spec()
                for value in values
            }  # type: ignore[arg-type]
        one = self.simulation_spec()
        for value in values:
            require_size("A factor of time", positive("A factor of time", value))
        return {
            value: replace(
                one, **{name: getattr(one, name) * value**power for name, power in _STRETCH.items()}
            )
            for value in values
        }

    def simulation_spec(self) -> "Scenario":
        """This one process by its coefficients, with only the keys that a simulation of it depends on."""
        p, start = self.base, "fixed" if self.has("x0") else "stationary"
        run = self._given(
            "u", "t_min", "t_max", "t_axis", "bins", "trajectories", "seed", "method", "dt", *BEYOND
        )
        if self.process == "duffing":
            run |= self._given("process", "alpha", "cubic")
        return Scenario(
            beta=p.beta, omega0=p.omega0, k=p.k, gamma=p.gamma, x0=p.x0, y0=p.y0, start=start, **run
        )

    @property
    def span(self) -> tuple[float, float]:
        """The time range shown. A log axis cannot start at 0, and then covers three decades."""
        return self.t_min or (self.t_max / 1000 if self.t_axis == "log" else 0.0), self.t_max

    def times(self, count: int, end: float | None = None) -> Array:
        """Times evenly spaced along the axis."""
        return (np.geomspace if self.t_axis == "log" else np.linspace)(
            self.span[0], end or self.t_max, count
        )

    @property
    def edges(self) -> Array:
        return self.times(self.bins + 1)

    @property
    def centres(self) -> Array:
        return self.times(2 * self.bins + 1)[1::2]


KEYS = tuple(field.name for field in fields(Scenario))
