"""The parts of a file that are read one at a time, and never joined.

They are all called sheets: those of a workbook, the blocks of a text, the files in an archive, and
the groups of arrays that have one length. A sheet may have sheets of its own, which are then
named like "Monday/Run 2".
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

from rice_dashboard.arguments import shown, whole
from rice_dashboard.records.reading.table import Table, printable

_MOST_TRIED = 30  # sheets, in search of one that holds the wanted table
_LONGEST_NAME = 200  # characters
_MOST_LISTED = 12  # sheets in a message

Content: TypeAlias = "Table | list[Sheet]"


@dataclass(frozen=True)
class Sheet:
    name: str
    open: Callable[[], Content]
    merit: Callable[[], float]  # The first with the most is read by default. It may be slow.


def open_table(content: Content, wanted: str | int | None, suits: Callable[[Table], bool]) -> Table:
    """Open the `wanted` sheet, or else the one of the most merit whose table `suits`."""
    if isinstance(content, Table):
        if wanted not in (None, 0):
            raise ValueError(
                f"The file has a single table, but sheet is {shown(wanted)}. Leave it out."
            )
        return content
    if not content:
        raise ValueError("The file holds no table. Choose one that holds a table of numbers.")

    sheets = _with_distinct_names(content)
    if wanted is None:
        return _default_table(sheets, suits)
    if len(sheets) == 1 and isinstance(wanted, int):
        return _table_of(sheets[0], sheets, wanted, suits)
    sheet, wanted_within = _find_sheet(sheets, wanted)
    return _table_of(sheet, sheets, wanted_within, suits)


def listed(names: tuple[str, ...]) -> str:
    entries = [f"{position}: {name!r}" for position, name in enumerate(names[:_MOST_LISTED])]
    if len(names) > _MOST_LISTED:
        entries.append("…")
    return ", ".join(entries)


def _with_distinct_names(sheets: list[Sheet]) -> list[Sheet]:
    counts: dict[str, int] = {}
    renamed = []
    for sheet in sheets:
        name = printable(sheet.name, _LONGEST_NAME)
        counts[name] = counts.get(name, 0) + 1
        if counts[name] > 1:
            name = f"{name} ({counts[name]})"
        renamed.append(replace(sheet, name=name))
    return renamed


def _default_table(sheets: list[Sheet], suits: Callable[[Table], bool]) -> Table:
    """Try the sheets by merit. If none suits, the best one gives its table or its refusal."""
    if len(sheets) == 1:
        return open_table(sheets[0].open(), None, suits)
    outcomes: list[Table | ValueError] = []
    for sheet in sorted(sheets, key=lambda sheet: -sheet.merit())[:_MOST_TRIED]:
        try:
            table = _table_of(sheet, sheets, None, suits)
        except ValueError as refusal:
            outcomes.append(refusal)
            continue
        if not suits(table):
            outcomes = outcomes or [table]  # Only the best is kept, since a table holds its text.
            continue
        names = listed(tuple(other.name for other in sheets))
        notes = [f"Of {len(sheets)} sheets ({names}), {sheet.name!r} was taken."]
        if outcomes and isinstance(outcomes[0], ValueError):
            notes.append(f"Another could not be read. {outcomes[0]}")
        return replace(table, notes=(*notes, *table.notes))
    if isinstance(outcomes[0], ValueError):
        raise outcomes[0]
    return outcomes[0]


def _table_of(
    sheet: Sheet, sheets: list[Sheet], wanted: str | int | None, suits: Callable[[Table], bool]
) -> Table:
    """Open one of the sheets, and list in its table all that could have been chosen."""
    if len(sheets) == 1:
        return open_table(sheet.open(), wanted, suits)
    try:
        table = open_table(sheet.open(), wanted, suits)
    except ValueError as refusal:
        raise ValueError(f"In {sheet.name!r}, one of {len(sheets)} sheets: {refusal}") from refusal

    names = []
    for other in sheets:
        if other is sheet and table.sheets:
            names += [f"{sheet.name}/{name}" for name in table.sheets]
        else:
            names.append(other.name)
    name = f"{sheet.name}/{table.sheet}" if table.sheets else sheet.name
    return replace(table, sheets=tuple(names), sheet=name)


def _find_sheet(sheets: list[Sheet], wanted: str | int) -> tuple[Sheet, str | int | None]:
    """Find a sheet by its position, its name or a part of that, and say what is wanted in it."""
    if not isinstance(wanted, str):
        matches = sheets[whole("sheet", wanted, 0) :][:1]
    else:
        matches = [sheet for sheet in sheets if sheet.name == printable(wanted, _LONGEST_NAME)]
        parents = [sheet for sheet in sheets if wanted.startswith(f"{sheet.name}/")]
        if parents and not matches:
            return parents[0], wanted.removeprefix(f"{parents[0].name}/")
        if len(sheets) == 1 and not matches:
            return sheets[0], wanted
        matches = matches or [
            sheet for sheet in sheets if wanted.casefold() in sheet.name.casefold()
        ]
    if len(matches) == 1:
        return matches[0], None

    fault = "fits several" if matches else "is none of them"
    raise ValueError(
        f"sheet must be one of the file's ({listed(tuple(sheet.name for sheet in sheets))}), "
        f"but {shown(wanted)} {fault}. Give its name or its position."
    )
