"""What the page shows for a link, for a script or a notebook.

Its imports wait until it is used, so that importing the package stays quick.
"""

import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from rice_dashboard.arguments import one_of, shown

if TYPE_CHECKING:
    from rice_dashboard.tabs.shared.content import TabContent


class View:
    """`link` is the page's address or its query, and `keys` override its keys. It simulates once, when first used."""

    def __init__(self, link: str = "", **keys: Any) -> None:
        from rice_dashboard.scenario.links import from_link

        if not isinstance(link, str):
            raise ValueError(
                f"link must be text, but it is {shown(link)}. Try View('figure=12') or View(beta=0.5)."
            )
        texts = {
            key: ",".join(map(str, np.ravel(np.array(value, object))))
            for key, value in keys.items()
        }
        self._scenario = from_link(link, texts)
        if self._scenario.view == "data":
            raise ValueError(
                "A link holds no record, but view is 'data'. Use read_record, or choose another view."
            )

    @property
    def link(self) -> str:
        """The query that opens this view in the page, after /app?."""
        from rice_dashboard.scenario.links import to_plain_query

        return to_plain_query(self._scenario)

    @cached_property
    def _sheet(self) -> "TabContent":
        from rice_dashboard.export import simulated
        from rice_dashboard.tabs.risk.work import assessed
        from rice_dashboard.tabs.views import experiments, sheet

        s = self._scenario
        if not (exact := sheet(s)).charts:
            raise ValueError(
                " ".join([*exact.remarks, f"The page offers: {'; '.join(exact.suggestions)}."])
            )
        return sheet(s, [*map(assessed, experiments(s))] if s.view == "risk" else simulated(s))

    def plot(self) -> Any:
        """A HoloViews `Layout` with an `Overlay` for each plot. To show it, first call `hv.extension("bokeh")`."""
        from rice_dashboard.charts.holoviews_layout import layout

        return layout(self._sheet.charts, self._sheet.beside)

    def table(self) -> Any:
        """A pandas `DataFrame` with a row for each point of each curve, in SI units."""
        import pandas as pd

        from rice_dashboard.charts.table import COLUMNS, points

        return pd.DataFrame(
            [(c.name, *row) for c in self._sheet.charts for row in points(c)], columns=COLUMNS
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """The plots as .svg, .png or .pdf, or the table as .csv."""
        from rice_dashboard.export import FORMS, exported

        form = one_of("The file's suffix", Path(path).suffix[1:].lower(), FORMS)
        Path(path).write_bytes(exported(self._scenario, self._sheet, form))

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        from rice_dashboard.export import exported

        return exported(self._scenario, self._sheet, "png"), {"width": 720}

    def __repr__(self) -> str:
        return f"View({self.link!r})"
