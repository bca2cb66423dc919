"""A model with a new parameter needs one file and one entry in a list. All the rest follows."""

import math

import pytest

import rice_dashboard as rd
from rice_dashboard.cli import main
from rice_dashboard.models.damped import DampedOscillator
from rice_dashboard.models.menu import MODELS
from rice_dashboard.parameters.numbers import Number
from rice_dashboard.scenario.links import to_query
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.registry import content_of, script_of, slow_work
from rice_dashboard.tabs.scaling.collapse import scaled_family
from tests.models.toy_pendulum import ToyPendulum
from tests.scripts.link_table import link_tables
from tests.support.links import opened, simulated
from tests.support.page_parts import WrittenPage
from tests.support.recipes import recipe
from tests.support.tables import column, read

# At this length ω₀ = 3, so in the stationary state the mean is crossed 3/π times a second.
LINK = "process=toy&toy_length=1.09&beta=1&y0=0&u=0&t_min=20&t_max=60&bins=2&trajectories=4000"
RATE = 3 / math.pi


@pytest.fixture(autouse=True)
def _registered():
    before = list(MODELS)
    MODELS.append(ToyPendulum)
    yield
    MODELS[:] = before


def test_it_is_in_the_menu_and_its_parameter_has_a_slider_and_a_box():
    page = WrittenPage(Scenario())
    page.use("select", "Process", "Toy pendulum")
    slider = page.control("range", "L  length (m)")
    assert [float(slider[name]) for name in ("value", "min", "max")] == [2, 0.1, 10]
    page.use("range", "L  length (m)", "3.5")
    assert "toy_length=3.5" in to_query(page.store.scenario)
    page.use("text", "L  length (m)", "-1")
    assert "L must be positive, but it is -1" in page.write()["sidebar"]


def test_it_is_in_the_link_and_in_the_table_of_keys():
    scenario, messages = opened(LINK.replace("1.09", "1090 mm"))
    assert (scenario["toy_length"], messages) == (1.09, [])
    assert opened(to_query(scenario)) == (scenario, [])
    assert opened("toy_length=3")[1] == [
        "toy_length is ignored: it does not apply to the damped process."
    ]
    assert "| `toy_length` | 2 | above 0, in m | The length of the string." in link_tables()


def test_it_is_in_the_command(capsys):
    with pytest.raises(SystemExit):
        main(["simulate", "--help"])
    assert "The length of the string." in " ".join(capsys.readouterr().out.split())
    main(["simulate", LINK.replace("1.09", "5"), "--toy-length", "1.09"])
    rows = read(capsys.readouterr().out)[1]
    assert (rows[0]["toy_length"], float(rows[0]["omega0"])) == ("1.09", pytest.approx(3))
    assert column(rows, "theory", direction="total") == pytest.approx(RATE, rel=1e-6)


def test_it_is_in_the_python_text():
    names = {}
    exec(script_of(opened(LINK)[0]), names)
    assert names["p"] == rd.Process(beta=1, omega0=math.sqrt(9.81 / 1.09), k=1)
    assert "toy_length=1.09" in names["view"].link


def test_it_is_in_the_simulation_and_in_the_key_of_its_cache():
    scenario = opened(LINK)[0]
    (comparison,) = simulated(scenario)
    assert comparison.simulated[2, 0] == pytest.approx(RATE, rel=0.01)
    assert slow_work(scenario) == slow_work(scenario.replace(mu_axis="log"))
    assert slow_work(scenario) != slow_work(scenario.replace(toy_length=2.0))


def test_the_other_tabs_take_it_and_its_family_collapses():
    scenario = opened("process=toy")[0]
    for view in "scaling", "risk", "theory":
        assert content_of(scenario.replace(view=view)).charts
    assert scaled_family(scenario.replace(view="scaling")).similar
    assert len(slow_work(scenario.replace(vary="toy_length")).experiments) == 3


SOMETHING_ELSE = {"label": "something else", "doc": "It clashes."}


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ({"alpha": Number(5.0, **SOMETHING_ELSE)}, "A key has one meaning"),
        ({"seed": Number(5.0, **SOMETHING_ELSE)}, "needs keys of its own"),
        ({"L": Number(5.0, **SOMETHING_ELSE)}, "must be in lower case"),
        ({"key": "damped"}, "needs a key of its own"),
    ],
)
def test_a_key_that_cannot_be_used_is_refused_at_once(body, message):
    MODELS.append(type("Clashing", (ToyPendulum,), {"key": "clashing"} | body))
    with pytest.raises(TypeError, match=message):
        opened("")


def test_a_misspelt_key_is_named_with_the_right_one():
    with pytest.raises(KeyError, match=r"'toy_lenght' is not\. Did you mean 'toy_length'"):
        Scenario(toy_lenght=1.0)


def test_a_model_that_declares_no_powers_of_time_collapses_all_the_same():
    length = Number(2.0, label="length", doc="It has no time_power.")
    MODELS[-1] = type("Plain", (ToyPendulum,), {"toy_length": length})
    family = scaled_family(opened("process=toy&view=scaling&gamma=0.3&noise_time=0.2")[0])
    assert (len(family.members), family.similar) == (3, True)


def test_the_model_of_the_manual_works_as_it_is_written():
    names = {}
    exec(recipe("model"), names)
    MODELS[:] = [DampedOscillator, names["Pendulum"]]
    model = Scenario(process="pendulum", length=1.09).model
    assert model.constant_process.omega0 == pytest.approx(3)
