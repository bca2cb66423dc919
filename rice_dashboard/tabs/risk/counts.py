"""The histograms of the upcrossings in the duration, and of the intervals between them."""

import math

import numpy as np
from scipy.special import gammaincc

from rice_dashboard.arguments import Array, Indices
from rice_dashboard.charts.chart import Axis, Chart, Dots, Key, Label, Line, Mark, Patch, stairs
from rice_dashboard.charts.ranges import Range, rounded_up
from rice_dashboard.notation.numbers import number
from rice_dashboard.processes.process import Process, frequency, period
from rice_dashboard.scenario.processes import process_at_one_time
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.risk.assessment import Assessment
from rice_dashboard.tabs.risk.growth import mean_count
from rice_dashboard.tabs.risk.tally import Tally

_MOST_BARS = 50
_HEADROOM = 1.15
_LARGEST_MEAN = 1e12  # It stands in for an infinite count.
_SMALLEST_PROBABILITY = 1e-12

# The counts shown reach so many Poisson deviations from the mean, and at least this count.
_POISSON_DEVIATIONS = 3.5
_ALWAYS_SHOWN_COUNT = 5
# This share of the paths may lie beyond each end of their axis, and this share of the intervals
# below the start of theirs.
_PATHS_LEFT_OUT = 1e-3
_INTERVALS_LEFT_OUT = 0.002
# The longest interval shown is at least this multiple of the shortest.
_LEAST_INTERVAL_RANGE = 150

_SIMULATION_COLOUR = 0
_POISSON_COLOUR = 2
_BARS_IN_LEGEND = Patch([], [], _SIMULATION_COLOUR, alpha=0.4)


def _bars(edges: Array, heights: Array) -> list[Mark]:
    outline = Line(*stairs(edges, heights), _SIMULATION_COLOUR, "simulation", width=1.2)
    return [Patch.bars(edges, heights), outline]


def _count_range(mean: float, tally: Tally | None) -> Range:
    """Return the counts that hold the Poisson distribution and nearly all simulated paths."""
    low = mean - _POISSON_DEVIATIONS * mean**0.5
    high = mean + _POISSON_DEVIATIONS * mean**0.5
    if tally:
        bins = np.searchsorted(np.cumsum(tally.totals), [_PATHS_LEFT_OUT, 1 - _PATHS_LEFT_OUT])
        fewest, most = bins * tally.plan.count_width
        low = min(fewest, low)
        high = max(most, high)
    return max(low, 0), max(high, _ALWAYS_SHOWN_COUNT)


def _bar_starts(mean: float, tally: Tally | None) -> Indices:
    """Return the first count of each bar, and of the one after the last.

    A bar is a whole number of the tally's bins.
    """
    low, high = _count_range(mean, tally)
    bin_width = tally.plan.count_width if tally else 1
    bins_per_bar = math.ceil((high - low) / bin_width / _MOST_BARS)
    first_bins = np.arange(low // bin_width, high // bin_width + 2 * bins_per_bar, bins_per_bar)
    return first_bins.astype(int) * bin_width


def _poisson_below(counts: Indices, mean: float) -> Array:
    """Return the Poisson chance of fewer than n upcrossings, P(N < n) = Γ(n, ⟨N⟩)/Γ(n)."""
    return np.where(counts > 0, gammaincc(np.maximum(counts, 1), mean), 0)


def _simulated_below(counts: Indices, tally: Tally) -> Array:
    """Return the share of paths with fewer upcrossings than each count at the start of a bin."""
    below_bin = np.append(0, np.cumsum(tally.totals))
    return below_bin[np.minimum(counts // tally.plan.count_width, tally.totals.size)]


def distribution_chart(experiment: Scenario, assessment: Assessment) -> Chart:
    """Draw the simulated distribution of the count, and a Poisson one with the exact mean."""
    tally = assessment.tally
    mean = min(mean_count(experiment)[-1], _LARGEST_MEAN)
    starts = _bar_starts(mean, tally)
    edges = starts.astype(float) - 0.5
    middles = (edges[:-1] + edges[1:]) / 2
    poisson = np.diff(_poisson_below(starts, mean)) / np.diff(edges)

    marks: list[Mark] = []
    highest = max(poisson.max(), _SMALLEST_PROBABILITY)
    if tally:
        simulated = np.diff(_simulated_below(starts, tally)) / np.diff(edges)
        marks += _bars(edges, simulated)
        highest = max(highest, simulated.max())
    marks.append(Line(middles, poisson, _POISSON_COLOUR, "Poisson", dash="dashed", width=1.2))
    marks.append(Dots(middles, poisson, _POISSON_COLOUR, marker="diamond", size=9))

    x = Axis("upcrossings in the duration", (edges[0], edges[-1]))
    y = Axis("probability", (0.0, rounded_up(_HEADROOM * highest)))
    if tally and tally.fano_factor is not None:
        text = f"simulated Fano factor {number(tally.fano_factor, digits=3)}"
        marks.append(
            Label(x.at(0.98), y.at(0.98), text, _SIMULATION_COLOUR, align="right", baseline="top")
        )
    key: Key = {
        "simulation": _BARS_IN_LEGEND,
        "Poisson, of the same mean": Dots([], [], _POISSON_COLOUR, marker="diamond"),
    }
    return Chart("distribution", x, y, marks, key)


def _interval_range(edges: Array, counts: Array) -> Range:
    """Return the range of a histogram of intervals, without the few that are shortest."""
    first_bin = np.searchsorted(np.cumsum(counts), _INTERVALS_LEFT_OUT * counts.sum())
    longest = edges[-1]
    return min(edges[first_bin], longest / _LEAST_INTERVAL_RANGE), longest


def _period_marks(process: Process, x: Axis, y: Axis) -> list[Mark]:
    """Mark the period, if the process has one and it lies on the axis."""
    if not frequency(process):
        return []
    length = period(process)
    if not 0 < x.share(length) < 1:
        return []
    return [
        Line([length, length], y.span, colour="muted", dash="dotted"),
        Label(x.at(x.share(length) - 0.02), y.at(0.98), "period", align="right", baseline="top"),
    ]


def interval_chart(experiment: Scenario, assessment: Assessment) -> Chart:
    tally = assessment.tally
    if tally and tally.intervals.any():
        edges = tally.plan.interval_edges
        per_decade = tally.intervals / tally.intervals.sum() / np.diff(np.log10(edges))
        marks = _bars(edges, per_decade)
        span = _interval_range(edges, tally.intervals)
        highest = float(per_decade.max())
    else:  # The empty axes show three decades.
        marks = []
        span = (experiment.t_max / 1000, experiment.t_max)
        highest = 1.0

    x = Axis.of("interval between upcrossings", "s", span, log=True)
    y = Axis("share per decade", (0.0, rounded_up(_HEADROOM * highest)))
    marks += _period_marks(process_at_one_time(experiment), x, y)
    return Chart("intervals", x, y, marks, {"simulated, within the duration": _BARS_IN_LEGEND})
