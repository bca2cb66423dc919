"""The damped oscillator as the paper prints it. **These formulas are wrong.**

They are only ever drawn for comparison. The paper's solution for the velocity, Eq. (79), begins
with a term −βX/2, which its variances then leave out. So they are the moments of Y + βX/2:

    printed σy² = σy² + βσxy + β²σx²/4,     printed σxy = σxy + βσx²/2.

The means, Eq. (82), and σx², Eq. (83), are right. These are not, with values for β = 0.5 and
ω₀ = k = 1:

    equation   quantity                  printed                 correct
    (84)       σy² at t = 2              0.65226                 0.52590
    (85)       σxy at t = 2              0.33431                 0.17111
    (89)       stationary σy²            k²(β²/2 + 2ω₀²)/4βω₀²   k²/2β
    (89)       stationary σxy            k²/4ω₀²                 0
    (91)       stationary μ at u = 1     0.19907                 0.19306
    (93)       stationary μ⁺, μ⁻ there   0.12978, 0.06929        0.09653 each

Up- and downcrossings alternate, so their stationary rates cannot differ. Δ is the same for Y and
for Y + βX/2, so Eq. (90) stands, and so does the rate ω₀/π at the stationary mean, Eq. (92).

The other errors are misprints, and have no code here:

    equation     printed                           correct
    (21), (24)   u − m_x in the first exponent     (u − m_x)²
    (46)         η = √β (u − m_x)/4kt              2kt for 4kt: see `long_time`
    (73)         (√3/2π) y₀/(k t^(3/2))            √(3/2π) y₀/(k t^(3/2)), as in Eq. (64)
    (81)         δ as an arctangent of y₀/x₀       the other branch for x₀ < 0
    (102)        u − m_x (1 − cos 2ω₀t)            (u − m_x)(1 − cos 2ω₀t)
    (104)        −m_y² in the exponent, no sine    +m_y², and a sine: see `long_time`

docs/corrections.md says how to tell each, and adds those in the text and in the appendix.
"""

from dataclasses import replace

import numpy as np

from rice_dashboard.arguments import Array
from rice_dashboard.processes.levels import Crossings, Level
from rice_dashboard.processes.matrices import cholesky
from rice_dashboard.processes.process import Process, as_number, changing, constants, frequency
from rice_dashboard.processes.transition import gaussian_state
from rice_dashboard.theory.rice import rates, rice_terms, with_total

# Before t√(βω) reaches this, the printed forms cancel to rounding error.
_EARLIEST_SCALED_TIME = 1e-5


def is_printed(process: Process) -> bool:
    """Tell whether the printed formulas cover a process: 0 < β < 2ω₀, under white noise."""
    if changing(process) or process.noise_time:
        return False
    return as_number(process.beta) > 0 and frequency(process) > 0


def printed_moments(process: Process, t: Array) -> tuple[Array, Array]:
    """Return the wrong σy² and σxy of Eqs. (84) and (85), with ω² = ω₀² − β²/4:

        σy² = k²/(β² + 4ω²) {(β² + 2ω²)/β − e^(−βt) [β cos²ωt − ω sin 2ωt + 2ω²/β]}
        σxy = k²/2ω(β² + 4ω²) {2ω − e^(−βt) [β sin 2ωt + 2ω cos 2ωt]}

    A stationary start gives their limits, Eq. (89).
    """
    beta, _, k, _ = constants(process)
    omega = frequency(process)
    front = k * k / (beta * beta + 4 * omega * omega)
    decay = np.zeros(np.shape(t)) if process.stationary else np.exp(-beta * t)
    phase = omega * t

    transient_y = beta * np.cos(phase) ** 2 - omega * np.sin(2 * phase) + 2 * omega * omega / beta
    var_y = front * ((beta * beta + 2 * omega * omega) / beta - decay * transient_y)

    transient_xy = beta * np.sin(2 * phase) + 2 * omega * np.cos(2 * phase)
    cov_xy = front * (2 * omega - decay * transient_xy) / (2 * omega)
    return var_y, cov_xy


@np.errstate(invalid="ignore", divide="ignore")
def printed_intensity(process: Process, t: Array, level: Level) -> Crossings:
    """Put the wrong moments into Rice's formula, Eqs. (22) and (25).

    For a stationary start that gives Eq. (93), whose bracket should be 1:

        μ± = (ω₀/2π) exp(−βω₀²u²/k²) [exp(−η²) ± √π η erfc(∓η)],     η = β^(3/2) u/2k.

    The result is NaN at the earliest times, where the printed forms cancel to rounding error.
    """
    state = gaussian_state(process, t)
    var_x = state.covariance[0, 0]
    var_y, cov_xy = printed_moments(process, t)
    if not process.stationary:
        scaled_time = t * np.sqrt(as_number(process.beta) * frequency(process))
        var_y = np.where(scaled_time < _EARLIEST_SCALED_TIME, np.nan, var_y)

    root = cholesky(np.array([[var_x, cov_xy], [cov_xy, var_y]]))
    positive_definite = root[1, 1] > 0
    printed_state = replace(state, root=np.where(positive_definite, root, np.nan))
    return with_total(*rates(rice_terms(printed_state, level)))
