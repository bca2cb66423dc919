"""A link still draws the exact curves that it drew in the release, under the same names."""

import numpy as np
import pytest

from .surface import describe_view, recorded

RELEASED = recorded("curves")
RELATIVE_TOLERANCE = 1e-9
# A value near a zero of its curve is mostly rounding error. So it may also differ by this share of
# the curve's median size.
ZERO_TOLERANCE = 1e-11


def matches(values, released):
    """Give a matrix that tells which of the values (columns) equal each released one (rows)."""
    floor = ZERO_TOLERANCE * np.median(np.abs(released))
    return np.isclose(values, np.reshape(released, (-1, 1)), rtol=RELATIVE_TOLERANCE, atol=floor)


def assert_has_the_points(name, points, released):
    x, y = points.T
    same_x, same_y = matches(x, released["x"]), matches(y, released["y"])
    for row, (released_x, released_y) in enumerate(zip(released["x"], released["y"], strict=True)):
        assert same_x[row].any(), f"{name} has no point at x = {released_x}."
        assert (same_x[row] & same_y[row]).any(), (
            f"{name} was {released_y} at x = {released_x}, but it is {y[same_x[row]].tolist()}."
        )


@pytest.mark.slow
@pytest.mark.parametrize("link", RELEASED["links"])
def test_a_link_draws_the_same_curves(link):
    columns, series = describe_view(link)
    assert columns[: len(RELEASED["columns"])] == RELEASED["columns"]
    assert set(RELEASED["links"][link]) <= set(series)
    for name, released in RELEASED["links"][link].items():
        if released is not None:  # A series that depends on chance has only its name recorded.
            assert_has_the_points(name, series[name], released)
