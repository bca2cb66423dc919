"""A small simulation for the tests of the runner."""

from dataclasses import astuple

import numpy as np

import rice_dashboard as rd

P, EDGES = rd.Process(beta=0.3, omega0=1, y0=2), np.linspace(0.5, 20, 14)


def numbers(simulation):
    return np.array([astuple(simulation.intensity), astuple(simulation.error)])
