"""Processes whose coefficients depend on time."""

import math

import rice_dashboard as rd


def burst(t):
    return (t / 3) ** 2 * math.exp(2 - 2 * t / 3)


def wave(t):
    return 0.8 + 0.5 * math.sin(1.7 * t)


CASES = {
    "driven": rd.Process(beta=0.2, omega0=1, k=0.4, gamma=lambda t: math.sin(1.1 * t)),
    "ageing": rd.Process(beta=lambda t: 0.1 + t, y0=1),
    "parametric": rd.Process(beta=0.1, omega0=lambda t: 1 + 0.3 * math.cos(2 * t), x0=1),
    "burst": rd.Process(beta=0.3, omega0=2, k=burst),
    "switched": rd.Process(
        beta=lambda t: 3 if t > 4.3 else 0, omega0=1, k=lambda t: 1 + 2 * (2 < t < 2.5), y0=1
    ),
    "everything": rd.Process(
        beta=wave, omega0=lambda t: 2 / (1 + t), k=math.sqrt, gamma=math.cos, x0=1, y0=-1
    ),
}
