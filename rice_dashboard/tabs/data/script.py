"""The Python script that counts the visitor's file as the page does."""

from dataclasses import asdict

from rice_dashboard.records.reading.missing import AUTO
from rice_dashboard.tabs.data.work import Outcome

_SCRIPT = '''"""Counts the crossings of a record. Run it in the file's folder."""

from rice_dashboard.cli import main

main({arguments!r})
'''


def record_script(name: str, outcome: Outcome) -> str:
    """Write a call of the `count` command. The visitor's text is only ever quoted in it."""
    options = asdict(outcome.settings.dialect) | asdict(outcome.settings.choice)
    if outcome.analysis is not None:
        options |= asdict(outcome.analysis.how)
    options["time_unit"] = options.pop("unit")
    codes = options.pop("missing")
    if codes != AUTO:
        options["missing"] = ",".join(map(repr, codes)) or "none"
    flags = []
    for key, value in options.items():
        flag = f"--{key.replace('_', '-')}"
        if value is True:
            flags.append(flag)
        elif value is not None and value is not False:
            flags.append(f"{flag}={value}")
    return _SCRIPT.format(arguments=["count", *flags, "--", name])
