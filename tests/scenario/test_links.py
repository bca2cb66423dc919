import pytest
from hypothesis import given
from hypothesis import strategies as st

import rice_dashboard as rd
from rice_dashboard.scenario.family import family
from rice_dashboard.scenario.figures import FIGURES
from rice_dashboard.scenario.links import from_query, to_query
from rice_dashboard.scenario.processes import any_process_of
from rice_dashboard.scenario.scenario import Scenario, link_keys
from tests.support.generated import seeded
from tests.support.links import opened


def test_an_empty_link_keeps_its_meaning():
    """Links in the wild leave keys out, so these values may never change."""
    assert opened("") == opened(
        "process=damped&beta=0.1&omega0=1&k=1&gamma=0&start=fixed&x0=0&y0=2&u=2.5&t_min=0&t_max=30&bins=120"
        "&trajectories=100000&seed=0&method=auto&show=total,up,down&t_axis=linear&mu_axis=linear"
        "&view=crossings&theme=light&figure=0&vary=auto&overlay=&plots=all&collapse=off&tau=auto&compensate=none"
        "&s_axis=log&s_max=10&strip=residuals&topic=rice&t=7&sides=one&detail=overview&part=rates&paths=20&present=off&pin=&lesson="
    )


def test_an_empty_link_to_a_particle_keeps_its_meaning():
    assert opened("process=particle") == opened(
        "process=particle&radius=1.5e-6&density=2200&viscosity=1.8e-5&temperature=293&stiffness=0&start=thermal"
        "&x0=0&u=6e-8&t_max=1e-3&t=2e-4"
    )
    assert opened("process=particle&start=fixed")[0]["y0"] == 0


@pytest.mark.parametrize("number", FIGURES)
def test_a_figure_has_a_short_link(number):
    assert opened(f"figure={number}") == (FIGURES[number].scenario, [])
    assert to_query(FIGURES[number].scenario) == f"figure={number}"


@pytest.mark.parametrize(
    ("query", "values"),
    [
        ("figure=12&beta=0.3&y0=2&overlay=", {"beta": 0.3, "y0": 2, "overlay": ()}),
        ("figure=6&values=1,2&view=crossings", {"values": (1, 2), "view": "crossings"}),
        ("figure=6&vary=k", {"vary": "k", "values": ()}),
        ("figure=6&vary=k&values=0.02,0.1,0.5,1", {"vary": "k"}),
    ],
)
def test_other_keys_override_those_of_a_figure(query, values):
    s, messages = opened(query)
    assert (s, messages) == (FIGURES[s.figure].scenario.replace(**values), [])
    assert opened(to_query(s)) == (s, [])


def test_a_bad_value_in_a_figure_falls_back_to_the_figures():
    s, (message,) = opened("figure=9&y0=fast")
    assert s == FIGURES[9].scenario
    assert "y0 = 3, is used" in message


def test_a_family_has_the_values_of_its_link():
    s, _ = opened("process=brownian&y0=0&vary=beta&values=0.02,0.1,0.5,1")
    assert [any_process_of(member) for member in family(s).values()] == [
        rd.Process(beta=beta) for beta in (0.02, 0.1, 0.5, 1)
    ]


def test_a_full_link_is_read_and_written_back():
    query = "process=damped&beta=0.1&omega0=1&k=1&x0=0&y0=1&u=0,1,mean&t_max=60"
    query += "&trajectories=100000&seed=0&view=crossings"
    s, messages = opened(query)
    assert (any_process_of(s), s.u, s.span, messages) == (
        rd.Process(beta=0.1, omega0=1, y0=1),
        (0, 1, "mean"),
        (0, 60),
        [],
    )
    assert to_query(s) == query


sizes = st.floats(1e-30, 1e30)
signed = sizes | sizes.map(lambda size: -size)


@seeded
@given(
    st.builds(
        Scenario,
        process=st.just("brownian"),
        beta=sizes,
        k=sizes,
        gamma=signed,
        x0=signed,
        y0=signed,
        t_max=sizes,
        u=st.lists(
            signed | st.sampled_from(["mean", "moving-mean"]), min_size=1, max_size=8, unique=True
        ).map(tuple),
        seed=st.integers(0, 2**64),
        method=st.just("gjf"),
        dt=st.none() | sizes,
        show=st.just(("down", "up")),
    )
)
def test_values_survive_a_link_exactly(s):
    assert opened(to_query(s)) == (s, [])


@pytest.mark.parametrize(
    ("query", "values"),
    [
        ("beta=0,5&u=0,5", {"beta": 0.5, "u": (0, 5)}),
        ("Process=Undamped&u= Moving Mean, −1,", {"process": "undamped", "u": ("moving-mean", -1)}),
        ("trajectories=1e+6&theme=default", {"trajectories": 10**6}),
        ("u=2 nm,-1.5um&t_max=10µs&x0=3 mm", {"u": (2e-9, -1.5e-6), "t_max": 1e-5, "x0": 0.003}),
        ("process=damped&k=2 m/s³ᐟ²", {"k": 2}),
        ("present=True&collapse=0", {"present": "on"}),
        ("pin=Beta:0,5; u:1,2", {"pin": Scenario(beta=0.5, u=(1.0, 2.0))}),
        ("t_min=100&t_max=200", {"t_min": 100, "t_max": 200}),
        ("omega0=1e12&beta=0&t_max=1e-11&k=-1", {"omega0": 1e12, "beta": 0, "t_max": 1e-11}),
    ],
)
def test_what_can_be_understood_is_used(query, values):
    assert opened(query)[0] == Scenario(**values)


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ("beta=-1", "beta cannot be negative, but it is -1"),
        ("k=0", "The default, k = 1, is used"),
        ("x0=nan", "x0 must be a finite number"),
        ("y0=", "y0 must be a finite number"),
        ("gamma=1e-999", "size"),
        ("t_max=1e99", "Use other units"),
        ("t_min=31", "Make t_max larger"),
        ("u=1,two", "a number, mean or moving-mean"),
        ("u=1,2,3,4,5,6,7,8,9", "1 to 8 levels"),
        ("trajectories=100,000", "Leave the comma out"),
        ("bins=2.5", "whole number"),
        ("process=dampd", "Did you mean 'damped'"),
        ("omega=2", "Did you mean 'omega0'"),
        ("figure=17", "from 0 to 16"),
        ("t_max=3 nm", "t_max must be a finite number"),
        ("step=2", "a link without a lesson"),
        ("pin=seed:1", "A key of pin must be one of"),
        ("values=1,2", "a link without vary"),
        ("vary=radius", "does not apply to the damped process"),
        ("overlay=print", "Did you mean 'printed'"),
        ("dt=0.1", "does not apply to the auto method"),
    ],
)
def test_a_bad_value_falls_back_alone(bad, message):
    s, messages = opened(f"seed=7&{bad}")
    assert s == Scenario(seed=7)
    assert len(messages) == 1
    assert message in messages[0]


def test_a_value_that_the_process_lacks_is_ignored():
    s, messages = opened("process=acceleration&beta=3&omega0=oops")
    assert (s, any_process_of(s)) == (Scenario(process="acceleration"), rd.Process(y0=2))
    assert [message.split(":")[0] for message in messages] == [
        "beta is ignored",
        "omega0 is ignored",
    ]
    assert "beta" not in to_query(s.replace(beta=3))


@seeded
@given(st.dictionaries(st.sampled_from(link_keys()) | st.text(), st.text() | st.floats().map(str)))
def test_any_query_gives_a_scenario_whose_own_link_is_clean(query):
    s, _ = from_query(query)
    assert opened(to_query(s)) == (s, [])
