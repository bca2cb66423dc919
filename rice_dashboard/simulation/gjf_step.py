"""One step of the paper's integrator (Grønbech-Jensen and Farago).

It is plain arithmetic, which Python can run and numba can compile.
"""

from typing import TypeVar

from rice_dashboard.arguments import Array

# These are the values of one path, or of many side by side.
Values = TypeVar("Values", float, Array)

# The force is F(x) = push − spring · x − cubic · x³, and these are its three coefficients.
Force = tuple[float, float, float]


def gjf_step(
    x: Values, y: Values, kick: Values, dt: float, beta: float, force: Force
) -> tuple[Values, Values]:
    """Return the position and the velocity after a step, in which the noise gives a kick k√dt g.

        X′ = X + b dt (Y + F dt/2 + kick/2),   with b = 1/(1 + β dt/2)
        Y′ = Y + (F + F′) dt/2 − β(X′ − X) + kick

    The paper prints b without its dt, and a further factor b before F + F′.

    The force at the end is taken as F′ = F − stiffness · (X′ − X), which is exact when the
    stiffness is the slope of the chord between the two positions.
    """
    push, spring, cubic = force
    start_force = push - spring * x
    if cubic:
        start_force -= cubic * x * x * x
    dx = dt / (1 + beta * dt / 2) * (y + start_force * (dt / 2) + kick / 2)
    stiffness: Values | float = spring
    if cubic:
        stiffness += cubic * (3 * x * (x + dx) + dx * dx)
    return x + dx, y + start_force * dt - (stiffness * dt / 2 + beta) * dx + kick
