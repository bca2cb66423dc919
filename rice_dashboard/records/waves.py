"""The usual statistics of the waves between the upcrossings of a level."""

import math
from dataclasses import dataclass

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.records.counting import Waves


@dataclass(frozen=True)
class WaveStatistics:
    """Crests and troughs are values of the signal. Without a wave, all but the count are NaN.

    The fields are also the keys of the JSON.
    """

    count: int = 0
    mean_period: float = math.nan
    mean_height: float = math.nan
    significant_height: float = math.nan  # the mean of the highest third
    largest_height: float = math.nan
    mean_crest: float = math.nan
    highest_crest: float = math.nan
    mean_trough: float = math.nan
    lowest_trough: float = math.nan


def wave_statistics(waves: Waves) -> WaveStatistics:
    heights = waves.heights
    if not heights.size:
        return WaveStatistics()
    return WaveStatistics(
        count=heights.size,
        mean_period=float(waves.periods.mean()),
        mean_height=float(heights.mean()),
        significant_height=float(_highest_third(heights).mean()),
        largest_height=float(heights.max()),
        mean_crest=float(waves.crests.mean()),
        highest_crest=float(waves.crests.max()),
        mean_trough=float(waves.troughs.mean()),
        lowest_trough=float(waves.troughs.min()),
    )


def _highest_third(heights: Array) -> Array:
    lower_count = 2 * heights.size // 3
    return np.partition(heights, lower_count)[lower_count:]
