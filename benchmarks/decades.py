"""How the cost of `method="auto"` grows with the time range."""

import time

import numpy as np

import rice_dashboard as rd
from benchmarks.vectors import vector_width

CASES = {
    "Brownian": rd.Process(beta=1, y0=5),
    "damped oscillator": rd.Process(beta=1, omega0=10, y0=5),
}
ENDS = 1e2, 1e4, 1e6, 1e8


def main() -> None:
    print(f"\n{vector_width()}")
    rd.simulate(rd.Process(), [1, 2], 0, trajectories=1)  # This loads the kernel.
    print(f"\n{'Mean crossings from βt = 1e-4 to':34}" + "".join(f"{end:>22.0e}" for end in ENDS))
    for name, process in CASES.items():
        times, errors = [], []
        for end in ENDS:
            start = time.process_time()
            run = rd.simulate(
                process, np.geomspace(1e-4, end, 51), "mean", trajectories=200_000, workers=1
            )
            times.append(time.process_time() - start)
            errors.append((run.error.total / run.intensity.total).max())
        cells = (
            f"{seconds:.1f} s {seconds / times[0]:4.1f}× ±{error:.1%}"
            for seconds, error in zip(times, errors, strict=True)
        )
        print(f"{name:34}" + "".join(f"{cell:>22}" for cell in cells))


if __name__ == "__main__":
    main()
