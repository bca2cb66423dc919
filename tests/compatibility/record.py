"""Records the public surface of a release in `recorded/`. From the top of the project:

    git worktree add ../release 44fb2b6
    cd tests
    PYTHONPATH=../../release ../.venv/bin/python -m compatibility.record

It runs from `tests` so that the release is imported, and not the package beside these tests. It
prints which one it found. To cover what a later release has added, extend the cases below and
record that release, once it passes the tests as they stand. The diff must then only add.
"""

import json
import os
import re
import tempfile
from pathlib import Path

import numpy as np

import rice_dashboard as rd

from . import surface

POINTS = 12  # These many are kept of each curve.
DIGITS = 12
LINE_LENGTH = 100

# Each key of a link has a link in which it applies, its default, and other values to try.
# The choices of a key are not listed here, because the release names them when it refuses one.
KEYS = {
    "figure": ("", "0", range(1, 17)),
    "lesson": ("", "", ["counting"]),
    "step": ("lesson=counting", "1", [2]),
    "reveal": ("lesson=counting", "off", []),
    "process": ("", "damped", []),
    "beta": ("", "0.1", [0, 2.5]),
    "omega0": ("", "1", [0, 2.5]),
    "k": ("", "1", ["1e-30", "1e30"]),
    "radius": ("process=particle", "1.5e-6", ["2e-6", "50nm"]),
    "density": ("process=particle", "2200", [19300]),
    "viscosity": ("process=particle", "1.8e-5", ["1e-3"]),
    "temperature": ("process=particle", "293", [4]),
    "stiffness": ("process=particle", "0", ["1e-4"]),
    "alpha": ("process=duffing", "-1", [0, 0.2]),
    "cubic": ("process=duffing", "1", [0.5]),
    "gamma": ("", "0", [-0.5, 0.5]),
    "noise_time": ("", "0", [0.5]),
    "drive": ("", "0", [-0.5, 0.5]),
    "drive_omega": ("drive=0.5", "1", [0, 2]),
    "ageing": ("", "0", [-0.2, 0.2]),
    "burst": ("", "0", [5]),
    "drift": ("", "0", [-0.2, 0.2]),
    "start": ("", "fixed", []),
    "x0": ("", "0", [-1.5]),
    "y0": ("", "2", [-1, 0]),
    "vary": ("", "auto", []),
    "values": ("vary=beta", "", ["0.5", "1,2,3,4,5,6,7,8"]),
    "u": ("", "2.5", [-1, "mean", "moving-mean", "1,2,3,4,5,6,7,mean"]),
    "t_min": ("", "0", [2]),
    "t_max": ("", "30", ["1e4"]),
    "bins": ("", "120", [2, 1000]),
    "trajectories": ("", "100000", [1, "1e9"]),
    "seed": ("", "0", [2**64]),
    "method": ("", "auto", []),
    "dt": ("method=gjf", "", [0.01]),
    "show": ("", "total,up,down", ["down,up"]),
    "t_axis": ("", "linear", []),
    "mu_axis": ("", "linear", []),
    "overlay": ("", "", ["limit,long-time,printed"]),
    "plots": ("", "all", []),
    "paths": ("", "20", [1, 500]),
    "collapse": ("", "off", ["true", "yes", 1, "false"]),
    "tau": ("", "auto", []),
    "compensate": ("", "none", []),
    "s_axis": ("", "log", []),
    "s_max": ("", "10", [20]),
    "strip": ("", "residuals", []),
    "topic": ("", "rice", []),
    "t": ("", "7", [0.5]),
    "sides": ("", "one", []),
    "detail": ("", "overview", []),
    "part": ("", "rates", []),
    "view": ("", "crossings", []),
    "theme": ("", "light", ["default"]),
    "present": ("", "off", []),
    "pin": ("", "", ["beta:0.5;u:1"]),
}

# These choices apply only to another process than the default.
CONTEXTS = {
    "vary=alpha": None,  # A Duffing oscillator has no family, so no link can choose these two.
    "vary=cubic": None,
    "view=data": None,  # View refuses it, so a case of SIMULATE covers it.
    "vary=radius": "process=particle",
    "vary=density": "process=particle",
    "vary=viscosity": "process=particle",
    "vary=temperature": "process=particle",
    "vary=stiffness": "process=particle",
}

LINKS = [
    "",
    "/app",
    "https://example.org/rice/app?beta=0.5&u=1#top",
    "?BETA=0.5&Process=Brownian",
    "beta=0,5&u=0,5",
    "u=1,1,moving_mean&y0=−1&t_max=1e+2&trajectories=1e5",
    "u=0%2Cmean&pin=beta%3A0.5%3Bu%3A1",
    "start=thermal&x0=1",
    "process=particle&start=thermal&u=6e-8&t_max=1e-3&t=2e-4",
    "process=particle&start=fixed&y0=0",
    "process=particle&radius=2um&u=10nm,mean&t_max=5ms&stiffness=1e-4&start=stationary",
    "process=particle&vary=radius&values=1e-6,2e-6&view=scaling",
    "process=duffing&beta=1.5&alpha=-2&cubic=0.5&k=0.7&x0=1&y0=0&u=0,1",
    "vary=time&values=0.5,2&view=scaling&collapse=on&tau=tau2&compensate=sqrt-t",
    "pin=process:brownian;beta:1;y0:0;u:0,mean;t_max:100",
    "pin=process:particle;radius:2e-6&process=particle",
    "pin=process:duffing;alpha:0.2;cubic:2&process=duffing",
    "pin=omega0:2;k:3;gamma:1;noise_time:0.5;drive:1;drive_omega:2;ageing:0.1;burst:4;drift:0.1",
    "pin=start:thermal;x0:1;vary:beta;values:0.5,1",
    "figure=4&vary=k",
    "figure=4&values=2,3",
    "figure=6&process=duffing",
    "figure=12&beta=0.3&u=1",
    "figure=12&beta=0.1&method=gjf&dt=0.01",
    "figure=14&method=gjf&dt=0.01",
    "figure=15&method=gjf&dt=0.01",
    "figure=12&process=particle",
    "lesson=inertia&step=2&k=3&present=on&theme=dark",
]

BUILT_IN_LESSONS = ["counting", "inertia", "transient", "collapse", "undamped", "limit"]
LESSON_FILES = ["every-key", "no-format"]

# Each bad link has a word that its refusal must hold. None is likely to gain a meaning later.
REFUSALS = {
    "nonsense": "link",
    "betta=1": "beta",
    "beta=-1": "beta",
    "beta=fast": "beta",
    "beta=nan": "beta",
    "omega0=-1": "omega0",
    "k=0": "k",
    "k=1e31": "k",
    "noise_time=-1": "noise_time",
    "process=nonsense": "process",
    "process=acceleration&beta=1": "beta",
    "process=brownian&omega0=1": "omega0",
    "process=particle&k=1": "k",
    "process=particle&radius=0": "radius",
    "radius=1e-6": "radius",
    "cubic=2": "cubic",
    "start=stationary&x0=1": "x0",
    "start=stationary&beta=0": "stationary",
    "start=thermal&y0=1": "y0",
    "values=1,2": "values",
    "vary=beta&values=-1": "beta",
    "u=": "u",
    "u=high": "level",
    "t_max=0": "t_max",
    "t_min=40": "t_min",
    "bins=1": "bins",
    "bins=2.5": "bins",
    "trajectories=0": "trajectories",
    "trajectories=100,000": "trajectories",
    "seed=-1": "seed",
    "method=gjf&dt=0": "dt",
    "dt=0.01": "dt",
    "show=sideways": "show",
    "paths=0": "paths",
    "view=nonsense": "view",
    "figure=-1": "figure",
    "lesson=nonsense": "lesson",
    "lesson=counting&step=99": "step",
    "lesson=counting&figure=2": "figure",
    "step=2": "step",
    "pin=nonsense:1": "pin",
    "pin=beta:-1": "pin",
}

CURVES = [
    *(f"figure={number}" for number in range(1, 17)),
    "",
    "process=acceleration&u=0,1&gamma=0.2&x0=0.5&show=up",
    "process=acceleration&u=0&overlay=long-time&show=total&plots=intensity",
    "process=brownian&u=mean,moving-mean&overlay=long-time&t_axis=log&mu_axis=log&show=total",
    "process=undamped&omega0=2&k=0.5&u=1&t_min=2&t_max=12&show=down",
    "beta=2&u=0.5&t_max=10&show=total&overlay=limit,printed",
    "beta=5&start=thermal&x0=1&u=0.5&show=total",
    "beta=0.5&start=stationary&drift=0.2&u=-3&show=up,down",
    "beta=0.5&noise_time=1&u=0.5&t_max=10&show=total",
    "beta=1&noise_time=0.2&plots=extrema",
    "drive=0.6&drive_omega=2&t_max=10&show=total",
    "ageing=0.2&t_max=10&show=total",
    "ageing=-0.2&burst=2&t_max=10&show=total",
    "plots=count&paths=50",
    "method=gjf&dt=0.05&show=total&plots=intensity",
    "vary=omega0&values=0.5,2&show=total",
    "vary=k&show=up&plots=intensity",
    "pin=beta:0.5;u:1&show=total",
    "process=particle&show=total",
    "process=particle&radius=1e-6&density=1000&viscosity=2e-5&temperature=77&stiffness=1e-4"
    "&start=stationary&u=3e-9&show=total",
    "process=duffing&beta=0.5&u=0,1",
    "process=duffing&beta=0.5&alpha=0.2&cubic=2&k=0.7&u=0.5",
    "view=scaling&t_max=5",
    "view=scaling&process=undamped&t_max=5&collapse=on&tau=period",
    "view=scaling&process=brownian&noise_time=0.5&collapse=on&tau=noise",
    "view=scaling&process=brownian&collapse=on&tau=tau1&vary=k&values=1,2",
    "view=risk&t_max=3&u=2",
    "view=risk&t_max=5&beta=0.5&u=1.5&start=stationary&sides=two",
    "view=risk&t_max=5&beta=0.5&u=1.5&start=stationary&detail=return",
    "view=risk&t_max=10&beta=0.5&u=1.5&start=stationary&detail=passage",
    "view=risk&t_max=20&beta=0.5&u=0.5&start=stationary&detail=counts",
    "view=theory&topic=rice",
    "view=theory&topic=gaussian&t=3",
    "view=theory&topic=moments&x0=1&gamma=0.3",
    "view=theory&topic=spread",
    "view=theory&topic=long-time",
    "view=theory&topic=means",
    "view=theory&topic=corrections&show=up",
    "view=theory&topic=coloured&noise_time=0.5",
    "view=theory&topic=extrema&noise_time=0.5",
    "view=theory&topic=changing&drive=0.5&t_max=10&show=total",
    "view=theory&topic=duffing&process=duffing&beta=0.5",
    "lesson=every-key&reveal=on&t_max=10",
]

SIMULATE = [
    f"{arguments} --bins 3 --trajectories {surface.TRAJECTORIES}"
    for arguments in [
        "view=data",
        "figure=12 --beta 0.3",
        "--process brownian --beta 1 --k 2 --gamma -1e-1 --x0 0.5 --y0 0 --u -1,mean --t-min 1"
        " --t-max 100 --t-axis log --seed 7",
        "--omega0 2 --method gjf --dt 0.05",
        "--noise-time 0.5",
        "noise_time=0.5&plots=extrema",
        "--drive 0.5 --drive-omega 2 --ageing 0.1 --burst 3 --drift 0.1 --t-max 9",
        "--process duffing --beta 0.5 --alpha -2 --cubic 0.5 --u 1",
        "--start stationary",
        "--process particle --radius 1e-6 --density 1000 --viscosity 2e-5 --temperature 77"
        " --stiffness 1e-4 --u 3e-9",
        "--vary beta --values 0.5,1",
        "--figure 4",
    ]
]
COUNT = [
    "--levels -1,0,1",
    "--levels 0,1 --column height --time time --time-unit ms --separator , --decimal . --skip 1",
    "--levels 0,1 --column 1 --dt 0.2 --start 20 --end 700 --detrend --low-pass 1 --drop-spikes"
    " --hysteresis 0.3",
]
FIGURES = ["--only 2 4", "--only 12 --format pdf"]


def joined(*parts):
    return "&".join(part for part in parts if part)


def canonical(links):
    return {link: rd.View(link).link for link in links}


def choices_of(key, context):
    try:
        rd.View(joined(context, f"{key}=nonsense"))
    except ValueError as refusal:
        listed = re.match(f"{key} must be one of (.*), but it is", str(refusal))
        if listed and key != "lesson":
            return listed[1].split(", ")
    return []


def record_key(key):
    context, default, others = KEYS[key]
    links = []
    for value in [*choices_of(key, context), *others]:
        setting = f"{key}={value}"
        own_context = CONTEXTS.get(setting, context)
        if own_context is not None:
            links.append(joined(own_context, setting))
    return {"applies in": context, "default": default, "links": canonical(links)}


def record_lesson(name):
    """Give the link that each step stands for, before and after it is revealed."""
    links = {}
    for step in range(1, 101):
        before = f"lesson={name}&step={step}"
        try:
            links |= canonical([before, f"{before}&reveal=on"])
        except ValueError:
            if step == 1:
                raise
            break
    return links


def spaced(items, count):
    """Pick up to `count` items evenly, with the first and the last."""
    places = np.unique(np.linspace(0, len(items) - 1, count).round().astype(int))
    return [items[place] for place in places]


def record_curves(link):
    """Give the names of a link's series, with points for those that chance has no part in.

    Sample paths are lines too, and some exact lines take their range from a simulation. Other seeds
    and sizes show which those are, and which series do not always appear.
    """
    _, series = surface.describe_view(link)
    reruns = [
        surface.describe_view(link, seed, trajectories)[1]
        for seed, trajectories in [(1, 50), (2, 100), (3, 400), (4, 3000)]
    ]
    curves = {}
    for name, points in series.items():
        if not all(name in rerun for rerun in reruns):
            continue
        curves[name] = None
        finite = points[np.isfinite(points).all(axis=1)]
        repeats = all(np.array_equal(rerun[name], points, equal_nan=True) for rerun in reruns)
        if name.endswith("| line") and repeats and len(finite):
            x, y = np.transpose(spaced(finite, POINTS))
            curves[name] = {"x": rounded(x), "y": rounded(y)}
    return curves


def rounded(values):
    return [float(f"{value:.{DIGITS}g}") for value in values]


def record_simulate(arguments):
    table = surface.describe_simulate(arguments)
    rows = table["rows"]
    return {
        "link": table["link"],
        "columns": table["columns"],
        "number of rows": len(rows),
        "some rows": {place: rows[place] for place in spaced(range(len(rows)), 4)},
    }


def in_new_folder(describe, arguments):
    with tempfile.TemporaryDirectory() as folder:
        return describe(arguments, Path(folder))


def laid_out(value, indent=""):
    """Write JSON with each list, and each short or innermost row, on a line of its own."""
    line = json.dumps(value, ensure_ascii=False)
    if not isinstance(value, dict) or len(line) < LINE_LENGTH or "t_start" in value:
        return line
    inner = f"{indent}  "
    entries = [
        f"{inner}{laid_out(str(key))}: {laid_out(item, inner)}" for key, item in value.items()
    ]
    return "{\n" + ",\n".join(entries) + f"\n{indent}}}"


def save(name, value):
    (surface.RECORDED / f"{name}.json").write_text(f"{laid_out(value)}\n", encoding="utf-8")


def main():
    print(f"Recording {Path(rd.__file__).resolve().parent}")
    os.environ["RICE_LESSONS"] = str(surface.LESSONS)
    save("python", {name: surface.describe_name(name) for name in rd.__all__})
    links = {
        "keys": {key: record_key(key) for key in KEYS},
        "links": canonical(LINKS),
        "lessons": {name: record_lesson(name) for name in [*BUILT_IN_LESSONS, *LESSON_FILES]},
        "refusals": REFUSALS,
    }
    save("links", links)
    commands = {
        "flags": surface.describe_commands(),
        "simulate": {case: record_simulate(case) for case in SIMULATE},
        "count": {case: in_new_folder(surface.describe_count, case) for case in COUNT},
        "figures": {case: in_new_folder(surface.describe_figures, case) for case in FIGURES},
    }
    save("commands", commands)
    columns, _ = surface.describe_view("")
    save("curves", {"columns": columns, "links": {link: record_curves(link) for link in CURVES}})


if __name__ == "__main__":
    main()
