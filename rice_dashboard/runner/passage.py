"""The time of first passage of each path, from batches on the threads of this process."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import chain

import numpy as np

from rice_dashboard.arguments import Array, not_negative, whole
from rice_dashboard.processes.kinds import Gaussian
from rice_dashboard.processes.levels import Level
from rice_dashboard.processes.thresholds import as_threshold
from rice_dashboard.runner.threads import CORES
from rice_dashboard.simulation.ensemble import batch_exit_times, bundles, free_paths_plan
from rice_dashboard.simulation.sampling import sample_paths

_MOST_TRAJECTORIES = 20_000_000


def first_passage_times(
    p: Gaussian,
    duration: float,
    level: Level,
    *,
    trajectories: int = 10_000,
    two_sided: bool = False,
    seed: int = 0,
) -> Array:
    """Simulate paths, and return the time at which each first exceeds a level.

    A passage between two steps is found too, and its time is not rounded to a grid.

    Parameters
    ----------
    p : Process or Spectrum
        The process.
    duration : float
        How long each path is followed from t = 0, finite and 0 or more.
    level : float, callable or {"mean", "moving-mean"}
        The level, as in `intensity`. "mean" is allowed only if the mean stands still.
    trajectories : int, default 10_000
        How many paths to simulate, up to 20 million.
    two_sided : bool, default False
        Whether it is `|X|` that must exceed the level. The level must then be a number.
    seed : int, default 0
        A whole number from 0 up. The same arguments give the same times.

    Returns
    -------
    ndarray
        A time for each path. It is 0 for a path that starts beyond the level, and `inf` for one
        that does not pass it within the duration.

    Raises
    ------
    ValueError
        If an argument is out of range, or a path would take too many steps.

    See Also
    --------
    simulate_exceedance : The chance of a passage, also where it is too rare to wait for.

    Examples
    --------
    A particle that is thrown at a level with little noise arrives at about u/y₀.

    >>> import numpy as np
    >>> import rice_dashboard as rd
    >>> thrown = rd.Process(y0=2, k=0.01)
    >>> print(f"{np.median(rd.first_passage_times(thrown, duration=10, level=3)):.2f}")
    1.50
    """
    duration = not_negative("duration", duration)
    threshold = as_threshold(p, level, two_sided, duration)
    trajectories = whole("trajectories", trajectories, 1, _MOST_TRAJECTORIES)
    seed = whole("seed", seed, 0)
    if threshold.passed_at_once:
        return np.zeros(trajectories)
    if not duration:
        starts = sample_paths(threshold.process, 0.0, count=trajectories, seed=seed).x[:, 0]
        return np.where(threshold.is_beyond(starts, 0.0), 0.0, np.inf)

    plan = free_paths_plan(threshold, duration)
    batches = chain.from_iterable(bundles(plan, trajectories))
    # On an interrupt, `map` cancels the batches that have not begun.
    with ThreadPoolExecutor(CORES, thread_name_prefix="rice") as pool:
        return np.concatenate(list(pool.map(partial(batch_exit_times, plan, seed), batches)))
