"""One step of the paper's integrator (Grønbech-Jensen and Farago), in plain arithmetic that numba can compile."""

Force = tuple[float, float, float]  # push − spring · x − cubic · x³


def step(
    x: float, y: float, kick: float, dt: float, beta: float, force: Force
) -> tuple[float, float]:
    """X′ = X + b dt (Y + F dt/2 + kick/2) and Y′ = Y + (F + F′) dt/2 − β(X′ − X) + kick, with kick = k√dt g.

    Here b = 1/(1 + β dt/2). The paper prints b without its dt, and a further factor b before F + F′.
    """
    push, spring, cubic = force
    now = push - spring * x
    if cubic:
        now -= cubic * x * x * x
    move = dt / (1 + beta * dt / 2) * (y + now * (dt / 2) + kick / 2)
    if cubic:
        spring += cubic * (3 * x * (x + move) + move * move)  # (F − F′)/move
    return x + move, y + now * dt - (spring * dt / 2 + beta) * move + kick
