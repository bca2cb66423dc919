"""A sphere in a fluid, as a process. Everything is in SI units."""

import math

from rice_dashboard.arguments import not_negative, positive
from rice_dashboard.processes.process import Process, as_number

BOLTZMANN = 1.380649e-23  # J/K


def particle(
    *, radius: float, density: float, viscosity: float, temperature: float, stiffness: float = 0
) -> Process:
    """Build the process of a sphere of mass m and drag coefficient Γ, Eqs. (74) and (75):

        m Ẍ = −ΓẊ + F(t),   ⟨F(t)F(t′)⟩ = 2Γk_BT δ(t − t′)

    Dividing by m gives β = Γ/m and k = √(2Γk_BT)/m. The paper writes γ for Γ. The drag is
    Stokes's, Γ = 6π · viscosity · radius, and a trap adds a spring with ω₀ = √(stiffness/m).
    """
    volume = 4 / 3 * math.pi * positive("radius", radius) ** 3
    mass = volume * positive("density", density)
    drag = 6 * math.pi * positive("viscosity", viscosity) * radius
    k = math.sqrt(2 * drag * BOLTZMANN * positive("temperature", temperature)) / mass
    omega0 = math.sqrt(not_negative("stiffness", stiffness) / mass)
    return Process(beta=drag / mass, k=k, omega0=omega0)


def thermal_speed(process: Process) -> float:
    """Return the root mean square of the velocity in equilibrium, √(k²/2β), Eq. (72).

    A start at this speed has τ₂/τ₁ = 2.
    """
    if not process.beta:
        raise ValueError(
            "A thermal start needs damping, but beta is 0. Raise it, or use a fixed start."
        )
    return as_number(process.k) / math.sqrt(2 * as_number(process.beta))
