"""Reading measured signals, counting their crossings, and testing Rice's formula on them.

`reading/` turns a file into a `Record`, and `signal.py` prepares that for counting as a `Signal`.
`analysis.py` then gathers all that is worked out of it, `verdicts.py` puts that into words,
`advice.py` says what to try next, and `results.py` hands it all to a script.
`spectrum_file.py` uses the same reader for a table of a spectrum.

===============  ==================================================================
`samples.py`     samples and times from a caller's arrays, lists and tables
`timeline.py`    the rule for a clock that jumps or repeats itself
`filters.py`     removing a trend, a fast part or a slow part
`counting.py`    the crossings of one level, and the waves and visits between them
`waves.py`       the statistics of those waves
`rates.py`       upcrossing rates against the level, counted and predicted
`marginal.py`    the transformed Gaussian, with its return levels and chances
`blocks.py`      the parts of a signal from whose scatter the errors come
`agreement.py`   whether predicted rates agree with the counted ones
`sampling.py`    whether the signal is sampled finely enough
`spectrum.py`    its spectrum, by Welch's method
`fit.py`         the noisy oscillator whose spectrum is most like that
`steadiness.py`  whether it is steady, and in which stretch
`cutoffs.py`     the search for a low-pass or a high-pass
`durations.py`   times in hours, days and years
`rounding.py`    round numbers, and the digits that mean something
`gaps.py`        arrays with missing values
`chunks.py`      the slices in which a long array is worked through
===============  ==================================================================

As in the theory, X is the signal and Y its velocity, with the deviations σx and σy.

A record may have tens of millions of samples. So a signal shares the arrays of its record unless it
needs other values, and nothing writes to either. Only a few whole arrays exist at any moment.
"""
