"""The cost of one step of a damped oscillator on one core, against a plain numba loop."""

import time
from collections.abc import Callable

import numba
import numpy as np

import rice_dashboard as rd

BETA, OMEGA0, K, LEVEL = 0.1, 1.0, 1.0, 1.0
END, BINS, DT = 60.0, 240, 0.01
STEPS = round(END / DT)
ROUNDS = 5


@numba.njit
def plain_loop(rng: np.random.Generator, trajectories: int) -> np.ndarray:
    """The same integrator and the same counting, one trajectory at a time."""
    counts = np.zeros((2, BINS))
    b = 1 / (1 + BETA * DT / 2)
    for _ in range(trajectories):
        x = y = force = 0.0
        for step in range(STEPS):
            kick = K * np.sqrt(DT) * rng.standard_normal()
            new_x = x + b * DT * (y + DT * force / 2 + kick / 2)
            new_force = -(OMEGA0**2) * new_x
            y += DT * (force + new_force) / 2 - BETA * (new_x - x) + kick
            if x < LEVEL < new_x:
                counts[0, step * BINS // STEPS] += 1
            elif x > LEVEL > new_x:
                counts[1, step * BINS // STEPS] += 1
            x, force = new_x, new_force
    return counts


def _plain(trajectories: int) -> float:
    return plain_loop(np.random.default_rng(0), trajectories).sum() / trajectories


def _ours(method: str, dt: float | None) -> Callable[[int], float]:
    def crossings(trajectories: int) -> float:
        p, edges = rd.Process(beta=BETA, omega0=OMEGA0, k=K), np.linspace(0, END, BINS + 1)
        found = rd.simulate(p, edges, [LEVEL], trajectories=trajectories, method=method, dt=dt, workers=1)
        return found.intensity.total.mean() * END

    return crossings


def main() -> None:
    cases = {
        "plain numba loop": (_plain, 5_000),
        "gjf": (_ours("gjf", DT), 51_200),
        "auto": (_ours("auto", None), 512_000),
    }
    best, crossings = dict.fromkeys(cases, np.inf), {}
    for run, _ in cases.values():
        run(1)
    for _ in range(ROUNDS):
        for name, (run, trajectories) in cases.items():
            start = time.perf_counter()
            crossings[name] = run(trajectories)
            best[name] = min(best[name], (time.perf_counter() - start) / trajectories)
    print(f"{'One core (target: gjf 8×)':28}{'per trajectory':>16}{'speed':>9}{'crossings':>12}")
    for name, seconds in best.items():
        print(f"{name:28}{seconds * 1e6:13.2f} µs{best['plain numba loop'] / seconds:8.1f}×{crossings[name]:12.2f}")


if __name__ == "__main__":
    main()
