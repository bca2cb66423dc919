"""A spectrum, an engineer's oscillator and resetting, as the page shows them."""

import math
import re

import numpy as np
import pytest

import rice_dashboard as rd
from rice_dashboard.charts.chart import Dots, Label, Line
from rice_dashboard.dashboard.picture import Request
from rice_dashboard.dashboard.spectrum_reading import _of_record, _read
from rice_dashboard.dashboard.store import Store
from rice_dashboard.parameters.tables import Points
from rice_dashboard.scenario.edits import edited
from rice_dashboard.scenario.links import to_query
from rice_dashboard.scenario.processes import any_process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.crossings.reset_curve import reset_curve
from rice_dashboard.tabs.data.settings import RecordSettings
from rice_dashboard.tabs.data.to_spectrum import _with_few_rows
from rice_dashboard.tabs.registry import content_of, experiments, script_of, slow_work
from rice_dashboard.tabs.risk.assessment import Assessment
from rice_dashboard.tabs.shared.verdict import verdict
from rice_dashboard.theory.resetting import best_rate
from tests.support.links import opened

DECK = "frequency=2Hz&damping_ratio=2%25&rms=10mm&u=45mm&t_max=1h&view=risk"


def scenario_of(link):
    scenario, messages = opened(link)
    assert messages == []
    return scenario


def cards_of(content):
    return {name: value for card in content.cards for name, value in card.items()}


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("omega0", "2 Hz", 4 * math.pi),
        ("frequency", "1.5 kHz", 1500),
        ("damping_ratio", "2%", 0.02),
        ("chance", "0,1 %", 1e-3),
        ("beta", "5%", 0.1),
        ("t_max", "20 min", 1200),
        ("t_max", "1 h", 3600),
        ("t_max", "2 days", 172_800),
        ("t_max", "25 years", 25 * 365.25 * 86_400),
        ("t_max", "5 ms", 0.005),
    ],
)
def test_a_box_takes_an_engineers_units(key, text, value):
    start = Scenario(start="stationary")
    assert edited(start, key, text)[key] == pytest.approx(value, rel=1e-15)


@pytest.mark.parametrize(
    ("link", "key", "text"),
    [("", "k", "2%"), ("", "t_max", "2 Hz"), ("process=brownian", "beta", "2%"), ("", "u", "1 h")],
)
def test_a_unit_of_another_kind_is_refused(link, key, text):
    with pytest.raises(ValueError, match=re.escape(text.lower())):
        edited(scenario_of(link), key, text)


@pytest.mark.parametrize("key", ["u", "level", "rms"])
def test_a_signal_in_g_is_typed_in_g_and_not_in_millimetres(key):
    shaker = scenario_of("process=spectrum&shape=band&unit=g")
    typed = edited(shaker, key, "3 g")
    assert (typed["rms"] if key == "rms" else typed.u[0]) == 3
    with pytest.raises(ValueError, match=r"'5 mm'.*in g\."):
        edited(shaker, key, "5 mm")


def test_a_spectrum_whose_path_is_too_long_to_make_says_so_on_the_plot():
    scenario = scenario_of(
        "process=spectrum&shape=table&table=0.01:1,0.02:1,0.03:0,9999:0,10000:1e-19&t_max=3000"
    )
    paths = content_of(scenario).charts[0]
    assert [mark.text for mark in paths.marks if isinstance(mark, Label)] == [paths.summary]
    assert "too long" in paths.summary


def test_another_shape_or_an_oscillator_fits_the_view_but_keeps_the_visitors_level():
    store = Store(scenario_of("process=spectrum"))
    store.change("shape", "table")
    navmat = store.scenario
    assert navmat.model.deviation == pytest.approx(6.06, abs=0.005)
    assert (navmat.unit_of("u"), navmat.u, navmat.t_max) == ("g", (12,), 0.02)
    store.change("process", "damped")
    store.change("process", "spectrum")
    assert store.scenario == navmat
    store.change("u", "0.5")
    store.change("response", "displacement")
    assert (store.scenario.u, store.problems) == ((0.5,), {})
    assert store.scenario.t_max == pytest.approx(20 * store.scenario.model.mean_period, rel=0.5)


def test_the_engineers_question_gets_its_bound_its_safe_level_and_its_sizes():
    content = content_of(scenario_of(f"process=oscillator&{DECK}&chance=1e-3"))
    upcrossings = 7200 * math.exp(-(4.5**2) / 2)
    safe = 10 * math.sqrt(2 * math.log(7200 / 1e-3))
    assert content.headline == (
        f"The chance that X exceeds 45 mm within 1 h is at most {upcrossings:.1%}. "
        f"A level of {math.ceil(10 * safe) / 10} mm keeps it below 0.001."
    )
    above = math.erfc(4.5 / math.sqrt(2)) / 2
    cards = cards_of(content)
    assert (cards["σₓ"], cards["Time above"]) == ("10 mm", f"{above / upcrossings * 3600:.3g} s")


def test_when_the_start_causes_the_risk_the_headline_says_so_and_offers_the_stationary_one():
    pushed = scenario_of("omega0=2Hz&beta=0.5027&k=0.126&u=45mm&t_max=1h&view=risk")
    content = content_of(pushed)
    assert "The start causes most of the risk: y₀ = 2 m/s." in content.headline
    settled = content_of(pushed.replace(**content.suggestions["Use a stationary start"]))
    assert "start" not in settled.headline
    assert "start" not in content_of(Scenario(view="risk")).headline


@pytest.mark.slow
@pytest.mark.parametrize(
    ("link", "process"),
    [
        (
            f"process=oscillator&{DECK}",
            rd.Process.oscillator(frequency=2, damping_ratio=0.02, rms=0.01),
        ),
        ("process=spectrum&view=risk&u=11", rd.Spectrum.jonswap(hs=8, tp=12)),
    ],
)
def test_risk_answers_for_a_year(link, process):
    scenario = edited(scenario_of(link), "t_max", "1 year")
    scenario = scenario.replace(u=(6 * math.sqrt(rd.moments(process, 0).var_x),))
    (assessment,) = slow_work(scenario).finish()
    chances = rd.exceedance(process, scenario.t_max, scenario.u[0])
    assert 0.7 * chances.vanmarcke < assessment.answer.probability < 1.05 * chances.poisson
    content = content_of(scenario, [assessment])
    assert re.search(r"within 1 year is [\d.]+% ± ", content.headline)
    assert len(assessment.points) == 10
    assert "…" not in cards_of(content).values()


@pytest.mark.slow
@pytest.mark.parametrize(
    "link",
    [
        "process=spectrum&u=0,4",
        "process=spectrum&shape=band&u=mean&t_max=10&response=displacement&frequency=0.5",
        "process=acceleration&y0=0&u=1,-2&reset_rate=0.5",
        "y0=2&u=0&reset_rate=0.5",
    ],
)
def test_the_simulation_agrees_and_the_script_gets_the_same_numbers(link):
    scenario = scenario_of(f"{link}&trajectories=4000&bins=12")
    comparisons = slow_work(scenario).finish()
    assert verdict(comparisons).agrees
    assert content_of(scenario, comparisons).charts
    names = {}
    exec(script_of(scenario), names)
    run = names.get("run") or names["run1"]
    assert np.array_equal(run.intensity.up, comparisons[0].simulated[0])


def test_the_presets_have_their_known_sizes():
    def model(name):
        return edited(scenario_of("process=spectrum"), "preset", name).model

    assert model("A storm at sea").deviation == pytest.approx(2)
    assert model("Rice’s band").mean_period == pytest.approx(math.sqrt(3))
    navmat = model("The NAVMAT vibration test")
    assert (round(navmat.deviation, 2), navmat.unit_of("u", "m")) == (6.06, "g")


def test_a_force_in_g_gives_a_displacement_in_metres():
    """Under white noise of the one-sided density S, σx² = S/4βω₀²."""
    link = "shape=table&table=0:1,1000:1&unit=g&response=displacement&frequency=5&damping_ratio=0.1"
    scenario = scenario_of(f"process=spectrum&{link}")
    omega0 = 10 * math.pi
    variance = 9.80665**2 / (4 * 0.2 * omega0 * omega0**2)
    assert scenario.model.deviation**2 == pytest.approx(variance, rel=1e-6)
    assert content_of(scenario).charts[0].y.unit == "m"


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("1:1,2", "must be two numbers"),
        ("1:1", "may have 2 to"),
        ("1:1,2:-1", "cannot be negative"),
        ("1:1,1:2", "cannot be repeated"),
        ("too-long", "Paste or drop the table again"),
    ],
)
def test_a_bad_table_in_a_link_is_reported(table, message):
    _, (objection,) = opened(f"process=spectrum&shape=table&table={table}")
    assert message in objection


def test_pasted_breakpoints_are_not_also_said_to_be_joined_on_linear_axes():
    notes = " ".join(_read(b"20,0.01\n80,0.04\n350,0.04\n2000,0.007\n").notes)
    assert "joined on log-log axes" in notes
    assert "linear axes" not in notes


def test_a_pasted_table_is_converted_noted_and_travels_in_the_link():
    store = Store(scenario_of("process=spectrum&shape=table"))
    text = "omega (rad/s),PSD (g^2/Hz)\n62.83185307179586,0.5\n628.3185307179586,0.5\n"
    store.take_table(_read(text.encode()), "table")
    scenario = store.scenario
    assert scenario["table"].x == pytest.approx((10, 100))
    assert (scenario["unit"], scenario["interpolation"]) == ("g", "loglog")
    assert "rad/s" in " ".join(store.about_the_table[0])
    assert opened(to_query(scenario)) == (scenario, [])

    store.take_table(_read(b"1,1\n2,-1\n3,1\n"), "table")
    assert (store.scenario, list(store.problems)) == (scenario, ["table"])


def test_the_records_spectrum_opens_in_risk_with_its_rate_and_stays_out_of_the_link():
    request = Request(Scenario(view="data"), record=RecordSettings())
    store = Store(request.scenario)
    store.take_table(_of_record(request), "suggestion")
    signal = request.outcome().analysis.signal
    moments = rd.moments(any_process_of(store.scenario), 0)
    assert moments.var_x == pytest.approx(signal.sigma_x**2)
    assert moments.var_y == pytest.approx(signal.sigma_y**2, rel=0.1)
    assert "table=too-long" in to_query(store.scenario)
    assert "too long for a link" in content_of(store.scenario, [Assessment()]).remarks[-1]
    names = {}
    exec(script_of(store.scenario), names)
    assert names["p"] == any_process_of(store.scenario)


def test_a_long_measured_spectrum_is_thinned_without_changing_its_moments():
    frequency = np.linspace(0, 50, 60_001)
    density = 1 / ((1 - frequency**2) ** 2 + 1e-4 * frequency**2)
    few = rd.Spectrum(*_with_few_rows(frequency, density))
    whole = rd.Spectrum(frequency, density)
    assert [few.moment(n) for n in (0, 2)] == pytest.approx([whole.moment(n) for n in (0, 2)], 1e-4)
    assert Scenario(table=Points(*map(tuple, _with_few_rows(frequency, density))))


@pytest.mark.parametrize(
    ("process", "level"),
    [
        (rd.Process(), 1.0),
        (rd.Process(beta=30, k=30), 2.0),
        (rd.Process(beta=0.1, omega0=1, y0=2), 1.0),
        (rd.Process(beta=1, omega0=1), 2.0),
        (rd.Process(y0=1, k=1e-4), 1.0),  # Its count is a step, which the table cannot resolve.
    ],
)
def test_the_curve_against_the_rate_of_resetting_is_exact_and_marks_the_best(process, level):
    curve = reset_curve(rd.Resetting(process, rate=0.5), level, "up")
    for rate, drawn in list(zip(curve.reset_rates, curve.intensities, strict=True))[::13]:
        exact = rd.intensity(rd.Resetting(process, rate=rate), math.inf, level).up
        assert drawn == pytest.approx(exact, rel=1e-3, abs=1e-4 * curve.intensities.max())
    best = best_rate(process, level, "up")
    assert curve.best == (pytest.approx(best, rel=2e-3) if best else None)


def test_a_path_jumps_back_to_its_start_and_no_jump_is_marked_as_a_crossing():
    chart = content_of(scenario_of("process=acceleration&x0=0.2&y0=1&u=1&reset_rate=0.5")).charts[0]
    jumps, path = [mark for mark in chart.marks if isinstance(mark, Line)][:2]
    from_above = np.count_nonzero(jumps.y[::3] > 1)
    assert from_above > 2
    assert set(jumps.y[1::3]) == {0.2}
    up, down = (mark.x.size for mark in chart.marks if isinstance(mark, Dots))
    assert up - down == from_above + (path.y[-1] > 1)


@pytest.mark.parametrize(
    "link",
    ["reset_rate=1&u=mean", "reset_rate=1&u=0&y0=0", "reset_rate=1e-5", "reset_rate=1&view=risk"],
)
def test_what_has_no_meaning_under_resetting_is_said_with_a_way_on(link):
    scenario = scenario_of(link)
    content = content_of(scenario)
    assert (content.charts, experiments(scenario)) == ([], ())
    assert content_of(scenario.replace(**content.suggestions["Stop resetting"])).charts
