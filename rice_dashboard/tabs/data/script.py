"""The Python script that gives the page's numbers for the visitor's file."""

from dataclasses import asdict

from rice_dashboard.records.analysis import Analysis, forecast_of
from rice_dashboard.records.durations import duration_text
from rice_dashboard.records.reading.missing import AUTO
from rice_dashboard.tabs.data.settings import File, RecordSettings

_SCRIPT = '''"""Analyses a record as the Your data tab did. Run it in the file's folder."""

import rice_dashboard as rd

record = rd.read_record({reading})
analysed = rd.analyse({analysing}){marking}

print(*analysed.notes, *analysed.verdicts, sep="\\n")
print("mean:", analysed.mean, "sigma_x:", analysed.sigma_x, "sigma_y:", analysed.sigma_y)
print("level:", analysed.level, "up:", analysed.counted.up, "down:", analysed.counted.down)
print(analysed.wave_statistics)
print(analysed.fit)
print(analysed.rates.to_string(index=False))
'''
_FORECAST = """
duration = {duration!r}  # {duration_text}
print("return level:", analysed.return_level(duration))
print("chance:", analysed.chance({level!r}, duration{below}))
"""


def record_script(file: File, settings: RecordSettings, analysis: Analysis) -> str:
    """Write calls of `read_record` and `analyse`. The visitor's text is only ever quoted."""
    path = file.exact_name or file.name
    if path.startswith("~"):  # It would stand for a home folder.
        path = f"./{path}"
    script = _SCRIPT.format(
        reading=_arguments(repr(path), _reading_options(settings)),
        analysing=_arguments("record", dict(analysis.treatment.applied)),
        marking="" if settings.level is None else f".at_level({settings.level!r})",
    )
    try:
        forecast = forecast_of(analysis, settings.duration, settings.level)
    except ValueError:  # The page shows the reason in place of the numbers.
        return script
    return script + _FORECAST.format(
        duration=forecast.duration,
        duration_text=duration_text(forecast.duration),
        level=forecast.level,
        below=", below=True" if forecast.below else "",
    )


def _reading_options(settings: RecordSettings) -> dict[str, object]:
    """Columns and sheets are given by their positions, since names may repeat or be numbers."""
    options = asdict(settings.choice) | asdict(settings.dialect)
    options["time_unit"] = options.pop("unit")
    if options["missing"] == AUTO:
        del options["missing"]
    return {name: value for name, value in options.items() if value is not None}


def _arguments(first: str, options: dict[str, object]) -> str:
    return ", ".join([first, *(f"{name}={value!r}" for name, value in options.items())])
