"""Small matrices, many at a time. The axes of a matrix come first."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rice_dashboard.arguments import Array


def matrix(rows: list[list[Any]]) -> Array:
    """From entries that broadcast together."""
    entries = np.empty(
        (len(rows), len(rows[0]), *np.broadcast(*(entry for row in rows for entry in row)).shape)
    )
    for i, row in enumerate(rows):
        for j, entry in enumerate(row):
            entries[i, j] = entry
    return entries


def product(a: Array, b: Array) -> Array:
    return np.einsum("ij...,jk...->ik...", a, b)


def applied(a: Array, vector: Array) -> Array:
    return np.einsum("ij...,j...->i...", a, vector)


def carried(a: Array, covariance: Array) -> Array:
    """The covariance of a · s, from that of s."""
    return product(product(a, covariance), a.swapaxes(0, 1))


def cholesky(covariance: Array) -> Array:
    """The lower triangular root: times independent standard normals, it gives this covariance. It may be singular."""
    root = np.zeros(covariance.shape)
    for i, row in enumerate(covariance):
        for j in range(i + 1):
            rest = row[j]
            for m in range(j):
                rest = rest - root[i, m] * root[j, m]
            root[i, j] = (
                np.sqrt(np.maximum(rest, 0.0))
                if i == j
                else rest / np.where(root[j, j] > 0, root[j, j], np.inf)
            )
    return root


def triangular(root: Array) -> Array:
    """The lower triangular root with the same covariance as a wider or a full one.

    Rotations keep a conditional deviation precise where forming the covariance would round it away.
    """
    root = root.copy()
    for i in range(len(root)):
        for j in range(i + 1, root.shape[1]):
            length = np.hypot(root[i, i], root[i, j])
            cos, sin = (
                (root[i, i] + (length == 0)) / (length + (length == 0)),
                root[i, j] / (length + (length == 0)),
            )
            root[i:, i], root[i:, j] = (
                cos * root[i:, i] + sin * root[i:, j],
                cos * root[i:, j] - sin * root[i:, i],
            )
            root[i, j] = 0.0
        root[i:, i] *= np.where(root[i, i] < 0, -1, 1)
    return root[:, : len(root)]


@dataclass(frozen=True)
class Transition:
    """state → flow · state − force · response + noise, over each of some steps.

    The state is (X, Y), and under coloured noise (X, Y, ζ), with ζ the noise itself.
    """

    flow: Array  # (n, n, ...)
    response: Array  # (n, ...): to a unit constant force
    covariance: Array  # (n, n, ...): of the noise

    def __getitem__(self, steps: NDArray[np.intp]) -> "Transition":
        return Transition(*(a.take(steps, -1) for a in (self.flow, self.response, self.covariance)))

    def __setitem__(self, steps: NDArray[np.intp], new: "Transition") -> None:
        self.flow[..., steps], self.response[..., steps] = new.flow, new.response
        self.covariance[..., steps] = new.covariance

    def after(self, earlier: "Transition") -> "Transition":
        return Transition(
            product(self.flow, earlier.flow),
            applied(self.flow, earlier.response) + self.response,
            carried(self.flow, earlier.covariance) + self.covariance,
        )

    def shaped(self, shape: tuple[int, ...]) -> "Transition":
        return Transition(
            *(a.reshape(*a.shape[:-1], *shape) for a in (self.flow, self.response, self.covariance))
        )
