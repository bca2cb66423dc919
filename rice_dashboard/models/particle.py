"""A sphere in a fluid, free or in a trap, given by what is measured in a laboratory."""

import math
from typing import ClassVar

import numpy as np

from rice_dashboard.models import common
from rice_dashboard.models.damped import DampedOscillator
from rice_dashboard.models.linear import LinearModel
from rice_dashboard.models.model import Changes, Model
from rice_dashboard.models.time_dependence import HELD_CONSTANT
from rice_dashboard.notation.numbers import number, quantity, rounded
from rice_dashboard.notation.terms import Term
from rice_dashboard.parameters.declaration import Group
from rice_dashboard.parameters.numbers import NOT_NEGATIVE, POSITIVE, Number, log_slider
from rice_dashboard.processes.particle import particle, thermal_speed
from rice_dashboard.processes.process import Process, constants, decay_rates, frequency, period
from rice_dashboard.processes.transition import gaussian_state

_GLASS_BEAD = {"radius": 1.5e-6, "density": 2200.0}
_GOLD_NANOPARTICLE = {"radius": 5e-8, "density": 19300.0}
_IN_AIR = {"viscosity": 1.8e-5, "temperature": 293.0}
_IN_WATER = {"viscosity": 1e-3, "temperature": 293.0}
_FREE = {"stiffness": 0.0}
_TRAPPED = {"stiffness": 1e-4}

_THINNEST_LIQUID = 1e-4  # in Pa·s. Gases at room temperature are five times thinner.
_DENSITY_OF_WATER = 1000.0
_FREE_PATH_IN_AIR = 68e-9  # at 1 atm

# Any particle can be followed this long, so the range serves until one is fitted.
_SHORT_RANGE = {"t_min": 0.0, "t_max": 1e-9}

_DAMPING = Term("β", "The damping: Stokes’s drag 6πηr, divided by the particle’s mass.")
_NOISE = Term("k", "The strength of the kicks that keep the particle at the fluid’s temperature.")
_FREQUENCY = Term("ω₀", "The angular frequency √(κ/m) of the particle in its trap.")
_THERMAL_SPEED = Term("thermal speed", "The typical speed of the particle at this temperature.")
_FIRST_SPEED = Term("y₀", "The velocity with which the particle sets off.")


def _to_one_digit(value: float) -> float:
    return rounded(value, 1)


class ParticleInFluid(LinearModel):
    key = "particle"
    title = "Particle in a fluid"
    summary = "A small sphere, kicked and slowed by the molecules around it."
    has_own_scale = True

    radius = Number(
        1.5e-6,
        symbol="r",
        label="radius",
        unit="m",
        doc="The radius of the sphere.",
        bounds=POSITIVE,
        slider=log_slider(1e-8, 1e-5),
    )
    density = Number(
        2200.0,
        symbol="ρ",
        label="density",
        unit="kg/m³",
        doc="The density of the sphere.",
        bounds=POSITIVE,
        slider=log_slider(100, 100_000),
    )
    viscosity = Number(
        1.8e-5,
        symbol="η",
        label="viscosity",
        unit="Pa·s",
        doc="The dynamic viscosity of the fluid.",
        bounds=POSITIVE,
        slider=log_slider(1e-6, 1e-2),
    )
    temperature = Number(
        293.0,
        symbol="T",
        label="temperature",
        unit="K",
        doc="The temperature of the fluid.",
        bounds=POSITIVE,
        slider=(1, 600, 1),
    )
    stiffness = Number(
        0.0,
        symbol="κ",
        label="trap stiffness",
        unit="N/m",
        doc="The spring constant of the trap. At 0 the particle is free.",
        bounds=NOT_NEGATIVE,
        slider=log_slider(1e-6, 1e-2),
    )
    start = common.start(Group.MAIN)

    first_values: ClassVar[Changes] = {"start": "thermal", "y0": 0.0, **_SHORT_RANGE}
    presets_label = "Particle"
    presets: ClassVar[dict[str, Changes]] = {
        "Glass bead in air": _GLASS_BEAD | _IN_AIR | _FREE,
        "Glass bead in air, trapped": _GLASS_BEAD | _IN_AIR | _TRAPPED,
        "Glass bead in water": _GLASS_BEAD | _IN_WATER | _FREE,
        "Glass bead in water, trapped": _GLASS_BEAD | _IN_WATER | _TRAPPED,
        "Gold nanoparticle in water": _GOLD_NANOPARTICLE | _IN_WATER | _FREE,
    }

    @property
    def has_damping(self) -> bool:
        return True

    def coefficients(self) -> Process:
        return particle(
            radius=self.radius,
            density=self.density,
            viscosity=self.viscosity,
            temperature=self.temperature,
            stiffness=self.stiffness,
        )

    def for_simulation(self) -> Model:
        """Simulate it by its coefficients, which are then the columns of its table."""
        return DampedOscillator.equal_to(self)

    def typical_size(self, key: str, end: float) -> float:
        speed = thermal_speed(self.constant_process)
        rate = constants(self.constant_process).beta
        sizes_by_unit = {
            "m": speed / rate,
            "m/s": speed,
            "m/s²": speed * rate,
            "s": 1 / rate,
            "1/s": rate,
            "rad/s": rate,
        }
        # These take their size from the time range, or from optical tweezers.
        sizes_by_key = {"ageing": 1 / end, "burst": end / 10, **_TRAPPED}
        if key in sizes_by_key:
            return _to_one_digit(sizes_by_key[key])
        unit = self.declaration(key).unit if key in self.declarations() else "m"
        return _to_one_digit(sizes_by_unit.get(unit, speed / rate))

    def fitted_view(self) -> Changes:
        """Return a time range that holds the transient, and a level half a deviation out."""
        process = self.constant_process
        beta = constants(process).beta
        if frequency(process):
            end = min(8 / beta, 10 * period(process))
        else:
            slow_rate, _ = decay_rates(process)
            end = 4 / (slow_rate or beta / 4)
        sigma = math.sqrt(gaussian_state(process, np.array(end)).covariance[0, 0])
        return {
            "t_min": 0.0,
            "t_max": _to_one_digit(end),
            "t": _to_one_digit(end / 4),
            "u": (process.x0 + _to_one_digit(sigma / 2),),
        }

    def with_preset(self, name: str) -> Changes:
        changes = self.presets[name] | HELD_CONSTANT | _SHORT_RANGE | {"x0": 0.0}
        if self.start == "stationary" and changes["stiffness"] == 0:
            changes["start"] = "thermal"  # A free particle has no stationary state.
        return changes

    def for_a_stationary_state(self) -> Changes:
        return dict(_TRAPPED)

    def for_free_diffusion(self) -> Changes:
        return {**_FREE, "start": "thermal"}

    def derived_values(self) -> dict[str, str]:
        process = self.constant_process
        beta, omega0, k, _ = constants(process)
        values: dict[str, str] = {
            _DAMPING: f"{number(beta)} /s",
            _NOISE: f"{number(k)} m/s³ᐟ²",
            _FREQUENCY: f"{number(omega0)} rad/s",
        }
        if process.stationary:
            values[_THERMAL_SPEED] = quantity(thermal_speed(process), "m/s", always=True)
        else:
            values[_FIRST_SPEED] = quantity(process.y0, "m/s", always=True)
        return values

    def caveat(self) -> str:
        if self.viscosity >= _THINNEST_LIQUID:
            memory_time = self.radius**2 * _DENSITY_OF_WATER / self.viscosity
            damping_time = 1 / constants(self.constant_process).beta
            return (
                "A liquid has hydrodynamic memory, which this model lacks. At the density of water "
                f"it lasts about r²/ν = {quantity(memory_time, 's', 2, always=True)}, "
                f"against τ₂ = {quantity(damping_time, 's', 2, always=True)}. Real motion differs "
                "on those scales, and since they set the velocity, real crossing rates differ at "
                "all times."
            )
        knudsen_number = _FREE_PATH_IN_AIR / self.radius
        return (
            "In a gas, hydrodynamic memory is slight. But Stokes’s drag needs a radius far above "
            f"the mean free path, which in air at 1 atm is {quantity(_FREE_PATH_IN_AIR, 'm', 2)}: "
            f"{number(100 * knudsen_number, 2)}% of this radius."
        )
