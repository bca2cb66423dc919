"""Units and steps as files state them."""

import re

SECONDS = {
    "s": 1.0,
    "ms": 1e-3,
    "µs": 1e-6,
    "ns": 1e-9,
    "ps": 1e-12,
    "min": 60.0,
    "h": 3600.0,
    "d": 86400.0,
    "a": 31557600.0,
}
_SPELLINGS = {
    "s": "s|secs?|sek|seconds?|sekunden?|secondes?|segundos?|秒|с",
    "ms": "ms|msecs?|millis|milli ?sec(ond)?s?|мс",
    "µs": "[µμu]s(ecs?)?|micros|micro ?sec(ond)?s?",
    "ns": "ns|nsecs?|nanos|nano ?sec(ond)?s?",
    "ps": "ps",
    "min": "mins?|minutes?|minuten",
    "h": "h|hrs?|hours?|stunden",
    "d": "d|days?|tage",
    "a": "yrs?|years?",
}
_ATOM = r"[kmµμunchdM]?(m|s|g|V|A|N|Pa|Hz|W|T|bar|rad|mol|l|L|G|Ω)|°[CF]?|deg ?[CF]?|[CK%1-]|dB|(?i:volts?|amps?|counts?|"
_ATOM += r"a\.?u\.?|ppm|rpm|psi|in|ft|sequence|" + "|".join(_SPELLINGS.values()) + ")"
_UNIT = re.compile(rf"[(\[].*[)\]]|({_ATOM})(\^?-?[\d²³])?([/*· ]({_ATOM})(\^?-?[\d²³])?){{0,3}}")
_IN_NAME = re.compile(r"[(\[{]([^)\]}]{1,20})[)\]}]\s*$|\s(?:/|in)\s(\S{1,12})$|^\w+/(\S{1,12})$")
_NUMBER = r"([-+]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:e[-+]?\d+)?)"
_STEP = r"delta[_ ]?[xt]|dt|Δt|(?:x|time)?[_ ]?incr(?:ement)?|interval|step|sample[_ ]time|"
_STEP += r"(?:sampl\w*|time|scan|log\w*|horizontal)[_ ]?(?:interval|period|step)"
_RATE = r"(?:sampl\w*|scan|acquisition|data|frame)[_ ]?(?:rate|freq\w*)|f_?s|s?rate|abtastrate"
_STATED = re.compile(
    rf"(?<![\w])(?:({_STEP})|{_RATE})[\"' ]{{0,3}}(?:[(\[_]([\w/]{{1,12}})[)\]]?)?"
    rf"[\"'\t ,;:=|]{{1,40}}{_NUMBER}[\"'\t ,;]{{0,3}}([^\W\d][\w/]{{0,14}})?",
    re.IGNORECASE,
)
# Where the number comes first. These are rewritten so that it does not.
_REVERSED = {
    rf"{_NUMBER} ?([a-zµ]{{1,12}}) ?/ ?sample": r"dt \1 \2",
    rf"{_NUMBER} ?(sps|samples?/s)": r"rate \1 Hz",
    r"spaced at(?: intervals of)?": "dt",
    rf"(\d{{1,12}}) +{_NUMBER} +npts, *dt": r"npts \1 dt \2",
}
_COUNT = re.compile(
    r"\bn_?p(?:oin)?ts\W{1,20}(\d{1,12})|(?<![\d.])(\d{1,12}) (?:npts|points|samples(?!/))",
    re.IGNORECASE,
)
_HERTZ = re.compile(r"([kKMG]?)(?i:hz|sa?/s|sps|samples?/s\w*|fps)")


def is_unit(text: str) -> bool:
    return len(text) < 24 and bool(_UNIT.fullmatch(text))


def unit_in(name: str) -> str:
    """As in "x (m)", "x [m]", "x / m" or "x in m"."""
    found = _IN_NAME.search(name)
    return next(filter(None, found.groups())).strip() if found else ""


def time_unit(text: str) -> str | None:
    """The key in `SECONDS` of a unit as it is spelled."""
    return next(
        (
            unit
            for unit, spelled in _SPELLINGS.items()
            if re.fullmatch(spelled, text.strip(), re.IGNORECASE)
        ),
        None,
    )


def _reworded(settings: str) -> str:
    for pattern, wording in _REVERSED.items():
        settings = re.sub(rf"(?<![\d.]){pattern}", wording, settings, flags=re.IGNORECASE)
    return settings


def announced_count(settings: str) -> int | None:
    return (
        int(next(filter(None, found.groups())))
        if (found := _COUNT.search(_reworded(settings)))
        else None
    )


def stated_step(settings: str) -> float | None:
    """In seconds, from a step or a rate that is named in the text around a table."""
    steps = {}
    for found in _STATED.finditer(_reworded(settings)):
        is_step, before, digits, after = (part or "" for part in found.groups())
        if not 0 < (value := float(digits.replace(",", "."))) < 1e300:
            continue
        if is_step:
            steps[found[0]] = value * SECONDS[time_unit(before) or time_unit(after) or "s"]
        else:
            hertz = _HERTZ.fullmatch(before) or _HERTZ.fullmatch(after)
            unit = time_unit(before) or time_unit(after)  # some call a step a rate
            factor = {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}.get(hertz[1] if hertz else "", 1)
            steps[found[0]] = value * SECONDS[unit] if unit and not hertz else 1 / (value * factor)
    if steps and max(steps.values()) > 1.01 * min(steps.values()):
        one, other = (" ".join(pick(steps, key=steps.__getitem__).split()) for pick in (min, max))
        raise ValueError(
            f"The file states two different steps, {one!r} and {other!r}. Give the right one as dt."
        )
    return next(iter(steps.values()), None)
