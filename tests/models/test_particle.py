import math

import pytest

import rice_dashboard as rd
from rice_dashboard.models.particle import ParticleInFluid
from rice_dashboard.scenario.edits import edited
from rice_dashboard.scenario.processes import any_process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.registry import content_of
from tests.support.marks import curves


def test_the_mean_squared_displacement_of_a_bead_goes_from_t_squared_to_t():
    """Equipartition at first, and Einstein's diffusion constant in the end."""
    s = edited(Scenario(), "process", "particle").replace(view="theory", topic="spread")
    (line,), heat = curves(content_of(s).charts[0]), 1.380649e-23 * 293
    assert line.y[0] == pytest.approx(
        heat / (2200 * 4 / 3 * math.pi * 1.5e-6**3) * line.x[0] ** 2, rel=2e-3
    )
    assert line.y[-1] == pytest.approx(
        2 * heat / (6 * math.pi * 1.8e-5 * 1.5e-6) * line.x[-1], rel=2e-3
    )
    (line,) = curves(content_of(s.replace(stiffness=1e-4, start="stationary")).charts[0])
    assert line.y[-1] == pytest.approx(2 * heat / 1e-4, rel=1e-3)


@pytest.mark.parametrize("name", ParticleInFluid.presets)
def test_a_preset_starts_thermal_and_shows_crossings_in_its_own_units(name):
    s = edited(edited(Scenario(), "process", "particle"), "preset", name)
    scales, shown = rd.time_scales(any_process_of(s)), content_of(s)
    assert scales.tau2 / scales.tau1 == pytest.approx(2)
    assert 0.5 < rd.expected_crossings(any_process_of(s), 0, s.t_max, s.u[0]).total < 30
    assert shown.charts[0].x.unit in ("ns", "µs", "ms")
    assert shown.charts[0].y.unit == "nm"
    assert ("which this model lacks" in shown.remarks[-1]) == ("water" in name)


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("stiffness", "0.1 pN/nm", 1e-4),
        ("stiffness", "10 pN/µm", 1e-5),
        ("viscosity", "2 cP", 2e-3),
        ("density", "1,05 g/cm3", 1050),
    ],
)
def test_a_particle_takes_the_units_of_the_laboratory(key, text, value):
    assert edited(edited(Scenario(), "process", "particle"), key, text)[key] == value


def test_a_free_particle_is_offered_a_trap_for_its_return_period():
    free = edited(Scenario(view="risk", detail="return"), "process", "particle")
    trapped = free.replace(**content_of(free).suggestions["Add what is missing"])
    assert (trapped.process, trapped["stiffness"]) == ("particle", 1e-4)
    assert content_of(trapped).charts
