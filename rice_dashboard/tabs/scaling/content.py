"""The Scaling tab: the mean crossings of a family of processes, raw or collapsed onto one curve."""

from rice_dashboard.models.family import TIME
from rice_dashboard.notation.numbers import number
from rice_dashboard.notation.terms import Term
from rice_dashboard.scenario.family import varied
from rice_dashboard.scenario.processes import constant_process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.scaling.collapse import ScaledFamily, scaled_family
from rice_dashboard.tabs.scaling.exponent import exponent_chart
from rice_dashboard.tabs.scaling.intensity import intensity_chart
from rice_dashboard.tabs.scaling.remarks import remarks_on, suggestions_for
from rice_dashboard.tabs.shared import key_numbers
from rice_dashboard.tabs.shared.content import Comparisons, Experiments, TabContent
from rice_dashboard.tabs.shared.simulated import residual_chart
from rice_dashboard.theory.scaling import time_scales

_RATIO = Term("τ₂/τ₁", "The ratio of the two time scales. It decides the shape of the curve.")


def experiments(scenario: Scenario) -> Experiments:
    return tuple(member.scenario for member in scaled_family(scenario).members)


def time_scales_card(scenario: Scenario) -> dict[str, key_numbers.Cell]:
    """Add the ratio of τ₂ to τ₁, on which alone the collapsed curve depends."""
    card = key_numbers.time_scales_card(scenario, undamped_period=True)
    _, member = key_numbers.middle_member(scenario)
    process = constant_process_of(member)
    scales = time_scales(process)
    if process.beta and scales.tau1:
        card[_RATIO] = key_numbers.Cell(number(scales.tau2 / scales.tau1))
    return card


def _headline(scenario: Scenario, family: ScaledFamily) -> str:
    """A lesson asks its own question, and a figure has its caption."""
    if scenario.lesson or scenario.figure:
        return ""
    question = "How often does a path cross its own mean, from the first instant to very late?"
    if varied(scenario) == TIME and len(family.members) > 1:
        return f"{question} Here your process runs at {len(family.members)} speeds."
    return f"{question} A straight stretch on log axes is a power law."


def draw(scenario: Scenario, comparisons: Comparisons) -> TabContent:
    """Draw the intensities, above a strip of their local exponents or of their residuals."""
    family = scaled_family(scenario)
    chart = intensity_chart(scenario, comparisons)
    if scenario.strip == "exponent":
        strip = exponent_chart(scenario, comparisons, chart.x)
    else:
        names = [family.label(member) for member in family.members]
        units = [member.unit for member in family.members]
        strip = residual_chart(comparisons, names, ["total"], chart.x, height=22, units=units)
    return TabContent(
        [chart, strip],
        remarks_on(family),
        suggestions_for(scenario, family),
        headline=_headline(scenario, family),
        zoomable=chart.x.log and not family.collapsed_axes,
    )
