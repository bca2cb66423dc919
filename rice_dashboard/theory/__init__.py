"""Exact results, as pure functions of NumPy arrays.

"The paper" is J. Masoliver and M. Palassini, Phys. Rev. E 107, 024111 (2023). Equation numbers are
counted in the text of arXiv:2301.06608, and the journal's may differ.

    module        subject                                         equations
    rice          the intensity of a Gaussian process             (4), (22) to (31)
    moments       its means and variances                         (18), (19)
    counts        the expected number of crossings                (5)
    exceedance    return periods, and the chance of an exit       (11) to (13)
    scaling       the time scales, and the functions f, g, h, q   (61) to (71)
    long_time     the intensity long after the start              (46), (59), (104)
    printed       the formulas that are wrong as printed          (84), (85), (89), (91), (93)

The paper finds the moments of four processes in turn. Here all four are one calculation, in
`processes.constant`, which lists their equations.

These modules go beyond the paper:

    variance, pairs    the variance of a count, from the intensity of pairs of crossings
    bandwidth, reach   the width of the spectrum, and the range of levels, for `exceedance`
    spectral_variance  the variance of a count, for a spectrum
    maximum            the highest value of a path, and the length of a visit above a level
    resetting          the crossings of a process that is reset
    duffing            the stationary state under a cubic force
    quadrature         adaptive integration

The symbols are the paper's. X is the position, Y = Ẋ the velocity and u the level. The means are
m_x and m_y, the variances σx² and σy², and the covariance σxy. The intensity μ is the mean number
of crossings per unit time: μ⁺ upwards and μ⁻ downwards. In addition, φ and Φ are the standard
normal density and its integral, and τ is the correlation time of coloured noise.
"""
