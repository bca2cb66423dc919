"""The ways in which the page lets a linear model change with time.

In Python a coefficient or a level may be any function of time. A link cannot hold a function, so
the page offers a few forms. Each has a parameter, and is off while that is 0.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import ClassVar

from rice_dashboard.arguments import shown
from rice_dashboard.models import common
from rice_dashboard.models.model import Model
from rice_dashboard.parameters.declaration import Group
from rice_dashboard.parameters.numbers import NOT_NEGATIVE, Number, log_slider
from rice_dashboard.processes.levels import Level
from rice_dashboard.processes.process import Process, constants, slowest_rate
from rice_dashboard.processes.tabulation import Function, tabulated

MOST_PERIODS = 150  # No more than these can be drawn.


@dataclass(frozen=True)
class Form:
    """One way for one quantity to depend on time. `size` is the value of its parameter."""

    key: ClassVar[str]  # of its parameter
    quantity: ClassVar[str]  # that it changes: a coefficient of `Process`, or "level"
    size: float

    @classmethod
    def of(cls, model: Model) -> "Form":
        return cls(model[cls.key])

    def value(self, constant: float, t: float) -> float:
        """Return the quantity at the time t, given its value without this form."""
        raise NotImplementedError

    def python_text(self, constant: float) -> str:
        """Return `value` as an expression in t, operation for operation, for equal numbers."""
        raise NotImplementedError

    def story(self) -> str:
        """Say in a sentence what it does to the crossings."""
        raise NotImplementedError


@dataclass(frozen=True)
class Drive(Form):
    """A force F sin Ωt on the right of the equation, and so against γ."""

    key = "drive"
    quantity = "gamma"
    omega: float

    @classmethod
    def of(cls, model: Model) -> Form:
        return cls(model["drive"], model["drive_omega"])

    def value(self, constant: float, t: float) -> float:
        return constant - self.size * math.sin(self.omega * t)

    def python_text(self, constant: float) -> str:
        return f"{constant!r} - {self.size!r} * math.sin({self.omega!r} * t)"

    def story(self) -> str:
        return (
            "The drive swings the mean, most at resonance, and crossings bunch where it sweeps "
            "past a level."
        )


class Burst(Form):
    """An earthquake's envelope, after Saragoni and Hart (1974): a quick rise, a slower decay."""

    key = "burst"
    quantity = "k"

    def value(self, constant: float, t: float) -> float:
        return constant * (t / self.size) ** 2 * math.exp(2 - 2 * t / self.size)

    def python_text(self, constant: float) -> str:
        return f"{constant!r} * (t / {self.size!r}) ** 2 * math.exp(2 - 2 * t / {self.size!r})"

    def story(self) -> str:
        return "The noise rises and dies away, and the motion follows it with a lag."


class Ageing(Form):
    """Damping that grows, or at a negative rate wears off without ever reaching 0."""

    key = "ageing"
    quantity = "beta"

    def value(self, constant: float, t: float) -> float:
        if self.size > 0:
            return constant * (1 + self.size * t)
        return constant / (1 + abs(self.size) * t)

    def python_text(self, constant: float) -> str:
        operator = "*" if self.size > 0 else "/"
        return f"{constant!r} {operator} (1 + {abs(self.size)!r} * t)"

    def story(self) -> str:
        if self.size > 0:
            fate = "grows, so the motion dies down"
        else:
            fate = "wears off, so the motion keeps growing"
        return f"The damping {fate}: there is no stationary state to settle in."


class Drift(Form):
    """Numeric levels that move at a constant velocity."""

    key = "drift"
    quantity = "level"

    def value(self, constant: float, t: float) -> float:
        return constant + self.size * t

    def python_text(self, constant: float) -> str:
        return f"{constant!r} + {self.size!r} * t"

    def story(self) -> str:
        level_goes, paths_go = ("up", "downwards") if self.size > 0 else ("down", "upwards")
        return (
            f"The level drifts {level_goes}, so paths cross it {paths_go} more readily as it "
            "passes through them."
        )


FORMS: tuple[type[Form], ...] = (Drive, Burst, Ageing, Drift)
HELD_CONSTANT = {form.key: 0.0 for form in FORMS}  # These changes switch every form off.


@lru_cache(maxsize=256)
def function_of_time(form: Form, constant: float, end: float) -> Function:
    """Tabulate a form. Equal scenarios get the same table, and so share all that follows."""
    return tabulated(form.quantity, partial(form.value, constant), end)


def _no_damping_to_age(model: "TimeDependence") -> str:
    if not model.has_damping:
        return f"the {model.key} process"
    return common.stationary_start(model)


class TimeDependence(Model):
    """The part of `LinearModel` that lets things change with time."""

    drive = Number(
        0.0,
        symbol="F",
        label="driving force",
        unit="m/s²",
        doc="The amplitude of a force F sin Ωt. It needs a start that is not stationary.",
        slider=(-3, 3, 0.02),
        time_power=-0.5,
        optional=True,
        excluded_by=common.stationary_start,
        group=Group.BEYOND_THE_PAPER,
        precedence=22,
    )
    drive_omega = Number(
        1.0,
        symbol="Ω",
        label="driving frequency",
        unit="rad/s",
        doc="The angular frequency of the driving force.",
        bounds=NOT_NEGATIVE,
        slider=log_slider(0.1, 10),
        time_power=-1,
        goes_with="drive",
        excluded_by=common.stationary_start,
        group=Group.BEYOND_THE_PAPER,
        precedence=22,
    )
    ageing = Number(
        0.0,
        symbol="a",
        label="ageing of β",
        unit="1/s",
        doc="The damping grows as β(1 + at), or for a < 0 wears off as β/(1 − at).",
        slider=(-1, 1, 0.01),
        time_power=-1,
        optional=True,
        excluded_by=_no_damping_to_age,
        group=Group.BEYOND_THE_PAPER,
        precedence=22,
    )
    burst = Number(
        0.0,
        symbol="tₚ",
        label="peak of a noise burst",
        short_label="burst peak",
        unit="s",
        doc="The noise rises to k at this time, and dies away. At 0 it is steady.",
        bounds=NOT_NEGATIVE,
        slider=(0, 20, 0.1),
        time_power=1,
        optional=True,
        excluded_by=common.stationary_start,
        group=Group.BEYOND_THE_PAPER,
        precedence=22,
    )
    drift = Number(
        0.0,
        symbol="v",
        label="drift of the levels",
        unit="m/s",
        doc="Each numeric level moves as u + vt.",
        slider=(-1, 1, 0.01),
        time_power=0.5,
        optional=True,
        group=Group.BEYOND_THE_PAPER,
        precedence=22,
    )

    @property
    def has_damping(self) -> bool:
        return "beta" in self.declarations()

    def forms(self) -> list[Form]:
        """Return the forms that are switched on."""
        return [form.of(self) for form in FORMS if self.uses(form.key)]

    @cached_property
    def depends_on_time(self) -> bool:
        return bool(self.forms())

    @property
    def drive_period(self) -> float:
        """The period of the driving force, which is infinite without one."""
        if self.uses("drive") and self.drive_omega != 0:
            return 2 * math.pi / self.drive_omega
        return math.inf

    def level(self, level: float | str, end: float) -> Level:
        if self.drift == 0 or isinstance(level, str):
            return level
        return function_of_time(Drift(self.drift), level, end)

    def level_text(self, level: float | str) -> str:
        if self.drift == 0 or isinstance(level, str):
            return repr(level)
        return f"lambda t: {Drift(self.drift).python_text(level)}"

    def require_followable(self, constant: Process, end: float) -> None:
        """Refuse values at which the curves could not follow a slider."""
        ageing = self.ageing if self.uses("ageing") else 0.0
        burst = self.burst if self.uses("burst") else 0.0
        drive_omega = self.drive_omega if self.uses("drive") else 0.0
        beta, omega0, _, _ = constants(constant)
        least_damping, most_damping = sorted([beta, Ageing(ageing).value(beta, end)])
        swing_rate = max(float(slowest_rate(least_damping, omega0)), drive_omega)
        noise_rate = 1 / constant.noise_time if constant.noise_time else 0
        burst_rate = 1 / burst if burst else 0
        # Each entry has the time range, measured in some time scale, and the most that it may be.
        durations = {
            "periods": (swing_rate / (2 * math.pi) * end, MOST_PERIODS),
            "times the ageing time": (abs(ageing) * end, 1e6),
            "times the peak time of the burst": (burst_rate * end, 1e4),
            "times 1/β or the noise time": (max(most_damping, noise_rate) * end, 1e12),
        }
        for scale, (duration, most) in durations.items():
            if duration > most:
                raise ValueError(
                    f"With something that changes in time, the page follows up to {most:g} "
                    f"{scale}, but t_max = {shown(end)} is {duration:.3g}. Shorten the time range."
                )
        if burst > 1e6 * end:
            raise ValueError(
                f"burst may be up to 1e6 times t_max, but it is {shown(burst)}. "
                "Let it peak earlier."
            )
