"""The HTML of the cards below the plots."""

from collections.abc import Sequence
from html import escape

from rice_dashboard.arguments import Array
from rice_dashboard.charts.palette import PALETTES
from rice_dashboard.dashboard.parts.markup import explained
from rice_dashboard.dashboard.serving.progress import Findings, SimulationState
from rice_dashboard.notation.numbers import number, quantity
from rice_dashboard.notation.terms import Term, help_of
from rice_dashboard.scenario.page_names import in_page_names
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.registry import experiments, section_of, tab_of
from rice_dashboard.tabs.shared.content import AWAITED, Card
from rice_dashboard.tabs.shared.directions import NOUNS, colour_of, leading_direction
from rice_dashboard.tabs.shared.key_numbers import Cell, level_rates, long_time_heading
from rice_dashboard.tabs.shared.verdict import Verdict, verdict

_MOST_ROWS = 2  # A table of more levels is turned on its side, so that it stays low.
_ABOUT_THE_VERDICT = (
    "Random paths are simulated without the formula, so each is a check of the other."
)


def table_card(rows: Sequence[Sequence[str]]) -> str:
    """The first row holds the headings."""
    head = "".join(
        f'<th scope="col">{explained(heading, help_of(heading))}</th>' for heading in rows[0]
    )
    body = ""
    for row in rows[1:]:
        cells = "".join(f"<td>{explained(cell, help_of(cell))}</td>" for cell in row)
        body += f"<tr>{cells}</tr>"
    # The keyboard must be able to reach it, since it scrolls on a narrow screen.
    return f'<div class="card" tabindex="0"><table><tr>{head}</tr>{body}</table></div>'


def _cells_card(card: dict[str, Cell]) -> str:
    cells = []
    for cell in card.values():
        in_bold = f"<b>{cell.number}</b>" if cell.number else ""
        cells.append(f"{in_bold} {cell.words}".strip())
    return table_card([list(card), cells])


def _from(start: float) -> str:
    return f" <small>from t = {quantity(start, 's', 3)}</small>" if start else ""


def _rates_card(scenario: Scenario, counts: Sequence[Array]) -> str:
    levels = level_rates(scenario, counts)
    starts = {level.expected.start for level in levels if level.expected}
    common_start = starts.pop() if len(starts) == 1 else 0  # It is said once, in the heading.

    direction = leading_direction(scenario)
    noun = NOUNS[direction]
    count_heading = Term(
        f"Expected {noun}{_from(common_start)}",
        f"The mean number of {noun} that one path makes in this time range.",
    )
    rows: list[list[str]] = [["Level", long_time_heading(direction), count_heading]]
    for series, level in enumerate(levels):
        colour = PALETTES[scenario.theme][colour_of(series, direction, len(levels))]
        swatch = f'<i class="swatch" style="background:{colour}"></i>'
        rate = "none"
        if level.long_time_rate is not None:
            rate = f"<b>{number(level.long_time_rate, 6)}</b> /s"
        count = AWAITED
        if level.expected is not None:
            start, crossings = level.expected
            count = f"<b>{number(crossings, 6)}</b>{_from(start - common_start)}"
        rows.append([f"{swatch}<b>{level.name}</b>", rate, count])

    if len(levels) <= _MOST_ROWS:
        return table_card(rows)
    return table_card(list(zip(*rows, strict=True)))


def _verdict(simulation: SimulationState, findings: Findings) -> Verdict:
    if simulation.phase == "refused":
        return Verdict(False, "Not simulated", escape(in_page_names(simulation.refusal)))
    if findings.results:
        return verdict(findings.results)
    if simulation.phase == "stopped":
        return Verdict(None, "Stopped", "")
    return Verdict(None, "Waiting for the simulation", "")


def _verdict_card(judged: Verdict) -> str:
    tone, sign = {True: ("good", "✓ "), False: ("bad", "⚠ "), None: ("", "")}[judged.agrees]
    headline = explained(sign + judged.headline, _ABOUT_THE_VERDICT)
    text = f"<b>{headline}</b><small>{judged.detail}</small>"
    return f'<div class="card verdict {tone}">{text}</div>'


def key_numbers(
    scenario: Scenario, simulation: SimulationState, findings: Findings, own_cards: Sequence[Card]
) -> str:
    """Return the cards for a content that has charts. Its own take the place of the usual ones."""
    cards = [_cells_card({name: Cell(value) for name, value in card.items()}) for card in own_cards]
    if scenario.present == "on":
        return f'<div class="cards">{"".join(cards[:1])}</div>'
    if not own_cards:
        section = section_of(scenario)
        if section.rates_table:
            cards.append(_rates_card(scenario, findings.counts))
        time_scales = section.time_scales(scenario)
        if time_scales:
            cards.append(_cells_card(time_scales))
    if experiments(scenario) and tab_of(scenario).has_verdict:
        cards.append(_verdict_card(_verdict(simulation, findings)))
    return f'<div class="cards">{"".join(cards)}</div>'
