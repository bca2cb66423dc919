"""A sphere in a fluid, as a process. Everything is in SI units."""

import math

from rice_dashboard.arguments import not_negative, positive
from rice_dashboard.processes.process import Process

BOLTZMANN = 1.380649e-23


def particle(
    *, radius: float, density: float, viscosity: float, temperature: float, stiffness: float = 0
) -> Process:
    """With the mass m and Stokes's drag Γ = 6πηr: β = Γ/m, k = √(2Γk_BT)/m and ω₀ = √(stiffness/m)."""
    mass = 4 / 3 * math.pi * positive("radius", radius) ** 3 * positive("density", density)
    drag = 6 * math.pi * positive("viscosity", viscosity) * radius
    k = math.sqrt(2 * drag * BOLTZMANN * positive("temperature", temperature)) / mass
    return Process(
        beta=drag / mass, k=k, omega0=math.sqrt(not_negative("stiffness", stiffness) / mass)
    )


def thermal_speed(p: Process) -> float:
    """√(k²/2β), the root mean square of the velocity in equilibrium. From it, τ₂/τ₁ = 2."""
    if not p.beta:
        raise ValueError(
            "A thermal start needs damping, but beta is 0. Raise it, or use a fixed start."
        )
    return p.k / math.sqrt(2 * p.beta)
