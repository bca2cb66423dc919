"""Whether a record is sampled finely enough, told by what is lost when samples are left out.

For a smooth signal the count levels off as the step shrinks. For a random walk it grows as 1/√step without end.
"""

from dataclasses import dataclass

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.processes.pause import PAUSE
from rice_dashboard.records.signal import Signal

FINE, COARSE, ROUGH = "fine", "coarse", "rough"


@dataclass(frozen=True)
class Sampling:
    steps: Array
    rates: Array  # of upcrossings of the mean
    loss: float  # the share of them that is lost at twice the step
    verdict: str


def sampling_of(signal: Signal) -> Sampling:
    above = signal.x > signal.mean
    stretch = np.cumsum(np.isnan(signal.x), dtype=np.int32) if signal.gaps.size else None
    swing = signal.observed / max(signal.swings * signal.dt, 1e-10 * signal.observed)  # in samples
    strides = np.unique(
        np.geomspace(2, np.clip(swing, 4, max(signal.x.size / 8, 4)), 12).round().astype(int)
    )
    strides, rates = np.append(1, strides), []
    for stride in strides:  # from every first sample at once
        PAUSE.get()()
        changes, pairs = above[stride:] != above[:-stride], above.size - stride
        if stretch is not None:
            whole = (stretch[stride:] == stretch[:-stride]) & ~np.isnan(signal.x[:-stride])
            changes, pairs = changes & whole, np.count_nonzero(whole)
        rates.append(np.count_nonzero(changes) / (2 * stride * signal.dt * max(pairs, 1)))
    loss = 1 - rates[1] / rates[0] if rates[0] else 0.0
    # A signal that hardly moves from one sample to the next is not undersampled. If it still loses many, it is rough.
    verdict = FINE if loss < 0.03 else ROUGH if loss > 0.15 and swing > 10 else COARSE
    return Sampling(strides * signal.dt, np.array(rates), loss, verdict)
