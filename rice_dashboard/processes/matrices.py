"""Small matrices, many at a time.

The axes of a matrix come first, so `a[i, j]` is one entry of all of them: an array with an element
for each time or step. A "root" of a covariance C is a matrix R with R Rᵀ = C.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rice_dashboard.arguments import Array, Indices


def matrix(rows: Sequence[Sequence[Array | float]]) -> Array:
    """Build matrices from entries that broadcast together."""
    shape = np.broadcast(*(entry for row in rows for entry in row)).shape
    entries = np.empty((len(rows), len(rows[0]), *shape))
    for i, row in enumerate(rows):
        for j, entry in enumerate(row):
            entries[i, j] = entry
    return entries


def product(a: Array, b: Array) -> Array:
    """Multiply matrices by matrices."""
    return np.einsum("ij...,jk...->ik...", a, b)


def applied(a: Array, vector: Array) -> Array:
    """Multiply vectors by matrices."""
    return np.einsum("ij...,j...->i...", a, vector)


def carried(a: Array, covariance: Array) -> Array:
    """Return A C Aᵀ, which is the covariance of A·s if C is that of s."""
    return product(product(a, covariance), a.swapaxes(0, 1))


def cholesky(covariance: Array) -> Array:
    """Return the lower triangular root of a covariance, which may be singular.

    The root, times a vector of independent standard normal variables, has that covariance.
    """
    root = np.zeros(covariance.shape)
    for i, row in enumerate(covariance):
        for j in range(i + 1):
            unexplained = row[j]
            for m in range(j):
                unexplained = unexplained - root[i, m] * root[j, m]
            if i == j:
                root[i, j] = np.sqrt(np.maximum(unexplained, 0.0))
            else:
                # A variable with no variance explains nothing, so its column stays 0.
                pivot = np.where(root[j, j] > 0, root[j, j], np.inf)
                root[i, j] = unexplained / pivot
    return root


def triangular(root: Array) -> Array:
    """Return the lower triangular root with the same covariance as a wider or a full one.

    Givens rotations of the columns clear the entries to the right of the diagonal. They keep a
    conditional deviation precise where forming the covariance would round it away.
    """
    root = root.copy()
    rows, columns = root.shape[:2]
    for i in range(rows):
        for j in range(i + 1, columns):
            cos, sin = _rotation(root[i, i], root[i, j])
            kept, cleared = root[i:, i], root[i:, j]
            root[i:, i], root[i:, j] = cos * kept + sin * cleared, cos * cleared - sin * kept
            root[i, j] = 0.0
        root[i:, i] *= np.where(root[i, i] < 0, -1, 1)
    return root[:, :rows]


def _rotation(a: Array, b: Array) -> tuple[Array, Array]:
    """Return the cosine and the sine of the direction of (a, b). For (0, 0) they are 1 and 0."""
    length = np.hypot(a, b)
    null = length == 0
    if null.any():
        a = np.where(null, 1.0, a)
        length = np.where(null, 1.0, length)
    return a / length, b / length


@dataclass(frozen=True)
class Transition:
    """What each of some time steps does to the state of a linear process:

        state → flow · state − force · response + noise

    The state is (X, Y), and under coloured noise (X, Y, ζ), with ζ the noise itself. Indexing a
    transition selects steps.

    Attributes
    ----------
    flow : array, shaped (n, n, ...)
        The motion without force or noise.
    response : array, shaped (n, ...)
        The response to a unit constant force. See `varying_transition` for changing coefficients.
    covariance : array, shaped (n, n, ...)
        The covariance of the noise that the step adds.
    """

    flow: Array
    response: Array
    covariance: Array

    def __getitem__(self, steps: Indices) -> "Transition":
        return Transition(
            self.flow.take(steps, axis=-1),
            self.response.take(steps, axis=-1),
            self.covariance.take(steps, axis=-1),
        )

    def __setitem__(self, steps: Indices, new: "Transition") -> None:
        self.flow[..., steps] = new.flow
        self.response[..., steps] = new.response
        self.covariance[..., steps] = new.covariance

    def after(self, earlier: "Transition") -> "Transition":
        """Join each step to the one that comes before it."""
        return Transition(
            flow=product(self.flow, earlier.flow),
            response=applied(self.flow, earlier.response) + self.response,
            covariance=carried(self.flow, earlier.covariance) + self.covariance,
        )

    def shaped(self, shape: tuple[int, ...]) -> "Transition":
        """Lay out a flat run of steps in the given shape."""
        n = len(self.flow)
        return Transition(
            self.flow.reshape(n, n, *shape),
            self.response.reshape(n, *shape),
            self.covariance.reshape(n, n, *shape),
        )
