"""The cards of numbers below a record's charts, each number with its line of help."""

import math

from rice_dashboard.notation.numbers import number, with_error
from rice_dashboard.notation.terms import Term
from rice_dashboard.records.analysis import Analysis, Forecast
from rice_dashboard.records.durations import duration_text
from rice_dashboard.records.fit import Fit
from rice_dashboard.records.signal import Signal
from rice_dashboard.tabs.data.naming import Naming
from rice_dashboard.tabs.shared.content import Card

_SMALLEST_CHANCE = 1e-9  # No record tells smaller ones apart.
_LARGEST_CHANCE = 0.99

_MEAN = Term("Mean", "The average of the signal, after its treatment.")
_SIGMA_X = Term("σx", "The standard deviation of the signal.")
_SIGMA_Y = Term("σy", "The standard deviation of its velocity, from neighbouring samples.")
_RETURN_LEVEL_HELP = (
    "The level that a transformed Gaussian upcrosses once in this time, with its 95% interval."
)
_CHANCE_HELP = (
    "For the marked level, or else a round one that is seldom reached. "
    "In brackets is the 95% interval."
)
_CROSSINGS = Term("Crossings", "How often the marked level is crossed upwards and downwards.")
_TIME_ABOVE = Term("Visit above", "The mean time from an upcrossing to the next downcrossing.")
_TIME_BELOW = Term("Visit below", "The mean time from a downcrossing to the next upcrossing.")
_MEAN_PERIOD = Term("Mean period", "The mean time from one upcrossing to the next.")
_SIGNIFICANT = Term("Significant height", "The mean height of the highest third of the waves.")
_LARGEST = Term("Largest", "The greatest height of a wave, from its trough to its crest.")
_HIGHEST_CREST = Term("Highest crest", "The highest value in any whole wave.")
_LOWEST_TROUGH = Term("Lowest trough", "The lowest value in any whole wave.")
_PARAMETERS = (
    Term("β (1/s)", "The damping of the fitted oscillator, with an error of one deviation."),
    Term("ω₀ (rad/s)", "Its angular frequency, with an error of one deviation."),
    Term("k", "The strength of its noise, in the signal’s unit per s³ᐟ², with its error."),
)
_CORNER = Term(
    "corner (Hz)",
    "Where the spectrum of an overdamped motion bends: about ω₀²/2πβ, with its error.",
)


def statistics_card(signal: Signal, naming: Naming) -> Card:
    return {
        _MEAN: naming.level(signal.mean, signal),
        _SIGMA_X: naming.size(signal.sigma_x),
        _SIGMA_Y: f"{number(signal.sigma_y, 3)} {naming.per('s')}",
    }


def forecast_card(forecast: Forecast, signal: Signal, naming: Naming) -> Card:
    value, _, high = forecast.return_level
    return_level = Term(f"Crossed once in {duration_text(forecast.duration)}", _RETURN_LEVEL_HELP)
    chance = Term(f"Chance {chance_question(forecast, signal, naming)}", _CHANCE_HELP)
    return {
        return_level: naming.estimate(value, high - value),
        chance: chance_text(*forecast.chance),
    }


def chance_question(forecast: Forecast, signal: Signal, naming: Naming) -> str:
    side = "below" if forecast.below else "above"
    level = naming.level(forecast.level, signal)
    return f"of going {side} {level} in {duration_text(forecast.duration)}"


def chance_text(value: float, low: float, high: float) -> str:
    """Write a chance with its interval, as in 12% (4.1% to 33%)."""
    if _bare_chance(low) == _bare_chance(high):
        return _bare_chance(value)
    return f"{_bare_chance(value)} ({_bare_chance(low)} to {_bare_chance(high)})"


def _bare_chance(value: float) -> str:
    if value > _LARGEST_CHANCE:
        return f"over {_LARGEST_CHANCE:.0%}"
    if value < _SMALLEST_CHANCE:
        return f"under {number(_SMALLEST_CHANCE)}"
    return f"{number(100 * value, 2)}%" if value >= 1e-4 else number(value, 1)


def crossings_card(analysis: Analysis) -> Card:
    marked = analysis.marked
    card: Card = {_CROSSINGS: f"{marked.counted.up:,} up, {marked.counted.down:,} down"}
    for name, time in (_TIME_ABOVE, marked.time_above), (_TIME_BELOW, marked.time_below):
        if not math.isnan(time):
            card[name] = duration_text(time, 3)
    return card


def waves_card(analysis: Analysis, naming: Naming) -> Card:
    """It is empty if there is no whole wave."""
    waves = analysis.marked.waves
    if not waves.count:
        return {}
    return {
        _MEAN_PERIOD: duration_text(waves.mean_period, 3),
        _SIGNIFICANT: naming.size(waves.significant_height),
        _LARGEST: naming.size(waves.largest_height),
        _HIGHEST_CREST: naming.level(waves.highest_crest, analysis.signal),
        _LOWEST_TROUGH: naming.level(waves.lowest_trough, analysis.signal),
    }


def fit_card(fit: Fit | str) -> Card:
    """Give β, ω₀, k and the corner frequency as far as they are known, if there is a fit."""
    if isinstance(fit, str):
        return {}
    card: Card = {_CORNER: with_error(*fit.corner)} if fit.corner else {}
    parameters = zip(_PARAMETERS, fit.values, fit.errors, fit.is_determined, strict=True)
    for name, value, error, is_determined in parameters:
        card[name] = with_error(value, error) if is_determined else "not determined"
    return card
