"""A scenario as a Python script, which gets the page's numbers from the public functions."""

from importlib.metadata import version
from typing import Any

from rice_dashboard.processes.duffing import HOPS
from rice_dashboard.scenario.links import to_plain_query
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.crossings import counting
from rice_dashboard.tabs.views import experiments, kind

_OPENING = '''"""Level crossings, from rice-dashboard {version}."""

{imports}import rice_dashboard as rd
'''
_COUNT = '''

def count(p, levels, edges, **options):
    """For each level, the exact intensities at the ends of the bins. And the simulation, averaged over each bin."""
    run = rd.simulate(p, edges, levels, **options)
    for level, simulated in zip(levels, run.intensity.total * np.diff(edges)):
        expected = rd.expected_crossings(p, edges[:-1], edges[1:], level).total
        bins = np.isfinite(expected)  # a level through the start is crossed infinitely often at once
        print(f"level {level}: {expected[bins].sum():.6g} crossings expected, {simulated[bins].sum():.6g} simulated")
LONG_TIME    return [rd.intensity(p, edges[1:], level) for level in levels], run
'''
_LONG_TIME = """        print(f"  long-time rate {rd.intensity(p, math.inf, level).total:.6g}")\n"""
_COUNT_DUFFING = f'''

def count(p, levels, edges, **options):
    """For each level, the exact stationary rate. And the simulation, averaged over each time bin."""
    run = rd.simulate(p, edges, levels, **options)
    exact = [math.nan if level == "{HOPS}" else rd.intensity(p, math.inf, level).total for level in levels]
    for level, rate, simulated in zip(levels, exact, run.intensity.total):
        print(f"level {{level}}: stationary rate {{rate:.6g}}, simulated in the last bin {{simulated[-1]:.6g}}")
    return exact, run
'''
_RISK = """
p = {process}
duration, level, two_sided = {s.t_max!r}, {s.u[0]!r}, {two_sided}

estimates = rd.exceedance(p, duration, level, two_sided=two_sided)
print(f"Rice's bound {{estimates.bound:.4g}}, Poisson {{estimates.poisson:.4g}}, Vanmarcke {{estimates.vanmarcke:.4g}}")
chance = rd.simulate_exceedance(p, duration, level, two_sided=two_sided, seed={s.seed})
print(f"simulation {{chance.probability:.4g}} +- {{chance.error:.2g}}")
print(f"upcrossings {{rd.expected_crossings(p, 0, duration, level).up:.5g}}")
"""
_MOMENT = """
p = {process}
t = {t!r}

m = rd.moments(p, t)
print(f"at t = {{t:g}}: X = {{m.mean_x:.6g}} +- {{m.var_x**0.5:.6g}}, Y = {{m.mean_y:.6g}} +- {{m.var_y**0.5:.6g}}")
for level in {levels}:
    rates = rd.intensity(p, t, level)
    print(f"level {{level}}: up {{rates.up:.4g}}, down {{rates.down:.4g}}")
"""
_PLAYED = """
p = {process}
edges = {edges}
(level,) = {levels}

per_path = view.table().query("series == 'counted'").y @ np.diff(edges)
expected = rd.expected_crossings(p, edges[0], edges[-1], level).{direction}
print(f"{{{paths} * per_path:,.0f}} counted, {{per_path:.3g}} per path, {{expected:.3g}} expected")
"""
_RECORD = '''"""Counts the crossings of a record. Run it in the file's folder."""

from rice_dashboard.cli import main

main({arguments!r})
'''
_VIEW = """
# All that the page draws: view.table() has every curve, view.plot() the plots, and view.save("plot.svg") writes them.
view = rd.View({link!r})
"""


def _process(s: Scenario) -> str:
    """The functions of time are those of `scenario/forms.py`, operation for operation."""
    p = s.base
    if s.process == "duffing":
        keys = s.taken(("beta", "alpha", "cubic", "k", "x0", "y0"))
        return f"rd.Duffing({', '.join(f'{key}={value!r}' for key, value in keys.items())})"
    values = {
        key: getattr(p, key)
        for key in ("beta", "omega0", "k", "gamma", "x0", "y0", "noise_time", "stationary")
    }
    given = {key: repr(value) for key, value in values.items() if value}
    if rate := s.value("ageing"):
        given["beta"] = f"lambda t: {p.beta!r} {'*' if rate > 0 else '/'} (1 + {abs(rate)!r} * t)"
    if peak := s.value("burst"):
        given["k"] = f"lambda t: {p.k!r} * (t / {peak!r}) ** 2 * math.exp(2 - 2 * t / {peak!r})"
    if s.value("drive"):
        given["gamma"] = f"lambda t: {p.gamma!r} - {s.drive!r} * math.sin({s.drive_omega!r} * t)"
    return f"rd.Process({', '.join(f'{key}={text}' for key, text in given.items())})"


def _levels(s: Scenario) -> str:
    drift = s.value("drift")
    spelled = (
        f"lambda t: {u!r} + {drift!r} * t" if drift and not isinstance(u, str) else repr(u)
        for u in s.u
    )
    return f"[{', '.join(spelled)}]"


def _edges(s: Scenario) -> str:
    return f"np.{'geomspace' if s.t_axis == 'log' else 'linspace'}({s.span[0]!r}, {s.t_max!r}, {s.bins + 1})"


def _call(s: Scenario, suffix: str) -> str:
    options = (
        f"trajectories={s.trajectories}, seed={s.seed}"
        + f', method="gjf", dt={s.dt!r}' * s.has("dt")
    )
    counted = f"exact{suffix}, run{suffix} = count(p, {_levels(s)}, edges, {options})"
    return f"\np = {_process(s)}\nedges = {_edges(s)}\n{counted}\n"


def _body(s: Scenario) -> str:
    wanted = experiments(s)
    if wanted and s.view == "risk":
        return _RISK.format(process=_process(wanted[0]), s=wanted[0], two_sided=s.sides == "two")
    if wanted:
        count = _COUNT.replace("LONG_TIME", _LONG_TIME * (not any(one.changes for one in wanted)))
        calls = (_call(one, str(n) * (len(wanted) > 1)) for n, one in enumerate(wanted, 1))
        return (_COUNT_DUFFING if s.process == "duffing" else count) + "\n" + "".join(calls)
    t = s.t if kind(s) in ("rice", "gaussian") else s.t_max
    return _MOMENT.format(process=_process(s), t=t, levels=_levels(s))


def script(s: Scenario) -> str:
    """For a scenario whose sheet has charts. Only numbers and the names of choices go into it."""
    view = _VIEW.format(link=to_plain_query(s))
    if kind(s) == "count":
        one = counting.counted(s)
        parts = {"process": _process(one), "edges": _edges(one), "levels": _levels(one)}
        body = view + _PLAYED.format(**parts, direction=counting.direction_of(s), paths=s.paths)
    else:
        body = _body(s) + view
    imports = "import math\n\n" * ("math." in body) + "import numpy as np\n\n" * ("np." in body)
    return _OPENING.format(version=version("rice-dashboard"), imports=imports) + body


def record_script(name: str, options: dict[str, Any]) -> str:
    """The command that counts a file as the page does. `options` are its own, and the visitor's text is quoted."""
    given = {
        key.replace("_", "-"): value
        for key, value in options.items()
        if value is not None and value is not False
    }
    flags = [f"--{key}" + f"={value}" * (value is not True) for key, value in given.items()]
    return _RECORD.format(arguments=["count", *flags, "--", name])
