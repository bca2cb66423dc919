"""A stationary Gaussian process that is given by its spectrum. It is not in the paper."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from rice_dashboard.arguments import (
    Array,
    finite,
    not_negative,
    one_of,
    positive,
    real_array,
    require,
    shown,
)
from rice_dashboard.processes.process import Process
from rice_dashboard.processes.spectral_integrals import mean_frequency, moment
from rice_dashboard.processes.spectral_shapes import (
    INTERPOLATIONS,
    LINEAR,
    LOGLOG,
    GaussianCovariance,
    Jonswap,
    Response,
    Shape,
    Table,
    Velocity,
)

_OUTPUTS = ("displacement", "acceleration")
_MOST_POINTS = 300_000
_HIGHEST_ORDER = 20  # The rules of the panels are exact up to about this power of f.
_MOST_QUALITY = 1e8  # A sharper resonance is lost in the rounding of the frequency.
_MOST_PEAKEDNESS = 100
# Within these limits, the powers and the products that are formed neither overflow nor underflow.
_LEAST_FREQUENCY, _MOST_FREQUENCY = 1e-30, 1e30
_LEAST_VARIANCE, _MOST_VARIANCE = 1e-120, 1e120


@dataclass(frozen=True, init=False, repr=False)
class Spectrum:
    """A stationary Gaussian process of zero mean, given by its spectral density S(f).

    The density is one-sided and per hertz, so that σx² = ∫S df. A spectrum goes wherever a
    stationary `Process` does. It never changes, and can be compared, hashed and pickled.

    Parameters
    ----------
    frequency : array_like
        Two or more frequencies in Hz, from 0 up, each above the one before.
    density : array_like
        The density at each, 0 or more, in the signal's unit squared per Hz. Outside the table it
        is 0.
    interpolation : {"linear", "loglog"}, default "linear"
        The axes on which the points are joined by straight lines. Tables of breakpoints for
        vibration tests mean "loglog", which needs all values above 0.

    Attributes
    ----------
    notes : tuple of str
        For a spectrum from `read_spectrum`, how the file was read and what had to be assumed.

    Raises
    ------
    ValueError
        If a frequency is repeated or out of order, or a value is out of its range.

    Examples
    --------
    This table of a vibration test, in g²/Hz, has 6.06 g rms.

    >>> import rice_dashboard as rd
    >>> test = rd.Spectrum([20, 80, 350, 2000], [0.01, 0.04, 0.04, 0.007], interpolation="loglog")
    >>> print(f"{test.moment(0) ** 0.5:.2f} {rd.intensity(test, 0, level=0).up:.0f}")
    6.06 869
    """

    _shape: Shape
    notes: tuple[str, ...] = field(default=(), compare=False)

    def __init__(
        self, frequency: ArrayLike, density: ArrayLike, *, interpolation: str = LINEAR
    ) -> None:
        object.__setattr__(self, "_shape", _in_range(_table(frequency, density, interpolation)))

    def __repr__(self) -> str:
        return f"Spectrum({self._shape!r})"

    @staticmethod
    def jonswap(
        *, hs: float, tp: float, gamma: float = 3.3, cutoff: float | None = None
    ) -> "Spectrum":
        """Return the JONSWAP spectrum of a wind sea.

        With the peak frequency fₚ = 1/tp, and s = 0.07 up to it and 0.09 beyond,

            S ∝ f⁻⁵ exp[−1.25 (fₚ/f)⁴] γ^exp[−(f − fₚ)²/2s²fₚ²].

        Parameters
        ----------
        hs : float
            The significant wave height. The density is scaled so that 4σx is exactly this, after
            any cut.
        tp : float
            The period of the peak, in seconds.
        gamma : float, default 3.3
            The peak factor γ, from 1 to 100. At 1 this is the Pierson–Moskowitz spectrum.
        cutoff : float, optional
            The frequency in Hz above which the density is 0, at least half of fₚ. Without one, m₄
            diverges, and there are infinitely many maxima.

        Returns
        -------
        Spectrum
            The spectrum of the elevation of the surface.

        Examples
        --------
        >>> import rice_dashboard as rd
        >>> storm = rd.Spectrum.jonswap(hs=4, tp=10)
        >>> print(f"{rd.return_period(storm, level=0):.3f}")
        7.774
        """
        hs = positive("hs", hs)
        tp = positive("tp", tp)
        gamma = finite("gamma", gamma)
        if not 1 <= gamma <= _MOST_PEAKEDNESS:
            raise ValueError(
                f"gamma must be from 1 to {_MOST_PEAKEDNESS}, but it is {shown(gamma)}. Try 3.3."
            )
        highest = math.inf if cutoff is None else positive("cutoff", cutoff)
        if highest < 0.5 / tp:
            raise ValueError(
                f"cutoff must be at least half the peak frequency 1/tp = {1 / tp:.6g} Hz, "
                f"but it is {shown(highest)}. Raise it, or leave it out."
            )
        unscaled = _in_range(Jonswap(tp, gamma, highest, scale=1.0))
        scale = hs * hs / 16 / moment(unscaled, 0)
        return spectrum_of(Jonswap(tp, gamma, highest, scale))

    @staticmethod
    def band(*, low: float, high: float, rms: float = 1.0) -> "Spectrum":
        """Return a spectrum that is flat between two frequencies, which is Rice's own example.

        Parameters
        ----------
        low, high : float
            The ends of the band in Hz, with 0 ≤ low < high.
        rms : float, default 1
            The standard deviation σx.

        Returns
        -------
        Spectrum
            The density rms²/(high − low) within the band, and 0 outside it.

        Examples
        --------
        A band from 0 is crossed upwards at its mean 1/√3 times in each period of its upper end.

        >>> import rice_dashboard as rd
        >>> print(f"{rd.intensity(rd.Spectrum.band(low=0, high=1), 0, level=0).up:.4f}")
        0.5774
        """
        low = not_negative("low", low)
        high = finite("high", high)
        if high <= low:
            raise ValueError(
                f"high must be above low = {shown(low)}, but it is {shown(high)}. Raise it."
            )
        rms = positive("rms", rms)
        density = rms * rms / (high - low)
        return spectrum_of(Table((low, high), (density, density), LINEAR))

    @staticmethod
    def gaussian(*, time: float, rms: float = 1.0) -> "Spectrum":
        """Return the spectrum whose covariance is rms² exp(−t²/2 time²).

        Parameters
        ----------
        time : float
            The correlation time in seconds, which is σx/σy.
        rms : float, default 1
            The standard deviation σx.

        Returns
        -------
        Spectrum
            The density 2√(2π) rms² time exp(−2π² time² f²).

        Examples
        --------
        >>> import rice_dashboard as rd
        >>> print(f"{rd.moments(rd.Spectrum.gaussian(time=0.5), 0).var_y:.4f}")
        4.0000
        """
        return spectrum_of(GaussianCovariance(positive("time", time), positive("rms", rms)))

    def response(self, *, beta: float, omega0: float, output: str = "displacement") -> "Spectrum":
        """Return the spectrum of an oscillator that this one drives, as F in Ẍ + βẊ + ω₀²X = F.

        With ω = 2πf and D = (ω₀² − ω²)² + β²ω², the density is multiplied by 1/D for the
        displacement, and by (ω₀⁴ + β²ω²)/D for the acceleration.

        Parameters
        ----------
        beta : float
            The damping rate β, above 0. For a quality factor Q it is ω₀/Q.
        omega0 : float
            The angular frequency ω₀ in rad/s, above 0. It is 2π times the frequency in Hz.
        output : {"displacement", "acceleration"}, default "displacement"
            "displacement" is X. "acceleration" is the absolute acceleration of the mass, when F is
            the acceleration of the base on which the oscillator stands.

        Returns
        -------
        Spectrum
            The spectrum of the output, in the stationary state.

        Examples
        --------
        A part that resonates at 100 Hz with Q = 10 is shaken at 0.04 g²/Hz.

        >>> import math
        >>> import rice_dashboard as rd
        >>> shaker = rd.Spectrum([20, 2000], [0.04, 0.04])
        >>> omega0 = 2 * math.pi * 100
        >>> part = shaker.response(beta=omega0 / 10, omega0=omega0, output="acceleration")
        >>> print(f"{part.moment(0) ** 0.5:.2f}")
        7.91
        """
        beta = positive("beta", beta)
        omega0 = positive("omega0", omega0)
        output = one_of("output", output, _OUTPUTS)
        quality = omega0 / beta
        if not 1 / _MOST_QUALITY <= quality <= _MOST_QUALITY:
            raise ValueError(
                f"Q = omega0/beta must be from {1 / _MOST_QUALITY:.0e} to {_MOST_QUALITY:.0e}, "
                f"but it is {shown(quality)}. Change beta."
            )
        shape = Response(self._shape, beta, omega0, acceleration=output == "acceleration")
        return spectrum_of(shape, self.notes)

    def moment(self, n: float) -> float:
        """Return the spectral moment mₙ = ∫fⁿS df, with f in Hz.

        Then σx² = m₀ and σy² = (2π)²m₂. The mean is crossed upwards at the rate √(m₂/m₀), and
        maxima come at the rate √(m₄/m₂).

        Parameters
        ----------
        n : float
            The order, from −20 to 20. It need not be a whole number.

        Returns
        -------
        float
            The moment, or `inf` if the integral diverges.

        Examples
        --------
        >>> import rice_dashboard as rd
        >>> storm = rd.Spectrum.jonswap(hs=4, tp=10)
        >>> print(f"{storm.moment(0):.6f} {storm.moment(4)}")
        1.000000 inf
        """
        n = finite("n", n)
        if abs(n) > _HIGHEST_ORDER:
            raise ValueError(
                f"n must be from -{_HIGHEST_ORDER} to {_HIGHEST_ORDER}, but it is {shown(n)}. "
                "Give one such as 2."
            )
        return moment(self._shape, n)

    def at(self, f: ArrayLike) -> Array:
        """Return the density S(f).

        Parameters
        ----------
        f : float or array_like
            The frequencies in Hz. The spectrum is one-sided, so it is 0 at a negative one.

        Returns
        -------
        float or ndarray
            The density per Hz, with the shape of `f`.

        Examples
        --------
        >>> import rice_dashboard as rd
        >>> print(rd.Spectrum([1, 3], [0, 4]).at([0.5, 2, 3, 4]))
        [0. 2. 4. 0.]
        """
        f = real_array("f", f)
        require(~np.isnan(f), f, "f must be a frequency", "Leave that entry out.")
        in_range = (f >= 0) & (f <= _MOST_FREQUENCY)
        return np.where(in_range, self._shape.at(np.where(in_range, f, 0.0)), 0.0)[()]


def spectrum_of(shape: Shape, notes: tuple[str, ...] = ()) -> Spectrum:
    """Make a spectrum of any shape."""
    spectrum = object.__new__(Spectrum)
    object.__setattr__(spectrum, "_shape", _in_range(shape))
    object.__setattr__(spectrum, "notes", notes)
    return spectrum


def shape_of(spectrum: Spectrum) -> Shape:
    """Return the shape of a spectrum, which is no part of its public face."""
    return spectrum._shape


def velocity_spectrum(spectrum: Spectrum) -> Spectrum:
    """Return the spectrum of Y, whose crossings of 0 are the extrema of X."""
    if spectrum.moment(4) == math.inf:
        raise ValueError(
            "Maxima and minima can be counted only if the moment m₄ is finite, but this spectrum "
            "falls too slowly, and makes infinitely many in any time. Give it a cutoff."
        )
    return spectrum_of(Velocity(shape_of(spectrum)))


def equivalent_oscillator(spectrum: Spectrum) -> Process:
    """Return a stationary oscillator with the same σx and σy, and so the same law at one time.

    That law is all that Rice's formula needs. The oscillator says nothing of how two times go
    together, so it must not stand in for the spectrum in a variance or a simulation.
    """
    shape = shape_of(spectrum)
    frequency = mean_frequency(shape)
    return Process.oscillator(frequency=frequency, damping_ratio=1, rms=math.sqrt(moment(shape, 0)))


def _column(name: str, values: ArrayLike) -> Array:
    column = real_array(name, values)
    if column.ndim != 1 or not 2 <= column.size <= _MOST_POINTS:
        raise ValueError(
            f"{name} must list from 2 to {_MOST_POINTS:,} values, but has shape {column.shape}. "
            "Give one for each row of the table."
        )
    if np.ma.is_masked(values):
        column[np.ma.getmaskarray(values)] = np.nan
    require(np.isfinite(column), column, f"{name} must be finite", "Leave that row out.")
    return column


def _table(frequency: ArrayLike, density: ArrayLike, interpolation: str) -> Table:
    """Check a user's table."""
    interpolation = one_of("interpolation", interpolation, INTERPOLATIONS)
    frequency = _column("frequency", frequency)
    density = _column("density", density)
    if density.size != frequency.size:
        raise ValueError(
            f"density must have a value for each of the {frequency.size} frequencies, "
            f"but has {density.size}. Give two columns of one table."
        )
    require(
        frequency >= 0,
        frequency,
        rule="A frequency cannot be negative",
        remedy="Of a two-sided spectrum, give the positive half with twice its density.",
    )
    require(
        np.diff(frequency) != 0,
        frequency[1:],
        rule="A frequency cannot be repeated",
        remedy="For a step in the density, move one of the two a little.",
    )
    require(
        np.diff(frequency) > 0,
        frequency[1:],
        rule="Each frequency must be above the one before",
        remedy="Sort the rows.",
    )
    require(
        density >= 0,
        density,
        rule="A density cannot be negative",
        remedy="If it is in decibels, give 10 ** (density / 10).",
    )
    if not density.any():
        raise ValueError("density must be above 0 somewhere, but it is all 0. Give another.")
    if interpolation == LOGLOG:
        for name, column in ("frequency", frequency), ("density", density):
            require(
                column > 0,
                column,
                rule=f"In a log-log table each {name} must be above zero",
                remedy="Leave that row out, or use linear interpolation.",
            )
    return Table(tuple(frequency.tolist()), tuple(density.tolist()), interpolation)


def _in_range(shape: Shape) -> Shape:
    """Refuse a spectrum whose frequencies or variance are too extreme for double precision."""
    with np.errstate(all="ignore"):
        breaks = shape.breaks
        breaks = breaks[1:] if breaks[0] == 0 else breaks
        require(
            (breaks >= _LEAST_FREQUENCY) & (breaks <= _MOST_FREQUENCY),
            breaks,
            rule=f"A spectrum must lie between {_LEAST_FREQUENCY} and {_MOST_FREQUENCY} Hz",
            remedy="Use other units.",
        )
        variance = moment(shape, 0)
    if not _LEAST_VARIANCE <= variance <= _MOST_VARIANCE:
        raise ValueError(
            f"The variance of a spectrum must be from {_LEAST_VARIANCE} to {_MOST_VARIANCE}, "
            f"but it is {shown(variance)}. Use other units."
        )
    return shape
