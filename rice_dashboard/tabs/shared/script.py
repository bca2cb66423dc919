"""A scenario as a Python script, which gets the page's numbers from the public functions.

Only numbers and the names of choices go into a script, and never a visitor's text.
"""

from importlib.metadata import version

from rice_dashboard.scenario.links import to_plain_query
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.shared.content import Experiments

_COUNT_FUNCTION = '''

def count(p, levels, edges, **options):
    """Return each level's exact intensities at the ends of the bins, and the simulation."""
    run = rd.simulate(p, edges, levels, **options)
    for level, simulated in zip(levels, run.intensity.total * np.diff(edges)):
        expected = rd.expected_crossings(p, edges[:-1], edges[1:], level).total
        # A level through the start is crossed infinitely often at once.
        bins = np.isfinite(expected)
        expected, simulated = expected[bins].sum(), simulated[bins].sum()
        print(f"level {level}: {expected:.6g} crossings expected, {simulated:.6g} simulated")
'''
_LONG_TIME_RATE = """\
        print(f"  long-time rate {rd.intensity(p, math.inf, level).total:.6g}")
"""
_END_OF_COUNT_FUNCTION = """\
    return [rd.intensity(p, edges[1:], level) for level in levels], run
"""
_CALL = """
p = {process}
edges = {edges}
exact{suffix}, run{suffix} = count(p, {levels}, edges, {options})
"""
_MOMENTS = """
p = {process}
t = {t!r}

m = rd.moments(p, t)
position = f"X = {{m.mean_x:.6g}} +- {{m.var_x**0.5:.6g}}"
velocity = f"Y = {{m.mean_y:.6g}} +- {{m.var_y**0.5:.6g}}"
print(f"at t = {{t:g}}: {{position}}, {{velocity}}")
for level in {levels}:
    rates = rd.intensity(p, t, level)
    print(f"level {{level}}: up {{rates.up:.4g}}, down {{rates.down:.4g}}")
"""
_VIEW = """
# This is all that the page draws. view.table() has every curve, view.plot() has the plots,
# and view.save("plot.svg") writes them.
view = rd.View({link!r})
"""


def levels_text(scenario: Scenario) -> str:
    return f"[{', '.join(scenario.model.level_text(level) for level in scenario.u)}]"


def edges_text(scenario: Scenario) -> str:
    function = "geomspace" if scenario.t_axis == "log" else "linspace"
    start, end = scenario.span
    return f"np.{function}({start!r}, {end!r}, {scenario.bins + 1})"


def view_statement(scenario: Scenario) -> str:
    if scenario.has("table") and not scenario["table"].fit_a_link:
        return ""  # A link would not bring the table back.
    return _VIEW.format(link=to_plain_query(scenario))


def count_calls(experiments: Experiments) -> str:
    """Return a call for each experiment, of a function `count` that the script has defined."""
    calls = []
    for number, experiment in enumerate(experiments, start=1):
        options = f"trajectories={experiment.trajectories}, seed={experiment.seed}"
        if experiment.has("dt"):
            options += f', method="gjf", dt={experiment.dt!r}'
        call = _CALL.format(
            process=experiment.model.python_text(),
            edges=edges_text(experiment),
            suffix=number if len(experiments) > 1 else "",
            levels=levels_text(experiment),
            options=options,
        )
        calls.append(call)
    return "\n" + "".join(calls)


def moments_script(scenario: Scenario, t: float) -> str:
    """Print the moments and the intensities at one time."""
    process = scenario.model.python_text()
    moments = _MOMENTS.format(process=process, t=t, levels=levels_text(scenario))
    return moments + view_statement(scenario)


def usual_script(scenario: Scenario, experiments: Experiments) -> str:
    """Count the crossings of the experiments, or without any, print the moments at the end."""
    if not experiments:
        return moments_script(scenario, scenario.t_max)
    function = _COUNT_FUNCTION
    if not any(experiment.model.depends_on_time for experiment in experiments):
        function += _LONG_TIME_RATE
    return function + _END_OF_COUNT_FUNCTION + count_calls(experiments) + view_statement(scenario)


def whole_script(statements: str) -> str:
    """Put a title and the imports that they need in front of some statements."""
    blocks = [f'"""Level crossings, from rice-dashboard {version("rice-dashboard")}."""']
    if "math." in statements:
        blocks.append("import math")
    if "np." in statements:
        blocks.append("import numpy as np")
    blocks.append("import rice_dashboard as rd")
    return "\n\n".join(blocks) + "\n" + statements
