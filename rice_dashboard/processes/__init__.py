"""What a process and a level are, and the Gaussian transition over a time step.

Both the theory and the simulation build on this package. Read it in this order:

    process, duffing, particle   the equations of motion
    spectrum, resetting          the other two kinds of process
    kinds                        which kinds a function takes, and what stands in for a spectrum
    levels, thresholds           what is crossed
    transition                   the exact normal law of the state, at a time or over a step
    constant, varying            how that is computed, for constant and for changing coefficients
    start                        what happens just after a fixed start
    tabulation, fitting          a user's function of time, as piecewise polynomials
    spectral_shapes              the forms of a spectrum
    spectral_integrals           its moments
    correlation, memory          its covariance, and how long a stationary process remembers
    matrices, normal             small tools

Equation numbers are those of the paper that `rice_dashboard.theory` names.
"""
