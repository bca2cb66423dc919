"""The blocks into which a signal is cut, to find errors from the scatter between them.

Crossings come in clusters, so the square root of a count would misstate its error.
"""

import numpy as np

from rice_dashboard.arguments import Array, Indices
from rice_dashboard.records.gaps import known_steps
from rice_dashboard.records.signal import Signal

_FEWEST_BLOCKS = 6
_MOST_BLOCKS = 24
_UPCROSSINGS_PER_BLOCK = 12  # of the mean, at the least, unless that leaves too few blocks


def block_edges(signal: Signal) -> Indices:
    """Give the samples at which the blocks begin and end. Neighbours share one."""
    wanted = signal.expected_upcrossings / _UPCROSSINGS_PER_BLOCK
    block_count = int(np.clip(wanted, _FEWEST_BLOCKS, _MOST_BLOCKS))
    return np.linspace(0, signal.x.size - 1, block_count + 1).astype(np.intp)


def block_times(signal: Signal, edges: Indices) -> Array:
    """Give the observed time in each block."""
    blocks = np.split(known_steps(signal.x), edges[1:-1])
    return np.array([np.count_nonzero(block) for block in blocks]) * signal.dt
