"""Records for the tests."""

import numpy as np

import rice_dashboard as rd


def evenly_timed(x, dt=0.04):
    return rd.Record(dt * np.arange(len(x)), np.asarray(x, float), dt)


def as_csv(x, dt=0.04, header="time (s),x"):
    rows = "".join(f"{dt * row:.10g},{value:.6f}\n" for row, value in enumerate(x))
    return f"{header}\n{rows}".encode()
