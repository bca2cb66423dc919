"""Declares the Your data tab."""

from collections.abc import Sequence

from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.controls import (
    Box,
    Button,
    ColumnMenu,
    Control,
    FileChooser,
    Heading,
    Pair,
    SheetMenu,
    SpectrumOpener,
    TableDownload,
    Tabs,
    WithFile,
)
from rice_dashboard.tabs.data import content
from rice_dashboard.tabs.data.work import Outcome
from rice_dashboard.tabs.declaration import Section, Tab, any_model
from rice_dashboard.tabs.shared.content import TabContent

_READING = (
    SheetMenu(),
    ColumnMenu("record.column"),
    ColumnMenu("record.time", with_dates=True),
    Pair("record.time_unit", "record.dt"),
    "record.missing",
    Button("Close the file", {"record.file": None}),
)
_DIALECT = (
    Heading("If the text was misread"),
    Pair("record.separator", "record.decimal"),
    "record.skip",
)
_SIDEBAR: list[Control] = [
    FileChooser(),
    WithFile(_READING),
    Heading("Treatment"),
    Pair("record.start", "record.end"),
    Pair("record.high_pass", "record.low_pass"),
    "record.hysteresis",
    "record.detrend",
    "record.drop_spikes",
    Heading("Report"),
    Pair(Box("record.level", placeholder="the mean"), Box("record.duration", placeholder="as 3 h")),
    Pair("record.signal_name", "record.signal_unit"),
    WithFile(_DIALECT),
]


def _draw(scenario: Scenario, outcomes: Sequence[Outcome]) -> TabContent:
    return content.draw_part(outcomes[0] if outcomes else Outcome(), scenario.part)


_SECTION = Section(draw=_draw, needs=any_model)

TAB = Tab(
    section=lambda scenario: _SECTION,
    toolbar=lambda scenario: [Tabs("part"), SpectrumOpener(), TableDownload()],
    sidebar=lambda scenario: _SIDEBAR,
    uses_record=True,
)
