import numpy as np
import pytest

from rice_dashboard.charts.chart import Patch
from rice_dashboard.scenario.edits import edited
from rice_dashboard.scenario.processes import any_process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.registry import content_of
from tests import naive
from tests.support.marks import curves, marks


@pytest.mark.parametrize("level", [2.5, -1.0, "mean", "moving-mean"])
def test_the_lobes_of_the_density_have_the_areas_of_the_intensities(level):
    s = Scenario(view="theory", topic="gaussian", u=(level,), t=2.5)
    up, down = (abs(np.trapezoid(lobe.y, lobe.x)) for lobe in marks(content_of(s).charts[1], Patch))
    assert [up, down] == pytest.approx(
        naive.intensity(level, **naive.moments(any_process_of(s), 2.5)), rel=3e-3
    )


@pytest.mark.parametrize("process", ["acceleration", "brownian", "damped", "undamped", "particle"])
def test_the_path_in_rices_picture_starts_in_the_strip_and_crosses_in_time(process):
    for seed in range(10):
        chart = content_of(
            edited(Scenario(), "process", process).replace(view="theory", seed=seed)
        ).charts[0]
        (during, strip), (tangent, path) = marks(chart, Patch), curves(chart)
        step = during.x.max()
        assert strip.y.min() < np.interp(0, path.x, path.y) < 0 < np.interp(step, path.x, path.y)
        assert np.diff(np.interp([0, step], tangent.x, tangent.y)) == pytest.approx(-strip.y.min())
