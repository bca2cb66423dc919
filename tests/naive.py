"""Slow, obvious twins of the fast code. They import nothing from the package."""

import itertools

import mpmath as mp
import numpy as np
from scipy.integrate import solve_ivp

mp.mp.dps = 90


def moments(p, t):
    """The differential equations of the moments, solved by matrix exponentials in 90 digits."""
    b, w2, k, t = mp.mpf(p.beta), mp.mpf(p.omega0) ** 2, mp.mpf(p.k), mp.mpf(t)
    mean = mp.expm(mp.matrix([[0, 1, 0], [-w2, -b, -p.gamma], [0, 0, 0]]) * t) * mp.matrix(
        [p.x0, p.y0, 1]
    )
    second = mp.expm(
        mp.matrix([[0, 2, 0, 0], [-w2, -b, 1, 0], [0, -2 * w2, -2 * b, 1], [0, 0, 0, 0]]) * t
    )
    var_x, cov_xy, var_y = (k * k * second[i, 3] for i in range(3))
    return {"mean_x": mean[0], "mean_y": mean[1], "var_x": var_x, "var_y": var_y, "cov_xy": cov_xy}


def coloured_moments(p, t):
    """As `moments`, with the noise z as a third variable.

    It gives the moments of X and Y, and then those of Y and the acceleration.
    """
    b, w2, k, r, t = (
        mp.mpf(p.beta),
        mp.mpf(p.omega0) ** 2,
        mp.mpf(p.k),
        1 / mp.mpf(p.noise_time),
        mp.mpf(t),
    )
    rows = [  # xx, xy, yy, xz, yz and zz, which stays at r/2
        [0, 2, 0, 0, 0, 0],
        [-w2, -b, 1, k, 0, 0],
        [0, -2 * w2, -2 * b, 0, 2 * k, 0],
        [0, 0, 0, -r, 1, 0],
        [0, 0, 0, -w2, -b - r, k],
        [0] * 6,
    ]
    xx, xy, yy, xz, yz, zz = mp.expm(mp.matrix(rows) * t)[:, 5] * r / 2
    position = moments(p, t) | {"var_x": xx, "var_y": yy, "cov_xy": xy}
    pull, covariance = (
        mp.matrix([[-w2, -b, k]]),
        mp.matrix([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]),
    )
    acceleration = -w2 * position["mean_x"] - b * position["mean_y"] - p.gamma
    velocity = (
        position["mean_y"],
        acceleration,
        yy,
        (pull * covariance * pull.T)[0],
        (pull * covariance)[1],
    )
    return position, dict(zip(position, velocity, strict=True))


def changing_moments(p, t, jumps=()):
    """As `coloured_moments`, for coefficients that may be functions of time.

    The equations are solved by a Runge–Kutta method between the jumps of the coefficients.
    """
    rate = 1 / (p.noise_time or 1)

    def system(t):
        beta, omega0, k, gamma = (
            c(t) if callable(c) else c for c in (p.beta, p.omega0, p.k, p.gamma)
        )
        coloured = k if p.noise_time else 0
        white = 0 if p.noise_time else k
        flow = np.array([[0, 1, 0], [-(omega0**2), -beta, coloured], [0, 0, -rate]])
        return flow, np.array([0, -gamma, 0]), np.diag([0, white * white, rate**2])

    def change(t, state, start, end):
        (flow, force, noise), covariance = (
            system(np.clip(t, start + 1e-13, end - 1e-13)),
            state[3:].reshape(3, 3),
        )
        return np.append(flow @ state[:3] + force, flow @ covariance + covariance @ flow.T + noise)

    state = np.array([p.x0, p.y0, *[0] * 9, rate / 2])
    for span in itertools.pairwise([0, *(jump for jump in jumps if jump < t), t]):
        state = solve_ivp(
            change, span, state, "DOP853", args=span, rtol=1e-12, atol=1e-30, first_step=1e-9
        ).y[:, -1]
    (flow, force, _), mean, c = system(t), state[:3], state[3:].reshape(3, 3)
    names = "mean_x", "mean_y", "var_x", "var_y", "cov_xy"
    position = mean[0], mean[1], c[0, 0], c[1, 1], c[0, 1]
    velocity = mean[1], flow[1] @ mean + force[1], c[1, 1], flow[1] @ c @ flow[1], flow[1] @ c[1]
    return [dict(zip(names, map(mp.mpf, values), strict=True)) for values in (position, velocity)]


def intensity(level, mean_x, mean_y, var_x, var_y, cov_xy):
    """The paper's up- and downcrossing formulas as printed, which need many digits."""
    gap = 0 if isinstance(level, str) else level - mean_x
    mean_y = 0 if level == "moving-mean" else mean_y
    delta = mp.sqrt(var_x * var_y - cov_xy**2)
    eta = (mean_y * var_x + cov_xy * gap) / (mp.sqrt(2 * var_x) * delta)
    front = delta / (2 * mp.pi * var_x) * mp.exp(-(gap**2) / (2 * var_x))
    return [float(front * (mp.exp(-e * e) + mp.sqrt(mp.pi) * e * mp.erfc(-e))) for e in (eta, -eta)]


def normals(key, number, lanes):
    """Endless rows of normals: SplitMix64 seeds, xoshiro256++, and Box–Muller by NumPy."""
    u = np.uint64
    z = u(key) + np.arange(number * 2 * lanes + 1, (number + 1) * 2 * lanes + 1, dtype=u) * u(
        0x9E3779B97F4A7C15
    )
    z = (z ^ z >> u(30)) * u(0xBF58476D1CE4E5B9)
    z = (z ^ z >> u(27)) * u(0x94D049BB133111EB)
    s = list((z ^ z >> u(31)).reshape(4, -1))
    while True:
        total = s[0] + s[3]
        bits = (total << u(23) | total >> u(41)) + s[0]
        shifted = s[1] << u(17)
        for target, source in (2, 0), (3, 1), (1, 2), (0, 3):
            s[target] = s[target] ^ s[source]
        s[2], s[3] = s[2] ^ shifted, s[3] << u(45) | s[3] >> u(19)
        radius = np.sqrt(-2 * np.log(((bits >> u(33)) + 0.5) / 2**31))
        angle = bits.astype(np.int32) * np.pi / 2**31
        yield np.concatenate([radius * np.cos(angle), radius * np.sin(angle)])


def gjf_counts(p, times, edges, level, rows):
    """Up- and downcrossings, (2, bins, trajectories), of the integrator written as in its paper."""

    def step(x, y, dt, g):
        b, force = 1 / (1 + p.beta * dt / 2), lambda x: -(p.omega0**2) * x - p.gamma
        new = x + b * dt * y + b / 2 * dt**2 * force(x) + b / 2 * p.k * dt**1.5 * g
        return new, y + dt / 2 * (force(x) + force(new)) - p.beta * (new - x) + p.k * dt**0.5 * g

    x, y, m, v = p.x0, p.y0, p.x0, p.y0
    counts = {}
    for t, dt, g in zip(times, np.diff(times), rows, strict=False):
        (x1, y), (m1, v) = step(x, y, dt, g), step(m, v, dt, 0)
        u0, u1 = {"mean": ((m + m1) / 2,) * 2, "moving-mean": (m, m1)}.get(level, (level, level))
        index = np.searchsorted(edges, t + dt / 2) - 1
        counts[index] = counts.get(index, 0) + np.array(
            [(x < u0) & (x1 > u1), (x > u0) & (x1 < u1)], int
        )
        x, m = x1, m1
    return np.stack([counts[index] for index in range(len(edges) - 1)], axis=1)
