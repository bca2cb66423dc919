"""What all models with a linear force share: Ẍ + βẊ + ω₀²X + γ = k ξ(t)."""

from dataclasses import fields, replace
from functools import cached_property

import numpy as np

from rice_dashboard.models import common
from rice_dashboard.models.model import Changes, Motion
from rice_dashboard.models.time_dependence import Form, TimeDependence, function_of_time
from rice_dashboard.parameters.declaration import Group
from rice_dashboard.parameters.numbers import NOT_NEGATIVE, Number, log_slider, require_size
from rice_dashboard.processes.particle import thermal_speed
from rice_dashboard.processes.process import Process, constants, period
from rice_dashboard.processes.resetting import Resetting
from rice_dashboard.theory.counts import require_resolvable

_MOST_PERIODS_IN_NOISE_TIME = 10_000

# Without a spring the intensity falls as a power of time, which is a straight line on these axes.
POWER_LAW_AXES: Changes = {
    "t_axis": "log",
    "mu_axis": "log",
    "show": ("total",),
    "overlay": ("long-time",),
}


class LinearModel(TimeDependence):
    """A subclass declares its own parameters, and says in `coefficients` what they make."""

    y0 = common.y0()
    x0 = common.x0()
    gamma = Number(
        0.0,
        symbol="γ",
        label="constant force",
        unit="m/s²",
        doc="A constant force, such as gravity. A positive one pulls down.",
        slider=(-2, 2, 0.02),
        time_power=-0.5,
        optional=True,
        group=Group.MORE_SETTINGS,
        precedence=20,
    )
    noise_time = Number(
        0.0,
        symbol="τ",
        label="noise correlation time",
        short_label="noise time",
        unit="s",
        doc="For how long the random force remembers itself. At 0 it is white noise.",
        bounds=NOT_NEGATIVE,
        slider=(0, 5, 0.02),
        time_power=1,
        optional=True,
        group=Group.BEYOND_THE_PAPER,
        precedence=21,
    )

    reset_rate = Number(
        0.0,
        symbol="r",
        label="rate of resetting",
        short_label="resetting",
        unit="1/s",
        doc="How often, at random, a path is sent back to its start. At 0 it never is.",
        bounds=NOT_NEGATIVE,
        slider=log_slider(0.01, 10),
        time_power=-1,
        optional=True,
        can_vary=False,
        excluded_by=common.stationary_start,
        group=Group.BEYOND_THE_PAPER,
        precedence=23,
    )

    @property
    def motion(self) -> Motion:
        return Motion.RESET if self.uses("reset_rate") else Motion.LINEAR

    def coefficients(self) -> Process:
        """Return a `Process` with the β, ω₀, k and γ that this model's own parameters make.

        The start, the noise time and what changes in time are added to it by this class.
        """
        raise NotImplementedError

    @cached_property
    def constant_process(self) -> Process:
        """The process with its start, but without anything that changes in time."""
        process = self.coefficients()
        gamma = constants(process).gamma + self.gamma
        process = replace(process, gamma=gamma, noise_time=self.noise_time)
        start = common.start_of(self)
        if start == "stationary":
            return replace(process, stationary=True)
        velocity = thermal_speed(process) if start == "thermal" else self.y0
        return replace(process, x0=self.x0, y0=velocity)

    def _coefficient_forms(self) -> list[Form]:
        return [form for form in self.forms() if form.quantity != "level"]

    def process(self, end: float) -> Process | Resetting:
        constant = self.constant_process
        if self.motion is Motion.RESET:
            return Resetting(constant, rate=self.reset_rate)
        functions: Changes = {
            form.quantity: function_of_time(form, getattr(constant, form.quantity), end)
            for form in self._coefficient_forms()
        }
        return replace(constant, **functions) if functions else constant

    def python_text(self) -> str:
        constant = self.constant_process
        values = {field.name: getattr(constant, field.name) for field in fields(constant)}
        texts = {name: repr(value) for name, value in values.items() if value}
        for form in self._coefficient_forms():
            texts[form.quantity] = f"lambda t: {form.python_text(values[form.quantity])}"
        arguments = ", ".join(f"{name}={text}" for name, text in texts.items())
        if self.motion is Motion.RESET:
            return f"rd.Resetting(rd.Process({arguments}), rate={self.reset_rate!r})"
        return f"rd.Process({arguments})"

    def equation(self) -> tuple[str, str]:
        constant = self.constant_process
        changing = [form.quantity for form in self.forms()]
        left = r"\ddot X"
        # A term stays while its slider passes through 0.
        if self.has("beta") or constant.beta:
            left += r" + \beta(t)\dot X" if "beta" in changing else r" + \beta\dot X"
        if self.has("omega0") or constant.omega0:
            left += r" + \omega_0^2 X"
        if constant.gamma:
            left += r" + \gamma"
        right = r"k(t)\," if "k" in changing else r"k\,"
        right += r"\zeta(t)" if constant.noise_time else r"\xi(t)"
        if self.uses("drive"):
            right += r" + F\sin\Omega t"
        return left, right

    def check(self, end: float) -> None:
        constant = self.constant_process
        for name in ("beta", "omega0", "k", "y0"):  # These may follow from other parameters.
            require_size(name, getattr(constant, name))
        # A noise time far beyond the time range makes no difference within it.
        if min(self.noise_time, 1e4 * end) > _MOST_PERIODS_IN_NOISE_TIME * period(constant):
            raise ValueError(
                f"noise_time may be up to {_MOST_PERIODS_IN_NOISE_TIME:,} periods, past which "
                "crossings come in spikes too narrow to draw, but it is "
                f"{self.noise_time / period(constant):.3g}. Lower it, or omega0."
            )
        if self.depends_on_time and self.motion is Motion.RESET:
            raise ValueError(
                "Resetting needs a process in which nothing changes with time, but here "
                f"{self.forms()[0].key} is not 0. Set either that or reset_rate to 0."
            )
        if self.depends_on_time:
            # What can be followed can be tabulated. Trying it would take too long for a check.
            self.require_followable(constant, end)
        require_resolvable(constant, np.array(end))

    def constant_coefficients(self) -> dict[str, float]:
        constant = self.constant_process
        names = ["beta", "omega0", "k", "gamma"]
        if not constant.stationary:
            names += ["x0", "y0"]
        return {name: getattr(constant, name) for name in names}

    def for_a_stationary_state(self) -> Changes:
        """Return the nearest settings that have both damping and a spring."""
        constant = self.constant_process
        return {"process": "damped", "beta": constant.beta or 0.1, "omega0": constant.omega0 or 1.0}

    def for_free_diffusion(self) -> Changes:
        """Return the nearest settings at which a ballistic flight gives way to diffusion."""
        return {
            "process": "brownian",
            "beta": 1.0,
            "k": 1.0,
            "gamma": 0.0,
            "y0": 0.7,
            "noise_time": 0.0,
        }
