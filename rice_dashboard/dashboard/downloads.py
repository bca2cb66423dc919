"""Taking the view away, as a script or as a file. This runs in a worker process."""

import base64
from dataclasses import asdict

from rice_dashboard.dashboard.picture import Request, content_for
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.data.report import report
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
_NO_TABLE = "There is no table yet. Open a record that can be read first."


def take_away(request: Request, way: str) -> Errand:
    """Make what one of the ways stands for, other than the link."""
    if way == RECORD_TABLE:
        return _record_table(request)
    content = content_for(request, request.simulation.findings())
    if not content.charts:
        return {"say": _NO_PLOT}
    if way == "python":
        return _script(request)

    # This imports Matplotlib, which is slow, and most visits do without it.
    from rice_dashboard.export import exported

    data = exported(request.scenario, content, way, _notes(request))
    return _download(_file_name(request.scenario, way), data)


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
        return {"say": _NO_TABLE}
    text = report("csv", outcome.facts, list(outcome.notes), analysis, analysis.rates)
    return _download("crossings.csv", text.encode())


def _script(request: Request) -> Errand:
    if request.record is None:
        return {"copy": "The script", "text": script_of(request.scenario)}
    if request.record.file is None:
        return {"say": _NO_FILE}
    return {
        "copy": "The script",
        "text": record_script(request.record.file.name, request.outcome()),
    }


def _notes(request: Request) -> tuple[str, ...]:
    """Return what a file must say because the link does not."""
    if request.record is not None:
        outcome = request.outcome()
        treatment = asdict(outcome.analysis.how) if outcome.analysis else {}
        facts = outcome.facts | {name: value for name, value in treatment.items() if value}
        return tuple(f"{name}: {value}" for name, value in facts.items())
    if experiments(request.scenario) and request.simulation.phase != "done":
        done = request.simulation.trajectories
        return (f"partial: {done} of {request.scenario.trajectories} trajectories",)
    return ()
