"""What the Process menu, the topics and a zoom bring along, and what they leave to the visitor."""

import itertools

import pytest

from rice_dashboard.dashboard.history import History
from rice_dashboard.dashboard.store import Store
from rice_dashboard.models.menu import MODELS
from rice_dashboard.scenario.links import to_query
from rice_dashboard.scenario.page_names import in_page_names
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.registry import content_of
from tests.support.links import opened

KEYS = [model.key for model in MODELS]
TOPICS = list(Scenario.declaration("topic").choices)


def after(*changes, link=""):
    store = Store(opened(link)[0])
    for key, value in changes:
        store.change(key, value)
        assert store.problems == {}
    return store


@pytest.mark.parametrize(("first", "second"), list(itertools.permutations(KEYS, 2)))
def test_a_process_opens_the_same_whatever_came_before(first, second):
    direct = after(("process", second)).scenario
    assert after(("process", first), ("process", second)).scenario == direct


@pytest.mark.parametrize("way", KEYS)
def test_the_visitors_own_values_come_back_with_her(way):
    own = ("beta", "1.5"), ("level", "1"), ("t_axis", "log")  # Duffing opens on this β too.
    store = after(*own, ("process", way), ("process", "damped"))
    assert store.scenario == Scenario(beta=1.5, u=(1.0,), t_axis="log")


def test_her_values_apply_to_the_next_process_unless_it_has_its_own_scale():
    store = after(("k", "2"), ("level", "1"), ("process", "duffing"))
    assert store.scenario.values_of(["k", "u", "beta"]) == {"k": 2, "u": (1,), "beta": 1.5}
    store.change("process", "particle")
    assert store.scenario.u[0] < 1e-6
    store.change("level", "5 nm")
    store.change("process", "brownian")
    assert store.scenario.u == (1,)


@pytest.mark.parametrize(
    ("link", "kept"),
    [
        ("process=brownian&beta=0.3&seed=4", {"beta": 0.3, "seed": 4}),
        (to_query(after(("process", "duffing"), ("k", "2")).scenario), {"k": 2.0}),
        ("process=duffing", {}),
        ("figure=5", {"view": "scaling"}),
    ],
)
def test_the_values_of_a_link_are_hers_unless_they_are_ready_made(link, kept):
    scenario = after(("process", "damped"), link=link).scenario
    assert scenario.model == Scenario(**kept).model
    assert scenario.values_of([*kept, "u", "t_max"]) == {**kept, "u": (2.5,), "t_max": 30}


@pytest.mark.parametrize("process", KEYS)
@pytest.mark.parametrize("topic", TOPICS)
def test_every_topic_opens_on_a_picture_and_the_first_gives_the_process_back(process, topic):
    store = after(("process", process), ("view", "theory"))
    hers = store.scenario
    assert content_of(hers).charts
    store.change("topic", topic)
    assert content_of(store.scenario).charts
    store.change("topic", hers.topic)
    assert store.scenario == hers


def test_reset_leaves_a_topic_on_its_example():
    store = after(("topic", "duffing"), ("k", "2"), link="view=theory")
    store.reset()
    assert (store.scenario.process, store.scenario["k"]) == ("duffing", 0.7)


def test_a_topic_keeps_her_values_unless_they_would_spoil_its_point():
    store = after(("k", "2"), ("noise_time", "0"), ("topic", "changing"), link="view=theory")
    assert (store.scenario["k"], store.scenario["drive"]) == (2, 0.6)
    store.change("topic", "extrema")
    assert store.scenario["noise_time"] > 0


@pytest.mark.parametrize(
    ("key", "value"), [("view", "risk"), ("process", "undamped"), ("zoom", ())]
)
def test_a_zoom_never_outlasts_its_plots(key, value):
    store = after(("zoom", (5.123456, 9.87654)), ("zoom", (6.00001, 7.5)), link="t_max=20")
    assert (store.scenario.span, store.scenario.zoomed_from) == ((6, 7.5), (0, 20))
    assert opened(to_query(store.scenario)) == (store.scenario, [])
    store.change(key, value)
    assert (store.scenario.span, store.scenario.zoomed_from) == ((0, 20), ())


def test_a_zoom_over_many_decades_keeps_its_start():
    assert after(("zoom", (4.1234e-6, 4e8))).scenario.span == (4.12e-6, 4e8)


@pytest.mark.parametrize("times", [(1, 1), (2, 1), (0, float("nan")), (-5, -1), (0, 1e40)])
def test_an_impossible_zoom_is_refused_and_loses_nothing(times):
    store = after()
    store.change("zoom", times)
    assert (store.scenario, list(store.problems)) == (Scenario(), ["zoom"])


def test_going_back_restores_what_an_address_does_not_hold():
    store = after(("beta", "0.5"), ("process", "undamped"), ("record.level", "1"))
    history = History(store)
    (first,) = history.note()
    assert history.note() == []
    store.change("record.level", "2")
    store.reset()
    assert "entry" in history.note()[0]
    history.revisit(first["first_entry"], first["query"])
    assert history.note() == []
    store.change("process", "damped")
    assert (store.scenario["beta"], store.record.level) == (0.5, 1)


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        ("omega0", "-1", "ω₀ cannot be negative"),
        ("t_max", "0", "The end of the time range must be positive"),
        ("t_min", "50", "Make the end of the time range larger than the start of the time range."),
        ("y0", "omega0", "y₀ must be a finite number, but it is 'omega0'."),
        ("noise_time", "1e6", "Lower it, or ω₀."),
    ],
)
def test_a_refusal_uses_the_names_on_the_page_and_quotes_the_visitor_as_she_typed(key, text, words):
    store = after()
    store.change(key, text)
    assert words in store.problems[key].reason


def test_plain_words_and_apostrophes_are_left_alone():
    text = "Rice's burst needs a radius, and the paper's beta."
    assert in_page_names(text) == "Rice's burst needs a radius, and the paper's β."
