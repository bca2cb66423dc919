"""The sidebar as Panel objects: which widgets it has, and how they are bound to the store."""

import time

import panel_material_ui as pmui
import pytest

from rice_dashboard.dashboard.bars import sidebar, toolbar
from rice_dashboard.dashboard.widgets.stack import widget_for
from rice_dashboard.models.menu import MODELS
from rice_dashboard.scenario.edits import edited
from rice_dashboard.scenario.keys import TABS
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.data.settings import File
from tests.support.page_parts import visit_of, widget, widgets_in_view

SYMBOLS = ["β", "ω₀", "α", "c", "k", "y₀", "x₀", "γ", "τ", "F", "Ω", "a", "tₚ", "v", "u", "t"]


def slider_labels(layout):
    return [each.label for each in widgets_in_view(layout) if isinstance(each, pmui.FloatSlider)]


def symbols(layout):
    """Those of the sliders in view, leaving out any that is added to a model in the future."""
    found = [label.split()[0] for label in slider_labels(layout)]
    return " ".join(symbol for symbol in found if symbol in SYMBOLS)


def unfold(layout, title):
    widget(layout, pmui.Button, title).clicks += 1


@pytest.mark.parametrize("model", MODELS)
def test_every_number_of_a_model_has_its_slider_and_there_are_no_others(model):
    scenario = edited(Scenario(), "process", model.key)
    if scenario.has("drive"):
        scenario = scenario.replace(drive=1.0)  # This opens its fold, with the drive's frequency.
    layout = sidebar(visit_of(scenario))
    unfold(layout, "More settings")
    declared = [key for key, number in scenario.model.numbers().items() if number.slider]
    declared += ["u", "t_max"]
    assert sorted(slider_labels(layout)) == sorted(
        scenario.declaration(key).caption for key in declared
    )


def test_widgets_keep_their_order_as_they_come_and_go_and_are_built_once():
    visit = visit_of(Scenario(process="acceleration"))
    layout = sidebar(visit)
    assert symbols(layout) == "k y₀ x₀ u t"
    noise = widget(layout, pmui.FloatSlider, "k")
    visit.store.change("process", "damped")
    assert symbols(layout) == "β ω₀ k y₀ x₀ u t"
    visit.store.change("process", "duffing")
    assert symbols(layout) == "β α c k y₀ x₀ u t"
    visit.store.change("process", "undamped")
    assert symbols(layout) == "ω₀ k y₀ x₀ τ F tₚ v u t"
    assert widget(layout, pmui.FloatSlider, "k") is noise


def test_a_widget_that_was_hidden_during_a_change_comes_back_with_the_present_value():
    visit = visit_of(Scenario())
    layout = sidebar(visit)
    visit.store.change("process", "undamped")
    visit.store.change("beta", 40.0)
    visit.store.change("process", "damped")
    slider = widget(layout, pmui.FloatSlider, "β")
    assert (slider.value, slider.end, widget(layout, pmui.TextInput, "β").value) == (40, 300, "40")


def test_in_the_presenter_mode_a_slider_stays_while_it_passes_through_zero():
    visit = visit_of(Scenario(gamma=1.0, present="on"))
    layout = sidebar(visit)
    widget(layout, pmui.FloatSlider, "γ").value = 0
    assert visit.store.scenario["gamma"] == 0
    assert symbols(layout) == "β ω₀ k y₀ γ u t"


@pytest.mark.parametrize("view", TABS)
@pytest.mark.parametrize("model", MODELS)
def test_every_tab_has_its_controls_for_every_model(view, model):
    visit = visit_of(edited(Scenario(view=view), "process", model.key))
    visit.record_session.start = lambda: None
    before = visit.store.scenario
    assert widgets_in_view(sidebar(visit))
    assert toolbar(visit).objects
    assert (visit.store.scenario, visit.store.problems) == (before, {})


@pytest.mark.parametrize(
    ("key", "good", "value"), [("k", "2", 2), ("record.hysteresis", "0,5", 0.5)]
)
def test_a_key_of_the_link_and_a_setting_of_the_record_are_bound_alike(key, good, value):
    visit = visit_of(Scenario())
    visit.record_session.start = lambda: None
    bound = widget_for(key, visit)
    visit.store.on_change(bound.redraw)
    box = widget(bound.view, pmui.TextInput, "")
    before = visit.store.value(key)

    box.value = "-1"
    assert (visit.store.value(key), box.value, box.error_state) == (before, "-1", True)
    assert "but it is -1" in box.helper_text
    box.value = good
    assert (visit.store.value(key), box.error_state, box.helper_text) == (value, False, "")


def test_a_step_and_a_column_of_times_exclude_each_other_and_a_new_file_starts_afresh():
    visit = visit_of(Scenario())
    visit.record_session.start = lambda: None
    store = visit.store
    store.change("record.time", "2")
    store.change("record.dt", "5 ms")
    assert (store.record.choice.time, store.record.choice.dt) == (None, 0.005)
    store.change("record.time", "1")
    assert (store.record.choice.time, store.record.choice.dt) == (1, None)
    store.change("record.file", File("a.csv", b"1\n2\n"))
    assert list(store.record.changed_values()) == ["file"]
    assert store.scenario == Scenario()


def test_a_value_that_the_browser_echoes_late_is_not_taken_for_a_choice(monkeypatch):
    monkeypatch.setattr(time, "monotonic", lambda: 0.0)  # An echo comes soon, by the clock.
    visit = visit_of(Scenario())
    menu = widget(toolbar(visit), pmui.Select, "Plots")
    for value in "count", "paths":
        visit.store.change("plots", value)
    menu.value = "count"
    assert visit.store.scenario.plots == menu.value == "paths"
    menu.value = "all"
    assert visit.store.scenario.plots == "all"
