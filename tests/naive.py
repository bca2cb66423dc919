"""Slow, obvious twins of the fast code. They import nothing from the package."""

import mpmath as mp
import numpy as np

mp.mp.dps = 90


def moments(p, t):
    """The differential equations of the moments, solved by matrix exponentials in 90 digits."""
    b, w2, k, t = mp.mpf(p.beta), mp.mpf(p.omega0) ** 2, mp.mpf(p.k), mp.mpf(t)
    mean = mp.expm(mp.matrix([[0, 1, 0], [-w2, -b, -p.gamma], [0, 0, 0]]) * t) * mp.matrix([p.x0, p.y0, 1])
    second = mp.expm(mp.matrix([[0, 2, 0, 0], [-w2, -b, 1, 0], [0, -2 * w2, -2 * b, 1], [0, 0, 0, 0]]) * t)
    var_x, cov_xy, var_y = (k * k * second[i, 3] for i in range(3))
    return {"mean_x": mean[0], "mean_y": mean[1], "var_x": var_x, "var_y": var_y, "cov_xy": cov_xy}


def intensity(level, mean_x, mean_y, var_x, var_y, cov_xy):
    """The paper's up- and downcrossing formulas as printed, which need many digits."""
    gap = 0 if isinstance(level, str) else level - mean_x
    mean_y = 0 if level == "moving-mean" else mean_y
    delta = mp.sqrt(var_x * var_y - cov_xy**2)
    eta = (mean_y * var_x + cov_xy * gap) / (mp.sqrt(2 * var_x) * delta)
    front = delta / (2 * mp.pi * var_x) * mp.exp(-(gap**2) / (2 * var_x))
    return [float(front * (mp.exp(-e * e) + mp.sqrt(mp.pi) * e * mp.erfc(-e))) for e in (eta, -eta)]


def normals(key, number, lanes):
    """Endless rows of normals: SplitMix64 seeding, xoshiro256++ and Box–Muller with library functions."""
    u = np.uint64
    z = u(key) + np.arange(number * 2 * lanes + 1, (number + 1) * 2 * lanes + 1, dtype=u) * u(0x9E3779B97F4A7C15)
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
        counts[index] = counts.get(index, 0) + np.array([(x < u0) & (x1 > u1), (x > u0) & (x1 < u1)], int)
        x, m = x1, m1
    return np.stack([counts[index] for index in range(len(edges) - 1)], axis=1)
