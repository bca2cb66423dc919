"""A particle in a fluid: its coefficients, and where the model stops describing it."""

from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.processes.particle import thermal_speed
from rice_dashboard.scenario.scenario import Scenario

_THINNEST_LIQUID = 1e-4  # Pa·s; gases at room temperature are five times thinner
_LIQUID_DENSITY, _FREE_PATH = 1000.0, 68e-9  # of water, and of air at 1 atm


def coefficients(s: Scenario) -> dict[str, str]:
    p = s.base
    found = {
        "β": f"{number(p.beta)} /s",
        "k": f"{number(p.k)} m/s³ᐟ²",
        "ω₀": f"{number(p.omega0)} rad/s",
    }
    speed = {"thermal speed": thermal_speed(p)} if p.stationary else {"y₀": p.y0}
    return found | {name: quantity(value, "m/s", 4, always=True) for name, value in speed.items()}


def caveat(s: Scenario) -> str:
    if s.viscosity >= _THINNEST_LIQUID:
        memory = s.radius**2 * _LIQUID_DENSITY / s.viscosity
        return (
            f"A liquid has hydrodynamic memory, which this model lacks. At the density of water it lasts about "
            f"r²/ν = {quantity(memory, 's', 2, always=True)}, "
            f"against τ₂ = {quantity(1 / s.base.beta, 's', 2, always=True)}. Real motion "
            "differs on those scales, and since they set the velocity, real crossing rates differ at all times."
        )
    slip = _FREE_PATH / s.radius
    return (
        "In a gas, hydrodynamic memory is slight. But Stokes’s drag needs a radius far above the mean free path, "
        f"which in air at 1 atm is {quantity(_FREE_PATH, 'm', 2)}: {number(100 * slip, 2)}% of this radius."
    )
