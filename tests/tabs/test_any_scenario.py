"""Whatever the controls are set to, a section can be drawn, or says why not and offers a way on."""

import contextlib
import math
from urllib.parse import parse_qsl

import numpy as np
import pytest

from rice_dashboard.charts.alt_text import summary
from rice_dashboard.charts.layers import layers
from rice_dashboard.charts.palette import PALETTES
from rice_dashboard.scenario.edits import edited
from rice_dashboard.scenario.links import from_query, to_query
from rice_dashboard.scenario.processes import any_process_of
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.registry import content_of, experiments, stand_in
from rice_dashboard.tabs.shared.content import TabContent
from tests.support.links import choices

VIEWS = [{"plots": plots} for plots in choices("plots")] + [{"view": "scaling"}]
VIEWS += [{"view": "risk", "detail": detail} for detail in choices("detail")]
VIEWS += [{"view": "theory", "topic": topic} for topic in choices("topic")]
PARTICLE = ["radius", "density", "viscosity", "temperature", "stiffness"]
FORMS = ["drive", "ageing", "burst", "drift"]
OF_A_SPECTRUM = ["shape", "interpolation", "unit", "response"]
SIZES_OF_A_SPECTRUM = ["hs", "tp", "band_high", "correlation_time", "rms"]
SIZES_OF_A_SPECTRUM += ["frequency", "damping_ratio"]
# Some seeds are here because they once found a fault, so what they choose from must keep its order.
VARIED = ["auto", "none", "time", "beta", "omega0", "k", *PARTICLE, "y0", "x0", "gamma"]
VARIED += ["noise_time", "drive", "drive_omega", "ageing", "burst", "drift", "alpha", "cubic"]
PROCESSES = ["acceleration", "brownian", "damped", "undamped", "particle", "duffing"]
IN_THE_PAPER = {"process": 5, "tau": 4, "vary": 14}  # how many of the choices


def wild_scenario(seed):
    rng = np.random.default_rng(seed)
    decades = rng.choice([1, 4, 30])

    def size():
        return float(10 ** rng.uniform(-decades, decades))

    def signed():
        return float(rng.choice([0, 1, -1]) * size())

    def pick(key):
        offered = {"vary": VARIED, "process": PROCESSES}.get(key) or choices(key)
        return str(rng.choice(offered[: None if seed >= 1000 else IN_THE_PAPER.get(key)]))

    changes = {"figure": int(rng.integers(1, 17)) * (seed % 5 == 0), "process": pick("process")}
    changes |= {key: size() for key in ("beta", "omega0", "k", "t_max", "t", "s_max")}
    changes |= {key: Scenario()[key] * size() for key in PARTICLE} | {
        "stiffness": abs(signed()) * 1e-5
    }
    changes |= {key: signed() for key in ("gamma", "x0", "y0")}
    changes |= {
        "u": [(signed(),), (signed(), "mean"), ("moving-mean",)][rng.integers(3)],
        "t_min": abs(signed()),
    }
    changes |= {
        key: pick(key)
        for key in ("t_axis", "mu_axis", "collapse", "tau", "compensate", "s_axis", "strip")
    }
    changes |= {
        "start": "fixed" if seed % 2 else pick("start"),
        "overlay": ("limit", "long-time", "printed")[: seed % 4],
    }
    changes |= {"vary": pick("vary"), "values": (abs(signed()), size())} if seed % 3 == 0 else {}
    changes |= {"sides": "two" if seed % 7 < 3 else "one"}
    if seed >= 1000:  # beyond the paper
        changes |= {
            "noise_time": abs(signed()),
            "drive_omega": size(),
            "alpha": signed(),
            "cubic": size(),
        }
        changes |= {str(key): signed() for key in rng.choice(FORMS, seed % 3)}
    if seed >= 2000:  # a spectrum, an engineer's oscillator, or resetting
        changes["process"] = ["spectrum", "oscillator", pick("process")][seed % 3]
        changes |= dict.fromkeys(FORMS, 0.0) | {key: pick(key) for key in OF_A_SPECTRUM}
        changes |= {key: size() for key in SIZES_OF_A_SPECTRUM}
        changes |= {"cutoff": abs(signed()), "band_low": abs(signed())}
        changes["chance"] = 1e-3 if seed % 3 == 0 else None
        changes["reset_rate"] = size() if seed % 3 == 2 else 0.0
    s = Scenario()
    for key, value in changes.items():
        with contextlib.suppress(ValueError):
            s = edited(s, key, value)
    return s


def assert_drawable(shown):
    for chart in shown.charts:
        for axis in chart.x, chart.y:
            assert (0 if axis.log else -math.inf) < axis.span[0] < axis.span[1] < math.inf
        assert "nan" not in summary(chart)
        curves = layers(chart, PALETTES["light"])["curves"]
        for name, y in zip(curves["name"], curves["y"], strict=True):
            assert np.isfinite(y).all() or name.endswith("as printed")
    assert shown.headline or any(
        np.size(mark.x) > 50 for chart in shown.charts for mark in chart.marks
    )


QUICK_SEEDS = [0, 1, 2, 1000, 1001, 2000]
OTHER_SEEDS = [*range(3, 45), 151, 733, *range(1002, 1030), *range(2001, 2025)]


@pytest.mark.parametrize(
    "seed", QUICK_SEEDS + [pytest.param(seed, marks=pytest.mark.long) for seed in OTHER_SEEDS]
)
def test_any_scenario_has_curves_and_axes_or_a_way_to_them(seed):
    wild = wild_scenario(seed)
    wild = (
        wild.replace(pin=edited(wild_scenario(seed + 1), "pin", True).pin)
        if seed % 4 == 1
        else wild
    )
    linked, messages = from_query(dict(parse_qsl(to_query(wild), keep_blank_values=True)))
    assert (any_process_of(linked), linked.pin, experiments(linked), messages) == (
        any_process_of(wild),
        wild.pin,
        experiments(wild),
        [],
    )
    for view in VIEWS:
        s = wild.replace(**{"view": "crossings"} | view)
        shown = content_of(s)
        if not shown.charts:
            assert_drawable(TabContent([stand_in(s)], []))
        for _ in range(4):  # The way on may take a few offers.
            if shown.charts:
                break
            s = s.replace(**next(iter(shown.suggestions.values())))
            shown = content_of(s)
        assert shown.charts, (to_query(s), shown.remarks)
        assert_drawable(shown)
