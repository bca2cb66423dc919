"""One test for each row of docs/corrections.md: the printed form fails a check that ours passes."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import bisect
from scipy.stats import multivariate_normal

import rice_dashboard as rd
from rice_dashboard.scenario.figures import FIGURES
from rice_dashboard.scenario.processes import process_of
from rice_dashboard.tabs.shared.regimes import regimes
from rice_dashboard.theory.long_time import long_time_intensity
from rice_dashboard.theory.printed import printed_intensity, printed_moments
from tests import naive

P = rd.Process(beta=0.5, omega0=1)
STEADY = replace(P, stationary=True)


def exact(p, t, level):
    return sum(naive.intensity(level, **naive.moments(p, t)))


def eta(p, t, u):
    """The package's η, from μ⁺ − μ⁻ = (Δ/2πσx²) exp[−(u − m_x)²/2σx²] 2√π η."""
    m = rd.moments(p, t)
    rates = rd.intensity(p, t, u)
    delta = math.sqrt(m.var_x * m.var_y - m.cov_xy**2)
    front = delta / (2 * math.pi * m.var_x) * math.exp(-((u - m.mean_x) ** 2) / (2 * m.var_x))
    return (rates.up - rates.down) / (2 * math.sqrt(math.pi) * front)


def test_the_oscillators_velocity_has_a_term_in_x():
    true, ours = naive.moments(P, 2), rd.moments(P, 2)
    assert (ours.var_y, ours.cov_xy) == pytest.approx((float(true["var_y"]), float(true["cov_xy"])))
    assert (ours.var_y, ours.cov_xy) == pytest.approx((0.5259007, 0.1711126), abs=5e-8)
    assert printed_moments(P, 2) == pytest.approx((0.65226, 0.33431), abs=5e-6)
    # The printed ones are those of Y + βX/2.
    assert printed_moments(P, 2)[1] == pytest.approx(ours.cov_xy + P.beta / 2 * ours.var_x)


def test_a_stationary_position_and_velocity_are_uncorrelated():
    true, ours = naive.moments(P, 200), rd.moments(P, math.inf)
    assert (
        (ours.var_y, ours.cov_xy)
        == pytest.approx((float(true["var_y"]), float(true["cov_xy"])))
        == (1, 0)
    )
    assert printed_moments(STEADY, 0) == pytest.approx((17 / 16, 1 / 4))


def test_the_papers_own_integrator_gives_equal_stationary_rates():
    printed, ours = printed_intensity(STEADY, np.array(0.0), 1), rd.intensity(P, math.inf, 1)
    assert (printed.up, printed.down, ours.up, ours.down) == pytest.approx(
        (0.12978, 0.06929, 0.09653, 0.09653), abs=5e-6
    )
    found = rd.simulate(P, [30, 60], 1, trajectories=50_000, method="gjf", dt=0.005).intensity
    assert (found.up.item(), found.down.item()) == pytest.approx((ours.up, ours.down), rel=0.006)


KICKED = replace(P, y0=1, k=1e-14)  # Its noise is far below the error of any step here.


def error_at_two_seconds(position):
    return abs(position - float(naive.moments(KICKED, 2)["mean_x"]))


def our_step_error(dt):
    """The error in X(2) of the package's integrator.

    X falls from 0.63 to 0.59 between t = 1.8 and 2, so X(2) is the lowest level that it crosses.
    """

    def crossings(level):
        run = rd.simulate(KICKED, [1.8, 2], level, trajectories=1, method="gjf", dt=dt)
        return 0.2 * run.intensity.down.item()

    return error_at_two_seconds(bisect(lambda u: crossings(u) - 0.5, 0.55, 0.62, xtol=1e-11))


def printed_step_error(dt, b, before_forces):
    """The error in X(2) of the same steps, with a given b and a given factor before the forces."""
    x, y = KICKED.x0, KICKED.y0
    for _ in range(round(2 / dt)):
        new_x = x + b * dt * y - b / 2 * dt**2 * x
        y -= before_forces * dt / 2 * (x + new_x) + P.beta * (new_x - x)
        x = new_x
    return error_at_two_seconds(x)


def test_b_needs_its_dt():
    assert our_step_error(1e-3) < 1e-6
    assert printed_step_error(1e-3, b=1 / (1 + P.beta / 2), before_forces=1) > 0.01


def test_b_before_the_forces_costs_an_order_of_accuracy():
    def with_b_before_the_forces(dt):
        b = 1 / (1 + P.beta * dt / 2)
        return printed_step_error(dt, b, before_forces=b)

    assert our_step_error(0.01) / our_step_error(0.001) == pytest.approx(100, rel=0.01)
    gain = with_b_before_the_forces(0.01) / with_b_before_the_forces(0.001)
    assert gain == pytest.approx(10, rel=0.05)


def test_counts_are_divided_by_the_step_not_the_time():
    ours = rd.simulate(
        STEADY, [0.5, 0.51], 0, trajectories=4_000_000, method="gjf", dt=0.01
    ).intensity.total.item()
    assert ours == pytest.approx(1 / math.pi, rel=0.03)
    assert ours * 0.01 / 0.5 < 0.03 / math.pi


def test_the_late_brownian_eta_has_2kt():
    p, t, u = rd.Process(beta=3, k=2), 1e4, 100
    assert eta(p, t, u) == pytest.approx(math.sqrt(p.beta) * u / (2 * p.k * t), rel=1e-3)
    assert long_time_intensity(p, np.array(t), u) == pytest.approx(exact(p, t, u), rel=1e-3)


@pytest.mark.parametrize(
    "p", [rd.Process(k=2, y0=3), rd.Process(beta=1, k=2, y0=3), rd.Process(omega0=1, k=2, y0=3)]
)
def test_the_ballistic_factor_has_its_two_pi_under_the_root(p):
    factor = exact(p, 1e-6, "mean") * 1e-9
    assert regimes(p)[0].factor == pytest.approx(factor, rel=1e-5)
    assert factor / (math.sqrt(3) / (2 * math.pi) * p.y0 / p.k) == pytest.approx(
        math.sqrt(2 * math.pi), rel=1e-5
    )


def test_the_diffusive_law_depends_on_beta():
    p = rd.Process(beta=7, y0=1)
    factor = exact(p, 1e6, "mean") * 1e3
    assert regimes(p)[-1].factor == pytest.approx(factor, rel=1e-5)
    assert factor > 2 * math.sqrt(3) / (2 * math.pi)


def test_the_undamped_formula_is_right_to_first_order_only_when_corrected():
    p, errors = rd.Process(omega0=1, y0=1.5), []
    for start in 1e3, 1e4:
        t = start + np.linspace(0, 2 * math.pi, 9)
        true = np.array([exact(p, time, 1) for time in t])
        printed = np.exp(-((1 - 1.5 * np.sin(t)) ** 2 + (1.5 * np.cos(t)) ** 2) / t) / math.pi
        errors.append(
            [
                np.abs(formula / true - 1).max()
                for formula in (long_time_intensity(p, t, 1), printed)
            ]
        )
    assert np.divide(*errors) == pytest.approx([100, 10], rel=0.3)


def test_the_undamped_eta_has_its_bracket_around_the_distance():
    t, u = 2000 * math.pi + 1, 5
    ours = eta(rd.Process(omega0=1), t, u)
    printed = u / (2 * t**1.5)  # Here m_x = 0.
    assert ours == pytest.approx(printed * (1 - math.cos(2 * t)), rel=1e-3)
    assert ours / printed > 1.4


def test_figure_12_is_the_damped_one():
    t = np.linspace(100, 110, 50)
    damped, undamped = (
        np.ptp(rd.intensity(process_of(FIGURES[n].scenario), t, "mean").up) for n in (12, 13)
    )
    assert damped < undamped / 20


def test_the_distance_is_squared_before_the_velocity_integral():
    m, u = rd.moments(replace(P, y0=1), 1), 1.5
    gap, delta2 = u - m.mean_x, m.var_x * m.var_y - m.cov_xy**2
    density = multivariate_normal(
        [m.mean_x, m.mean_y], [[m.var_x, m.cov_xy], [m.cov_xy, m.var_y]]
    ).pdf
    true = quad(lambda y: y * density([u, y]), 0, 20)[0]
    inner = quad(
        lambda y: (
            y * np.exp((m.cov_xy * gap - m.var_x * (y - m.mean_y) / 2) * (y - m.mean_y) / delta2)
        ),
        0,
        20,
    )
    squared, printed = (
        inner[0] * np.exp(-m.var_y * gap**n / 2 / delta2) / 2 / math.pi / delta2**0.5
        for n in (2, 1)
    )
    assert true == pytest.approx(squared) == pytest.approx(rd.gaussian_intensity(m, u).up)
    assert printed < true / 2


def test_the_ballistic_regime_is_the_one_of_three_halves():
    p = rd.Process(beta=1e-6, y0=1e-3)
    slopes = [math.log2(exact(p, 2 * t, "mean") / exact(p, t, "mean")) for t in (1e-10, 1, 1e10)]
    assert slopes == pytest.approx([-1.5, -1, -0.5], abs=1e-3)
    assert [(regime.name, regime.power) for regime in regimes(p)] == [
        ("ballistic", -1.5),
        ("random acceleration", -1),
        ("diffusive", -0.5),
    ]


def test_the_printed_phase_flips_a_start_below_zero():
    p, omega = replace(P, x0=-1, y0=1), math.sqrt(15) / 4
    amplitude, phase = (
        math.hypot(p.x0, (p.y0 + p.beta * p.x0 / 2) / omega),
        -math.atan((p.y0 / p.x0 + p.beta / 2) / omega),
    )
    assert amplitude * math.cos(phase) == pytest.approx(1)
    assert rd.moments(p, 0).mean_x == -1
