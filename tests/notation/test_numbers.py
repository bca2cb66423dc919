"""Only the digits that mean something are written."""

import math

import pytest

from rice_dashboard.notation.numbers import chance, number, with_error


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.891113, 0.006884, "0.8911 ± 0.0069"),
        (1.409, 1300, "0 ± 1300"),
        (-0.004, 1.3, "0.0 ± 1.3"),
        (-12345.6, 250, "−12350 ± 250"),
        (0.5, 0.0996, "0.50 ± 0.10"),
        (2.5e-6, 1.234e-7, "(2.50 ± 0.12)×10⁻⁶"),
        (4.9961e23, 3e21, "(4.996 ± 0.030)×10²³"),
        (0.25, 0, "0.25"),
        (0.25, math.inf, "0.25"),
    ],
)
def test_an_estimate_ends_where_its_error_does(value, error, text):
    assert with_error(value, error) == text


@pytest.mark.parametrize(
    ("probability", "error", "text"),
    [
        (0.8911, 0.0069, "89.1% ± 0.7%"),
        (0.89034, 0.00099, "89.0% ± 0.1%"),
        (1.0, 1 / 2048, "over 99.85%"),
        (0.9995, 0.0005, "over 99.80%"),
        (0.99999, 0, "over 99.9%"),
        (0.9991, 0, "99.9%"),
        (2.5e-4, 1e-6, "2.5×10⁻⁴, or 1 in 4,000"),
    ],
)
def test_a_chance_has_no_error_bar_that_reaches_past_certainty(probability, error, text):
    assert chance(probability, error) == text


def test_an_infinity_keeps_its_sign():
    assert (number(math.inf), number(-math.inf)) == ("∞", "−∞")
