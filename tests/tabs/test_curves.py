import math

import numpy as np
import pytest

from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.registry import content_of
from rice_dashboard.tabs.shared.comparison import exact_counts
from rice_dashboard.tabs.shared.curves import intensity_curves
from rice_dashboard.tabs.shared.key_numbers import expected_counts
from rice_dashboard.tabs.shared.paths import drawn_paths
from rice_dashboard.tabs.shared.summary import story_and_remarks


@pytest.mark.parametrize("level", [1.0, "mean"])
def test_marks_sit_where_the_drawn_paths_cross(level):
    paths = drawn_paths(Scenario(), 3)
    heights = (paths.x - (paths.mean if level == "mean" else level))[:, 1:]
    when, _, rising, _ = paths.crossings(level)
    assert rising.sum() == (np.diff(np.sign(heights)) > 0).sum() > 5
    assert (~rising).sum() == (np.diff(np.sign(heights)) < 0).sum()
    assert (
        np.abs([np.interp(when, paths.t[1:], height) for height in heights]).min(axis=0).max()
        < 1e-12
    )


def test_a_narrow_spike_is_drawn_with_its_whole_area():
    t, (rates,) = intensity_curves(Scenario(process="acceleration", k=1e-6, y0=1.0, u=(7.123,)))
    assert np.trapezoid(rates.up, t) == pytest.approx(1, rel=0.02)


def test_a_divergence_does_not_flatten_the_rest():
    s = Scenario(y0=1.0, u=("mean",))
    assert intensity_curves(s)[1][0].total.max() > 1000
    assert 0.4 < content_of(s).charts[1].y.span[1] < 1


def test_a_log_axis_holds_a_whole_power_law():
    s = Scenario(
        process="acceleration", u=("mean", 2.0), t_min=1e-3, t_max=1e4, t_axis="log", mu_axis="log"
    )
    total, (low, high) = intensity_curves(s)[1][0].total, content_of(s).charts[1].y.span
    assert low < total.min() < 1000 * low
    assert high / 10 < total.max() < high


def test_oscillations_too_dense_to_draw_are_averaged():
    s = Scenario(process="undamped", y0=1e4, u=("mean",), t_max=1e5)
    assert np.all(np.diff(intensity_curves(s)[1][0].total[-80:]) < 0)
    assert "averaged over a period" in " ".join(story_and_remarks(s))


def test_an_infinite_count_is_counted_from_the_second_bin():
    s = Scenario(process="acceleration", y0=0.0, u=(0.0, 1.0), bins=10)
    (start, count), (other_start, _) = expected_counts(s, exact_counts(s), "total")
    assert (start, count, other_start) == pytest.approx(
        (3, math.sqrt(3) / (2 * math.pi) * math.log(10), 0)
    )
