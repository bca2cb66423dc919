"""`analyse`, which gives a script all that the Your data tab shows."""

import math
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from rice_dashboard.arguments import (
    Array,
    finite,
    not_negative,
    positive,
    real_array,
    require,
    shown,
    switch,
)
from rice_dashboard.processes.spectrum import Spectrum
from rice_dashboard.records.advice import Advice, advise
from rice_dashboard.records.analysis import Analysis, analyse_record, with_marked_level
from rice_dashboard.records.counting import Counted, checked_record, waves_of
from rice_dashboard.records.fit import Corner, Fit
from rice_dashboard.records.rates import passages_of, rates_at
from rice_dashboard.records.reading.record import Record
from rice_dashboard.records.signal import Treatment
from rice_dashboard.records.spectrum import measured_density
from rice_dashboard.records.timeline import notes_on_clock
from rice_dashboard.records.verdicts import cautions, extrapolation_caveat, verdicts
from rice_dashboard.records.waves import WaveStatistics

if TYPE_CHECKING:
    import pandas as pd

_MOST_VALUES = 10_000  # levels or times in one call, each of which is worked out for each resample


@dataclass(frozen=True)
class Interval:
    """A `value` with its 95% interval. The `caveat` says why not to rely on it, or is empty."""

    value: Array
    low: Array
    high: Array
    caveat: str = ""


@dataclass(frozen=True)
class FittedOscillator:
    """The parameters of `Process`, with errors of one deviation.

    The corner frequency is in Hz. It is NaN unless the motion is overdamped.
    """

    beta: float
    beta_error: float
    omega0: float
    omega0_error: float
    k: float
    k_error: float
    corner_frequency: float
    corner_frequency_error: float


@dataclass(frozen=True, eq=False)
class Analysed:
    """What `analyse` finds in a record. Times are in seconds, from the record's first sample.

    Parameters
    ----------
    _record, _analysis
        These are private. Only `analyse` makes this class.

    Attributes
    ----------
    verdicts : tuple of str
        Three sentences: on Rice's formula, on the sampling and on the fit.
    notes : tuple of str
        How the record was read, and what to beware of in it.
    advice : tuple
        Treatments that are worth trying, the most pressing first. Each has an `action`, a `reason`
        and `settings`, with which ``analyse(record, **settings)`` follows it.
    t, x : numpy.ndarray
        The treated signal, with NaN in each gap. They may be the record's own arrays.
    observed, mean, sigma_x, sigma_y : float
        The time without the gaps, the mean, and the deviations of the signal and its velocity.
    rates : pandas.DataFrame
        A row for each of some round levels: the `level`, its crossings `up` and `down`, the `rate`
        of upcrossings with its `error`, the rates by `rice` and for a `transformed` Gaussian, and
        the mean length of a visit, `time_above` and `time_below`.
    level : float
        The level of the next three, which is the mean unless `at_level` chose another.
    counted : Counted
        Its crossings.
    waves : pandas.DataFrame
        A row for each wave between its upcrossings: `start`, `period`, `height`, `crest`, `trough`.
    wave_statistics
        Their `count`, `mean_period`, `mean_height`, `significant_height`, `largest_height`,
        `mean_crest`, `highest_crest`, `mean_trough` and `lowest_trough`.
    sampling : pandas.DataFrame
        The `rate` of upcrossings of the mean at each `step`, when samples are left out.
    fit
        The noisy oscillator with the nearest spectrum, or None if the record is too short: `beta`,
        `omega0`, `k` and, if it is overdamped, `corner_frequency` in Hz. Each has an error, such
        as `beta_error`. The third verdict says whether to believe them.
    spectrum : Spectrum
        The measured spectrum, by Welch's method, with the variance σx². As a process it has a mean
        of 0, so its levels are counted from `mean`.

    Examples
    --------
    >>> import numpy as np
    >>> import rice_dashboard as rd
    >>> t = np.arange(0, 100, 0.01)
    >>> analysed = rd.analyse(rd.Record(t, 2 * np.cos(np.pi * t), dt=0.01))
    >>> print(analysed.waves[["period", "crest", "trough"]].mean().round(3).to_dict())
    {'period': 2.0, 'crest': 2.0, 'trough': -2.0}
    """

    _record: Record
    _analysis: Analysis

    def __repr__(self) -> str:
        return f"<Analysed: {' '.join(self.verdicts)}>"

    @property
    def verdicts(self) -> tuple[str, str, str]:
        return verdicts(self._analysis)

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self._record.notes, *cautions(self._analysis))

    @cached_property
    def advice(self) -> tuple[Advice, ...]:
        return advise(self._record, self._analysis)

    @property
    def t(self) -> Array:
        return self._analysis.signal.t

    @property
    def x(self) -> Array:
        return self._analysis.signal.x

    @property
    def observed(self) -> float:
        return self._analysis.signal.observed

    @property
    def mean(self) -> float:
        return self._analysis.signal.mean

    @property
    def sigma_x(self) -> float:
        return self._analysis.signal.sigma_x

    @property
    def sigma_y(self) -> float:
        return self._analysis.signal.sigma_y

    @cached_property
    def rates(self) -> "pd.DataFrame":
        return _table(asdict(self._analysis.rates))

    @property
    def level(self) -> float:
        return self._analysis.level

    @property
    def counted(self) -> Counted:
        return self._analysis.counted

    @cached_property
    def waves(self) -> "pd.DataFrame":
        passages = passages_of(
            self._analysis.signal, self.level, self._analysis.treatment.hysteresis
        )
        waves = waves_of(self.x, passages)
        return _table(
            {
                "start": waves.starts,
                "period": waves.periods,
                "height": waves.heights,
                "crest": waves.crests,
                "trough": waves.troughs,
            }
        )

    @property
    def wave_statistics(self) -> WaveStatistics:
        return self._analysis.marked.waves

    @cached_property
    def sampling(self) -> "pd.DataFrame":
        sampling = self._analysis.sampling
        return _table({"step": sampling.steps, "rate": sampling.rates})

    @property
    def fit(self) -> FittedOscillator | None:
        fit = self._analysis.fit
        if not isinstance(fit, Fit):
            return None
        beta, omega0, k = fit.values.tolist()
        beta_error, omega0_error, k_error = fit.errors.tolist()
        corner = fit.corner or Corner(math.nan, math.nan)
        return FittedOscillator(beta, beta_error, omega0, omega0_error, k, k_error, *corner)

    @cached_property
    def spectrum(self) -> Spectrum:
        fit = self._analysis.fit
        length = fit.segment_length if isinstance(fit, Fit) else None
        return Spectrum(*measured_density(self._analysis.signal, length))

    def return_level(self, period: ArrayLike) -> Interval:
        """Give the level that is upcrossed once in a period, on average, by a transformed Gaussian.

        Parameters
        ----------
        period : float or array_like
            The return period in seconds. It must be longer than the signal's mean period.

        Returns
        -------
        Interval
            The level as `value`, with `low` and `high`, the ends of its 95% interval. The text
            `caveat` says why the record does not bear them out, and is empty if it does.

        Examples
        --------
        >>> import numpy as np
        >>> import rice_dashboard as rd
        >>> x = np.convolve(np.random.RandomState(0).randn(50_000), np.hanning(40), "valid")
        >>> analysed = rd.analyse(rd.Record(0.1 * np.arange(x.size), x, dt=0.1))
        >>> level = analysed.return_level(3600)
        >>> print(f"{level.value:.0f}, from {level.low:.0f} to {level.high:.0f}")
        14, from 12 to 16
        """
        periods = _finite_array("period", period)
        return self._interval(self._analysis.return_levels(periods.ravel()), periods.shape)

    def chance(self, level: ArrayLike, duration: ArrayLike, *, below: bool = False) -> Interval:
        """Give the chance that the signal is above a level at some moment within a duration.

        It is that of a transformed Gaussian whose crossings are independent. That errs on the safe
        side where they come in clumps, as for a lightly damped oscillator.

        Parameters
        ----------
        level : float or array_like
            The level, in the signal's unit.
        duration : float or array_like
            The time in seconds. It broadcasts with `level`.
        below : bool, default False
            Whether to give the chance of being below the level instead.

        Returns
        -------
        Interval
            The chance as `value`, with `low`, `high` and `caveat` as for `return_level`.

        Examples
        --------
        A level is passed within its own return period with the chance 1 − 1/e.

        >>> import numpy as np
        >>> import rice_dashboard as rd
        >>> x = np.convolve(np.random.RandomState(0).randn(50_000), np.hanning(40), "valid")
        >>> analysed = rd.analyse(rd.Record(0.1 * np.arange(x.size), x, dt=0.1))
        >>> print(f"{analysed.chance(analysed.return_level(3600).value, 3600).value:.2f}")
        0.63
        """
        levels, durations = _finite_array("level", level), _finite_array("duration", duration)
        require(durations >= 0, durations, "duration cannot be negative", "Give 0 or more.")
        try:
            levels, durations = np.broadcast_arrays(levels, durations)
        except ValueError:
            raise ValueError(
                f"level and duration must broadcast, but their shapes are {levels.shape} and "
                f"{durations.shape}. Make one of them a single number."
            ) from None
        _require_few("level and duration", levels)
        rows = self._analysis.chances(levels.ravel(), durations.ravel(), switch("below", below))
        return self._interval(rows, levels.shape)

    def rates_at(self, levels: ArrayLike) -> "pd.DataFrame":
        """Give the table `rates` for levels of your own.

        Parameters
        ----------
        levels : float or array_like
            The levels, in the signal's unit.

        Returns
        -------
        pandas.DataFrame
            A row for each level.

        Examples
        --------
        >>> import numpy as np
        >>> import rice_dashboard as rd
        >>> t = np.arange(0, 100, 0.01)
        >>> analysed = rd.analyse(rd.Record(t, 2 * np.cos(np.pi * t), dt=0.01))
        >>> print(analysed.rates_at([0, 1])["time_above"].round(3).tolist())
        [1.0, 0.667]
        """
        analysis = self._analysis
        values = _finite_array("levels", levels).ravel()
        rates = rates_at(analysis.signal, analysis.marginal, values, analysis.treatment.hysteresis)
        return _table(asdict(rates))

    def at_level(self, level: float) -> "Analysed":
        """Give the same analysis with the crossings and the waves of another level.

        Parameters
        ----------
        level : float
            The level, in the signal's unit.

        Returns
        -------
        Analysed
            It differs in `level`, `counted`, `waves` and `wave_statistics`.

        Examples
        --------
        >>> import numpy as np
        >>> import rice_dashboard as rd
        >>> t = np.arange(0, 100, 0.01)
        >>> analysed = rd.analyse(rd.Record(t, t * np.cos(np.pi * t), dt=0.01))
        >>> analysed.at_level(81).counted.up
        10
        """
        return Analysed(self._record, with_marked_level(self._analysis, finite("level", level)))

    def _interval(self, rows: Array, shape: tuple[int, ...]) -> Interval:
        value, low, high = (row.reshape(shape) if shape else row.item() for row in rows)
        return Interval(value, low, high, extrapolation_caveat(self._analysis))


def analyse(
    record: Record,
    *,
    start: float | None = None,
    end: float | None = None,
    detrend: bool = False,
    low_pass: float | None = None,
    high_pass: float | None = None,
    hysteresis: float = 0,
    drop_spikes: bool = False,
) -> Analysed:
    """Test Rice's formula on a measured signal, and find its waves and its extreme values.

    Parameters
    ----------
    record : Record
        What `read_record` gives, or ``Record(t, x, dt)`` for arrays of your own. Nothing is counted
        across a missing sample or a jump in time.
    start, end : float, optional
        The stretch to keep, in seconds from the first sample.
    detrend : bool, default False
        Whether to subtract the straight line of least squares.
    low_pass, high_pass : float, optional
        Cut-offs in Hz, above and below which the signal is filtered out. A high-pass takes the tide
        from under waves, and the mean with it.
    hysteresis : float, default 0
        How far beyond a level the signal must get on each side, as in `count_crossings`.
    drop_spikes : bool, default False
        Whether to treat samples that look like spikes as gaps.

    Returns
    -------
    Analysed
        The verdicts, the tables `rates` and `waves`, the `fit`, the `spectrum`, and return levels
        and chances.

    Raises
    ------
    ValueError
        If the stretch has under 16 steps or is constant, or a cut-off does not suit the sampling.

    Examples
    --------
    >>> import numpy as np
    >>> import rice_dashboard as rd
    >>> waves = np.convolve(np.random.RandomState(0).randn(50_000), np.hanning(40), "valid")
    >>> t = 0.1 * np.arange(waves.size)
    >>> record = rd.Record(t, waves + 30 * np.sin(t / 1000), dt=0.1)
    >>> print(rd.analyse(record, high_pass=0.01).verdicts[0])
    Rice’s formula describes this record.
    """
    if not isinstance(record, Record):
        raise ValueError(
            f"record must be a Record, but it is {shown(record)}. "
            "Give read_record(path), or Record(t, x, dt) for arrays."
        )
    treatment = Treatment(
        start=None if start is None else finite("start", start),
        end=None if end is None else finite("end", end),
        drop_spikes=switch("drop_spikes", drop_spikes),
        detrend=switch("detrend", detrend),
        low_pass=None if low_pass is None else positive("low_pass", low_pass),
        high_pass=None if high_pass is None else positive("high_pass", high_pass),
        hysteresis=not_negative("hysteresis", hysteresis),
    )
    record = _ready_to_analyse(record)
    return Analysed(record, analyse_record(record, treatment))


def _ready_to_analyse(record: Record) -> Record:
    """Do for a record that was made by hand what the reader does for a file."""
    record, _ = checked_record(record)
    if record.x.size < 2:
        raise ValueError(
            f"A record needs many samples, but this one has {record.x.size}. Give a longer one."
        )
    notes = [*record.notes, *notes_on_clock(record.t)]
    x = record.x
    infinite_count = np.count_nonzero(np.isinf(x))
    if infinite_count:
        x = np.where(np.isinf(x), np.nan, x)
        notes.append(f"Infinite values taken as missing: {infinite_count:,}.")
    return replace(record, x=x, notes=tuple(dict.fromkeys(notes)))


def _finite_array(name: str, value: ArrayLike) -> Array:
    array = real_array(name, value)
    require(np.isfinite(array), array, f"{name} must be finite", "Give a number such as 3600.")
    _require_few(name, array)
    return array


def _require_few(name: str, array: Array) -> None:
    if array.size > _MOST_VALUES:
        raise ValueError(
            f"{name} may have up to {_MOST_VALUES:,} values, but got {array.size:,}. Give fewer."
        )


def _table(columns: dict[str, Array]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(columns)
