"""Every answer and every number in the lessons and in the teacher's guide, against the theory."""

import functools
import math
import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import norm

import rice_dashboard as rd
from rice_dashboard.scenario.family import family
from rice_dashboard.scenario.lessons import lesson_files, lesson_named
from rice_dashboard.scenario.links import to_query
from rice_dashboard.scenario.processes import any_process_of
from rice_dashboard.tabs.registry import content_of
from tests.support.links import opened
from tests.support.paths import ROOT

LATE = math.inf
STEPS = {
    (name, n): step for name in lesson_files() for n, step in enumerate(lesson_named(name).steps, 1)
}
NUMBER = r"(?<![\w.])−?\d+(?:\.\d+)?"


def rate(s, t=LATE, way="total", level=-1):
    return getattr(rd.intensity(any_process_of(s), t, s.u[level]), way)


def count(s, way="total"):
    return getattr(rd.expected_crossings(any_process_of(s), s.t_min, s.t_max, s.u[-1]), way)


def sigma(s):
    return rd.moments(any_process_of(s), LATE).var_x ** 0.5


def beyond(s, t):
    m = rd.moments(any_process_of(s), t)
    return norm.sf(s.u[0], m.mean_x, m.var_x**0.5)


@functools.cache
def simulated_risk(process, duration, level):
    return rd.simulate_exceedance(process, duration, level, rtol=0.01).probability


def risk(s):
    return simulated_risk(any_process_of(s), s.t_max, s.u[0])


def nearest(value, **choices):
    """The choice whose number is nearest, by ratio."""
    return min(choices, key=lambda name: abs(math.log(choices[name] / value))).replace("_", " ")


def collapsed(s, times):
    """τ₂ μ at t/τ₂ = `times`, for each member."""
    members = [any_process_of(member) for member in family(s).values()]
    return np.array(
        [rd.intensity(p, np.array(times) / p.beta, "mean").total / p.beta for p in members]
    )


def slope(s, at):
    return np.diff(np.log(collapsed(s, [at, 1.01 * at])[1]))[0] / math.log(1.01)


def alike(rows, within=1e-9):
    return np.allclose(rows, rows[0], rtol=within, atol=0)


def half_time(s):
    t = np.linspace(1, s.t_max, 4000)
    return t[np.argmax(rate(s, t) > rate(s) / 2)]


# Each takes the scenarios before and after the reveal. It gives words of the right choice, worked
# out from the theory, and the numbers that the text may quote besides the scenario's own.
def counting_1(a, b):
    return nearest(count(a, "up"), Once=1, Five=5, Thirty=30), [count(b, "up"), rate(b, way="up")]


def counting_2(a, b):
    def misfit(s):
        (bars,) = (
            mark for mark in content_of(s).charts[1].marks if getattr(mark, "name", "") == "counted"
        )
        edges = np.linspace(0, 30, bars.y.size + 1)
        return np.std(
            bars.y
            - rd.expected_crossings(any_process_of(s), edges[:-1], edges[1:], s.u[0]).up
            / np.diff(edges)
        )

    return "Settle" * bool(misfit(b) < misfit(a) / 6), [count(b, "up")]


def counting_3(a, b):
    old, new = rate(a, way="up"), rate(b, way="up")
    assert new / old == pytest.approx(norm.pdf(2) / norm.pdf(1))
    return nearest(new / old, half=0.5, fifth=0.2, hundredth=0.01), [sigma(a), old, new, new / old]


def counting_4(a, b):
    assert (sigma(b), rd.moments(any_process_of(b), LATE).var_y) == pytest.approx(
        (sigma(a), 4 * rd.moments(any_process_of(a), LATE).var_y)
    )
    return nearest(rate(b) / rate(a), halves=0.5, stays=1, doubles=2), [
        rate(a, way="up"),
        rate(b, way="up"),
    ]


def counting_5(a, b):
    m = rd.moments(any_process_of(a), LATE)
    density = norm.pdf(a.u[0], scale=m.var_x**0.5)
    upward = norm.expect(lambda y: y, scale=m.var_y**0.5, lb=0)
    formula = a["omega0"] / (2 * math.pi) * math.exp(-(a.u[0] ** 2) / (2 * m.var_x))
    assert rate(a, way="up") == pytest.approx(formula)
    combined = {"sum": density + upward, "product": density * upward, "ratio": density / upward}
    return nearest(formula, **combined), [density, upward, formula, 0, 2]


def spectrum_1(a, b):
    sea = any_process_of(a)
    mean_rate = math.sqrt(sea.moment(2) / sea.moment(0))
    assert rate(b, way="up") == pytest.approx(mean_rate * math.exp(-2))
    words = nearest(rate(b) / rate(a), Half=0.5, Just=1, Twice=2)
    return words, [sigma(a), rate(b, way="up")]


def spectrum_2(a, b):
    assert rate(a, way="up") == pytest.approx(1 / math.sqrt(3))
    return "little more" * bool(0.5 < rate(a, way="up") < 0.7), [rate(a, way="up"), 0]


def spectrum_3(a, b):
    def miles(s):
        return math.sqrt(math.pi / 2 * s["frequency"] * 0.04 / (2 * s["damping_ratio"]))

    assert [sigma(a), sigma(b)] == pytest.approx([miles(a), miles(b)], rel=0.03)
    return nearest(sigma(b) / sigma(a), stays=1, doubles=2, fourfold=4), [sigma(a), sigma(b)]


def spectrum_4(a, b):
    bounds = [float(rd.exceedance(any_process_of(s), s.t_max, s.u[0]).bound) for s in (a, b)]
    assert a.t_max == 3 * 3600
    return "hundredth" * bool(risk(b) < risk(a) / 100), bounds


def best_reset_rate(s):
    def loss(log_rate):
        return -rate(s.replace(reset_rate=math.exp(log_rate)), way="up")

    return math.exp(minimize_scalar(loss, bounds=(-4, 2), method="bounded").x)


def resetting_1(a, b):
    has_settled = rate(b, 30, "up") == pytest.approx(rate(b, way="up"), rel=1e-3)
    assert rate(a, 300, "up") < rate(a, 30, "up") / 5
    return "settles" * bool(has_settled), [rate(b, way="up")]


def resetting_2(a, b):
    ratio = rate(b, way="up") / rate(a, way="up")
    return "less" * bool(ratio < 0.2), [rate(b, way="up"), best_reset_rate(a)]


def resetting_3(a, b):
    near, far = best_reset_rate(a), best_reset_rate(b)
    return nearest(far / near, quarter=1 / 4, eighth=1 / 8, stays=1), [near, far]


def resetting_4(a, b):
    up, down = rate(b, way="up"), rate(b, way="down")
    return "less" * bool(down < up), [up, down]


def inertia_1(a, b):
    def turns(s):
        """How often a drawn path changes direction, per point."""
        (path, *_) = (
            mark for mark in content_of(s).charts[0].marks if getattr(mark, "name", "") == "path 1"
        )
        return np.mean(np.diff(np.sign(np.diff(path.y))) != 0)

    return "Smooth" * bool(turns(a) > 0.25 and turns(b) < 0.08), []


def inertia_2(a, b):
    assert b["k"] / b["beta"] == a["k"] / a["beta"]
    assert rate(b, 100) / rate(a, 100) == pytest.approx(math.sqrt(b["beta"] / a["beta"]), rel=0.005)
    return nearest(rate(b, 100) / rate(a, 100), halve=0.5, stay=1, double=2), [
        rate(a, 100),
        rate(b, 100),
    ]


def inertia_3(a, b):
    lighter = count(b.replace(beta=1e8, k=1e8)) / count(b)
    return "without end" * bool(lighter == pytest.approx(1000, rel=1e-3)), [count(a), count(b)]


def inertia_4(a, b):
    assert rd.moments(any_process_of(b), 5).var_x == pytest.approx(
        100 * rd.moments(any_process_of(a), 5).var_x
    )
    return "stay" * alike([rate(a, a.edges), rate(b, b.edges)]), []


def transient_1(a, b):
    t = np.linspace(0.01, 4, 400)
    up, down = (t[rate(a, t, way).argmax()] for way in ("up", "down"))
    assert np.count_nonzero(np.diff(np.sign(np.diff(rate(a, t[50:])))) < 0) == 2
    return "First up" if up < down else "First down", [up, down]


def transient_2(a, b):
    up, down = count(a, "up"), count(a, "down")
    assert up - down == pytest.approx(beyond(a, 30))
    return "little fewer" * bool(0.9 * up < down < up), [up, down, up - down]


def transient_3(a, b):
    assert not rd.moments(any_process_of(a), a.edges).mean_x.any()
    assert rate(a, 2, "up") - rate(a, 2, "down") == pytest.approx(
        (beyond(a, 2.0001) - beyond(a, 1.9999)) / 2e-4
    )
    t = np.linspace(0.3, 2.5)
    return "up leads" * all(rate(a, t, "up") > rate(a, t, "down")), [
        2,
        rate(a, 2, "up"),
        rate(a, 2, "down"),
    ]


def transient_4(a, b):
    return "one flat line" * alike([*rate(b, b.edges, "up"), *rate(b, b.edges, "down")]), [
        rate(b, 0, "up")
    ]


def collapse_1(a, b):
    return "One" * alike(collapsed(b, np.geomspace(1e-3, 1e3))), []


def collapse_2(a, b):
    assert slope(a, 1e-4) == pytest.approx(-1, abs=0.01)
    return "late" * bool(slope(a, 1e4) == pytest.approx(-0.5, abs=0.01)), [
        100 * collapsed(a, [1e4])[0, 0]
    ]


def collapse_3(a, b):
    ratios = [
        (scales := rd.time_scales(any_process_of(one))).tau2 / scales.tau1
        for one in family(b).values()
    ]
    late = alike(collapsed(b, [1e3]), 0.01) and not alike(collapsed(b, [0.1]), 0.5)
    return "late times" * late, [min(ratios), max(ratios)]


def collapse_4(a, b):
    ratios = [
        (scales := rd.time_scales(any_process_of(one))).tau2 / scales.tau1
        for one in family(b).values()
    ]
    assert alike(ratios)
    slopes = [slope(b, at) for at in (1e-7, 0.02, 1e4)]
    return "at all times" * alike(collapsed(b, np.geomspace(1e-7, 1e4))), [ratios[0], *slopes]


def undamped_1(a, b):
    rates = [rate(b, level=i) for i in range(3)]
    assert rates[0] == pytest.approx(2 / rd.time_scales(any_process_of(a)).period)
    return "Less often" * bool(rates[0] > rates[1] > rates[2] > 0), rates


def undamped_2(a, b):
    rates = [rate(b, 1e6, level=i) for i in range(3)]
    return "one value" * alike(rates, 1e-4), rates[:1]


def undamped_3(a, b):
    assert rd.moments(any_process_of(a), 4000).var_x / rd.moments(
        any_process_of(a), 1000
    ).var_x == pytest.approx(4, rel=0.01)
    return nearest(half_time(b) / half_time(a), As=1, Twice=2, Four=4), [half_time(a), half_time(b)]


def undamped_4(a, b):
    assert (b["omega0"], b["k"], rate(b)) == (
        2 * a["omega0"],
        3 * a["k"],
        pytest.approx(2 * rate(a)),
    )
    return "frequency" * alike([rate(a), rate(a.replace(k=7.0))]), [rate(b)]


def limit_1(a, b):
    assert risk(b) < beyond(b, 0) + count(b, "up")
    choice = nearest(risk(b), same=beyond(a, 0), hundred=0.01, six=1 / 6)
    return choice, [sigma(a), 100 * beyond(a, 0), 100 * risk(b), count(b, "up")]


def limit_2(a, b):
    return nearest(risk(a) / risk(b), third=4 / 3, Three=3, Thirty=30), [100 * risk(a), risk(b)]


def limit_3(a, b):
    wait = rd.return_period(any_process_of(b), 4)
    assert risk(b) == pytest.approx(b.t_max / wait, rel=0.07)
    return nearest(risk(b) / risk(a), hardly=1, threefold=3, tenfold=10), [100 * risk(b), wait]


def limit_4(a, b):
    bounds = [rd.exceedance(any_process_of(s), 100, 3).bound for s in (a, b)]
    assert (sigma(b), rate(b), bounds[1]) == pytest.approx((sigma(a), rate(a), bounds[0]))
    return "falls" * (risk(b) < risk(a) / 2), [100 * risk(a), 100 * risk(b), bounds[0]]


def assert_quoted(text, claimed, given=()):
    """Each number in the text is a given one, or a claimed one to its last digit.

    Each claimed one must be in the text, too.
    """

    def rounded(value, like):
        return f"{value:.{len(like.partition('.')[2])}f}".replace("-", "−")

    quoted = re.findall(NUMBER, re.sub(r"1/[β√t]|[24]π", "", text))
    for number in quoted:
        assert float(number.replace("−", "-")) in given or any(
            rounded(one, number) == number for one in claimed
        ), number
    for value in claimed:
        assert any(rounded(value, number) == number for number in quoted), value


@pytest.mark.parametrize(("name", "number"), STEPS)
def test_the_answer_and_each_number_of_a_step_follow_from_the_theory(name, number):
    step = STEPS[name, number]
    words, claimed = globals()[f"{name}_{number}"](step.before, step.after)
    assert words
    assert [words in choice for choice in step.choices] == [
        n == step.answer - 1 for n in range(len(step.choices))
    ]
    given = []
    for s in step.before, step.after:
        keys = [*s.model.numbers(), "t_min", "t_max", "paths"]
        given += [value for value in [*s.u, *s.values_of(keys).values()] if value]
    assert_quoted(f"{step.predict} {step.explain}", claimed, [*given, *step.before.u])


@pytest.mark.parametrize(("name", "number"), STEPS)
def test_every_step_has_a_link_curves_and_controls_that_apply(name, number):
    step = STEPS[name, number]
    for s, link in (step.before, ""), (step.after, "&reveal=on"):
        assert to_query(s) == f"lesson={name}&step={number}{link}"
        assert opened(to_query(s)) == (s, [])
        assert content_of(s).charts
        assert "no curve here" not in " ".join(content_of(s).remarks)
        assert all(map(s.has, step.controls))


@pytest.mark.long
def test_the_answers_in_the_teachers_guide_follow_from_the_theory():
    text = (ROOT / "docs/teaching.md").read_text(encoding="utf-8")
    answers = re.split(r"\n\d\. ", text.partition("## Answers")[2])[1:]
    p, first = rd.Process(beta=0.5, omega0=2, k=2), rd.Process(beta=0.1, omega0=1, y0=2)
    deck, net = (
        rd.Process(beta=0.12, omega0=6, k=0.294, stationary=True),
        rd.expected_crossings(first, 0, 10, 2.5),
    )
    assert rd.moments(deck, 0).var_x ** 0.5 == pytest.approx(0.1, rel=1e-3)
    chance = rd.simulate_exceedance(deck, 3600, 0.5, rtol=0.03).probability
    claims = [
        ([rd.moments(p, LATE).var_x ** 0.5, rd.intensity(p, LATE, 2).up], []),
        (rd.level_for_return_period(p, np.array([1e3, 1e6])), [2]),
        ([rd.intensity(replace(p, beta=50), LATE, "mean").total], []),
        ([rd.expected_crossings(rd.Process(beta=2, k=7), 100, 400, "mean").total], [2, 100, 400]),
        ([rd.moments(first, 10).mean_x, rd.moments(first, 10).var_x ** 0.5, net.up - net.down], []),
        (
            [3600 / rd.time_scales(deck).period, rd.exceedance(deck, 3600, 0.5).bound, chance],
            [],
        ),
    ]
    for answer, claim in zip(answers, claims, strict=True):
        assert_quoted(answer, *claim)
    assert all(opened(link)[1] == [] for link in re.findall(r"`/app\?(.*?)`", text))
