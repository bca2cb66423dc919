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
