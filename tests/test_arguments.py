import inspect
import math

import pytest

import rice_dashboard as rd

P = rd.Process(beta=1, omega0=1)


def gaussian(**changes):
    given = {"mean_x": 0, "mean_y": 0, "var_x": 1, "var_y": 1, "cov_xy": 0} | changes
    return rd.gaussian_intensity(rd.Moments(**given), 0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rd.Process(beta=-1), "beta cannot be negative, but it is -1. Give"),
        (lambda: rd.Process(k=0), "k must be positive, but it is 0. Give"),
        (lambda: rd.Process(x0=math.nan), "x0 must be a finite number, but it is nan"),
        (lambda: rd.Process(y0=10**400), "y0 must be a finite number"),
        (lambda: rd.Process(omega0="1"), "omega0 must be a finite number, but it is '1'"),
        (lambda: rd.Process(noise_time=-1), "noise_time cannot be negative"),
        (lambda: rd.Process(stationary="no"), "True or False"),
        (lambda: rd.Process(beta=1, stationary=True), "needs a stationary state .* omega0 = 0"),
        (lambda: rd.moments(rd.Process(), math.inf), "needs a stationary state"),
        (lambda: rd.moments(P, [1, -2]), "t must be 0 or later, but got -2"),
        (lambda: rd.intensity(P, math.nan, 0), "but got nan"),
        (lambda: rd.intensity(P, "soon", 0), "t must be real numbers"),
        (lambda: rd.intensity(P, 1, "moving_mean"), "Did you mean 'moving-mean'"),
        (lambda: rd.intensity(P, 1, math.inf), "level must be a finite number"),
        (lambda: rd.expected_crossings(P, 2, 1, 0), "t1 must not be before t0"),
        (lambda: rd.expected_crossings(P, 0, math.inf, 0), "t1 must be finite"),
        (lambda: rd.expected_crossings(rd.Process(omega0=1), 1, 1e15, 0), "oscillation periods"),
        (lambda: gaussian(var_x=0), "var_x must be positive"),
        (lambda: gaussian(cov_xy=-1), "cov_xy. must be below"),
        (lambda: gaussian(mean_y=math.nan), "mean_y must be finite"),
        (lambda: rd.simulate(P, [1], [0]), "two or more times"),
        (lambda: rd.simulate(P, [0, 2, 1], [0]), "above the one before, but got 1"),
        (lambda: rd.simulate(P, [0, math.inf], [0]), "edges must be finite"),
        (lambda: rd.simulate(P, [0, 1], []), "at least one level"),
        (
            lambda: rd.simulate(P, [0, 1], [0], trajectories=2.5),
            "trajectories must be a whole number",
        ),
        (lambda: rd.simulate(P, [0, 1], [0], seed=-1), "seed must be a whole number"),
        (lambda: rd.simulate(P, [0, 1], [0], workers=0), "workers must be a whole number"),
        (lambda: rd.simulate(P, [0, 1], [0], method="GJF"), "Did you mean 'gjf'"),
        (lambda: rd.simulate(P, [0, 1], [0], dt=0.1), "chooses its own steps"),
        (lambda: rd.simulate(P, [0, 9], [0], method="gjf", dt=3), "stable only for steps below"),
        (
            lambda: rd.simulate(P, [0, 1], [0], method="gjf", dt=math.sqrt),
            r"dt\(0\) must be positive",
        ),
        (lambda: rd.simulate(P, [0, 1], [0], method="gjf", dt=1e-12), "up to 4,000,000 steps"),
        (lambda: rd.simulate(rd.Process(beta=1), [0, 1e18], [0]), "up to 1,000,000 steps"),
        (
            lambda: rd.simulate(rd.Process(beta=1), range(0, 10**9, 5000), [0]),
            "up to 4,000,000 steps",
        ),
    ],
)
def test_a_bad_argument_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()


# These are the arguments after the process, for each function that takes one.
OTHER_ARGUMENTS = {
    "count_variance": (0, 1, 1),
    "exceedance": (1, 1),
    "expected_crossings": (0, 1, 1),
    "extrema": (1,),
    "first_passage_times": (1, 1),
    "intensity": (1, 1),
    "level_for_return_period": (100,),
    "level_for_risk": (1, 0.1),
    "moments": (1,),
    "return_period": (1,),
    "sample_paths": ([0, 1],),
    "simulate": ([0, 1], 1),
    "simulate_exceedance": (1, 1),
    "time_scales": (),
}


def test_every_function_that_takes_a_process_is_listed():
    functions = [name for name in rd.__all__ if inspect.isfunction(getattr(rd, name))]
    taking = {name for name in functions if "p" in inspect.signature(getattr(rd, name)).parameters}
    assert taking == set(OTHER_ARGUMENTS)


@pytest.mark.parametrize("name", OTHER_ARGUMENTS)
@pytest.mark.parametrize(
    ("wrong", "quoted"),
    [
        (rd.moments(P, 1), "of the type Moments"),
        (rd.Process, "the class Process itself"),
        (None, "None"),
        (1.5, "1.5"),
    ],
)
def test_a_wrong_kind_of_process_is_named(name, wrong, quoted):
    with pytest.raises(ValueError, match=f"^p must be a Process.*, but it is {quoted}. Give one"):
        getattr(rd, name)(wrong, *OTHER_ARGUMENTS[name])


@pytest.mark.parametrize("name", OTHER_ARGUMENTS)
@pytest.mark.parametrize("wrong", [P, None, {"t": 1}, 1j, [[1], [1, 2]]])
def test_a_wrong_kind_of_any_other_argument_is_named(name, wrong):
    function = getattr(rd, name)
    _, *parameters = inspect.signature(function).parameters.values()
    usual = dict(
        zip([parameter.name for parameter in parameters], OTHER_ARGUMENTS[name], strict=False)
    )
    for parameter in parameters:
        if wrong is parameter.default:
            continue
        with pytest.raises(ValueError, match=parameter.name.removesuffix("s")):
            function(P, **usual | {parameter.name: wrong})


def test_a_process_in_place_of_moments_is_named():
    with pytest.raises(
        ValueError, match="moments must be a Moments, but it is of the type Process"
    ):
        rd.gaussian_intensity(P, 1)
