"""Taking the view away, as a script or as a file. This runs in a worker process."""

import base64

from rice_dashboard.dashboard.picture import Request, as_shown, content_for
from rice_dashboard.notation.spreadsheets import for_spreadsheet
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.data.content import for_a_report
from rice_dashboard.tabs.data.script import record_script
from rice_dashboard.tabs.registry import experiments, script_of, tab_of

# What the browser is asked to do. static/errands.js carries it out.
Errand = dict[str, str | int]

WAYS = {
    "link": "Copy the link",
    "python": "Copy as Python",
    "csv": "Download the data (CSV)",
    "svg": "Download the plot (SVG)",
    "png": "Download the plot (PNG)",
}
RECORD_TABLE = "table"  # This is one more way, which has a button of its own.

_NO_PLOT = (
    "This setting has no plot of its own to take away. "
    "Choose one of the offers under the message first."
)
_NO_FILE = (
    "A script counts a file of your own, but this is the simulated example. Open a file first."
)
_NO_NUMBERS = "There are no numbers yet. Open a record that can be read first."


def take_away(request: Request, way: str) -> Errand:
    """Make what one of the ways stands for, other than the link."""
    if way == RECORD_TABLE:
        return _record_table(request)
    if request.record is not None and way == "python":
        return _record_script(request)
    if request.record is not None and way != "csv":
        return _record_picture(request, way)
    content = content_for(request, request.simulation.findings())
    if not content.charts:
        return {"say": _NO_PLOT}
    if way == "python":
        return {"copy": "The script", "text": script_of(request.scenario)}

    # This imports Matplotlib, which is slow, and most visits do without it.
    from rice_dashboard.export import exported

    if way != "csv":  # A table has all the numbers, but a picture is what the visitor sees.
        content = as_shown(request.scenario, content)
    data = exported(request.scenario, content, way, _notes(request))
    if way == "csv":
        data = for_spreadsheet(data.decode())
    return _download(_file_name(request.scenario, way), data)


def page_with_sliders(scenario: Scenario, keys: list[str]) -> Errand:
    """Make the HTML file that works without a server."""
    from rice_dashboard.saved_page import saved_page  # This imports HoloViews, which is slow.

    try:
        return _download(_file_name(scenario, "html"), saved_page(scenario, keys))
    except ValueError as error:
        return {"say": str(error)}


def _download(name: str, data: bytes) -> Errand:
    return {"download": name, "data": base64.b64encode(data).decode()}


def _file_name(scenario: Scenario, form: str) -> str:
    if scenario.figure:
        return f"rice-figure-{scenario.figure:02}.{form}"
    return f"rice-{scenario[tab_of(scenario).file_key]}.{form}"


def _record_table(request: Request) -> Errand:
    outcome = request.outcome()
    analysis = outcome.analysis
    if analysis is None:
        return {"say": _NO_NUMBERS}
    try:
        return _download("crossings.csv", for_spreadsheet(outcome.report(analysis).written("csv")))
    except ValueError as error:
        return {"say": str(error)}


def _record_script(request: Request) -> Errand:
    outcome = request.outcome()
    settings = outcome.settings
    if settings.file is None:
        return {"say": _NO_FILE}
    if outcome.analysis is None:
        return {"say": _NO_NUMBERS}
    return {"copy": "The script", "text": record_script(settings.file, settings, outcome.analysis)}


def _record_picture(request: Request, form: str) -> Errand:
    from rice_dashboard.export import exported

    outcome = request.outcome()
    if outcome.analysis is None:
        return {"say": _NO_PLOT}
    content, trace = for_a_report(outcome, outcome.analysis, request.scenario.part, request.window)
    data = exported(request.scenario, content, form, _notes(request), above=trace)
    return _download(_file_name(request.scenario, form), data)


def _notes(request: Request) -> tuple[str, ...]:
    """Return what a file must say because the link does not."""
    if request.record is not None:
        outcome = request.outcome()
        facts = outcome.facts | (outcome.analysis.treatment.applied if outcome.analysis else {})
        return tuple(f"{name}: {value}" for name, value in facts.items())
    if experiments(request.scenario) and request.simulation.phase != "done":
        done = request.simulation.trajectories
        return (f"partial: {done} of {request.scenario.trajectories} trajectories",)
    return ()
