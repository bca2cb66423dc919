"""The page's HTML: which controls it has, and how they are bound to the store."""

import pytest

from rice_dashboard.dashboard.record_worker import outcome_for
from rice_dashboard.models.menu import MODELS
from rice_dashboard.scenario.edits import edited
from rice_dashboard.scenario.keys import TABS
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.data.settings import File, RecordSettings
from tests.support.page_parts import WrittenPage

SYMBOLS = ["β", "ω₀", "α", "c", "k", "y₀", "x₀", "γ", "τ", "F", "Ω", "a", "tₚ", "v", "u", "t"]


def slider_labels(page):
    return [slider["label"] for slider in page.controls("range")]


def symbols(page):
    """Those of the sliders in view, leaving out any that is added to a model in the future."""
    found = [label.split()[0] for label in slider_labels(page)]
    return " ".join(symbol for symbol in found if symbol in SYMBOLS)


def reach(page, label):
    slider = page.control("range", label)
    is_log = "data-scale" in slider
    names = (
        ("aria-valuemin", "aria-valuenow", "aria-valuemax") if is_log else ("min", "value", "max")
    )
    return tuple(float(slider[name]) for name in names)


@pytest.mark.parametrize("model", MODELS)
def test_every_number_of_a_model_has_its_slider_and_there_are_no_others(model):
    scenario = edited(Scenario(), "process", model.key)
    if scenario.has("drive"):
        scenario = scenario.replace(drive=1.0)  # This opens its fold, with the drive's frequency.
    page = WrittenPage(scenario)
    for fold in page.controls("button", "sidebar"):
        if fold.get("aria-expanded") == "false":
            page.use("button", fold["label"])
    declared = [key for key, number in scenario.model.numbers().items() if number.slider]
    declared += ["u", "t_max"]
    assert sorted(slider_labels(page)) == sorted(
        scenario.declaration(key).caption for key in declared
    )


def test_sliders_keep_their_order_as_they_come_and_go():
    page = WrittenPage(Scenario(process="acceleration"))
    assert symbols(page) == "k y₀ x₀ t u"
    page.store.change("process", "damped")
    assert symbols(page) == "β ω₀ k y₀ x₀ t u"
    page.store.change("process", "duffing")
    assert symbols(page) == "β α c k y₀ x₀ t u"
    page.store.change("process", "undamped")
    page.use("button", "Beyond the paper")
    assert symbols(page) == "ω₀ k y₀ x₀ t u τ F tₚ v"


@pytest.mark.parametrize(
    ("label", "usual", "wide"), [("β", (0, 10), (0, 1000)), ("y₀", (-5, 5), (-500, 500))]
)
def test_a_sliders_range_follows_a_typed_value_and_holds_still_under_a_drag(label, usual, wide):
    page = WrittenPage(Scenario())
    page.use("text", label, "40")
    assert reach(page, label) == (wide[0], 40, wide[1])
    page.use("range", label, "2")
    assert reach(page, label) == (wide[0], 2, wide[1])
    assert page.control("text", label)["value"] == "2"
    page.use("text", label, "1.5")
    assert reach(page, label) == (usual[0], 1.5, usual[1])


@pytest.mark.parametrize("model", MODELS)
def test_no_slider_opens_at_the_very_end_unless_its_parameter_is_switched_off(model):
    page = WrittenPage(edited(Scenario(), "process", model.key))
    for slider in page.controls("range"):
        low, value, high = (float(slider[name]) for name in ("min", "value", "max"))
        if slider["aria-valuetext"] != "0" and not slider["label"].startswith("t "):
            assert 0.1 <= (value - low) / (high - low) <= 0.9, slider["label"]


def test_in_the_presenter_mode_a_slider_stays_while_it_passes_through_zero():
    page = WrittenPage(Scenario(gamma=1.0, present="on"))
    page.use("range", "γ", "0")
    assert page.store.scenario["gamma"] == 0
    assert symbols(page) == "β ω₀ k y₀ γ u t"


@pytest.mark.parametrize("view", TABS)
@pytest.mark.parametrize("model", MODELS)
def test_every_tab_has_its_controls_for_every_model_and_no_two_fields_do_the_same(view, model):
    page = WrittenPage(edited(Scenario(view=view), "process", model.key))
    before = page.store.scenario
    assert page.controls(part="sidebar")
    assert page.controls(part="toolbar")
    actions = [each["data-action"] for each in page.controls() if each["kind"] != "button"]
    assert len(set(actions)) == len(actions)
    assert (page.store.scenario, page.store.problems) == (before, {})


@pytest.mark.parametrize(
    ("view", "label", "key", "good", "value"),
    [("crossings", "k ", "k", "2", 2), ("data", "Hysteresis", "record.hysteresis", "0,5", 0.5)],
)
def test_a_key_of_the_link_and_a_setting_of_the_record_are_bound_alike(
    view, label, key, good, value
):
    page = WrittenPage(Scenario(view=view))
    before = page.store.value(key)
    page.use("text", label, "-1")
    box = page.control("text", label)
    assert (page.store.value(key), box["value"], box["aria-invalid"]) == (before, "-1", "true")
    assert "but it is -1" in page.write()["sidebar"]
    page.use("text", label, good)
    assert page.store.value(key) == value
    assert "aria-invalid" not in page.control("text", label)


def test_typed_text_stays_text():
    page = WrittenPage(Scenario())
    text = '"><img src=x onerror=a()>'
    page.use("text", "k ", text)
    assert page.control("text", "k ")["value"] == text
    assert "<img" not in page.write()["sidebar"]


def test_a_control_that_has_gone_does_nothing():
    page = WrittenPage(Scenario(process="undamped"))
    page.write()
    for action, value in ("slide beta", "2"), ("trajectories=5", None), ("choose process", "x"):
        page._form.act(action, value)
    assert (page.store.scenario, page.store.problems) == (Scenario(process="undamped"), {})


def test_a_step_and_a_column_of_times_exclude_each_other_and_a_new_file_starts_afresh():
    store = WrittenPage(Scenario()).store
    store.change("record.time", "2")
    store.change("record.dt", "5 ms")
    assert (store.record.choice.time, store.record.choice.dt) == (None, 0.005)
    store.change("record.time", "1")
    assert (store.record.choice.time, store.record.choice.dt) == (1, None)
    store.change("record.file", File("a.csv"))
    assert list(store.record.changed_values()) == ["file"]
    assert store.scenario == Scenario()


def test_a_refused_treatment_of_the_example_keeps_this_visitors_own_plots():
    outcome_for(RecordSettings(start=7), None)  # Another visitor has used the same worker.
    outcome = outcome_for(RecordSettings(start=3, low_pass=1e9), accepted=RecordSettings(start=3))
    assert outcome.problem
    assert outcome.analysis.treatment.start == 3
