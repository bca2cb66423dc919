"""The keys of a link that belong to no model, in the order in which a link lists them."""

from typing import TYPE_CHECKING

from rice_dashboard.models.family import TIME
from rice_dashboard.models.menu import model_parameters, models_by_key
from rice_dashboard.models.model import Motion
from rice_dashboard.notation.units import FRACTION
from rice_dashboard.parameters.choices import Choice, Labels, OnOff, Subset
from rice_dashboard.parameters.declaration import Declaration, Role
from rice_dashboard.parameters.frozen import Frozen
from rice_dashboard.parameters.numbers import (
    POSITIVE,
    Bounds,
    Number,
    NumberList,
    TimeRange,
    WholeNumber,
)
from rice_dashboard.processes.levels import DIRECTIONS
from rice_dashboard.scenario.capacity import most_in_a_link
from rice_dashboard.scenario.level_list import LevelList

if TYPE_CHECKING:
    from rice_dashboard.scenario.scenario import Scenario

# A tab is registered by its entry here: the name of its folder in tabs/, and its title.
TABS = {
    "crossings": "Crossings",
    "scaling": "Scaling",
    "risk": "Risk",
    "data": "Your data",
    "theory": "Theory",
}
MOST_CURVES = most_in_a_link("levels")  # No more than these can be told apart by colour.
MOST_STEPS = 100  # of a lesson
LARGEST_SEED = 2**64


def _processes() -> Labels:
    return {key: model.title for key, model in models_by_key().items()}


def _things_to_vary() -> Labels:
    choices = {"auto": "automatic", "none": "One process", TIME: "All time scales together"}
    for key, declaration in model_parameters().items():
        if isinstance(declaration, Number) and declaration.can_vary:
            choices[key] = f"{declaration.symbol}  {declaration.label}"
    return choices


def _no_lesson(scenario: "Scenario") -> str:
    return "" if scenario.lesson else "a link without a lesson"


def _not_linear(scenario: "Scenario") -> str:
    if scenario.model.motion is Motion.RESET:
        return "a process that is reset"
    return "" if scenario.model.is_linear else f"the {scenario.process} process"


def _nothing_to_vary(scenario: "Scenario") -> str:
    if scenario.model.is_linear and scenario.vary in model_parameters():
        return scenario.excluded_by(scenario.vary)
    return _not_linear(scenario)


def _no_family(scenario: "Scenario") -> str:
    if scenario.has("vary") and scenario.vary not in ("auto", "none"):
        return ""
    return _not_linear(scenario) or "a link without vary"


def _exact_steps(scenario: "Scenario") -> str:
    if scenario.model.is_linear and scenario.method == "auto":
        return "the auto method"
    return _not_linear(scenario)


class ViewKeys(Frozen):
    """The declarations of `Scenario`. Their defaults give a link its meaning, and never change."""

    # ---- Where the view comes from

    figure = WholeNumber(
        0,
        least=0,
        most=16,
        label="Figure",
        doc="A figure of the paper, whose values take the place of the defaults. 0 is none.",
        role=Role.DISPLAY,
    )
    lesson = Declaration[str](
        "",
        label="Lesson",
        doc="The name of a lesson. The values of its step take the place of the defaults.",
        role=Role.DISPLAY,
    )
    step = WholeNumber(
        1,
        least=1,
        most=MOST_STEPS,
        label="Step",
        doc="The step of the lesson.",
        role=Role.DISPLAY,
        excluded_by=_no_lesson,
    )
    reveal = OnOff(
        label="Reveal",
        doc="Whether the answer of the step is shown.",
        role=Role.DISPLAY,
        excluded_by=_no_lesson,
    )

    # ---- The process. In a link, the parameters of its model follow here.

    process = Choice(
        "damped",
        choices=_processes,
        label="Process",
        doc="The equation of motion, and so the kind of random path.",
        in_every_link=True,
    )
    vary = Choice(
        "auto",
        choices=_things_to_vary,
        label="Family: what varies",
        doc=(
            "Compare several processes that differ in this. The default is time in Scaling, and "
            "none elsewhere."
        ),
        role=Role.DISPLAY,
        excluded_by=_nothing_to_vary,
    )
    values = NumberList(
        most=MOST_CURVES,
        label="Values, separated by commas",
        doc=(
            "The values of what varies, or factors if that is time. Without any, they are a tenth "
            "of the present value, that value, and ten times it."
        ),
        role=Role.DISPLAY,
        excluded_by=_no_family,
    )

    # ---- What is counted, and how

    u = LevelList(
        (2.5,),
        most=MOST_CURVES,
        symbol="u",
        label="level",
        unit="m",
        doc="The height whose crossings are counted. There may be several.",
        meanings={
            "mean": "Also count at a level held still at the mean position of each instant.",
            "moving-mean": "Also count how often a path crosses the mean path, as that moves.",
        },
        slider=(-5, 5, 0.05),
        in_every_link=True,
    )
    t_max = Number(
        30.0,
        symbol="t",
        label="end of the time range",
        short_label="time range",
        unit="s",
        doc="For how long the paths are followed. In Risk it is the duration.",
        bounds=POSITIVE,
        slider=(1, 100, 1),
        in_every_link=True,
    )
    t_min = Number(
        0.0,
        label="Start of the time range (s)",
        unit="s",
        doc="The start of the time range. On a log axis, 0 stands for a thousandth of its end.",
    )
    zoomed_from = TimeRange(
        label="Range before the zoom",
        doc="The time range from before a zoom, whose sample paths are still shown.",
    )
    bins = WholeNumber(
        120,
        least=2,
        most=most_in_a_link("bins"),
        label="Time bins",
        doc="Into how many even bins the simulation sorts its crossings. Each gives one point.",
    )
    trajectories = WholeNumber(
        100_000,
        least=1,
        most=most_in_a_link("trajectories"),
        label="Trajectories",
        doc="How many paths are simulated. Four times as many halve the error bars.",
        in_every_link=True,
    )
    seed = WholeNumber(
        0,
        least=0,
        most=LARGEST_SEED,
        label="Seed",
        doc="The seed of the random numbers. Another seed gives other paths of the same process.",
        in_every_link=True,
    )
    method = Choice(
        "auto",
        choices={"auto": "auto: exact steps", "gjf": "gjf: the paper’s integrator"},
        label="Method",
        doc="The simulation takes exact steps, or else those of Masoliver and Palassini’s paper.",
        excluded_by=_not_linear,
    )
    dt = Number(
        None,
        label="dt  step (s); empty for α√t",
        unit="s",
        doc="The step of the gjf method. Without one, it is α√t, as Masoliver and Palassini’s is.",
        bounds=POSITIVE,
        excluded_by=_exact_steps,
    )

    # ---- The Crossings tab

    show = Subset(
        DIRECTIONS,
        choices=DIRECTIONS,
        if_empty="At least one curve must be shown, but none is. Choose total, up or down.",
        label="Directions",
        doc="The directions of crossing that are drawn.",
        meanings={
            "total": "Crossings in either direction: up and down added together.",
            "up": "Crossings on the way up, from below the level to above it.",
            "down": "Crossings on the way down, from above the level to below it.",
        },
        role=Role.DISPLAY,
    )
    t_axis = Choice(
        "linear",
        choices=("linear", "log"),
        label="log t",
        doc="On a log axis each tenfold of time gets the same room, and the same number of bins.",
    )
    mu_axis = Choice(
        "linear",
        choices=("linear", "log"),
        label="log μ",
        doc="A log axis shows small rates beside large ones. With log t, a power law is straight.",
        role=Role.DISPLAY,
    )
    overlay = Subset(
        (),
        choices=("limit", "long-time", "printed"),
        label="Overlays",
        doc="Further curves to compare the exact ones with.",
        meanings={
            "limit": "One number, drawn as a flat line: the rate on which μ settles in the end.",
            "long-time": "A curve: a simpler formula for the total, which holds once t is large.",
            "printed": "The formula as Masoliver and Palassini print it, before its correction.",
        },
        role=Role.DISPLAY,
    )
    residuals = OnOff(
        label="Residuals",
        doc="A plot of how far each simulated point lies from the theory, in error bars.",
        role=Role.DISPLAY,
    )
    plots = Choice(
        "all",
        choices=("all", "intensity", "paths", "extrema", "count"),
        label="Plots",
        doc="What Crossings shows: paths with their intensity, either alone, maxima, or a count.",
        role=Role.DISPLAY,
    )
    paths = WholeNumber(
        20,
        least=1,
        most=500,
        label="Paths",
        doc="How many paths are played and counted.",
        role=Role.DISPLAY,
    )

    # ---- The Scaling tab

    collapse = OnOff(
        label="Collapse",
        doc="Measure each process in its own time scale, so that similar ones fall on one curve.",
        role=Role.DISPLAY,
    )
    tau = Choice(
        "auto",
        choices={
            "auto": "automatic",
            "tau1": "τ₁ = (y₀/k)²",
            "tau2": "τ₂ = 1/β",
            "period": "T₀ = 2π/ω₀",
            "noise": "τ, of the noise",
        },
        label="Unit of time",
        doc="The time scale that Scaling takes as its unit.",
        role=Role.DISPLAY,
    )
    compensate = Choice(
        "none",
        choices={"none": "μ", "t": "t μ", "sqrt-t": "√t μ"},
        label="Vertical axis",
        doc="The power of time by which Scaling multiplies the intensity.",
        role=Role.DISPLAY,
    )
    s_axis = Choice(
        "log",
        choices=("log", "linear"),
        label="linear axes",
        doc="Scaling has log axes for its power laws, and linear ones for a close look.",
        role=Role.DISPLAY,
    )
    from_t = Number(
        None,
        label="From t (s)",
        unit="s",
        doc="Where Scaling’s log axis starts. Without a value, it starts before every time scale.",
        bounds=POSITIVE,
        role=Role.DISPLAY,
    )
    to_t = Number(
        None,
        label="To t (s)",
        unit="s",
        doc="Where Scaling’s log axis ends. Without a value, it ends after every time scale.",
        bounds=POSITIVE,
        role=Role.DISPLAY,
    )
    s_max = Number(
        10.0,
        label="End of the range, in τ",
        doc="The end of a linear axis in Scaling, in its unit of time.",
        bounds=POSITIVE,
        role=Role.DISPLAY,
    )
    strip = Choice(
        "residuals",
        choices={"residuals": "residuals", "exponent": "local exponent"},
        label="Lower plot",
        doc="Scaling’s lower plot: the simulation against the theory, or the slope of the curves.",
        role=Role.DISPLAY,
    )

    # ---- The Theory tab

    topic = Choice(
        "rice",
        choices={
            "rice": "Rice and Kac",
            "gaussian": "Gaussian formula",
            "moments": "Moments",
            "spread": "From t² to t",
            "long-time": "Long times",
            "means": "Two means",
            "corrections": "Corrections",
            "coloured": "Coloured",
            "extrema": "Extrema",
            "changing": "Changing",
            "duffing": "Duffing",
            "spectrum": "Spectra",
            "resetting": "Resetting",
        },
        label="Topic",
        doc="What Theory shows.",
        role=Role.DISPLAY,
    )
    t = Number(
        7.0,
        symbol="t",
        label="chosen time",
        unit="s",
        doc="The instant that Theory looks at.",
        bounds=POSITIVE,
        slider=(0.1, 30, 0.1),
        role=Role.DISPLAY,
    )

    # ---- The Risk tab, which adds `sides` to the simulations that it asks for

    sides = Choice(
        "one",
        choices=("one", "two"),
        label="two-sided",
        doc="One-sided asks only for X > u. Two-sided asks for either X > u or X < −u.",
        role=Role.DISPLAY,
    )
    chance = Number(
        None,
        label="Target chance, to find a safe level",
        unit=FRACTION,
        doc="Risk then also finds the level that is passed with at most this chance.",
        bounds=Bounds(low=0, high=0.5, low_is_allowed=False),
        role=Role.DISPLAY,
    )
    detail = Choice(
        "overview",
        choices={
            "overview": "Overview",
            "return": "Return period",
            "passage": "First passage",
            "counts": "Counts",
        },
        label="Detail",
        doc="What Risk shows.",
        meanings={
            "overview": "The chance against the level, and the count of crossings against time.",
            "return": "The mean time between two upcrossings, against the level.",
            "passage": "When a path passes the level for the first time.",
            "counts": "How the count of crossings, and the waits between them, are distributed.",
        },
        role=Role.DISPLAY,
    )

    # ---- The Your data tab

    part = Choice(
        "rates",
        choices={
            "rates": "Rice’s formula",
            "sampling": "Sampling and waves",
            "fit": "Fit",
            "table": "Table",
        },
        label="Part",
        doc="What Your data shows.",
        role=Role.DISPLAY,
    )

    # ---- The page

    view = Choice(
        "crossings",
        choices=TABS,
        label="Tab",
        doc="The open tab.",
        meanings={
            "crossings": "How often random paths cross a level, as time goes on.",
            "scaling": "The power laws of that rate, and how different processes share one curve.",
            "risk": "The chance that a limit is passed within a given time.",
            "data": "Count the crossings in a measured signal, and test Rice’s formula on it.",
            "theory": "Where the formulas come from, each with a picture.",
        },
        role=Role.DISPLAY,
        in_every_link=True,
    )
    theme = Choice(
        "light",
        choices=("light", "dark"),
        label="Theme",
        doc="The colours of the page.",
        role=Role.LOOK,
    )
    present = OnOff(
        label="Present",
        doc="The presenter mode, with thick lines, large type and few controls.",
        role=Role.LOOK,
    )
    pin = Declaration["Scenario | None"](
        None,
        label="Pin",
        doc=(
            "A process to compare with, as in beta:0.5;u:1. It takes the keys from process to "
            "t_max, with the same defaults."
        ),
        role=Role.DISPLAY,
    )
