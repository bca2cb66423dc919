"""The Python scripts for the played paths, and for a process that is not Gaussian."""

from rice_dashboard.processes.duffing import HOPS
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.crossings.counting import counted_scenario, direction_of
from rice_dashboard.tabs.shared.content import Experiments
from rice_dashboard.tabs.shared.script import count_calls, edges_text, levels_text, view_statement

_PLAYED_PATHS = """
p = {process}
edges = {edges}
(level,) = {levels}

per_path = view.table().query("series == 'counted'").y @ np.diff(edges)
expected = rd.expected_crossings(p, edges[0], edges[-1], level).{direction}
print(f"{{{paths} * per_path:,.0f}} counted, {{per_path:.3g}} per path, {{expected:.3g}} expected")
"""
_STATIONARY_RATES = f'''

def count(p, levels, edges, **options):
    """Return each level's exact stationary rate, and the simulation."""
    run = rd.simulate(p, edges, levels, **options)
    exact = []
    for level, simulated in zip(levels, run.intensity.total):
        rate = math.nan if level == "{HOPS}" else rd.intensity(p, math.inf, level).total
        exact.append(rate)
        in_the_end = f"simulated in the last bin {{simulated[-1]:.6g}}"
        print(f"level {{level}}: stationary rate {{rate:.6g}}, {{in_the_end}}")
    return exact, run
'''


def played_paths_script(scenario: Scenario, _: Experiments) -> str:
    spec = counted_scenario(scenario)
    return view_statement(scenario) + _PLAYED_PATHS.format(
        process=spec.model.python_text(),
        edges=edges_text(spec),
        levels=levels_text(spec),
        direction=direction_of(scenario),
        paths=scenario.paths,
    )


def stationary_rates_script(scenario: Scenario, experiments: Experiments) -> str:
    return _STATIONARY_RATES + count_calls(experiments) + view_statement(scenario)
